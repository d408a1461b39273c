//! Follows the display's supply: a VDD channel, or the time that the user gave.

use crate::capture::{Sample, Signals};
use crate::pin::{Line, Role};
use crate::rules::Repeats;
use crate::setup::{NibbleState, Setup};
use crate::units::Span;
use crate::units::Time;

/// What the engine has to do with some signals.
pub enum Phase<'a> {
    PowerOn(Time),
    /// The levels just before that power-on.
    Resting(Sample),
    Powered(Signals<'a>),
}

#[derive(Clone)]
pub struct SupplyWatch {
    line: Option<Line>,
    /// The level of that line, once seen.
    is_high: Option<bool>,
    /// A given power-on time that the signals have not reached.
    due: Option<Time>,
    last_before_due: Option<Sample>,
    /// The display's strobes and clock, and their edges while the supply is off.
    clocks: u64,
    pub unpowered: Option<Repeats>,
}

impl SupplyWatch {
    pub fn new(setup: &Setup, capture_start: Time) -> Self {
        // Anything may have been written between an earlier power-on and the capture, unless the capture
        // opens with the initialisation.
        let opens_running = setup.recording.openings[0].initialisation.is_none();
        let reset = setup.chip.supply.power_on.as_ref().map_or(Span::ZERO, |wait| wait.limit);
        let tells_nothing = |time: Time| opens_running && time + reset < capture_start;
        let fresh = (setup.recording.start == Some(NibbleState::EightBit)).then_some(Time::ZERO);
        let due = setup.recording.power_on.filter(|&time| !tells_nothing(time)).or(fresh);
        let pins = &setup.wiring.pins;
        let clocks = pins.only(&Role::CLOCKS).without(&[Role::Sda]).used();
        Self { line: pins[Role::Vdd], is_high: None, due, last_before_due: None, clocks, unpowered: None }
    }

    /// Leaves out whatever happens without a supply.
    pub fn divide<'a>(&mut self, mut signals: Signals<'a>) -> Vec<Phase<'a>> {
        let mut phases = Vec::new();
        if let Some(time) = self.due {
            if signals.last_time() < Some(time) {
                self.last_before_due = signals.samples.last().copied().or(self.last_before_due);
                return phases;
            }
            self.due = None;
            phases.push(Phase::PowerOn(time));
            // The last sample before it gives the decoder its starting levels.
            let before = signals.samples.iter().rfind(|sample| sample.time < time).copied();
            phases.extend(before.or(self.last_before_due).map(Phase::Resting));
            signals = signals.since(time);
        }
        let (Some(line), []) = (self.line, signals.parts) else {
            phases.push(Phase::Powered(signals));
            return phases;
        };
        for samples in signals.samples.chunk_by(|a, b| !line.is_set(a.high ^ b.high)) {
            let is_high = line.is_set(samples[0].high);
            if self.is_high.replace(is_high) == Some(false) && is_high {
                phases.push(Phase::PowerOn(samples[0].time));
            }
            if is_high {
                phases.push(Phase::Powered(Signals { samples, parts: &[] }));
            } else {
                let edges =
                    samples.windows(2).filter(|pair| pair[1].changes_from(&pair[0]) & self.clocks != 0);
                edges.for_each(|pair| Repeats::count_in(&mut self.unpowered, pair[1].time));
            }
        }
        phases
    }
}
