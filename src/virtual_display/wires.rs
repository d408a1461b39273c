//! The lines between a driver and its virtual display, with the clock. Each change goes to the chip, the
//! analysis and the recording.

use super::chip::Chip;
use crate::bus::Stop;
use crate::capture::{Batch, Sample, Signals};
use crate::engine::{Analyzer, Outcome, Unobserved};
use crate::error::{Result, bail};
use crate::pin::{Line, PinMap, Role};
use crate::setup::{DELAY_CHANNEL, Setup};
use crate::synth::Waveform;
use crate::units::{Span, Time};

/// The clock's step, and the least that anything takes.
pub const TICK: Span = Span::from_ns(1);
/// About 100 MB. A longer run is still analysed, but can no longer be saved.
const MOST_RECORDED: usize = 4_000_000;

pub struct Wires {
    pub now: Time,
    pub chip: Chip,
    analyzer: Analyzer,
    pins: PinMap,
    delay_line: Line,
    is_parallel: bool,
    /// What the host drives.
    host: u64,
    /// What was last on the lines.
    last: Sample,
    recorded: Vec<Sample>,
    /// How many of the recorded samples the analyzer has had.
    analysed: usize,
    is_whole: bool,
}

impl Wires {
    pub fn new(setup: &Setup, delay_line: Line, chip: Chip, analyzer: Analyzer) -> Self {
        let pins = setup.wiring.pins;
        let resting_select = if setup.wiring.selects_when_high { 0 } else { pins.mask(Role::Cs) };
        let host = pins.only(&[Role::Wr, Role::Rd, Role::Scl, Role::Sda]).used() | resting_select;
        // The first sample is a tick early, so that a change at time zero is an edge.
        let last = Sample::known(Time::ZERO - TICK, host);
        let is_parallel = setup.wiring.bus.is_parallel();
        let mut wires = Self {
            now: Time::ZERO,
            chip,
            analyzer,
            pins,
            delay_line,
            is_parallel,
            host,
            last,
            recorded: Vec::new(),
            analysed: 0,
            is_whole: true,
        };
        wires.emit(last);
        wires
    }

    /// It takes effect with the next `hold`.
    pub fn set(&mut self, role: Role, is_high: bool) {
        let line = self.pins.mask(role);
        self.host = if is_high { self.host | line } else { self.host & !line };
    }

    pub fn is_high(&self, role: Role) -> bool {
        self.last.high & self.pins.mask(role) != 0
    }

    /// Puts the levels on the lines, with the display's answers, and lets time pass.
    pub fn hold(&mut self, span: Span) {
        let mut high = self.host;
        if self.is_parallel {
            high = self.chip.with_answer(high, self.now).unwrap_or(high);
        } else if let Some(miso) = self.pins[Role::Miso] {
            let is_clock_high = high & self.pins.mask(Role::Sck) != 0;
            let is_high = if is_clock_high { miso.is_set(self.last.high) } else { self.chip.miso(self.now) };
            high |= if is_high { miso.mask() } else { 0 };
        }
        if high != self.last.high {
            self.emit(Sample::known(self.now, high));
        }
        self.now = self.now + Span::from_ns(span.ps() / TICK.ps()).max(TICK);
    }

    /// The driver waits. The delay line shows that, for as long as it lasts.
    pub fn delay(&mut self, span: Span) {
        if span > TICK {
            self.host |= self.delay_line.mask();
            self.hold(span - TICK);
            self.host &= !self.delay_line.mask();
            self.hold(TICK);
        } else {
            self.now = self.now + span;
        }
    }

    fn emit(&mut self, sample: Sample) {
        self.chip.follow(sample);
        self.last = sample;
        self.recorded.push(sample);
        if self.recorded.len() - self.analysed >= Batch::TARGET {
            self.analyse();
        }
    }

    fn analyse(&mut self) {
        self.analyzer.push(Signals { samples: &self.recorded[self.analysed..], parts: &[] }, &mut Unobserved);
        if !self.is_whole || self.recorded.len() > MOST_RECORDED {
            (self.recorded, self.is_whole) = (Vec::new(), false);
        }
        self.analysed = self.recorded.len();
    }

    /// As if the traffic ended now.
    pub fn outcome(&mut self) -> Outcome {
        self.analyse();
        let mut finished = self.analyzer.clone();
        finished.flush(Stop::End(self.now), &mut Unobserved);
        finished.outcome(self.now, None)
    }

    /// A file has no negative times, so all are a tick later in it.
    pub fn waveform(&self) -> Result<Waveform> {
        if !self.is_whole {
            bail!("the run has more than {MOST_RECORDED} changes, so it was not kept: test a shorter one");
        }
        let name = |line| {
            self.pins.role_of(line).map_or(DELAY_CHANNEL.to_owned(), |role| role.name().to_uppercase())
        };
        Ok(Waveform {
            names: Line::each(self.pins.used() | self.delay_line.mask()).map(name).collect(),
            samples: self
                .recorded
                .iter()
                .map(|sample| Sample { time: sample.time + TICK, ..*sample })
                .collect(),
            rate: None,
            end: self.now + TICK,
        })
    }
}
