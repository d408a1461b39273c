//! Serial traffic that is already decoded, from an analyzer's table or from a program.

use super::Sample;
use crate::units::{Span, Time};

/// A frame comes in parts, so that one of any length takes no memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FramePart {
    pub start: Time,
    /// For a byte or word, its last clock.
    pub end: Time,
    pub content: Content,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// A START, or chip select falling.
    Begin,
    /// The first of a frame holds the address and the read bit.
    I2cByte {
        value: u8,
        acked: bool,
    },
    SpiWord(SpiWord),
    /// As a driver has logged it, in no frame.
    Byte {
        rs: bool,
        value: u8,
    },
    /// A STOP, or chip select rising.
    End,
    /// The host gave up on this frame, and not for a missing acknowledge.
    Abort(Abort),
    /// The log has lost some traffic here.
    Gap(Loss),
}

/// Why a host gives up on a transfer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Abort {
    Timeout,
    LostArbitration,
    Unsupported,
    /// With Linux's number for the error.
    Other(u16),
}

/// What a file lacks in a gap.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Loss {
    Anything,
    EndOfALongMessage,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SpiWord {
    pub bits: u8,
    pub sent: u32,
    pub reply: Option<u32>,
    /// The level of a separate RS line.
    pub rs: bool,
}

/// What a decoder is fed: levels, or frames where only those are known. One of the two is empty.
#[derive(Debug, Clone, Copy, Default)]
pub struct Signals<'a> {
    pub samples: &'a [Sample],
    pub parts: &'a [FramePart],
}

impl Signals<'_> {
    pub const fn len(&self) -> usize {
        self.samples.len() + self.parts.len()
    }

    pub fn first_time(&self) -> Option<Time> {
        self.samples.first().map(|sample| sample.time).or(self.parts.first().map(|part| part.start))
    }

    pub fn last_time(&self) -> Option<Time> {
        self.samples.last().map(|sample| sample.time).or(self.parts.last().map(|part| part.end))
    }

    pub fn since(self, time: Time) -> Self {
        Self {
            samples: &self.samples[self.samples.partition_point(|sample| sample.time < time)..],
            parts: &self.parts[self.parts.partition_point(|part| part.start < time)..],
        }
    }

    /// In pieces of at most `size`.
    pub fn chunks(self, size: usize) -> impl Iterator<Item = Self> {
        let samples = self.samples.chunks(size).map(|samples| Self { samples, parts: &[] });
        samples.chain(self.parts.chunks(size).map(|parts| Self { samples: &[], parts }))
    }
}

/// Makes the parts of frames, each after the last even if the times given for them are the same.
#[derive(Debug, Clone)]
pub struct FrameClock {
    pub now: Time,
}

impl FrameClock {
    pub const START: Self = Self { now: Time::LONG_AGO };
    /// Too short to matter to any wait, and enough to keep the order.
    const LEAST_STEP: Span = Span::from_ns(1);

    pub fn part(&mut self, time: Time, length: Span, content: Content) -> FramePart {
        let start = time.max(self.now + Self::LEAST_STEP);
        self.now = start + length.max(Span::ZERO);
        FramePart { start, end: self.now, content }
    }
}
