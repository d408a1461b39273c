//! A protocol analyzer for HD44780-family character displays: it reads a logic capture and tells what was
//! sent, what the glass shows, and what is wrong.
//!
//! ```
//! use lcdscope::{Capture, Options, Severity};
//!
//! let options = Options::new().with("size", "16x2")?;
//! let analysis = Capture::open("captures/busy-after-clear.csv").analyze(&options)?;
//!
//! assert_eq!(analysis.screen().rows()[0], "Temp 21.5°C     ");
//! let finding = &analysis.findings()[0];
//! assert_eq!((finding.rule(), finding.severity()), ("busy-write", Severity::Error));
//! # Ok::<(), lcdscope::Error>(())
//! ```
//!
//! # What is here
//!
//! | to | use |
//! |---|---|
//! | analyse a file, a stream or bytes in memory | [`Capture::analyze`], which gives an [`Analysis`] |
//! | say what is known about the display | [`Options`] |
//! | see when the glass showed something else | [`Analysis::incidents`] |
//! | list what was sent | [`Capture::operations`] |
//! | read the timing table | [`Analysis::timing`] |
//! | analyse signals that a program makes or receives | [`Analyzer`], with a [`Setup`] |
//! | test a driver with no hardware | [`VirtualDisplay`], and the feature `embedded-hal` |
//! | write JSON, the compliance report or a picture | `Report` and `Screen::svg`, with the feature `reports` |
//! | tell errors apart | [`Error::kind`] |
//!
//! The default feature `cli` adds the `lcdscope` command and turns on `reports`. A program that only needs
//! the library can leave it out with `default-features = false`.
//!
//! The modules are private. `docs/maintainers/architecture.md` describes them.

#![warn(missing_docs)]

mod analysis;
mod api;
mod bus;
mod capture;
mod chip;
#[cfg(feature = "cli")]
mod cli;
mod detect;
mod emulator;
mod engine;
mod error;
mod files;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod judge;
mod names;
#[cfg(feature = "cli")]
mod output;
mod pin;
#[cfg(feature = "cli")]
mod regress;
#[cfg(feature = "reports")]
mod report;
mod rules;
#[cfg(test)]
mod seeded;
mod setup;
#[cfg(feature = "cli")]
mod sketch;
mod synth;
#[cfg(feature = "cli")]
mod terminal;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod text;
mod units;
mod virtual_display;

#[cfg(feature = "reports")]
pub use api::Report;
#[cfg(feature = "reports")]
#[doc(hidden)]
pub use api::page;
pub use api::{
    Analysis, Analyzer, Capture, DisplayAnalysis, I2cFrame, LiveAnalyzer, Operation, Operations, Options,
    SaveOnPanic, Setup, SpiFrame, TimingRow, VirtualDisplay,
};
#[cfg(feature = "embedded-hal")]
pub use api::{VirtualDelay, VirtualI2c, VirtualPin, VirtualSpi};
pub use chip::{Bus, ExpanderKind};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{run_command, run_command_line};
pub use emulator::Screen;
pub use engine::Incident;
pub use error::{Error, ErrorKind};
pub use pin::Role as Pin;
pub use rules::{Finding, Severity, Verdict};
pub use setup::NibbleState;
pub use virtual_display::{Simulation, SpiFormat};
