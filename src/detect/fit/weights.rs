//! Finds the weights under which the right answers are likeliest.
//!
//! The readings of a display share its probability by their merit. Each then keeps the part that its lead
//! over some other device gives it. Where there is no display, every reading has to lose to that device.

use std::f32::consts::LN_2;

use strum::VariantArray;

use crate::detect::judge::{Clue, Clues, Weights};

/// Enough for a weight to move by many times its `spread`.
const STEPS: usize = 300;
/// In units of a weight's `spread`.
const STEP_SIZE: f32 = 0.04;
/// Adam's usual memory of the gradient and of its square.
const MEMORY: (f32, f32) = (0.9, 0.99);
/// Some answers are wrong or beyond what the wires tell, so none may pull harder than this probability does.
const LEAST_PROBABILITY: f32 = 1e-4;

/// The readings of one capture, and whether each is right. If none is, there is no display.
pub struct Example(pub Vec<(Clues, bool)>);

/// What a weight is expected to be before the fit. Clues that are measured in bits count in full.
const fn expected(clue: Clue) -> f32 {
    match clue {
        Clue::Instructions | Clue::Text | Clue::Counting | Clue::SettingOrder | Clue::ExcusedText => 1.0,
        Clue::Choices => -1.0,
        Clue::Initialisation | Clue::Aimless => 8.0,
        Clue::WholeBytes | Clue::AnsweredReads => 3.0,
        Clue::Mistakes | Clue::Faults | Clue::SpareLines | Clue::IdleLines => -3.0,
        Clue::FaultyShare => -30.0,
        Clue::Barren | Clue::UnsteadyShare | Clue::RestsActive => -6.0,
        Clue::UnevenShare => -20.0,
        Clue::OtherDevice | Clue::BareSpi => 5.0,
        Clue::Plainness | Clue::OtherText => 0.4,
        Clue::HurriedShare => 20.0,
    }
}

/// How far from that it may well be. This keeps a clue that the data says little about from running away.
fn spread(clue: Clue) -> f32 {
    let is_in_bits = expected(clue).abs() == 1.0;
    expected(clue).abs() / if is_in_bits { 8.0 } else { 3.0 }
}

impl Example {
    pub fn has_display(&self) -> bool {
        self.0.iter().any(|&(_, is_right)| is_right)
    }

    /// Adds the slope of the logarithm of the right answer's probability.
    fn add_gradient(&self, weights: &Weights, gradient: &mut Clues) {
        let belief = |clues: &Clues| 1.0 / (1.0 + (-clues.lead(weights)).exp2());
        let mut add = |clues: &Clues, by_merit: f32, by_rival: f32| {
            for &clue in Clue::VARIANTS {
                gradient[clue] +=
                    LN_2 * clues[clue] * if clue.is_for_another_device() { by_rival } else { by_merit };
            }
        };
        if !self.has_display() {
            let boldest =
                self.0.iter().map(|(clues, _)| clues).max_by(|a, b| belief(a).total_cmp(&belief(b)));
            return boldest.into_iter().for_each(|clues| add(clues, -belief(clues), belief(clues)));
        }
        let best = self.0.iter().map(|(clues, _)| clues.merit(weights)).fold(f32::MIN, f32::max);
        let odds = |clues: &Clues| (clues.merit(weights) - best).exp2();
        let all_odds: f32 = self.0.iter().map(|(clues, _)| odds(clues)).sum();
        let kept = |(clues, is_right): &(Clues, bool)| if *is_right { belief(clues) } else { 0.0 };
        let probability: f32 = self.0.iter().map(|reading| odds(&reading.0) / all_odds * kept(reading)).sum();
        for reading @ (clues, _) in &self.0 {
            let (share, kept) = (odds(clues) / all_odds / (probability + LEAST_PROBABILITY), kept(reading));
            let by_lead = share * kept * (1.0 - kept);
            add(clues, share * (kept - probability) + by_lead, -by_lead);
        }
    }
}

pub fn fit(examples: &[&Example]) -> Weights {
    let mut weights =
        Clue::VARIANTS.iter().fold(Weights::default(), |all, &clue| all.with(clue, expected(clue)));
    let (mut mean, mut square) = (Clues::default(), Clues::default());
    for step in 0..STEPS {
        let mut gradient = Clues::default();
        examples.iter().for_each(|example| example.add_gradient(&weights, &mut gradient));
        let step_size = STEP_SIZE * (1.0 - step as f32 / STEPS as f32);
        for &clue in Clue::VARIANTS {
            let pull_back = (weights[clue] - expected(clue)) / spread(clue);
            let slope = gradient[clue] * spread(clue) - pull_back;
            mean[clue] = MEMORY.0 * mean[clue] + (1.0 - MEMORY.0) * slope;
            square[clue] = MEMORY.1 * square[clue] + (1.0 - MEMORY.1) * slope * slope;
            weights[clue] += step_size * spread(clue) * mean[clue] / (square[clue].sqrt() + f32::EPSILON);
        }
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clue_that_only_other_devices_show_gains_weight() {
        let text = Clues::default().with(Clue::Text, 24.0).with(Clue::OtherDevice, 1.0);
        let (display, other) =
            (Example(vec![(text, true)]), Example(vec![(text.with(Clue::Aimless, 1.0), false)]));
        let lead = |example: &Example, weights| example.0[0].0.lead(weights);
        let (before, after) = (fit(&[]), fit(&[&display, &other].repeat(50)));
        assert!(lead(&other, &before) > 0.0);
        assert!(lead(&other, &after) < -3.0 && lead(&display, &after) > 3.0, "{after:?}");
    }
}
