//! Takes the starts, bytes and stops of an I2C bus; emits those that are addressed to the display.

use super::bytes::ByteEvent;
use super::traffic::{Fault, Traffic, Wire};
use crate::capture::{Abort, Content, FramePart};
use crate::chip::Address;
use crate::units::Time;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Idle,
    Address,
    Ours {
        read: bool,
    },
    /// The display did not answer, so whatever follows is lost.
    Refused,
    Foreign,
}

#[derive(Debug, Clone, Copy)]
struct Nack {
    time: Time,
    of_address: bool,
    bytes_lost: u32,
    abort: Option<Abort>,
}

#[derive(Clone)]
pub struct I2cFrames {
    /// `None` takes every frame.
    address: Option<Address>,
    pub misreads_acks: bool,
    pub phase: Phase,
    pub frame_start: Time,
    nack: Option<Nack>,
    pub events: Vec<ByteEvent>,
}

impl I2cFrames {
    pub const fn new(address: Option<Address>) -> Self {
        Self {
            address,
            misreads_acks: false,
            phase: Phase::Idle,
            frame_start: Time::LONG_AGO,
            nack: None,
            events: Vec::new(),
        }
    }

    pub fn take_part(&mut self, part: &FramePart, traffic: &mut Traffic) {
        match part.content {
            Content::Begin => self.start(part.start, traffic),
            Content::I2cByte { value, acked } => self.byte(value, acked, part.start, part.end, traffic),
            Content::End => self.stop(part.start, traffic),
            Content::Abort(cause) => {
                if let Some(nack) = &mut self.nack {
                    nack.abort = Some(cause);
                }
            }
            Content::SpiWord(_) | Content::Byte { .. } | Content::Gap(_) => {}
        }
    }

    pub fn start(&mut self, time: Time, traffic: &mut Traffic) {
        self.end_frame(traffic);
        (self.phase, self.frame_start) = (Phase::Address, time);
    }

    pub fn stop(&mut self, time: Time, traffic: &mut Traffic) {
        if self.is_addressed() {
            traffic.note(time, || Wire::I2cStop);
        }
        self.end_frame(traffic);
        self.phase = Phase::Idle;
    }

    /// This frame is meant for the display, whether or not it answers.
    pub const fn is_addressed(&self) -> bool {
        matches!(self.phase, Phase::Ours { .. } | Phase::Refused)
    }

    pub fn byte(&mut self, byte: u8, acked: bool, start: Time, end: Time, traffic: &mut Traffic) {
        match self.phase {
            Phase::Address => self.address_byte(Address(byte >> 1), byte & 1 == 1, acked, end, traffic),
            Phase::Ours { read } => {
                traffic.note(end, || Wire::I2cByte { byte, acked });
                if acked || read {
                    self.events.push(ByteEvent::Byte { start, end, byte });
                } else if self.misreads_acks && byte & 1 == 1 {
                    self.events.push(ByteEvent::Byte { start, end, byte });
                    traffic.faults.push((end, Fault::MisreadAck));
                } else {
                    self.nack.get_or_insert(Nack {
                        time: end,
                        of_address: false,
                        bytes_lost: 0,
                        abort: None,
                    });
                    self.lose_byte();
                }
            }
            Phase::Refused => self.lose_byte(),
            Phase::Idle | Phase::Foreign => {}
        }
    }

    fn address_byte(&mut self, address: Address, read: bool, acked: bool, end: Time, traffic: &mut Traffic) {
        if self.address.is_some_and(|ours| ours != address) {
            if acked {
                traffic.note_device(address);
            }
            self.phase = Phase::Foreign;
            return;
        }
        self.events.push(ByteEvent::Frame { start: self.frame_start, address, read, acked });
        traffic.note(end, || Wire::I2cAddress { address, read, acked });
        self.phase = if acked { Phase::Ours { read } } else { Phase::Refused };
        // A write-only controller does not answer reads; `control_byte` reports those.
        self.nack =
            (!acked && !read).then_some(Nack { time: end, of_address: true, bytes_lost: 0, abort: None });
    }

    fn lose_byte(&mut self) {
        if let Some(nack) = &mut self.nack {
            nack.bytes_lost = nack.bytes_lost.saturating_add(1);
        }
    }

    fn end_frame(&mut self, traffic: &mut Traffic) {
        if let Some(Nack { time, of_address, bytes_lost, abort }) = self.nack.take() {
            traffic.faults.push((time, Fault::Nack { of_address, bytes_lost, abort }));
        }
    }
}
