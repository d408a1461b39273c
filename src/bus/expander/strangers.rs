//! Notices a driver for an MCP23008 or MCP23017 that writes to a PCF8574's address.

use crate::bus::bytes::ByteEvent;
use crate::bus::traffic::Fault;
use crate::units::Time;

/// Direction, pull-ups, port and latch of the MCP23008, and then of the MCP23017.
const REGISTERS: [u8; 11] = [0x00, 0x06, 0x09, 0x0A, 0x01, 0x0C, 0x0D, 0x12, 0x13, 0x14, 0x15];
/// Half an initialisation, which shows how long the display's own frames are.
const LEAST_OWN_FRAMES: u32 = 6;

#[derive(Clone, Default)]
pub struct Strangers {
    start: Time,
    bytes: [u8; 2],
    length: usize,
    /// Frames of another length than two, in a row.
    own_frames: u32,
    /// The first frame that looks like a register and its value. It counts once own frames follow.
    suspect: Option<(Time, u8)>,
}

impl Strangers {
    #[inline]
    pub fn take(&mut self, event: &ByteEvent, faults: &mut Vec<(Time, Fault)>) {
        match *event {
            ByteEvent::Frame { start, read, .. } => {
                self.end_frame(faults);
                // A read's bytes must not count as two.
                (self.start, self.length) = (start, if read { self.bytes.len() + 1 } else { 0 });
            }
            ByteEvent::Byte { byte, .. } => {
                self.bytes.get_mut(self.length).into_iter().for_each(|kept| *kept = byte);
                self.length += 1;
            }
        }
    }

    #[inline]
    fn end_frame(&mut self, faults: &mut Vec<(Time, Fault)>) {
        let [register, value] = self.bytes;
        if self.length != 2 {
            self.own_frames = self.own_frames.saturating_add(1);
            if self.own_frames == LEAST_OWN_FRAMES {
                faults.extend(
                    self.suspect.take().map(|(time, register)| (time, Fault::RegisterWrite(register))),
                );
            }
            return;
        }
        self.own_frames = 0;
        // A display's driver may send a strobe as two bytes, which then differ in E alone.
        if !REGISTERS.contains(&register) || (register ^ value).count_ones() < 2 {
            self.suspect = None;
        } else {
            self.suspect.get_or_insert((self.start, register));
        }
    }
}
