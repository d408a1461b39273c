//! Takes chip select, clock and data; emits the transfers of a 4-line, 9-bit or 10-bit serial interface.

use super::{Fault, LineRecord, Meter, Traffic, Transfer, Wire};
use crate::capture::Sample;
use crate::chip::{Parameter, SpiFraming};
use crate::pin::Role;
use crate::setup::Wiring;
use crate::units::{Span, Time};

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

pub struct SpiDecoder {
    framing: SpiFraming,
    select: u64,
    clock: u64,
    mosi: u64,
    miso: u64,
    rs: u64,
    period: Span,
    levels: Option<u64>,
    /// False for a frame whose beginning the capture missed.
    is_selected: bool,
    word: Word,
    clocks: u32,
    sent: u32,
    reply: u8,
    /// Lines that were unknown at one of this word's clocks.
    unknown: u64,
    word_start: Option<Time>,
    selected: Time,
    rose: Time,
    fell: Time,
    mosi_changed: Time,
    rs_changed: Time,
    awaits_rs_hold: Option<Time>,
    record: LineRecord,
}

impl SpiDecoder {
    pub fn new(wiring: &Wiring, period: Span) -> Self {
        let (pins, never) = (&wiring.pins, Time::LONG_AGO);
        Self {
            framing: wiring.framing.unwrap_or(SpiFraming::FourLine),
            select: pins.mask(Role::Cs),
            clock: pins.mask(Role::Sck),
            mosi: pins.mask(Role::Mosi),
            miso: pins.mask(Role::Miso),
            rs: pins.mask(Role::Rs),
            period,
            levels: None,
            is_selected: pins[Role::Cs].is_none(),
            word: Word::Framed,
            clocks: 0,
            sent: 0,
            reply: 0,
            unknown: 0,
            word_start: None,
            selected: never,
            rose: never,
            fell: never,
            mosi_changed: never,
            rs_changed: never,
            awaits_rs_hold: None,
            record: LineRecord::default(),
        }
    }

    pub fn line_record(&self) -> LineRecord {
        self.record
    }

    pub fn feed(&mut self, samples: &[Sample], traffic: &mut Traffic, meter: &mut impl Meter) {
        for sample in samples {
            // A select line that starts out unknown has not selected anything yet.
            let before = self.levels.unwrap_or(sample.high | (sample.unknown & self.select));
            let levels = *self.levels.insert(sample.held(before));
            let (changed, time) = (levels ^ before, sample.time);
            if changed & self.select & !levels != 0 {
                (self.is_selected, self.selected, self.word_start) = (true, time, Some(time));
            }
            if changed & self.clock & !levels != 0 {
                if self.is_mid_frame() {
                    meter.record(Parameter::SpiHigh, self.rose, time);
                    self.count_pulse(time - self.rose);
                }
                self.fell = time;
            }
            self.time_data_changes(changed, levels, time, meter);
            if changed & self.clock & levels != 0 && self.is_selected {
                self.time_clock(time, meter);
                self.shift(levels, sample.unknown, time, traffic, meter);
            }
            if changed & self.select & levels != 0 {
                self.deselect(time, traffic, meter);
            }
        }
    }

    fn is_mid_frame(&self) -> bool {
        self.is_selected && self.rose >= self.selected && self.rose != Time::LONG_AGO
    }

    fn is_replying(&self) -> bool {
        matches!(self.word, Word::Reply { .. })
    }

    fn count_pulse(&mut self, width: Span) {
        self.record.pulses += 1;
        self.record.one_sample_pulses += u64::from(width * 2 < self.period * 3);
    }

    #[inline]
    fn time_data_changes(&mut self, changed: u64, levels: u64, time: Time, meter: &mut impl Meter) {
        if changed & self.mosi != 0 {
            // The rising edge takes the new level, so a change in the same sample is set-up, not hold.
            if self.is_mid_frame() && self.mosi_changed <= self.rose && !self.is_replying() {
                meter.record(Parameter::SpiDataHold, self.rose, time);
            }
            self.mosi_changed = time;
        }
        if changed & self.rs != 0 {
            if let Some(latch) = self.awaits_rs_hold.take() {
                meter.record(Parameter::AddressHold, latch, time);
            }
            self.rs_changed = time;
        }
        if changed & self.miso != 0 && self.is_selected && self.is_replying() && levels & self.clock == 0 {
            meter.record(Parameter::ReadDelay, self.fell, time);
        }
    }

    #[inline]
    fn time_clock(&mut self, time: Time, meter: &mut impl Meter) {
        if self.is_mid_frame() {
            meter.record(Parameter::SpiCycle, self.rose, time);
        } else if self.selected != Time::LONG_AGO {
            meter.record(Parameter::SpiCsSetup, self.selected, time);
        }
        if self.fell >= self.selected && self.fell != Time::LONG_AGO {
            meter.record(Parameter::SpiLow, self.fell, time);
            self.count_pulse(time - self.fell);
        }
        if self.mosi_changed > self.rose && !self.is_replying() {
            meter.record(Parameter::SpiDataSetup, self.mosi_changed, time);
        }
        self.rose = time;
    }

    const fn clocks_needed(&self) -> u32 {
        match (self.word, self.framing) {
            (Word::Framed, SpiFraming::NineBit) => 9,
            (Word::Framed, SpiFraming::TenBit) => 10,
            _ => 8,
        }
    }

    #[inline]
    fn shift(
        &mut self,
        levels: u64,
        unknown: u64,
        time: Time,
        traffic: &mut Traffic,
        meter: &mut impl Meter,
    ) {
        let start = *self.word_start.get_or_insert(time);
        self.sent = self.sent << 1 | u32::from(levels & self.mosi != 0);
        self.reply = self.reply << 1 | u8::from(levels & self.miso != 0);
        self.unknown |= unknown & if self.is_replying() { self.miso } else { self.mosi };
        self.clocks += 1;
        if self.clocks < self.clocks_needed() {
            return;
        }
        let (bits, sent) = (std::mem::take(&mut self.clocks) as u8, std::mem::take(&mut self.sent));
        let unknown = std::mem::take(&mut self.unknown) | (unknown & self.rs);
        traffic.note(time, || Wire::SpiWord {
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
            (Word::Framed, SpiFraming::FourLine) => {
                if self.rs_changed != Time::LONG_AGO && self.awaits_rs_hold.is_none() {
                    meter.record(Parameter::AddressSetup, self.rs_changed, time);
                }
                self.awaits_rs_hold = Some(time);
                (levels & self.rs != 0, false)
            }
        };
        if unknown != 0 && !read {
            traffic.faults.push((time, Fault::UnknownLevel { lines: unknown }));
        }
        let byte = if read { (self.miso != 0).then_some(self.reply) } else { Some(sent as u8) };
        traffic.transfers.push(Transfer::whole(start, time, rs, read, byte.filter(|_| unknown == 0)));
        self.word_start = None;
        // Without chip select nothing could end a run, so each byte must have its prefix.
        let runs_on = rs && self.framing == SpiFraming::TenBit && self.select != 0;
        self.word = match (runs_on, read) {
            (false, _) => Word::Framed,
            (true, false) => Word::Data,
            (true, true) => Word::Reply { rs },
        };
    }

    fn deselect(&mut self, time: Time, traffic: &mut Traffic, meter: &mut impl Meter) {
        if self.is_mid_frame() {
            meter.record(Parameter::SpiCsHold, self.rose, time);
        }
        if self.clocks > 0 {
            traffic
                .faults
                .push((time, Fault::ShortFrame { clocks: self.clocks, needed: self.clocks_needed() }));
            traffic.note(time, || Wire::SpiWord { bits: self.clocks as u8, value: self.sent });
        }
        (self.is_selected, self.word, self.clocks, self.sent, self.unknown) = (false, Word::Framed, 0, 0, 0);
    }
}
