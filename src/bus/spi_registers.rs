//! An expander's SPI: an address with a read bit, a register, then data. It emits what the same access would
//! be on I2C, so that one model of an expander serves both.

use super::bytes::ByteEvent;
use super::spi::{ReplyBit, SpiDevice, SpiMasks};
use super::traffic::{Fault, Traffic, Wire};
use crate::capture::Sample;
use crate::chip::Address;
use crate::pin::PinMap;
use crate::units::Time;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Field {
    Address,
    Register { address: Address, read: bool },
    Data { read: bool },
    Foreign,
}

#[derive(Clone)]
pub struct SpiRegisters {
    /// `None` takes every frame.
    address: Option<Address>,
    masks: SpiMasks,
    field: Field,
    clocks: u32,
    shifted: u8,
    is_known: bool,
    byte_start: Time,
    pub events: Vec<ByteEvent>,
}

impl SpiRegisters {
    pub fn new(pins: &PinMap, address: Option<Address>) -> Self {
        Self {
            address,
            masks: SpiMasks::new(pins),
            field: Field::Address,
            clocks: 0,
            shifted: 0,
            is_known: true,
            byte_start: Time::LONG_AGO,
            events: Vec::new(),
        }
    }

    pub fn reply_due(&self) -> Option<ReplyBit> {
        self.is_replying().then_some(ReplyBit { rs: false, index: self.clocks })
    }

    fn finish_byte(&mut self, end: Time, traffic: &mut Traffic) {
        let (start, byte) = (self.byte_start, self.shifted);
        match self.field {
            Field::Address => {
                let (address, read) = (Address(byte >> 1), byte & 1 == 1);
                if self.address.is_some_and(|ours| ours != address) {
                    traffic.note_device(address);
                    self.field = Field::Foreign;
                    return;
                }
                self.events.push(ByteEvent::Frame { start, address, read: false, acked: true });
                self.field = Field::Register { address, read };
            }
            Field::Register { address, read } => {
                self.events.push(ByteEvent::Byte { start, end, byte });
                if read {
                    self.events.push(ByteEvent::Frame { start: end, address, read, acked: true });
                }
                self.field = Field::Data { read };
            }
            Field::Data { read: true } if !self.is_known => return,
            Field::Data { .. } => self.events.push(ByteEvent::Byte { start, end, byte }),
            Field::Foreign => return,
        }
        traffic.note(end, || Wire::SpiWord { bits: 8, value: byte.into() });
    }
}

impl SpiDevice for SpiRegisters {
    fn select(&mut self, _: Time) {}

    #[inline]
    fn clock(&mut self, levels: &Sample, traffic: &mut Traffic) -> bool {
        let line = if self.is_replying() { self.masks.miso } else { self.masks.mosi };
        if self.clocks == 0 {
            (self.byte_start, self.is_known) = (levels.time, line != 0);
        }
        self.shifted = self.shifted << 1 | u8::from(levels.high & line != 0);
        self.is_known &= levels.unknown & line == 0;
        self.clocks = (self.clocks + 1) % 8;
        if self.clocks == 0 {
            self.finish_byte(levels.time, traffic);
        }
        false
    }

    fn deselect(&mut self, time: Time, traffic: &mut Traffic) {
        if self.clocks > 0 && self.field != Field::Foreign {
            traffic.faults.push((time, Fault::ShortFrame { clocks: self.clocks, needed: 8 }));
        }
        (self.field, self.clocks) = (Field::Address, 0);
    }

    fn is_replying(&self) -> bool {
        self.field == Field::Data { read: true }
    }
}
