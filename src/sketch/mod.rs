//! Compiles an Arduino sketch for this computer, runs it on a virtual clock, and analyses what it does to its pins.

mod compiler;
mod libraries;
mod process;
mod prototypes;
mod runs;
mod stand_ins;

pub use compiler::Project;
pub use runs::{Analysed, analyse};
