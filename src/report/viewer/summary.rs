//! What `check` says of a capture, for the web page to lay out.

use serde_json::{Value, json};

use super::scenes::scenes;
use crate::analysis::Results;
use crate::engine::Outcome;
use crate::report::{setup, words};
use crate::rules::Finding;
use crate::setup::{Origin, Setup};
use crate::text::counted;

pub fn summary(results: &Results) -> Value {
    let displays = results.displays.iter().enumerate();
    json!({
        "verdict": verdict(results),
        "capture": setup::capture_line(results),
        "remarks": results.remarks,
        "margins": words::MARGINS,
        "displays": displays.map(|(index, it)| display(results.label(index), it)).collect::<Value>(),
    })
}

fn verdict(results: &Results) -> Value {
    let without_faults = words::verdict_without_faults(results);
    let class = match without_faults {
        _ if results.has_errors() => "fail",
        Some(_) if results.doubt().is_none() => "pass",
        _ => "unresolved",
    };
    let tally = words::tally_of_all(&[results]);
    let (headline, detail) = match without_faults {
        Some(verdict) if results.findings().is_empty() => (verdict, words::NOTHING_WRONG.to_owned()),
        Some(verdict) => (verdict, tally),
        None => (tally, results.doubt().map(|doubt| format!("Also, {doubt}.")).unwrap_or_default()),
    };
    json!({ "class": class, "headline": headline, "detail": detail })
}

fn display(label: Option<String>, outcome: &Outcome) -> Value {
    let setup = &outcome.setup;
    let wiring = |setup: &Setup| {
        let options = setup.wiring_options();
        json!({ "text": options.to_string(), "options": options.0 })
    };
    json!({
        "label": label,
        "scenes": scenes(outcome),
        "isShownAsSent": outcome.shown.shows_the_same_as(&outcome.screen),
        "findings": outcome.findings.iter().map(finding).collect::<Value>(),
        "tie": setup.alternative.as_ref().map(|other| [wiring(setup), wiring(other)]),
        "setup": setup_parts(outcome),
        "reading": setup::setup_line(setup),
        "detected": (setup.origins.pins == Origin::Inferred).then(|| setup.as_options()),
        "remarks": outcome.remarks,
        "timing": words::timing_line(outcome),
    })
}

pub fn setup_parts(outcome: &Outcome) -> Value {
    let parts = setup::parts(outcome).into_iter();
    parts
        .map(|(name, value, origin)| json!({ "name": name, "value": value, "origin": origin.name() }))
        .collect()
}

pub fn finding(finding: &Finding) -> Value {
    json!({
        "rule": finding.rule.name,
        "severity": finding.severity.name(),
        "time": finding.time.to_string(),
        "count": counted(finding.count, "time"),
        "message": finding.message,
        "effect": finding.effect,
        "help": finding.help,
        "isMargin": finding.is_only_a_margin(),
    })
}
