//! Infers the sample period from the grid that a capture's times lie on.

use super::{Header, Sample};
use crate::units::{Span, Time, greatest_common_divisor};

/// Enough for the drift of a wrong rate to show.
const MOST_TIMES_FITTED: usize = 2000;
/// A rounded grid must be this much less likely (in bits) to fit by chance than not.
const EVIDENCE_BITS: f64 = 24.0;

/// The coarsest period that explains the samples so far. Too coarse an answer can only leave rows unresolved.
#[derive(Debug, Default)]
pub struct Grid {
    /// The first row often marks the start of the export rather than an edge, so it is left out.
    has_skipped_first: bool,
    /// The times that the period is fitted to.
    fitted: Vec<Time>,
    latest: Time,
    /// Every time lies a multiple of this from the first.
    quantum: Divisor,
    period: Option<Span>,
    /// Lines that are sampled by another clock, and the sample before the next.
    other_clock: u64,
    last: Option<Sample>,
}

impl Grid {
    pub const fn period(&self) -> Option<Span> {
        self.period
    }

    pub fn of(header: &Header) -> Self {
        Self {
            other_clock: if header.has_two_clocks { header.lines_from_volts() } else { 0 },
            ..Self::default()
        }
    }

    pub fn follow(&mut self, samples: &[Sample]) {
        if self.other_clock == 0 {
            return self.add(samples);
        }
        let is_own = |sample: &Sample| {
            self.last.replace(*sample).is_none_or(|last| sample.changes_from(&last) & !self.other_clock != 0)
        };
        let own: Vec<Sample> = samples.iter().copied().filter(is_own).collect();
        self.add(&own);
    }

    fn add(&mut self, mut samples: &[Sample]) {
        if !self.has_skipped_first
            && let Some((_, rest)) = samples.split_first()
        {
            (self.has_skipped_first, samples) = (true, rest);
        }
        let Some(last) = samples.last() else { return };
        if self.fitted.len() < MOST_TIMES_FITTED {
            let (first, rest) = samples.split_at(samples.len().min(MOST_TIMES_FITTED - self.fitted.len()));
            self.fit(first);
            return self.add(rest);
        }
        if let Some(at) = self.first_off_grid(samples) {
            // The new period has to explain the old times and the new.
            let before = at.checked_sub(1).map_or(self.latest, |at| samples[at].time);
            self.fitted.truncate(MOST_TIMES_FITTED / 2 - 1);
            self.fitted.push(before);
            let (odd, rest) = samples[at..].split_at((samples.len() - at).min(MOST_TIMES_FITTED / 2));
            self.fit(odd);
            return self.add(rest);
        }
        self.latest = last.time;
    }

    /// A rounded grid is too costly to check on every time, so there only a step below the period counts.
    fn first_off_grid(&self, samples: &[Sample]) -> Option<usize> {
        let origin = self.fitted[0];
        let offset = |sample: &Sample| (sample.time - origin).ps().cast_unsigned();
        let is_off = |sample: &Sample| !self.quantum.divides(offset(sample));
        let quantum = Span::from_ps(self.quantum.value as i64);
        let Some(period) = self.period.filter(|&period| period > quantum) else {
            // Nearly always none is off, and this loop has no branch.
            let highest = samples.iter().map(|sample| self.quantum.quotient(offset(sample))).max()?;
            let has_one_off = highest > self.quantum.largest_quotient;
            return if has_one_off { samples.iter().position(is_off) } else { None };
        };
        let mut before = self.latest;
        samples.iter().position(|sample| {
            let step = sample.time - std::mem::replace(&mut before, sample.time);
            is_off(sample) || (step > Span::ZERO && step + quantum * 2 < period)
        })
    }

    fn fit(&mut self, samples: &[Sample]) {
        self.fitted.extend(samples.iter().map(|sample| sample.time));
        self.latest = self.fitted[self.fitted.len() - 1];
        let offsets: Vec<u64> =
            self.fitted.iter().map(|&time| (time - self.fitted[0]).ps().unsigned_abs()).collect();
        let quantum = offsets.iter().copied().fold(self.quantum.value, greatest_common_divisor);
        self.quantum = Divisor::new(quantum);
        self.period = (quantum > 0).then(|| coarsest_period(&offsets, quantum as f64));
    }
}

/// The period of a rate that was rounded to `quantum`, or else the quantum itself.
fn coarsest_period(offsets: &[u64], quantum: f64) -> Span {
    let mut steps: Vec<u64> = offsets.windows(2).map(|pair| pair[1].abs_diff(pair[0])).collect();
    steps.sort_unstable();
    steps.dedup();
    let offsets: Vec<f64> = offsets.iter().map(|&offset| offset as f64).collect();
    let convincing = |period: f64| steps.len() as f64 * (period / quantum / 2.0).log2() >= EVIDENCE_BITS;
    // Two samples cannot be closer than a period, less what rounding takes away.
    let shortest_step = steps.iter().find(|&&step| step > 0).map_or(quantum, |&step| step as f64);
    let periods =
        plausible_rates().map(|hertz| 1e12 / hertz).filter(|&period| period <= shortest_step + quantum + 1.0);
    let rounded = periods
        .filter(|&period| convincing(period) && fits(&offsets, period, quantum))
        .fold(quantum, f64::max);
    Span::from_ps(rounded.round() as i64)
}

/// Tests for multiples with one multiplication, because a division for every sample would be too slow.
#[derive(Debug, Default)]
struct Divisor {
    value: u64,
    /// Of the value's odd part, modulo 2^64. It turns a multiple into its quotient, and nothing else into
    /// one.
    inverse: u64,
    largest_quotient: u64,
}

impl Divisor {
    fn new(value: u64) -> Self {
        let Some(largest_quotient) = u64::MAX.checked_div(value) else {
            return Self { inverse: 1, ..Self::default() };
        };
        let odd = value >> value.trailing_zeros();
        // Newton's method: an odd number is its own inverse to 3 bits, and each step doubles the bits.
        let inverse =
            (0..5).fold(odd, |guess, _| guess.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(guess))));
        Self { value, inverse, largest_quotient }
    }

    #[inline(always)]
    const fn divides(&self, number: u64) -> bool {
        self.quotient(number) <= self.largest_quotient
    }

    /// More than the largest if `number` is no multiple.
    #[inline(always)]
    const fn quotient(&self, number: u64) -> u64 {
        number.wrapping_mul(self.inverse).rotate_right(self.value.trailing_zeros())
    }
}

/// Round numbers of kilohertz and megahertz, as analyzers and crystals have them.
fn plausible_rates() -> impl Iterator<Item = f64> {
    let decades = [1e3, 1e4, 1e5, 1e6].into_iter();
    let serial_crystals = [7.3728e6, 11.0592e6, 14.7456e6, 18.432e6];
    decades.flat_map(|unit| (1..=1000).map(move |count| f64::from(count) * unit)).chain(serial_crystals)
}

/// Rounding or truncating to `quantum` spreads the residues over at most one quantum.
fn fits(offsets: &[f64], period: f64, quantum: f64) -> bool {
    let (mut least, mut most) = (0.0f64, 0.0f64);
    offsets.iter().all(|offset| {
        let residue = offset - (offset / period).round() * period;
        (least, most) = (least.min(residue), most.max(residue));
        most - least <= quantum * 1.05 + 1.0
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn period_of(period_ps: f64, quantum_ps: f64) -> Option<Span> {
        let time =
            |n: u64| ((n * n * 7 + n * 3 + n % 5) as f64 * period_ps / quantum_ps).round() * quantum_ps;
        let sample = |n| Sample::known(Time::from_ps(time(n) as i128).unwrap(), n);
        let mut grid = Grid::default();
        grid.follow(&(0..60).map(sample).collect::<Vec<_>>());
        grid.period()
    }

    #[test]
    fn finds_exact_and_rounded_grids() {
        assert_eq!(period_of(100_000.0, 1000.0), Some(Span::from_ns(100)));
        assert_eq!(period_of(1e12 / 24e6, 1000.0), Some(Span::from_ps(41_667)));
        assert_eq!(period_of(1e12 / 24e6, 1.0), Some(Span::from_ps(41_667)));
        assert_eq!(period_of(62_500.0, 1000.0), Some(Span::from_ps(62_500)));
    }

    #[test]
    fn a_finer_grid_later_is_followed_however_the_samples_arrive() {
        let at = |ns: i64| Sample::known(Time::ZERO + Span::from_ns(ns), 0);
        let coarse = (0..5000).map(|step| at(step * 1000));
        let samples: Vec<Sample> = coarse.chain([at(5_000_500), at(5_000_600), at(5_002_000)]).collect();
        for size in [1000, 5001, 9999] {
            let mut grid = Grid::default();
            samples.chunks(size).for_each(|chunk| grid.follow(chunk));
            assert_eq!(grid.period(), Some(Span::from_ns(100)), "{size}");
        }
    }

    #[test]
    fn the_divisor_agrees_with_the_remainder() {
        for value in [0, 1, 3, 1000, 62_500, 41_667, 1 << 40] {
            let numbers = (0..2000).chain((1..50).flat_map(|n| [value * n, value * n + 1, value * n / 2]));
            assert!(
                numbers.into_iter().all(|n| Divisor::new(value).divides(n) == n.is_multiple_of(value)),
                "{value}"
            );
        }
    }

    #[test]
    fn times_on_no_grid_have_the_resolution_they_are_written_in() {
        assert_eq!(period_of(1000.0, 1000.0), Some(Span::from_ns(1)));
    }
}
