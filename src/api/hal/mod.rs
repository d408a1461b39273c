//! The traits of embedded-hal, for a virtual display.

mod handles;
mod v02;
mod v1;
mod v1_async;

pub use handles::{VirtualDelay, VirtualI2c, VirtualPin, VirtualSpi};
