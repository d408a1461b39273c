//! Finds the levels and the sample period of one channel from its readings.

use super::shapes::{Reading, Swing};
use crate::units::{Span, Time, Volts};

/// A smaller swing is noise.
const LEAST_SWING: f32 = 0.2;
/// More than crosstalk gives, and less than 1.8 V logic does.
const SURE_SWING: f32 = 1.5;
/// So many readings at a level are no burst of noise, and give a steady median.
const SURE_READINGS: u64 = 10_000;
/// Readings are counted by the top bits of their number, which keeps 0.2% of precision in any unit.
const DROPPED_BITS: u32 = 14;
/// So many of the outermost readings may be spikes: one in a thousand, and at most this.
const MOST_SPIKES: u64 = 2;

#[derive(Default)]
pub struct Survey {
    counts: Vec<u64>,
    total: u64,
    first: Time,
    last: Time,
}

/// Voltages in rising order, each with the number of readings that had it.
type Histogram = [(f32, u64)];

impl Survey {
    #[inline]
    pub fn add(&mut self, reading: &Reading) {
        if self.total == 0 {
            (self.first, self.counts) = (reading.time, vec![0; 1 << (u32::BITS - DROPPED_BITS)]);
        }
        self.counts[(reading.volts.0.to_bits() >> DROPPED_BITS) as usize] += 1;
        (self.last, self.total) = (reading.time, self.total + 1);
    }

    /// The mean step, which sees through rounded times.
    pub fn period(&self) -> Option<Span> {
        let steps = self.total.checked_sub(1).filter(|&steps| steps > 0)?;
        Some((self.last - self.first) / steps as i64).filter(|&period| period > Span::ZERO)
    }

    fn histogram(&self) -> Vec<(f32, u64)> {
        let middle_of = |bin: usize| f32::from_bits((bin as u32) << DROPPED_BITS | 1 << (DROPPED_BITS - 1));
        let used = self.counts.iter().enumerate().filter(|&(_, &count)| count > 0);
        let mut bins: Vec<(f32, u64)> = used.map(|(bin, &count)| (middle_of(bin), count)).collect();
        bins.sort_by(|a, b| a.0.total_cmp(&b.0));
        bins
    }

    pub fn median(&self) -> Option<Volts> {
        median(&self.histogram()).map(Volts)
    }

    /// Further readings would hardly change the swing.
    pub fn has_shown_both_levels(&self) -> bool {
        let Some(swing) = self.swing() else { return false };
        let bins = self.histogram();
        let (below, above) = bins.split_at(bins.partition_point(|&(volts, _)| volts < swing.at(0.5).0));
        swing.high.0 - swing.low.0 >= SURE_SWING && total(below).min(total(above)) >= SURE_READINGS
    }

    /// The medians either side of the middle, if the signal has two levels.
    pub fn swing(&self) -> Option<Swing> {
        let (bins, spikes) = (self.histogram(), (self.total / 1000).min(MOST_SPIKES));
        let middle = (nth(&bins, spikes)? + nth(&bins, self.total - 1 - spikes)?) / 2.0;
        let (below, above) = bins.split_at(bins.partition_point(|&(volts, _)| volts < middle));
        let (low, high) = (median(below)?, median(above)?);

        let near_middle = bins.iter().filter(|(volts, _)| (volts - middle).abs() < 0.2 * (high - low));
        let between: u64 = near_middle.map(|(_, count)| count).sum();
        let avoids_the_middle = between * 4 < total(below).min(total(above)) * 3;
        // A supply that sags also has two levels, but both are high.
        let is_logic = high - low >= LEAST_SWING && low < high / 2.0;
        (is_logic && avoids_the_middle).then_some(Swing { low: Volts(low), high: Volts(high) })
    }
}

fn total(bins: &Histogram) -> u64 {
    bins.iter().map(|(_, count)| count).sum()
}

fn median(bins: &Histogram) -> Option<f32> {
    nth(bins, total(bins) / 2)
}

/// The reading that has `rank` others below it.
fn nth(bins: &Histogram, rank: u64) -> Option<f32> {
    let mut seen = 0;
    let reaches_rank = |&&(_, count): &&(f32, u64)| {
        seen += count;
        seen > rank
    };
    bins.iter().find(reaches_rank).map(|&(volts, _)| volts)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pin::Line;

    fn is_settled_by(high: f32, readings_at_high: usize) -> bool {
        let mut survey = Survey::default();
        for volts in std::iter::repeat_n(0.0, 50_000).chain(std::iter::repeat_n(high, readings_at_high)) {
            survey.add(&Reading { time: Time::ZERO, line: Line::new(0), volts: Volts(volts) });
        }
        survey.has_shown_both_levels()
    }

    #[test]
    fn neither_crosstalk_nor_a_burst_ends_the_survey() {
        assert!(is_settled_by(1.8, 20_000));
        assert!(!is_settled_by(0.8, 20_000));
        assert!(!is_settled_by(5.0, 200));
    }
}
