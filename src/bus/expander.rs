//! Takes I2C frames to a PCF8574 or MCP23008; emits the levels of its eight pins.

use super::{I2cEvent, Traffic, Wire};
use crate::capture::Sample;
use crate::chip::Bus;
use crate::pin::{PinMap, Role};
use crate::units::Time;

const IODIR: u8 = 0x00;
const IPOL: u8 = 0x01;
const IOCON: u8 = 0x05;
pub const GPIO: u8 = 0x09;
pub const OLAT: u8 = 0x0A;
/// In IOCON: the register pointer does not advance.
const SEQOP: u8 = 0x20;

pub struct Expander {
    /// `None` for a PCF8574, which has none.
    registers: Option<Registers>,
    is_reading: bool,
    latch: Option<u8>,
    rw: u8,
    strobes: u8,
    data: u8,
    samples: Vec<Sample>,
}

/// Each is `None` until the capture shows it.
#[derive(Debug, Default)]
struct Registers {
    pointer: Option<u8>,
    expects_pointer: bool,
    inputs: Option<u8>,
    inverted: u8,
    holds_pointer: Option<bool>,
}

impl Expander {
    pub fn new(bus: Bus, pins: &PinMap) -> Self {
        Self {
            registers: (bus == Bus::Mcp23008).then(Registers::default),
            is_reading: false,
            latch: None,
            rw: pins.mask(Role::Rw) as u8,
            strobes: pins.only(&[Role::E, Role::E2]).used() as u8,
            data: pins.only(&Role::DATA).used() as u8,
            samples: Vec::new(),
        }
    }

    pub fn pins(&mut self, events: &[I2cEvent], traffic: &mut Traffic) -> &[Sample] {
        self.samples.clear();
        for event in events {
            match *event {
                I2cEvent::Frame { read, .. } => {
                    self.is_reading = read;
                    self.registers.iter_mut().for_each(|registers| registers.expects_pointer = !read);
                }
                I2cEvent::Byte { start, end, byte } => {
                    let port_value = match &mut self.registers {
                        Some(registers) => registers.access(byte, self.is_reading),
                        None => Access::Port(byte),
                    };
                    match port_value {
                        Access::Port(pins) if self.is_reading => self.emit(start, Some(pins), traffic),
                        Access::Port(latch) => {
                            self.latch = Some(latch);
                            self.emit(end, None, traffic);
                        }
                        Access::Direction => self.emit(end, None, traffic),
                        Access::Other => {}
                    }
                }
            }
        }
        &self.samples
    }

    #[inline]
    fn emit(&mut self, time: Time, read_back: Option<u8>, traffic: &mut Traffic) {
        let Some(latch) = self.latch else { return };
        let inputs = self.registers.as_ref().and_then(|registers| registers.inputs).unwrap_or(0);
        // The display pulls up every open pin but E.
        let mut high = (latch & !inputs) | (inputs & !self.strobes);
        let mut unknown = 0;
        if high & self.rw != 0 && high & self.strobes != 0 {
            // The display drives the data lines now, and only a read of the port shows them.
            high = (high & !self.data) | (read_back.unwrap_or(0) & self.data);
            unknown = if read_back.is_some() { 0 } else { self.data };
        }
        self.samples.push(Sample { time, high: high.into(), unknown: unknown.into() });
        traffic.note(time, || Wire::ExpanderPins(high));
    }
}

enum Access {
    Port(u8),
    Direction,
    Other,
}

impl Registers {
    fn access(&mut self, byte: u8, is_reading: bool) -> Access {
        if std::mem::take(&mut self.expects_pointer) {
            self.pointer = Some(byte);
            return Access::Other;
        }
        let Some(register) = self.pointer else { return Access::Other };
        match register {
            IODIR => self.inputs = Some(byte),
            IPOL => self.inverted = byte,
            IOCON => self.holds_pointer = Some(byte & SEQOP != 0),
            _ => {}
        }
        // A capture that missed the set-up and streams to the port must have had SEQOP set.
        let holds_pointer = self.holds_pointer.unwrap_or(register >= GPIO && self.inputs.is_none());
        if !holds_pointer {
            self.pointer = Some(if register >= OLAT { IODIR } else { register + 1 });
        }
        match (register, is_reading) {
            (GPIO, true) => Access::Port(byte ^ self.inverted),
            (GPIO | OLAT, false) => Access::Port(byte),
            (IODIR, false) => Access::Direction,
            _ => Access::Other,
        }
    }
}
