//! Takes chip select, clock and data; times them, and hands each clock to the device that listens.

use super::line_record::LineRecord;
use super::meter::Meter;
use super::traffic::Traffic;
use crate::capture::{Content, FramePart, Level, Sample};
use crate::chip::Parameter;
use crate::pin::{PinMap, Role};
use crate::units::{Span, Time};

/// What listens on an SPI bus.
pub trait SpiDevice {
    /// It can tell where a frame begins without chip select, so it may join one that is under way.
    const FINDS_ITS_FRAMES: bool = false;

    fn select(&mut self, time: Time);

    /// Takes the levels at a rising clock edge. True if that edge latches a separate RS line.
    fn clock(&mut self, levels: &Sample, traffic: &mut Traffic) -> bool;

    fn deselect(&mut self, time: Time, traffic: &mut Traffic);

    /// The device drives MISO now, and MOSI does not matter.
    fn is_replying(&self) -> bool {
        false
    }

    /// The next clock continues a byte, so the host may not pause before it. Only start-byte chips mind.
    fn is_inside_a_byte(&self) -> bool {
        false
    }
}

/// Where the SPI lines are in a sample; zero for one that is not connected.
#[derive(Debug, Clone, Copy)]
pub struct SpiMasks {
    pub select: u64,
    pub clock: u64,
    pub mosi: u64,
    pub miso: u64,
    pub rs: u64,
}

impl SpiMasks {
    /// A shift register's latch counts as chip select.
    pub fn new(pins: &PinMap) -> Self {
        Self {
            select: pins.mask(Role::Cs) | pins.mask(Role::Latch),
            clock: pins.mask(Role::Sck),
            mosi: pins.mask(Role::Mosi),
            miso: pins.mask(Role::Miso),
            rs: pins.mask(Role::Rs),
        }
    }

    /// Hands the device a part of a frame that is already decoded.
    pub fn deliver(&self, part: &FramePart, device: &mut impl SpiDevice, traffic: &mut Traffic) {
        match part.content {
            Content::Begin => device.select(part.start),
            Content::SpiWord(word) => {
                for bit in (0..word.bits).rev() {
                    let level = |value: u32| Level::of(value >> bit & 1 == 1);
                    let mut levels = Sample::known(if bit == 0 { part.end } else { part.start }, 0);
                    levels.set(self.mosi, level(word.sent));
                    levels.set(self.miso, word.reply.map_or(Level::Unknown, level));
                    levels.set(self.rs, Level::of(word.rs));
                    device.clock(&levels, traffic);
                }
            }
            Content::End => device.deselect(part.start, traffic),
            Content::I2cByte { .. } | Content::Byte { .. } | Content::Abort(_) | Content::Gap(_) => {}
        }
    }
}

#[derive(Clone)]
pub struct SpiDecoder<D> {
    pub device: D,
    pub record: LineRecord,
    masks: SpiMasks,
    pub period: Span,
    /// Chip select, if it is active high. Its level is turned over as it comes in.
    inverted: u64,
    levels: Option<u64>,
    /// False for a frame whose beginning the capture missed.
    is_selected: bool,
    last: LastEdges,
    awaits_rs_hold: Option<Time>,
}

#[derive(Clone)]
struct LastEdges {
    selected: Time,
    rose: Time,
    fell: Time,
    mosi: Time,
    rs: Time,
}

impl<D: SpiDevice> SpiDecoder<D> {
    pub fn new(pins: &PinMap, period: Span, device: D) -> Self {
        let never = Time::LONG_AGO;
        Self {
            device,
            record: LineRecord::default(),
            masks: SpiMasks::new(pins),
            period,
            inverted: 0,
            levels: None,
            is_selected: pins[Role::Cs].is_none(),
            last: LastEdges { selected: never, rose: never, fell: never, mosi: never, rs: never },
            awaits_rs_hold: None,
        }
    }

    pub fn selected_when(self, is_high: bool) -> Self {
        Self { inverted: if is_high { self.masks.select } else { 0 }, ..self }
    }

    pub fn feed_parts(&mut self, parts: &[FramePart], traffic: &mut Traffic) {
        parts.iter().for_each(|part| self.masks.deliver(part, &mut self.device, traffic));
    }

    pub fn feed(&mut self, samples: &[Sample], traffic: &mut Traffic, meter: &mut impl Meter) {
        let SpiMasks { select, clock, .. } = self.masks;
        for sample in samples {
            let sample = &Sample { high: sample.high ^ (self.inverted & !sample.unknown), ..*sample };
            if D::FINDS_ITS_FRAMES && self.levels.is_none() {
                self.is_selected = (sample.high | sample.unknown) & select == 0;
            }
            // A select line that starts out unknown has not selected anything yet.
            let before = self.levels.unwrap_or(sample.high | (sample.unknown & select));
            let levels = *self.levels.insert(sample.held(before));
            let (changed, time) = (levels ^ before, sample.time);
            if changed & select & !levels != 0 {
                (self.is_selected, self.last.selected) = (true, time);
                self.device.select(time);
            }
            if changed & clock & !levels != 0 {
                if self.is_mid_frame() {
                    meter.record(Parameter::SpiHigh, self.last.rose, time);
                    self.record.count_pulse(time - self.last.rose, self.period);
                }
                self.last.fell = time;
            }
            self.time_data_changes(changed, levels, time, meter);
            if changed & clock & levels != 0 && self.is_selected {
                self.time_clock(time, meter);
                if self.device.clock(&Sample { high: levels, ..*sample }, traffic) {
                    self.time_rs_latch(time, meter);
                }
            }
            if changed & select & levels != 0 {
                if self.is_mid_frame() {
                    meter.record(Parameter::SpiCsHold, self.last.rose, time);
                }
                self.is_selected = false;
                self.device.deselect(time, traffic);
            }
        }
    }

    fn is_mid_frame(&self) -> bool {
        self.is_selected && self.last.rose >= self.last.selected && self.last.rose != Time::LONG_AGO
    }

    #[inline]
    fn time_data_changes(&mut self, changed: u64, levels: u64, time: Time, meter: &mut impl Meter) {
        if changed & self.masks.mosi != 0 {
            // The rising edge takes the new level, so a change in the same sample is set-up, not hold.
            if self.is_mid_frame() && self.last.mosi <= self.last.rose && !self.device.is_replying() {
                meter.record(Parameter::SpiDataHold, self.last.rose, time);
            }
            self.last.mosi = time;
        }
        if changed & self.masks.rs != 0 {
            if let Some(latch) = self.awaits_rs_hold.take() {
                meter.record(Parameter::AddressHold, latch, time);
            }
            self.last.rs = time;
        }
        if changed & self.masks.miso != 0
            && self.is_selected
            && self.device.is_replying()
            && levels & self.masks.clock == 0
        {
            meter.record(Parameter::ReadDelay, self.last.fell, time);
        }
    }

    #[inline]
    fn time_clock(&mut self, time: Time, meter: &mut impl Meter) {
        if self.is_mid_frame() {
            meter.record(Parameter::SpiCycle, self.last.rose, time);
            if self.device.is_inside_a_byte() {
                meter.record(Parameter::SpiCycleMax, self.last.rose, time);
            }
        } else if self.last.selected != Time::LONG_AGO {
            meter.record(Parameter::SpiCsSetup, self.last.selected, time);
        }
        if self.last.fell >= self.last.selected && self.last.fell != Time::LONG_AGO {
            meter.record(Parameter::SpiLow, self.last.fell, time);
            self.record.count_pulse(time - self.last.fell, self.period);
        }
        if self.last.mosi > self.last.rose && !self.device.is_replying() {
            meter.record(Parameter::SpiDataSetup, self.last.mosi, time);
        }
        self.last.rose = time;
    }

    fn time_rs_latch(&mut self, time: Time, meter: &mut impl Meter) {
        if self.last.rs != Time::LONG_AGO && self.awaits_rs_hold.is_none() {
            meter.record(Parameter::AddressSetup, self.last.rs, time);
        }
        self.awaits_rs_hold = Some(time);
    }
}

/// The bit of an answer that the next clock takes from MISO.
#[derive(Debug, Clone, Copy)]
pub struct ReplyBit {
    pub rs: bool,
    /// From the highest bit.
    pub index: u32,
}
