//! Bytes to or from one serial device, whichever transport carries them.

use crate::chip::Address;
use crate::units::Time;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ByteEvent {
    Frame {
        start: Time,
        address: Address,
        read: bool,
        acked: bool,
    },
    /// A byte that was read, or written and acknowledged. On I2C it ends as SCL rises for the
    /// acknowledge.
    Byte {
        start: Time,
        end: Time,
        byte: u8,
    },
}
