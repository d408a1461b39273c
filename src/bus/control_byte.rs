//! Takes I2C frames; emits the transfers that their control bytes announce.

use super::{ByteEvent, Fault, Traffic, Transfer, Wire};
use crate::units::Time;

const ANOTHER_FOLLOWS: u8 = 0x80;
const IS_DATA: u8 = 0x40;

#[derive(Debug, Clone, Default)]
pub struct ControlBytes {
    /// The control byte in force; `None` if the next byte is one.
    control: Option<u8>,
    is_reading: bool,
    /// Where the next transfer's framing began.
    start: Option<Time>,
}

impl ControlBytes {
    #[inline]
    pub fn take(&mut self, event: &ByteEvent, traffic: &mut Traffic) {
        match (*event, self.control) {
            (ByteEvent::Frame { start, read, .. }, _) => {
                *self = Self { control: None, is_reading: read, start: Some(start) };
                if read {
                    traffic.faults.push((start, Fault::SerialRead));
                }
            }
            (ByteEvent::Byte { .. }, _) if self.is_reading => {}
            (ByteEvent::Byte { start, end, byte }, None) => {
                self.control = Some(byte);
                self.start.get_or_insert(start);
                traffic.note(end, || Wire::ControlByte(byte));
                if byte & !(ANOTHER_FOLLOWS | IS_DATA) != 0 {
                    traffic.faults.push((end, Fault::ControlByte(byte)));
                }
            }
            (ByteEvent::Byte { start, end, byte }, Some(control)) => {
                let start = self.start.take().unwrap_or(start);
                traffic.transfers.push(Transfer::whole(
                    start,
                    end,
                    control & IS_DATA != 0,
                    false,
                    Some(byte),
                ));
                if control & ANOTHER_FOLLOWS != 0 {
                    self.control = None;
                }
            }
        }
    }
}
