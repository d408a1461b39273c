//! The display's parallel port: strobes, and on a 4-bit bus their pairing for each controller.

use super::line_record::LineRecord;
use super::nibbles::Pairing;
use super::strobes::Strobes;
use super::{Conditions, Meter, Stop, Traffic, Transfer};
use crate::capture::Sample;
use crate::chip::Backlight;
use crate::setup::Wiring;
use crate::units::{Span, Time};

/// How many transfers of one controller may wait for the other's lookahead: more than its longest opening.
const MOST_HELD: usize = 4096;

#[derive(Clone)]
pub struct Port {
    pub strobes: Strobes,
    latched: Vec<Transfer>,
    /// One a controller; none on an 8-bit bus.
    pairings: Vec<Pairing>,
    /// Transfers of two controllers, until it is certain that no earlier one will follow.
    held: Vec<Transfer>,
    backlight: Option<Backlight>,
    is_lit: Option<bool>,
}

impl Port {
    pub fn new(wiring: &Wiring, conditions: Conditions) -> Self {
        let units = if wiring.sends_nibbles() && !conditions.leaves_nibbles { wiring.units() } else { 0 };
        // An expander's pulses last a whole serial byte, even where a table gives them no width. A long
        // period keeps any of them from being taken for a glitch.
        let conditions = if wiring.bus.is_expander() {
            Conditions { period: Span::from_ms(1), ..conditions }
        } else {
            conditions
        };
        Self {
            strobes: Strobes::new(wiring.display_pins(), conditions),
            latched: Vec::new(),
            pairings: (0..units).map(|_| Pairing::new(conditions.cold, conditions.start)).collect(),
            held: Vec::new(),
            backlight: wiring.backpack.as_ref().and_then(|backpack| backpack.backlight),
            is_lit: None,
        }
    }

    pub fn feed(&mut self, samples: &[Sample], traffic: &mut Traffic, meter: &mut impl Meter) {
        if let Some(backlight) = self.backlight {
            for sample in samples {
                if let Some(on) = backlight.is_lit(sample.high, sample.unknown)
                    && self.is_lit.replace(on) != Some(on)
                {
                    traffic.backlight.push((sample.time, on));
                }
            }
        }
        self.strobes.feed(samples, &mut self.latched, traffic, meter);
        match &mut self.pairings[..] {
            [] => traffic.transfers.append(&mut self.latched),
            [pairing] => {
                pairing.push_all(&self.latched, &mut traffic.transfers, &mut traffic.faults);
                self.latched.clear();
            }
            pairings => {
                for strobe in self.latched.drain(..) {
                    pairings[usize::from(strobe.unit)].push(strobe, &mut self.held, &mut traffic.faults);
                }
                if self.held.len() > MOST_HELD {
                    self.flush(traffic, Stop::Pause)
                } else {
                    self.release(traffic, false)
                }
            }
        }
    }

    pub fn flush(&mut self, traffic: &mut Traffic, stop: Stop) {
        self.pairings.iter_mut().for_each(|pairing| pairing.flush(stop, &mut self.held, &mut traffic.faults));
        self.release(traffic, true);
    }

    fn release(&mut self, traffic: &mut Traffic, everything: bool) {
        let undecided =
            if everything { None } else { self.pairings.iter().filter_map(Pairing::earliest_held).min() };
        self.held.sort_by_key(|transfer| transfer.end);
        let certain = self.held.partition_point(|transfer| transfer.end < undecided.unwrap_or(Time::NEVER));
        traffic.transfers.extend(self.held.drain(..certain));
    }

    pub fn earliest_held(&self) -> Option<Time> {
        let held = self.held.iter().map(|transfer| transfer.end);
        held.chain(self.pairings.iter().filter_map(Pairing::earliest_held)).min()
    }

    pub fn line_record(&self) -> LineRecord {
        self.strobes.timing.record
    }
}
