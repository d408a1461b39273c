//! Counts what right readings do.

use std::collections::BTreeMap;

use crate::detect::candidate::Candidate;
use crate::detect::judge::{Counts, Observation, replay};

/// Each driver counts as this many captures, however many it has.
const CAPTURES_PER_DRIVER: f32 = 4.0;
/// Smaller counts are lost in the even spread that is added to them.
const PRECISION: f32 = 0.01;

/// `drivers` has the right reading of each capture of each driver.
pub fn count<'a>(drivers: impl Iterator<Item = Vec<&'a Candidate>>) -> Counts {
    let mut counts = Counts::default();
    for captures in drivers {
        let weight = (CAPTURES_PER_DRIVER / captures.len() as f32).min(1.0);
        for reading in &captures {
            replay(&reading.transfers, reading.stage, |observation| add(&mut counts, observation, weight));
        }
    }
    counts.bytes.values_mut().for_each(round_all);
    counts.followers.values_mut().for_each(round_all);
    counts.answers.iter_mut().chain(&mut counts.digits).chain(&mut counts.clear_waits).for_each(round);
    counts
}

fn add(counts: &mut Counts, observation: Observation, weight: f32) {
    match observation {
        Observation::Write { kind, byte, after, is_new_byte } => {
            if is_new_byte {
                *counts.bytes.entry(kind).or_default().entry(format!("{byte:02X}")).or_default() += weight;
            }
            if let Some(after) = after {
                *counts.followers.entry(after).or_default().entry(kind).or_default() += weight;
            }
        }
        Observation::Answer(answer) => counts.answers[answer as usize] += weight,
        Observation::Count(count) => counts.digits[count as usize] += weight,
        Observation::ClearWait { is_long, .. } => counts.clear_waits[usize::from(is_long)] += weight,
    }
}

pub fn round(value: &mut f32) {
    *value = (*value / PRECISION).round() / (1.0 / PRECISION).round();
}

fn round_all<K>(counts: &mut BTreeMap<K, f32>) {
    counts.values_mut().for_each(round);
}
