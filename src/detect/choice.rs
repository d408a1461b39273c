//! Picks the reading of the capture: by names where they work, else by search.

use super::candidate::{Candidate, Evidence, rank};
use super::miswiring::Diagnosis;
use super::refusal::NoChoice;
use super::search::{by_names, by_search};
use super::{Selection, miswiring, parallel};
use crate::pin::Role;
use crate::setup::Origin;

/// Named serial lines may carry only other devices' traffic, so it takes a few sensible bytes.
const NAMED_SERIAL: f32 = 6.0;
/// Readings closer than this, four to one, fit about equally.
const TIE: f32 = 2.0;
/// Eight lines have so many orders that text alone favours a wrong one by a few bits quite often.
const TIE_ON_TEXT_ALONE: f32 = 6.0;
/// How much better a search must do to overrule names: more than it takes to be clean.
const OVERRULES_NAMES: f32 = 25.0;

pub struct Choice {
    pub best: Candidate,
    pub origin: Origin,
    pub runner_up: Option<Candidate>,
    pub diagnosis: Option<Diagnosis>,
}

pub fn choose(evidence: &Evidence, selection: &Selection) -> Result<Choice, NoChoice> {
    let mut named: Vec<Candidate> =
        selection.named.iter().flat_map(|pins| by_names(evidence, pins)).collect();
    rank(&mut named);
    let is_usable = |found: &Candidate| evidence.allows(&found.wiring) && is_believed(evidence, found);
    let best_named = named.iter().find(|found| is_usable(found));
    let named_bus = || {
        selection
            .named
            .iter()
            .flat_map(|pins| parallel::named(evidence, pins))
            .next()
            .map_or(0, |wiring| wiring.pins.used())
    };
    let named_lines = best_named.map_or_else(named_bus, |best| best.wiring.pins.used());
    let has_spare_lines = !evidence.busy(selection.lines() & !named_lines, 2).is_empty();
    let mut searched = Vec::new();
    if has_spare_lines && !best_named.is_some_and(|best| best.score.is_clean()) {
        let partly_named = selection.named.first().filter(|pins| **pins != selection.given);
        searched = by_search(evidence, selection.signal_lines(), &selection.given, partly_named);
        // Another order of the named lines themselves is a wiring fault, not another setup.
        let bar = best_named.map_or(f32::MIN, |best| best.merit() + OVERRULES_NAMES);
        searched.retain(|found| found.merit() > bar && found.wiring.pins.used() & !named_lines != 0);
    }
    let uses_search = searched.iter().any(is_usable);
    let excluded = searched
        .iter()
        .chain(&named)
        .find(|found| found.score.is_clean() && !evidence.allows(&found.wiring))
        .cloned();
    let ranked = if uses_search { searched } else { named };
    let mut allowed = ranked.into_iter().filter(is_usable);
    let Some(best) = allowed.next() else {
        return match miswiring::without_strobes(evidence, selection) {
            Some((best, diagnosis)) => {
                Ok(Choice { best, origin: Origin::FromFile, runner_up: None, diagnosis: Some(diagnosis) })
            }
            None => {
                Err(excluded.map_or(NoChoice::NoTraffic, |found| NoChoice::Excluded(Box::new(found.wiring))))
            }
        };
    };
    let origin = match best.wiring.pins {
        pins if pins.iter().all(|(role, line)| selection.given[role] == Some(line)) => Origin::Given,
        _ if uses_search => Origin::Inferred,
        _ => Origin::FromFile,
    };
    let diagnosis = miswiring::diagnose(evidence, &best, excluded, !uses_search);
    let runner_up = if diagnosis.is_none() { runner_up(&best, uses_search, allowed) } else { None };
    Ok(Choice { best, origin, runner_up, diagnosis })
}

/// Another reading of the same device that gives other bytes and fits about as well.
pub fn runner_up(
    best: &Candidate,
    is_searched: bool,
    mut others: impl Iterator<Item = Candidate>,
) -> Option<Candidate> {
    let rests_on_text = is_searched && best.wiring.pins[Role::D0].is_some() && !best.initialises();
    let tie = if rests_on_text { TIE_ON_TEXT_ALONE } else { TIE };
    others.find(|other| {
        best.merit() - other.merit() < tie && !other.writes().eq(best.writes()) && !best.is_beside(other)
    })
}

fn is_believed(evidence: &Evidence, candidate: &Candidate) -> bool {
    let options = evidence.options;
    let is_vouched_for = options.bus.is_some()
        || options.address.is_some()
        || options.backpack.is_some()
        || evidence.profile.is_some();
    candidate.wiring.bus.is_parallel()
        || is_vouched_for
        || candidate.merit() >= NAMED_SERIAL
        || candidate.transfers.is_empty()
}
