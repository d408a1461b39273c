//! Infers the sample period from the grid that a capture's times lie on.

use super::Sample;
use crate::units::{Span, greatest_common_divisor};

const MOST_TIMES_FITTED: usize = 2000;
/// A rounded grid must be this much less likely (in bits) to fit by chance than not.
const EVIDENCE_BITS: f64 = 24.0;

/// The coarsest period that explains the samples. Too coarse an answer can only leave rows unresolved.
pub fn infer_period(samples: &[Sample]) -> Option<Span> {
    // The first row often marks the start of the export rather than an edge.
    let edges = samples.get(1..).filter(|edges| edges.len() >= 2)?;
    let offsets = edges.iter().map(|sample| (sample.time - edges[0].time).ps().unsigned_abs());
    let quantum = offsets.clone().fold(0, greatest_common_divisor);
    if quantum == 0 {
        return None;
    }
    let offsets: Vec<f64> = offsets.take(MOST_TIMES_FITTED).map(|offset| offset as f64).collect();
    let mut steps: Vec<u64> = offsets.windows(2).map(|pair| (pair[1] - pair[0]) as u64).collect();
    steps.sort_unstable();
    steps.dedup();
    let quantum_ps = quantum as f64;
    let convincing = |period: f64| steps.len() as f64 * (period / quantum_ps / 2.0).log2() >= EVIDENCE_BITS;
    let rounded = plausible_rates()
        .map(|hertz| 1e12 / hertz)
        .filter(|&period| convincing(period) && fits(&offsets, period, quantum_ps))
        .fold(quantum_ps, f64::max);
    Some(Span::from_ps(rounded.round() as i64))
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
    use crate::units::Time;

    fn period_of(period_ps: f64, quantum_ps: f64) -> Option<Span> {
        let time =
            |n: u64| ((n * n * 7 + n * 3 + n % 5) as f64 * period_ps / quantum_ps).round() * quantum_ps;
        let sample = |n| Sample::known(Time::from_ps(time(n) as i128).unwrap(), n);
        infer_period(&(0..60).map(sample).collect::<Vec<_>>())
    }

    #[test]
    fn finds_exact_and_rounded_grids() {
        assert_eq!(period_of(100_000.0, 1000.0), Some(Span::from_ns(100)));
        assert_eq!(period_of(1e12 / 24e6, 1000.0), Some(Span::from_ps(41_667)));
        assert_eq!(period_of(1e12 / 24e6, 1.0), Some(Span::from_ps(41_667)));
        assert_eq!(period_of(62_500.0, 1000.0), Some(Span::from_ps(62_500)));
    }

    #[test]
    fn times_on_no_grid_have_the_resolution_they_are_written_in() {
        assert_eq!(period_of(1000.0, 1000.0), Some(Span::from_ns(1)));
    }
}
