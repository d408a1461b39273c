//! The analysis of one display. It is given a setup and is pushed samples or frames, and gives the screen,
//! the operations and the findings at any moment. It has no file, thread or detection.

mod analyzer;
mod annotations;
mod backlight;
mod delays;
mod edge_points;
mod effect;
mod gaps;
mod incident;
mod incident_watch;
mod listener;
mod module;
mod nearby;
mod operation;
mod outcome;
mod remarks;
mod shown;
mod silence;
mod straps;
mod supply;
mod usual_setup;
mod voltmeter;

pub use analyzer::Analyzer;
#[cfg(feature = "reports")]
pub use incident::Healing;
pub use incident::Incident;
#[cfg(feature = "reports")]
pub use incident_watch::VISIBLE_PAUSE;
#[cfg(feature = "reports")]
pub use listener::Change;
pub use listener::{Listener, Unobserved, Wants};
pub use operation::{Operation, OwnedOperation};
pub use outcome::{Alternative, Outcome};
pub use usual_setup::usual_setup;
