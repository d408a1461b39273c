//! Takes the user's options and the capture as it arrives; gives a `Setup` for each display in it.
//!
//! Each way of reading the lines is decoded, replayed and judged. Options and unambiguous names fix what they
//! name; the rest is searched.

mod acknowledges;
mod belief;
mod candidate;
mod choice;
mod dead_line;
mod design;
mod detector;
mod drawing;
mod evidence;
mod expander;
mod faulty_bus;
mod further;
mod i2c;
mod line_clues;
mod miswiring;
mod names;
mod opening;
mod orders;
mod other_devices;
mod overlap;
mod parallel;
#[cfg(feature = "reports")]
mod partial;
mod pin_maps;
mod refusal;
mod score;
mod scout;
mod search;
mod second_strobe;
mod selection;
mod selects;
mod spi;
mod spikes;
mod start_byte;
mod stretch;
mod strobed;
mod suspect;
mod tally;
mod trial;
mod volts;

pub use detector::Detector;
#[cfg(feature = "reports")]
pub use partial::partial_setup;
pub use scout::{Moment, Scout, Sighting};
