//! Says what each fault does to the screen, and ranks the findings by that.

use super::incident::Incident;
use super::outcome::{Alternative, Outcome};
use super::shown::Mishap;
use crate::emulator::Screen;
use crate::rules::{BUSY_WRITE, Finding, Weight};
use crate::text::listed;
use crate::units::Span;

/// `seen` are the mishaps that have happened, and `shown` is the RAM that they leave.
pub fn add_to(outcome: &mut Outcome, seen: &[Mishap], shown: Screen) {
    let Outcome { findings, incidents, alternatives, screen, .. } = outcome;
    let is_whole_list = incidents.count == incidents.listed.len() as u64;
    for finding in findings.iter_mut() {
        let own: Vec<&Incident> = incidents.listed.iter().filter(|it| it.is_caused_by(finding)).collect();
        let kind = if *finding.rule == BUSY_WRITE { Alternative::Dropped } else { Alternative::Unpaired };
        if let Some(lasting) = own.last().filter(|last| last.end.is_none()) {
            let is_shared = lasting.causes.iter().any(|&cause| cause != (finding.rule, finding.kind));
            let lead = if is_shared { "together with another fault, " } else { "" };
            finding.effect = Some(format!("{lead}{}", describe(screen, &shown)));
            if alternatives.iter().all(|(other, _)| *other != kind) {
                alternatives.insert(0, (kind, shown.clone()));
            }
        } else if !own.is_empty() {
            finding.effect = Some(describe_healed(&own, is_whole_list));
        } else if let Some((_, other)) = alternatives
            .iter()
            .find(|(kind, _)| *kind == Alternative::Corrected && kind.belongs_to(finding.rule))
        {
            finding.effect = Some(describe(screen, other));
        } else if seen.iter().any(|mishap| mishap.rule() == finding.rule) {
            finding.effect = Some(describe(screen, screen));
            if *finding.rule == BUSY_WRITE && is_whole_list {
                finding.weight = Weight::Symptom;
            }
        }
    }
    alternatives.retain(|(kind, other)| {
        let is_reported =
            *kind != Alternative::Corrected || findings.iter().any(|finding| kind.belongs_to(finding.rule));
        is_reported && !other.shows_the_same_as(screen)
    });
    findings.sort_by_key(Finding::rank);
}

fn describe_healed(incidents: &[&Incident], is_whole_list: bool) -> String {
    let length = incidents.iter().fold(Span::ZERO, |sum, incident| sum + incident.length);
    let more = if is_whole_list { "" } else { "more than " };
    match incidents.len() {
        1 => format!("the screen is wrong for {length}, and right again at the end"),
        count => format!("the screen is wrong {more}{count} times, for {more}{length} in all"),
    }
}

/// Compares the screen without the fault and the screen with it.
fn describe(meant: &Screen, real: &Screen) -> String {
    if meant.shows_the_same_as(real) {
        return "none on the final screen".to_owned();
    }
    let (meant_rows, real_rows) = (meant.codes(), real.codes());
    let differing = |row: usize| {
        let (meant, real) = (meant_rows.get(row)?, real_rows.get(row)?);
        let differs = |column: &usize| meant.get(*column) != real.get(*column);
        let (first, last) = ((0..meant.len()).find(differs)? + 1, (0..meant.len()).rfind(differs)? + 1);
        let columns =
            if first == last { format!("column {first}") } else { format!("columns {first} to {last}") };
        Some(format!("row {} in {columns}", row + 1))
    };
    match listed((0..meant_rows.len()).filter_map(differing)).as_str() {
        _ if (meant.display_on == Some(false)) != (real.display_on == Some(false)) => {
            "it decides whether the display is on at the end".to_owned()
        }
        "" => "the final screen has the same characters, but its glyphs or settings differ".to_owned(),
        cells => format!("it changes {cells} of the final screen"),
    }
}
