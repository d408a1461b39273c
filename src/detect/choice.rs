//! Picks the reading of the capture: by names where they work, else by search.

use super::belief::{LEAST_LEAD, drop_graphic_displays, is_believed};
use super::candidate::{Candidate, TIE, rank};
use super::evidence::Evidence;
use super::faulty_bus::FaultyReading;
use super::miswiring::Diagnosis;
use super::names::is_whole_bus;
use super::score::Clue;
use super::search::{OVERRULES_NAMES, by_names, by_search};
use super::selection::Selection;
use super::{dead_line, design, faulty_bus, miswiring, parallel};
use crate::setup::{Origin, Wiring};

pub struct Choice {
    pub best: Candidate,
    pub origin: Origin,
    pub runner_up: Option<Candidate>,
    pub diagnosis: Diagnosis,
}

impl Choice {
    /// With no rival and no fault.
    pub fn of(best: Candidate, origin: Origin) -> Self {
        Self { best, origin, runner_up: None, diagnosis: Diagnosis::default() }
    }
}

/// What a stretch has instead of a display.
#[derive(Default)]
pub struct NoChoice {
    /// Display traffic that the options rule out.
    pub excluded: Option<Wiring>,
    pub graphic: Option<Candidate>,
    /// The reading that came nearest to being believed.
    pub likeliest: Option<Candidate>,
}

pub fn choose(evidence: &Evidence, selection: &Selection) -> Result<Choice, Box<NoChoice>> {
    let is_usable =
        |found: &Candidate| evidence.allows(&found.wiring) && is_believed(evidence, selection, found);
    let mut named = named_readings(evidence, selection);
    let named_graphic = drop_graphic_displays(evidence, &mut named);
    let mut searched =
        search_beside(evidence, selection, named.iter().find(|found| is_usable(found)), is_usable);
    searched.retain(|found| named_graphic.iter().all(|graphic| found.is_beside(graphic)));
    let graphic = drop_graphic_displays(evidence, &mut searched).or(named_graphic);
    let all = || searched.iter().chain(&named);
    let excluded = all().find(|found| found.is_clean() && !evidence.allows(&found.wiring)).cloned();
    let best = all().find(|found| is_usable(found));
    let has_names =
        selection.named.iter().any(is_whole_bus) || !selection.missing.is_empty() || selection.is_design;
    if !has_names
        && excluded.is_none()
        && let Some(faulty) = faulty_reading(evidence, selection, best, graphic.as_ref())
    {
        let FaultyReading { reading, diagnosis } = faulty;
        return Ok(Choice { best: reading, origin: Origin::Inferred, runner_up: None, diagnosis });
    }
    if best.is_none() {
        if graphic.is_none()
            && let Some((best, diagnosis)) = dead_line::explain(evidence, selection)
        {
            return Ok(Choice { best, origin: Origin::FromFile, runner_up: None, diagnosis });
        }
        let allowed = all().filter(|found| found.has_text() && evidence.allows(&found.wiring));
        let likeliest = allowed.max_by(|a, b| a.lead().total_cmp(&b.lead())).cloned();
        return Err(Box::new(NoChoice { excluded: excluded.map(|found| found.wiring), graphic, likeliest }));
    }
    let uses_search = searched.iter().any(is_usable);
    let mut others = if uses_search { searched } else { named };
    others.retain(|found| evidence.allows(&found.wiring));
    // An option makes any serial reading usable, even one that decodes next to nothing.
    let stands_alone = |found: &Candidate| found.wiring.bus.is_parallel() || found.lead() > LEAST_LEAD;
    if others.iter().any(|found| found.starts_properly() && found.lead() > LEAST_LEAD) {
        others.retain(stands_alone);
    }
    let best = others.remove(others.iter().position(is_usable).unwrap_or(0));
    let mut whole_buses =
        selection.named.iter().filter(|pins| uses_search && !selection.is_design && is_whole_bus(pins));
    if let Some((best, diagnosis)) =
        whole_buses.find_map(|pins| miswiring::against_names(evidence, &best, pins))
    {
        return Ok(Choice { best, origin: Origin::FromFile, runner_up: None, diagnosis });
    }
    let origin = match best.wiring.pins {
        pins if pins.iter().all(|(role, line)| selection.given[role] == Some(line)) => Origin::Given,
        _ if uses_search => Origin::Inferred,
        _ => Origin::FromFile,
    };
    let diagnosis = miswiring::diagnose(evidence, &best, excluded, !uses_search);
    let runner_up = if !diagnosis.has_fault() { runner_up(&best, others.into_iter()) } else { None };
    Ok(Choice { best, origin, runner_up, diagnosis })
}

/// The unnamed parallel bus with a faulty line that explains the capture better than `best` does.
fn faulty_reading(
    evidence: &Evidence,
    selection: &Selection,
    best: Option<&Candidate>,
    graphic: Option<&Candidate>,
) -> Option<FaultyReading> {
    let own = best.and_then(|best| FaultyReading::of(evidence, best.clone()));
    // The judge cannot weigh dots, so it would prefer any text that a fault makes of them.
    let is_settled = |best: &Candidate| best.is_beyond_doubt() || best.is_mostly_dots();
    if graphic.is_some() || (own.is_none() && best.is_some_and(is_settled)) {
        return None;
    }
    let mut found = faulty_bus::search(evidence, selection.signal_lines(), &selection.given);
    found.extend(own);
    let bar = best.map_or(f32::MIN, |best| best.judged(None).merit() + LEAST_LEAD);
    found.retain(|it| it.reading.merit() > bar && it.is_a_display());
    faulty_bus::best_of(found)
}

/// Best first. In a design, an inner scope's names have to overrule an outer one's.
fn named_readings(evidence: &Evidence, selection: &Selection) -> Vec<Candidate> {
    let mut named: Vec<Candidate> =
        selection.named.iter().flat_map(|pins| by_names(evidence, pins)).collect();
    named.retain(Candidate::has_traffic);
    let depth = |found: &Candidate| selection.depth_of(found.wiring.pins.used());
    let outermost = named.iter().map(depth).min().unwrap_or(0);
    for found in &mut named {
        found.line_clues[Clue::Choices] += OVERRULES_NAMES * (depth(found) - outermost) as f32;
    }
    rank(&mut named);
    named
}

/// The readings on other lines than the named ones that are better than `best_named` by far.
fn search_beside(
    evidence: &Evidence,
    selection: &Selection,
    best_named: Option<&Candidate>,
    is_usable: impl Fn(&Candidate) -> bool,
) -> Vec<Candidate> {
    let named_bus = || selection.named.iter().flat_map(|pins| parallel::named(evidence, pins)).next();
    let named_lines = best_named
        .filter(|best| best.wiring.bus.is_parallel())
        .map(|best| best.wiring.clone())
        .or_else(named_bus)
        .map_or(0, |it| it.pins.used());
    let has_spare_lines = !evidence.busy(selection.lines() & !named_lines, 2).is_empty();
    // A design's names are its wiring, and its other signals are mostly the same bytes on their way.
    if !has_spare_lines || best_named.is_some_and(|best| best.is_clean() || selection.is_design) {
        return Vec::new();
    }
    let mut searched = if selection.is_design {
        design::search(evidence, selection, is_usable)
    } else {
        by_search(evidence, selection.signal_lines(), &selection.given, selection.partly_named())
    };
    // Another order of the lines of a named parallel bus is left to the judge.
    let bar = best_named.map_or(f32::MIN, |best| best.merit() + OVERRULES_NAMES);
    searched.retain(|found| found.merit() > bar && found.wiring.pins.used() & !named_lines != 0);
    searched
}

/// Another reading of the same device that gives other bytes and fits about as well.
pub fn runner_up(best: &Candidate, mut others: impl Iterator<Item = Candidate>) -> Option<Candidate> {
    let writes = |reading: &Candidate| {
        let writes = reading.transfers.iter().filter(|transfer| !transfer.read);
        writes.map(|write| (write.unit, write.rs, write.byte)).collect::<Vec<_>>()
    };
    // An initialisation settles what kind of device it is.
    let is_ruled_out = |other: &Candidate| {
        other.wiring.bus != best.wiring.bus && best.starts_properly() && !other.starts_properly()
    };
    others.find(|other| {
        let is_near = best.merit() - other.merit() < TIE && !is_ruled_out(other);
        is_near && writes(other) != writes(best) && !best.is_beside(other)
    })
}
