//! Short phrases that every layout shares.

use std::fmt::Display;

use crate::analysis::Results;
use crate::engine::{Healing, Incident};
use crate::rules::Severity;
use crate::text::counted;

#[cfg(feature = "cli")]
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
