//! The transports that carry whole bytes to a device.

use std::vec::Drain;

use super::bytes::ByteEvent;
use super::i2c::I2cDecoder;
use super::meter::Meter;
use super::shift_register::ShiftRegister;
use super::spi::SpiDecoder;
use super::spi_registers::SpiRegisters;
use super::traffic::Traffic;
use crate::capture::Signals;
use crate::chip::{Address, Transport};
use crate::pin::PinMap;
use crate::units::Span;

#[derive(Clone)]
pub enum ByteLink {
    I2c(I2cDecoder),
    Spi(SpiDecoder<SpiRegisters>),
    Latch(ShiftRegister),
}

impl ByteLink {
    /// Without an address, it passes on the frames to every device.
    pub fn new(transport: Transport, pins: &PinMap, address: Option<Address>, period: Span) -> Self {
        match transport {
            Transport::I2c => Self::I2c(I2cDecoder::new(pins, address)),
            Transport::Spi => Self::Spi(SpiDecoder::new(pins, period, SpiRegisters::new(pins, address))),
            Transport::Latch => Self::Latch(ShiftRegister::new(pins)),
        }
    }

    pub fn feed(
        &mut self,
        signals: Signals,
        traffic: &mut Traffic,
        meter: &mut impl Meter,
    ) -> Drain<'_, ByteEvent> {
        match self {
            Self::I2c(i2c) => {
                i2c.feed(signals.samples, traffic, meter);
                signals.parts.iter().for_each(|part| i2c.frames.take_part(part, traffic));
                i2c.frames.events.drain(..)
            }
            Self::Spi(spi) => {
                spi.feed(signals.samples, traffic, meter);
                spi.feed_parts(signals.parts, traffic);
                spi.device.events.drain(..)
            }
            Self::Latch(register) => {
                register.feed(signals.samples, traffic);
                register.feed_parts(signals.parts, traffic);
                register.events.drain(..)
            }
        }
    }
}
