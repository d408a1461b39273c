//! Measures the level at which a line rests, in memory that does not grow with the time.

use super::shapes::{Reading, Stay};
use crate::units::{Time, Volts};

/// A shorter stay is mostly edges, which the instrument's bandwidth rounds off.
const LEAST_READINGS: usize = 8;
/// When so many are kept, every other one is dropped.
const MOST_KEPT: usize = 64;
/// The supply is judged by the medians of so many readings, which noise and spikes do not move.
const SUPPLY_READINGS: usize = 16;
/// More than one step of an 8-bit oscilloscope at 2 V a division.
const SUPPLY_STEP: f32 = 0.1;

#[derive(Default)]
pub struct StayMeter {
    pub is_supply: bool,
    /// Evenly spaced readings since `from`.
    kept: Vec<f32>,
    from: Time,
    seen: u64,
    /// Readings between two that are kept.
    passed_over: u64,
    /// The supply's present stay, and how many medians are in its mean.
    supply: Option<(Stay, u32)>,
}

impl StayMeter {
    #[inline]
    pub fn add(&mut self, reading: &Reading, is_high: bool, stays: &mut Vec<Stay>) {
        if self.seen == 0 {
            self.from = reading.time;
        }
        if self.seen & self.passed_over == 0 {
            self.kept.push(reading.volts.0);
        }
        self.seen += 1;
        if self.is_supply && self.kept.len() == SUPPLY_READINGS {
            self.follow_supply(reading, is_high, stays);
        } else if self.kept.len() == MOST_KEPT {
            self.kept = self.kept.iter().copied().step_by(2).collect();
            self.passed_over = 2 * self.passed_over + 1;
        }
    }

    fn follow_supply(&mut self, last: &Reading, is_high: bool, stays: &mut Vec<Stay>) {
        let Some(part) = self.take(last, is_high) else { return };
        match &mut self.supply {
            Some((stay, parts)) if (part.usual.0 - stay.usual.0).abs() < SUPPLY_STEP => {
                *parts = parts.saturating_add(1);
                stay.usual.0 += (part.usual.0 - stay.usual.0) / *parts as f32;
                stay.to = part.to;
            }
            _ => stays.extend(self.supply.replace((part, 1)).map(|(stay, _)| stay)),
        }
    }

    /// The stay ends with this reading.
    pub fn finish(&mut self, last: &Reading, is_high: bool, stays: &mut Vec<Stay>) {
        let rest = self.take(last, is_high);
        stays.extend(self.supply.take().map(|(stay, _)| Stay { to: last.time, ..stay }).or(rest));
    }

    fn take(&mut self, last: &Reading, is_high: bool) -> Option<Stay> {
        let count = self.kept.len();
        let stay = (count >= LEAST_READINGS).then(|| {
            let mut ranked = |rank| Volts(*self.kept.select_nth_unstable_by(rank, f32::total_cmp).1);
            // The outermost eighth may be overshoot.
            let reached = ranked(if is_high { count - 1 - count / 8 } else { count / 8 });
            let usual = ranked(count / 2);
            Stay { line: last.line, from: self.from, to: last.time, is_high, usual, reached }
        });
        self.kept.clear();
        (self.seen, self.passed_over) = (0, 0);
        stay
    }
}
