//! Counts the habits of synthetic firmware. docs/maintainers/search.md says how to run it.

mod drivers;
mod programs;
mod tests;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::replay::{Observation, replay};
use crate::judge::Counts;

/// Enough for each program to meet each driver a few times.
const CAPTURES: usize = 2000;
/// They weigh as much as this many real captures, which leaves a rare kind mostly to the even spread.
const TRUSTED_AS: f32 = 100.0;

struct Dice(TestRng);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0.random_range(0..limit)
    }

    fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

fn add(counts: &mut Counts, observation: Observation) {
    match observation {
        Observation::Write { write, after, is_new_byte } => {
            if is_new_byte {
                *counts
                    .bytes
                    .entry(write.kind)
                    .or_default()
                    .entry(format!("{:02X}", write.byte))
                    .or_default() += 1.0;
            }
            if let Some(after) = after {
                *counts.followers.entry(after.kind).or_default().entry(write.kind).or_default() += 1.0;
            }
        }
        Observation::Answer(answer) => counts.answers[answer as usize] += 1.0,
        Observation::Count(count) => counts.digits[count as usize] += 1.0,
        Observation::ClearWait { is_long, .. } => counts.clear_waits[usize::from(is_long)] += 1.0,
    }
}

fn fitted() -> Counts {
    let (mut dice, mut counts) = (Dice(TestRng::deterministic_rng(RngAlgorithm::ChaCha)), Counts::default());
    for _ in 0..CAPTURES {
        let program = programs::any(&mut dice);
        let (transfers, stage) = drivers::run(&program, &mut dice);
        replay(&transfers, stage, |observation| add(&mut counts, observation));
    }
    let Counts { answers, digits, clear_waits, bytes, followers } = &mut counts;
    let bytes = bytes.values_mut().flat_map(|row| row.values_mut());
    let followers = followers.values_mut().flat_map(|row| row.values_mut());
    for count in answers.iter_mut().chain(digits).chain(clear_waits).chain(bytes).chain(followers) {
        *count /= CAPTURES as f32 / TRUSTED_AS;
    }
    counts
}
