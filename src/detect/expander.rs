//! Finds which pin map a backpack's traffic fits.

use super::candidate::{Candidate, Evidence};
use super::parallel;
use super::stretch::edge_counts;
use crate::capture::Sample;
use crate::chip::Backpack;
use crate::pin::{Line, PinMap, Role};
use crate::setup::Wiring;

/// A known board is believed sooner than a map that was fitted to the traffic.
const KNOWN_BOARD_PRIOR: f32 = 5.0;
const FITTED_MAP_PRIOR: f32 = -12.0;
const EIGHT_PINS: u64 = 0xFF;

/// `outputs` gives the expander's pin levels, for a search if no known board fits.
pub fn backpacks(
    evidence: &Evidence,
    samples: &[Sample],
    bare: &Wiring,
    outputs: impl FnOnce() -> Vec<Sample>,
) -> Vec<Candidate> {
    let with = |backpack: Backpack, prior: f32| Candidate {
        prior,
        ..evidence.evaluate_on(samples, Wiring { backpack: Some(backpack), ..bare.clone() })
    };
    let given = evidence.options.backpack.as_ref().and_then(|choice| choice.on(bare.bus));
    let known = Backpack::known()
        .unwrap_or_default()
        .into_iter()
        .filter(|(bus, _)| *bus == bare.bus)
        .map(|(_, backpack)| backpack);
    let mut found: Vec<Candidate> = Vec::new();
    for backpack in given.cloned().into_iter().chain(known) {
        found.push(with(backpack, KNOWN_BOARD_PRIOR));
        if found.last().is_some_and(|last| last.score.is_clean() && last.score.total() > 100.0) {
            return found;
        }
    }
    if found.iter().any(|candidate| candidate.score.is_clean()) {
        return found;
    }
    let outputs = outputs();
    let edges = edge_counts(&outputs);
    let mut busy: Vec<Line> = Line::each(EIGHT_PINS).filter(|line| edges[line.index()] >= 8).collect();
    busy.sort_by_key(|line| std::cmp::Reverse(edges[line.index()]));
    let fitted = parallel::pin_maps(&outputs, &busy, EIGHT_PINS, &PinMap::default(), &[true])
        .into_iter()
        .filter(|(pins, _)| pins[Role::E].is_some());
    found.extend(
        fitted.take(2).map(|(pins, prior)| {
            with(Backpack { name: None, pins, backlight: None }, FITTED_MAP_PRIOR + prior)
        }),
    );
    found
}
