//! The lines between a host and its virtual displays, with the clock. Each change goes to the chips and into
//! the recording.

use super::chip::Chip;
use super::i2c_target::{Devices, I2cTarget, Levels};
use crate::capture::Sample;
use crate::chip::{Address, Addresses};
use crate::error::{Error, Result};
use crate::pin::{Line, PinMap, Role};
use crate::setup::{NibbleState, START_COMMENT};
use crate::synth::Waveform;
use crate::units::{Span, Time};

/// The clock's step, and the least that anything takes.
pub const TICK: Span = Span::from_ns(1);
/// About 100 MB.
pub const MOST_RECORDED: usize = 4_000_000;

pub struct Wires {
    pub now: Time,
    pub chips: Vec<Chip>,
    /// The I2C devices that only acknowledge.
    pub others: Addresses,
    /// The lines that are known by their role.
    pub pins: PinMap,
    delay_line: Line,
    pub(super) target: I2cTarget,
    /// What the host drives.
    host: u64,
    /// What is on the lines.
    pub levels: u64,
    pub recorded: Vec<Sample>,
}

impl Wires {
    /// The host's lines rest at the levels `host`.
    pub fn new(pins: PinMap, delay_line: Line, host: u64, chips: Vec<Chip>) -> Self {
        let mut wires = Self {
            // The first sample is a tick early, so that a change at time zero is an edge.
            now: Time::ZERO - TICK,
            chips,
            others: Addresses::default(),
            pins,
            delay_line,
            target: I2cTarget::default(),
            host,
            levels: host,
            recorded: Vec::new(),
        };
        wires.emit(host);
        wires.now = Time::ZERO;
        wires
    }

    /// These lines, which nothing has used so far, have been high all along.
    #[cfg(feature = "cli")]
    pub fn add_high_lines(&mut self, lines: u64) {
        (self.host, self.levels) = (self.host | lines, self.levels | lines);
        self.recorded.iter_mut().for_each(|sample| sample.high |= lines);
    }

    #[cfg(feature = "cli")]
    pub fn add_chip(&mut self, mut chip: Chip) {
        chip.follow(Sample::known(self.now - TICK, self.levels));
        self.chips.push(chip);
    }

    /// It takes effect with the next `hold`.
    pub fn set_lines(&mut self, lines: u64, is_high: bool) {
        self.host = if is_high { self.host | lines } else { self.host & !lines };
    }

    pub fn set(&mut self, role: Role, is_high: bool) {
        self.set_lines(self.pins.mask(role), is_high);
    }

    pub fn is_high(&self, role: Role) -> bool {
        self.levels & self.pins.mask(role) != 0
    }

    /// Puts the levels on the lines, with the devices' answers, and lets time pass.
    pub fn hold(&mut self, span: Span) {
        let (end, pulled_low) = (self.now + Span::from_ns(span.ps() / TICK.ps()), self.target.pulls_low);
        self.settle();
        if self.target.pulls_low != pulled_low {
            self.now = self.now + TICK;
            self.settle();
        }
        self.now = end.max(self.now + TICK);
    }

    fn settle(&mut self) {
        let driven =
            self.chips.iter().fold(self.host, |levels, chip| chip.drive(levels, self.levels, self.now));
        let levels = if self.target.pulls_low { driven & !self.pins.mask(Role::Sda) } else { driven };
        if levels != self.levels {
            self.emit(levels);
        }
    }

    /// The driver waits. The delay line shows that, for as long as it lasts.
    pub fn delay(&mut self, span: Span) {
        if span > TICK {
            self.set_lines(self.delay_line.mask(), true);
            self.hold(span - TICK);
            self.set_lines(self.delay_line.mask(), false);
            self.hold(TICK);
        } else {
            self.now = self.now + span;
        }
    }

    fn emit(&mut self, levels: u64) {
        let i2c_levels =
            |wires: &Self| Levels { scl: wires.is_high(Role::Scl), sda: wires.is_high(Role::Sda) };
        let (sample, before) = (Sample::known(self.now, levels), i2c_levels(self));
        self.levels = levels;
        self.chips.iter_mut().for_each(|chip| chip.follow(sample));
        self.recorded.push(sample);
        let mut target = std::mem::take(&mut self.target);
        target.follow(before, i2c_levels(self), self);
        self.target = target;
    }

    /// Line n is `names[n]`. A file has no negative times, so all are a tick later in it.
    pub fn vcd(&self, names: Vec<String>, start: NibbleState) -> Result<Vec<u8>> {
        let samples = self.recorded.iter().map(|sample| Sample { time: sample.time + TICK, ..*sample });
        let waveform = Waveform { names, samples: samples.collect(), rate: None, end: self.now + TICK };
        let mut bytes = format!("$comment {START_COMMENT} {} $end\n", start.name()).into_bytes();
        waveform.write_vcd(&mut bytes).map_err(Error::new)?;
        Ok(bytes)
    }

    pub fn chip_at(&self, address: Address) -> Option<&Chip> {
        self.chips.iter().find(|chip| chip.i2c_address == Some(address))
    }
}

impl Devices for Wires {
    fn acknowledges(&self, address: Address, is_read: bool) -> bool {
        self.chip_at(address).map_or(self.others.contains(address), |chip| !is_read || chip.answers_on_i2c)
    }

    fn next_byte(&self, address: Address) -> u8 {
        self.chip_at(address).and_then(|chip| chip.serial_answer(self.now)).unwrap_or(u8::MAX)
    }
}
