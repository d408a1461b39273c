//! The library's public surface. Each type wraps an inner one, so that the inner ones can change.

mod analysis;
mod analyzer;
mod capture;
mod frames;
mod operations;
mod options;
mod setup;
mod timing;

pub use analysis::{Analysis, DisplayAnalysis};
pub use analyzer::Analyzer;
pub use capture::Capture;
pub use frames::{I2cFrame, SpiFrame};
pub use operations::{Operation, Operations};
pub use options::Options;
pub use setup::Setup;
pub use timing::TimingRow;
