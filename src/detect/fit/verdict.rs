//! How detection fares on an example under some weights.

use strum::{Display, VariantArray};

use super::weights::Example;
use crate::detect::belief::LEAST_LEAD;
use crate::detect::choice::TIE;
use crate::detect::judge::Weights;

#[derive(Clone, Copy, PartialEq, Eq, Display, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Verdict {
    /// The right reading, or none where there is no display.
    Right,
    /// A wrong reading, with another close behind.
    Tie,
    Refused,
    Wrong,
    /// The search never gave a reading with the right screen.
    Missed,
}

impl Verdict {
    pub fn of(example: &Example, weights: &Weights) -> Self {
        let mut ranked: Vec<_> = example.0.iter().collect();
        ranked.sort_by(|a, b| b.0.merit(weights).total_cmp(&a.0.merit(weights)));
        let believed = ranked.iter().position(|(clues, _)| clues.lead(weights) > LEAST_LEAD);
        let Some((best, is_right)) = believed.map(|at| ranked.remove(at)) else {
            return if example.has_display() { Self::Refused } else { Self::Right };
        };
        let is_close =
            ranked.first().is_some_and(|(next, _)| best.merit(weights) - next.merit(weights) < TIE);
        match (is_right, is_close && example.has_display()) {
            (true, _) => Self::Right,
            (false, true) => Self::Tie,
            (false, false) => Self::Wrong,
        }
    }
}

/// A row for each group, with its name.
pub fn table(groups: &[(String, Vec<Verdict>)]) -> String {
    let line = |name: &str, cell: &dyn Fn(&Verdict) -> String| {
        Verdict::VARIANTS.iter().fold(format!("{name:16}"), |line, it| format!("{line}{:>9}", cell(it)))
            + "\n"
    };
    let row = |(name, verdicts): &(String, Vec<Verdict>)| {
        line(name, &|wanted| verdicts.iter().filter(|it| *it == wanted).count().to_string())
    };
    let all = ("all".to_owned(), groups.iter().flat_map(|(_, verdicts)| verdicts.clone()).collect());
    line("left out", &Verdict::to_string) + &groups.iter().chain([&all]).map(row).collect::<String>()
}
