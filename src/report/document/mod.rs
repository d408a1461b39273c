//! The compliance report, as Markdown or as one self-contained HTML page.

mod excerpt;

pub use excerpt::{Excerpt, Survey};

use minijinja::value::Serde;
use minijinja::{Environment, Value as TemplateValue};
use serde_json::{Value, json};

use super::style::or_dash;
use super::{glass, setup, summary, tables};
use crate::analysis::{Judgement, Outcome};
use crate::error::{Error, Result};
use crate::rules::{ExecutionRow, Finding, Row, Verdict};
use crate::text::counted;

/// The verdict as a class name, a headline and a sentence.
fn verdict(outcome: &Outcome) -> (&'static str, &'static str, String) {
    let rows = |verdict| outcome.timing.iter().filter(|row| row.verdict == verdict).count() as u64;
    let (unresolved, unjudged) =
        (rows(Verdict::Unresolved), rows(Verdict::NotSeen) + rows(Verdict::NotMeasurable));
    let detail = format!("{}. Bus timing: {}.", summary::tally(outcome), summary::timing_line(outcome));
    match () {
        () if outcome.has_errors() => ("fail", "Fails", detail),
        () if rows(Verdict::Fail) > 0 => ("unresolved", "No errors, but outside the datasheet", detail),
        () if unresolved > 0 || rows(Verdict::Pass) == 0 => {
            ("unresolved", "No errors, but timing is not proven", detail)
        }
        () if !outcome.findings.is_empty() => ("unresolved", "No errors, with findings to review", detail),
        () if unjudged > 0 => ("pass", "Passes every row that the capture can show", detail),
        () => ("pass", "Passes", detail),
    }
}

fn finding(finding: &Finding) -> Value {
    json!({
        "rule": finding.rule.name, "severity": finding.severity.name(), "time": finding.time.to_string(),
        "count": counted(finding.count, "time"), "message": finding.message, "help": finding.help,
    })
}

fn row(row: &Row) -> Value {
    json!({
        "name": row.parameter.name(), "what": row.parameter.description(), "symbol": row.parameter.symbol(),
        "limit": tables::limit(row), "source": row.source, "worst": or_dash(row.worst_span()), "margin": or_dash(row.margin()),
        "count": row.count, "verdict": row.verdict.name(), "advice": tables::advice(row),
    })
}

fn execution(row: &ExecutionRow) -> Value {
    json!({
        "name": row.work.title(), "needed": row.needed.to_string(), "slow": or_dash(row.needed_if_slow),
        "shortest": or_dash(row.shortest), "margin": or_dash(row.shortest.map(|wait| wait - row.needed)), "count": row.count,
        "verdict": row.verdict.name(), "slow_verdict": or_dash(row.verdict_if_slow),
    })
}

fn judgement(judgement: &Judgement) -> Value {
    json!({ "controller": judgement.profile.title, "supply": judgement.supply.range(), "verdict": judgement.verdict().name(), "reasons": tables::reasons(judgement) })
}

/// What both forms of the report say.
fn content(outcome: &Outcome, sha256: &str) -> Result<Value> {
    let ((class, headline, detail), capture) = (verdict(outcome), &outcome.capture);
    let mut remarks = setup::remarks(outcome);
    remarks.extend(
        outcome
            .setup
            .alternative
            .as_ref()
            .map(|other| format!("another reading fits about equally: {}", other.wiring_options())),
    );
    Ok(json!({
        "version": env!("CARGO_PKG_VERSION"),
        "verdict": { "class": class, "headline": headline, "detail": detail },
        "capture": {
            "name": capture.name, "format": capture.format, "duration": (capture.end - capture.start).to_string(), "sha256": sha256,
            "resolution": outcome.setup.recording.period.to_string(), "transfers": outcome.counts.transfers,
        },
        "summary": setup::setup_line(&outcome.setup),
        "setup": setup::parts(outcome).into_iter().map(|(name, value, origin)| json!({ "name": name, "value": value, "origin": origin.name() })).collect::<Value>(),
        "remarks": remarks,
        "screens": glass::side_by_side(&glass::titled(outcome)),
        "findings": outcome.findings.iter().map(finding).collect::<Value>(),
        "nothing_wrong": summary::NOTHING_WRONG,
        "timing": outcome.timing.iter().map(row).collect::<Value>(),
        "execution": outcome.execution().iter().map(execution).collect::<Value>(),
        "execution_source": outcome.setup.chip.profile.execution.source,
        "oscillator": tables::oscillator_line(outcome),
        "controllers": outcome.against_all_controllers()?.iter().map(judgement).collect::<Value>(),
    }))
}

fn markdown_text(text: String) -> String {
    let needs_escape = |c: char| "\\`*_[]<>|&~$#!@".contains(c);
    text.chars().flat_map(|c| needs_escape(c).then_some('\\').into_iter().chain([c])).collect()
}

/// The name's extension turns HTML escaping on or off.
fn render(name: &'static str, template: &'static str, content: &Value) -> Result<String> {
    let mut environment = Environment::new();
    environment.add_filter("text", markdown_text);
    environment.add_template(name, template).map_err(Error::new)?;
    let rendered = environment
        .get_template(name)
        .and_then(|template| template.render(TemplateValue::from(Serde(content))));
    rendered.map(|text| text + "\n").map_err(Error::new)
}

pub fn markdown(outcome: &Outcome, sha256: &str) -> Result<String> {
    render("report.md", include_str!("../templates/report.md"), &content(outcome, sha256)?)
}

pub fn html(outcome: &Outcome, sha256: &str, excerpt: Excerpt) -> Result<String> {
    let mut content = content(outcome, sha256)?;
    content["left_out"] = json!(excerpt.left_out());
    // With `<` escaped, no text from the capture can end the script element that holds the data.
    content["data"] = json!(excerpt.into_data(outcome).to_string().replace('<', "\\u003c"));
    content["style"] = json!(include_str!("../templates/report.css"));
    content["script"] = json!(
        [
            include_str!("../templates/glass.js"),
            include_str!("../templates/waveform.js"),
            include_str!("../templates/histogram.js"),
            include_str!("../templates/report.js")
        ]
        .concat()
    );
    render("report.html", include_str!("../templates/report.html"), &content)
}
