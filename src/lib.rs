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
//! # Layers
//!
//! Data flows one way, in one pass, in bounded memory. The layers are private modules:
//!
//! | module | takes | gives |
//! |---|---|---|
//! | `capture` | a file or pipe | channels and a stream of (time, levels) |
//! | `detect` | options and the first stretch of that stream | a `Setup` |
//! | `bus` | levels | transfers and measured intervals |
//! | `chip` | | profiles, instructions, ROMs |
//! | `emulator` | transfers | controller state and the [`Screen`] |
//! | `check` | intervals, transfers, state | each [`Finding`] and the timing table |
//! | `analysis` | a source | all of the above, run together |
//! | `report` | the results | text, JSON, JUnit, HTML, pictures |
//! | `regress` | results and stored snapshots | verdicts for `test` and `diff` |
//! | `synth` | a script | a waveform |
//! | `cli` | arguments | the only code that prints or exits |

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod analysis;
mod api;
mod bus;
mod capture;
mod chip;
mod cli;
mod detect;
mod emulator;
mod engine;
mod error;
mod files;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod names;
mod output;
mod pin;
mod regress;
mod report;
mod rules;
mod setup;
mod synth;
#[cfg(test)]
mod tests;
mod text;
mod units;

pub use api::{Analysis, Capture, Options};
#[doc(hidden)]
pub use cli::run_command_line;
pub use emulator::Screen;
pub use error::{Error, ErrorKind};
pub use rules::{Finding, Severity};
