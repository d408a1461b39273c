//! The library's public surface. Each type wraps an inner one, so that the inner ones can change.

mod analysis;
mod analyzer;
mod capture;
mod frames;
#[cfg(feature = "embedded-hal")]
mod hal;
mod live;
mod operations;
mod options;
#[cfg(feature = "reports")]
pub mod page;
#[cfg(feature = "reports")]
mod report;
mod second_look;
mod setup;
mod timing;
mod virtual_display;

pub use analysis::{Analysis, DisplayAnalysis};
pub use analyzer::Analyzer;
pub use capture::Capture;
pub use frames::{I2cFrame, SpiFrame};
#[cfg(feature = "embedded-hal")]
pub use hal::{VirtualDelay, VirtualI2c, VirtualPin, VirtualSpi};
pub use live::LiveAnalyzer;
pub use operations::{Operation, Operations};
pub use options::Options;
#[cfg(feature = "reports")]
pub use report::Report;
pub use setup::Setup;
pub use timing::TimingRow;
pub use virtual_display::{SaveOnPanic, VirtualDisplay};
