//! Takes levels; gives transfers, measured intervals and broken frames. The decoders stack:
//! I2C or a shift register → expander pins → strobes → nibble pairs.

mod control_byte;
mod expander;
mod i2c;
mod nibbles;
mod port;
mod shift_register;
mod slip;
mod spi;
mod strobes;
mod traffic;

pub use expander::{Expander, GPIO, OLAT};
pub use i2c::{I2cDecoder, I2cEvent};
pub use nibbles::Interface;
pub use shift_register::ShiftRegister;
pub use strobes::{GLITCH_WIDTH, LineRecord};
pub use traffic::{Fault, Form, Traffic, Transfer, Wire};

use control_byte::ControlBytes;
use port::Port;
use spi::SpiDecoder;

use crate::capture::Sample;
use crate::chip::{Bus, Parameter};
use crate::setup::{Recording, Wiring};
use crate::units::{Span, Time};

/// Receives the intervals that a datasheet has limits for.
pub trait Meter {
    fn record(&mut self, parameter: Parameter, from: Time, to: Time);
}

/// For decoding without checking.
pub struct Unmetered;

impl Meter for Unmetered {
    #[inline(always)]
    fn record(&mut self, _: Parameter, _: Time, _: Time) {}
}

/// What a decoder needs to know besides the wiring.
#[derive(Debug, Clone, Copy, Default)]
pub struct Conditions {
    pub period: Span,
    /// The controller has just been powered, so it is in 8-bit mode.
    pub cold: bool,
    /// Every strobe is as short as a glitch, so none can be dropped as one.
    pub only_short_strobes: bool,
}

impl Conditions {
    pub const fn of(recording: &Recording, cold: bool) -> Self {
        Self { period: recording.period, cold, only_short_strobes: recording.only_short_strobes }
    }
}

/// Why no more samples are coming.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// A live source may go on.
    Pause,
    /// The traffic may have been cut anywhere.
    Cut,
    /// The capture ends at this time.
    End(Time),
}

pub struct Decoder(Stack);

enum Stack {
    Parallel(Port),
    ControlBytes(I2cDecoder, ControlBytes),
    Expander(I2cDecoder, Expander, Port),
    ShiftRegister(ShiftRegister, Port),
    Spi(SpiDecoder),
}

impl Decoder {
    pub fn new(wiring: &Wiring, conditions: Conditions) -> Self {
        let port = || Port::new(wiring, conditions);
        let i2c = || I2cDecoder::new(&wiring.pins, wiring.address);
        Self(match wiring.bus {
            Bus::Parallel8 | Bus::Parallel4 | Bus::I8080 => Stack::Parallel(port()),
            Bus::I2c => Stack::ControlBytes(i2c(), ControlBytes::default()),
            Bus::Pcf8574 | Bus::Mcp23008 => {
                Stack::Expander(i2c(), Expander::new(wiring.bus, wiring.display_pins()), port())
            }
            Bus::Hc595 => Stack::ShiftRegister(ShiftRegister::new(&wiring.pins), port()),
            Bus::Spi4 | Bus::Spi3 => Stack::Spi(SpiDecoder::new(wiring, conditions.period)),
        })
    }

    pub fn feed(&mut self, samples: &[Sample], traffic: &mut Traffic, meter: &mut impl Meter) {
        match &mut self.0 {
            Stack::Parallel(port) => port.feed(samples, traffic, meter),
            Stack::ControlBytes(i2c, bytes) => {
                i2c.feed(samples, traffic, meter).iter().for_each(|event| bytes.take(event, traffic))
            }
            Stack::Expander(i2c, expander, port) => {
                port.feed(expander.pins(i2c.feed(samples, traffic, meter), traffic), traffic, meter)
            }
            Stack::ShiftRegister(register, port) => {
                port.feed(register.pins(samples, traffic), traffic, meter)
            }
            Stack::Spi(spi) => spi.feed(samples, traffic, meter),
        }
    }

    /// Gives up the strobes held for lookahead: those that pair up if the input only pauses, else all.
    pub fn flush(&mut self, traffic: &mut Traffic, stop: Stop) {
        if let Stack::Parallel(port) | Stack::Expander(.., port) | Stack::ShiftRegister(_, port) = &mut self.0
        {
            port.flush(traffic, stop);
        }
    }

    pub fn line_record(&self) -> LineRecord {
        match &self.0 {
            Stack::Parallel(port) => port.line_record(),
            Stack::Spi(spi) => spi.line_record(),
            _ => LineRecord::default(),
        }
    }
}
