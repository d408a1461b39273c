//! Takes I2C frames; emits the transfers that their control bytes announce.

use super::spi::ReplyBit;
use super::{ByteEvent, Fault, Traffic, Transfer, Wire};
use crate::units::Time;

const ANOTHER_FOLLOWS: u8 = 0x80;
const IS_DATA: u8 = 0x40;

#[derive(Debug, Clone, Default)]
pub struct ControlBytes {
    /// The control byte in force; `None` if the next byte is one.
    control: Option<u8>,
    is_reading: bool,
    can_be_read: bool,
    /// The last control byte asked for data and not for the status. That holds for a read that follows it.
    selects_data: bool,
    /// Where the next transfer's framing began.
    start: Option<Time>,
    /// The last byte, if it was an instruction that can begin a UTF-8 character.
    lead_byte: Option<u8>,
    /// The instruction that the last two bytes spell in UTF-8. It counts if the frame ends with them.
    utf8: Option<(Time, u8)>,
}

impl ControlBytes {
    pub fn new(can_be_read: bool) -> Self {
        Self { can_be_read, ..Self::default() }
    }

    pub fn reply_due(&self) -> Option<ReplyBit> {
        self.can_be_read.then_some(ReplyBit { rs: self.selects_data, index: 0 })
    }

    #[inline]
    fn watch_for_utf8(&mut self, event: &ByteEvent, traffic: &mut Traffic) {
        let ByteEvent::Byte { end, byte, .. } = *event else {
            return traffic
                .faults
                .extend(self.utf8.map(|(time, meant)| (time, Fault::Utf8Instruction(meant))));
        };
        self.utf8 = match self.lead_byte.take() {
            Some(lead) if byte & 0xC0 == 0x80 => Some((end, lead << 6 | byte & 0x3F)),
            _ => None,
        };
        if matches!(byte, 0xC2 | 0xC3) && self.control.is_some_and(|control| control & IS_DATA == 0) {
            self.lead_byte = Some(byte);
        }
    }

    #[inline]
    pub fn take(&mut self, event: &ByteEvent, traffic: &mut Traffic) {
        self.watch_for_utf8(event, traffic);
        match (*event, self.control) {
            (ByteEvent::Frame { start, read, .. }, _) => {
                let selects_data = self.selects_data;
                *self = Self {
                    is_reading: read,
                    start: Some(start),
                    selects_data,
                    ..Self::new(self.can_be_read)
                };
                if read && !self.can_be_read {
                    traffic.faults.push((start, Fault::SerialRead));
                }
            }
            (ByteEvent::Byte { start, end, byte }, _) if self.is_reading => {
                let read = Transfer::whole(start, end, self.selects_data, true, Some(byte));
                traffic.transfers.extend(self.can_be_read.then_some(read));
            }
            (ByteEvent::Byte { start, end, byte }, None) => {
                (self.control, self.selects_data) = (Some(byte), byte & IS_DATA != 0);
                self.start.get_or_insert(start);
                traffic.note(end, || Wire::ControlByte(byte));
                if byte & !(ANOTHER_FOLLOWS | IS_DATA) != 0 && self.utf8.is_none() {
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
