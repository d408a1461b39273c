//! A display that a driver talks to in place of the hardware. It takes the driver's calls; gives answers, the
//! screen and the findings. The calls become levels on wires, so that the usual decoders and rules apply.

mod bench;
#[cfg(feature = "cli")]
mod board;
mod chip;
mod i2c_target;
mod serial;
mod simulation;
mod wires;

pub use bench::Bench;
#[cfg(feature = "cli")]
pub use board::{Board, Guess, Questions};
pub use serial::{I2cPart, SpiFormat};
pub use simulation::Simulation;
