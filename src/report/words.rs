//! Short phrases that every layout shares.

use std::fmt::Display;

use crate::analysis::Results;
use crate::engine::{Healing, Incident, Outcome};
use crate::rules::{GLITCH, Severity, Verdict};
use crate::text::{counted, listed};
use crate::units::Span;

pub const MARGINS: &str = "Margins, which another module may not forgive";
pub const NOTHING_WRONG: &str =
    "If the display shows something else, check the supply, the contrast on V0 and the solder joints.";

pub fn tally_of_all(captures: &[&Results]) -> String {
    let count = |severity, noun| counted(captures.iter().map(|results| results.count(severity)).sum(), noun);
    format!("{}, {}", count(Severity::Error, "error"), count(Severity::Warning, "warning"))
}

/// What to say of a capture without findings. "No fault found" is a claim about all of it.
pub fn all_clear(results: &Results) -> String {
    match results.doubt() {
        Some(doubt) => format!("No finding, but {doubt}: see the notes on how the capture was read."),
        None => "No fault found on the wires.".to_owned(),
    }
}

/// What to say of a capture that has no findings, or only margins.
pub fn verdict_without_faults(results: &Results) -> Option<String> {
    let findings = results.findings();
    if findings.is_empty() {
        let has_text = results.displays.iter().any(|outcome| outcome.counts.data_writes > 0);
        return Some(all_clear(results) + if has_text { "" } else { " No text is written in this capture." });
    }
    findings.iter().all(|finding| finding.is_only_a_margin()).then(|| match results.doubt() {
        Some(doubt) => format!("No fault shows, but {doubt}: see the notes."),
        None => "The screen is shown as it was sent.".to_owned(),
    })
}

pub fn or_dash(value: Option<impl Display>) -> String {
    value.map_or_else(|| "-".to_owned(), |value| value.to_string())
}

/// Such as "from 1.000000000 s for 20 ms, until a Clear".
pub fn stretch(incident: &Incident) -> String {
    let until = match incident.end.map(|(_, healing)| healing) {
        None => "to the end of the capture",
        Some(Healing::Rewrite) => "until the text is written again",
        Some(Healing::Clear) => "until a Clear",
        Some(Healing::Initialisation) => "until the next initialisation",
        Some(Healing::PowerOn) => "until the next power-on",
        Some(Healing::Gap) => "until a gap in the capture",
    };
    format!("from {} for {}, {until}", incident.from, incident.length)
}

pub fn is_wrong(incident: &Incident) -> &'static str {
    // No datasheet says how short a pulse a controller overlooks.
    match incident.causes.first() {
        Some(&(rule, _)) if *rule == GLITCH => "If the controller sees the spike, the screen is wrong",
        _ => "The screen is wrong",
    }
}

/// The channels that change just before the faults, and what to do about them.
pub fn suspects(incidents: &[Incident]) -> Option<String> {
    let mut channels: Vec<&String> =
        incidents.iter().flat_map(|it| &it.nearby).map(|(name, _)| name).collect();
    channels.sort();
    channels.dedup();
    let evidence = |channel: &&String| {
        let delay =
            |it: &Incident| it.nearby.iter().find(|edge| edge.0 == **channel).map(|edge| it.fault - edge.1);
        let delays: Vec<Span> = incidents.iter().filter_map(delay).collect();
        let longest = delays.iter().copied().max().unwrap_or(Span::ZERO);
        let faults = match incidents.len() {
            1 => "the fault".to_owned(),
            count => format!("{} of {count} faults", delays.len()),
        };
        format!("{channel} changes within {longest} before {faults}")
    };
    (!channels.is_empty()).then(|| {
        format!(
            "{}. If that switches a relay or a motor, look for noise on E and on the supply: fit a diode or a \
             snubber, and keep its wires away from the display's.",
            listed(channels.iter().map(evidence))
        )
    })
}

pub fn timing_line(outcome: &Outcome) -> String {
    let rows = |verdict| outcome.timing.iter().filter(move |row| row.verdict == verdict);
    let unresolved = rows(Verdict::Unresolved).map(|row| row.parameter);
    let settle = match (
        rows(Verdict::Unresolved).count(),
        rows(Verdict::Unresolved).filter_map(|row| row.settling_rate()).max(),
    ) {
        (0, _) => String::new(),
        (_, Some(rate)) => format!(" ({}: capture at {rate} or more)", listed(unresolved)),
        (_, None) => format!(" ({}: exactly at the limit)", listed(unresolved)),
    };
    let others = [(Verdict::NotSeen, "not seen"), (Verdict::NotMeasurable, "not measurable")].map(
        |(verdict, name)| match rows(verdict).count() {
            0 => String::new(),
            count => format!(", {count} {name}"),
        },
    );
    let [pass, fail, open] =
        [Verdict::Pass, Verdict::Fail, Verdict::Unresolved].map(|verdict| rows(verdict).count());
    format!("{pass} pass, {fail} fail, {open} unresolved{settle}{}", others.concat())
}
