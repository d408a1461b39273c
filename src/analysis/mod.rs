//! Runs a capture through detection and one analyzer for each display.
//!
//! The size of a display, the sample period and the number of displays are certain only at the end of a
//! capture. So whatever shows single operations first `examine`s the capture, and then replays it.

#[cfg(feature = "reports")]
mod board;
#[cfg(feature = "reports")]
pub mod cells;
#[cfg(feature = "reports")]
pub mod compliance;
mod examined;
#[cfg(feature = "reports")]
mod expect;
#[cfg(feature = "reports")]
mod fate;
#[cfg(feature = "reports")]
mod near_miss;
mod observer;
mod pass;
mod results;
#[cfg(feature = "reports")]
mod screens;
mod settings;
#[cfg(feature = "reports")]
pub mod swap;
mod tracker;

#[cfg(feature = "reports")]
pub use board::examine_board;
#[cfg(feature = "reports")]
pub use examined::Examination;
pub use examined::{Examined, examine};
pub use observer::{InOrder, Observer};
pub use pass::Pass;
pub use results::Results;
#[cfg(feature = "reports")]
pub use screens::FinishedScreens;
pub use settings::Settings;
pub use tracker::{Next, Tracker};
