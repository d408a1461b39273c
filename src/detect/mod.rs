//! Takes the user's options and the capture as it arrives; gives a `Setup` for each display in it.
//!
//! Each way of reading the lines is decoded and scored by how much it looks like display traffic. Options
//! and unambiguous names fix what they name; the rest is searched.

mod candidate;
mod choice;
mod detector;
mod expander;
mod further;
mod i2c;
mod miswiring;
mod names;
mod opening;
mod parallel;
mod pin_order;
mod refusal;
mod score;
mod scout;
mod search;
mod selection;
mod spi;
mod stretch;
mod strobed;
mod tally;

pub use detector::Detector;
pub use scout::{Moment, Scout, Sighting};
pub use selection::Selection;
