//! A controller's own SPI: turns clocks into the transfers of a 4-line, 9-bit or 10-bit interface.

use super::spi::{ReplyBit, SpiDevice, SpiMasks};
use super::traffic::{Fault, Traffic, Transfer, Wire};
use crate::capture::Sample;
use crate::chip::SpiFraming;
use crate::setup::Wiring;
use crate::units::Time;

/// What the next clocks carry.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Word {
    /// A byte with whatever prefix the framing has.
    Framed,
    /// WS0010: data bytes run on until chip select rises.
    Data,
    /// WS0010: the answer to a read, on MISO.
    Reply { rs: bool },
}

#[derive(Clone)]
pub struct SpiWords {
    framing: SpiFraming,
    masks: SpiMasks,
    word: Word,
    clocks: u32,
    sent: u32,
    reply: u8,
    /// Lines that were unknown at one of this word's clocks.
    unknown: u64,
    word_start: Option<Time>,
}

impl SpiWords {
    pub fn new(wiring: &Wiring) -> Self {
        Self {
            framing: wiring.framing.unwrap_or(SpiFraming::FourLine),
            masks: SpiMasks::new(&wiring.pins),
            word: Word::Framed,
            clocks: 0,
            sent: 0,
            reply: 0,
            unknown: 0,
            word_start: None,
        }
    }

    pub fn reply_due(&self) -> Option<ReplyBit> {
        let Word::Reply { rs } = self.word else { return None };
        Some(ReplyBit { rs, index: self.clocks })
    }

    const fn clocks_needed(&self) -> u32 {
        match (self.word, self.framing) {
            (Word::Framed, SpiFraming::NineBit) => 9,
            (Word::Framed, SpiFraming::TenBit) => 10,
            _ => 8,
        }
    }

    fn finish_word(&mut self, start: Time, levels: &Sample, traffic: &mut Traffic) {
        let (bits, sent) = (std::mem::take(&mut self.clocks) as u8, std::mem::take(&mut self.sent));
        let unknown = std::mem::take(&mut self.unknown) | (levels.unknown & self.masks.rs);
        traffic.note(levels.time, || Wire::SpiWord {
            bits,
            value: if self.is_replying() { self.reply.into() } else { sent },
        });
        let (rs, read) = match (self.word, self.framing) {
            (Word::Reply { rs }, _) => (rs, true),
            (Word::Data, _) => (true, false),
            (Word::Framed, SpiFraming::NineBit) => (sent & 0x100 != 0, false),
            (Word::Framed, SpiFraming::TenBit) if sent & 0x100 != 0 => {
                self.word = Word::Reply { rs: sent & 0x200 != 0 };
                return;
            }
            (Word::Framed, SpiFraming::TenBit) => (sent & 0x200 != 0, false),
            (Word::Framed, _) => (levels.high & self.masks.rs != 0, false),
        };
        if unknown != 0 && !read {
            traffic.faults.push((levels.time, Fault::UnknownLevel { lines: unknown }));
        }
        let is_seen = unknown == 0 && (!read || self.masks.miso != 0);
        let byte = is_seen.then_some(if read { self.reply } else { sent as u8 });
        traffic.transfers.push(Transfer::whole(start, levels.time, rs, read, byte));
        self.word_start = None;
        // Without chip select nothing could end a run, so each byte must have its prefix.
        let runs_on = rs && self.framing == SpiFraming::TenBit && self.masks.select != 0;
        self.word = match (runs_on, read) {
            (false, _) => Word::Framed,
            (true, false) => Word::Data,
            (true, true) => Word::Reply { rs },
        };
    }
}

impl SpiDevice for SpiWords {
    fn select(&mut self, time: Time) {
        self.word_start = Some(time);
    }

    #[inline]
    fn clock(&mut self, levels: &Sample, traffic: &mut Traffic) -> bool {
        let start = *self.word_start.get_or_insert(levels.time);
        self.sent = self.sent << 1 | u32::from(levels.high & self.masks.mosi != 0);
        self.reply = self.reply << 1 | u8::from(levels.high & self.masks.miso != 0);
        self.unknown |= levels.unknown & if self.is_replying() { self.masks.miso } else { self.masks.mosi };
        self.clocks += 1;
        if self.clocks < self.clocks_needed() {
            return false;
        }
        self.finish_word(start, levels, traffic);
        self.framing == SpiFraming::FourLine
    }

    fn deselect(&mut self, time: Time, traffic: &mut Traffic) {
        if self.clocks > 0 {
            traffic
                .faults
                .push((time, Fault::ShortFrame { clocks: self.clocks, needed: self.clocks_needed() }));
            traffic.note(time, || Wire::SpiWord { bits: self.clocks as u8, value: self.sent });
        }
        (self.word, self.clocks, self.sent, self.unknown) = (Word::Framed, 0, 0, 0);
    }

    fn is_replying(&self) -> bool {
        matches!(self.word, Word::Reply { .. })
    }
}
