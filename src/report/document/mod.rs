//! The compliance report, as Markdown or as one self-contained HTML page.

mod excerpt;

use minijinja::value::Serde;
use minijinja::{Environment, Value as TemplateValue};
use serde_json::{Value, json};

use excerpt::Survey;

use super::style::or_dash;
use super::{glass, setup, summary, tables};
use crate::analysis::{Examined, Results};
use crate::engine::{Judgement, Outcome};
use crate::error::{Error, Result};
use crate::rules::{ExecutionRow, Finding, Row, Verdict};
use crate::setup::Origin;
use crate::text::counted;

/// From best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Passes,
    PassesWhatIsShown,
    HasFindings,
    NotProven,
    OutsideDatasheet,
    Fails,
}

impl Standing {
    fn of(outcome: &Outcome) -> Self {
        let has = |verdict| outcome.timing.iter().any(|row| row.verdict == verdict);
        match () {
            () if outcome.has_errors() => Self::Fails,
            () if has(Verdict::Fail) => Self::OutsideDatasheet,
            () if has(Verdict::Unresolved) || !has(Verdict::Pass) => Self::NotProven,
            () if !outcome.findings.is_empty() => Self::HasFindings,
            () if has(Verdict::NotSeen) || has(Verdict::NotMeasurable) => Self::PassesWhatIsShown,
            () => Self::Passes,
        }
    }

    /// The class that colours it, and its headline.
    const fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Passes => ("pass", "Passes"),
            Self::PassesWhatIsShown => ("pass", "Passes every row that the capture can show"),
            Self::HasFindings => ("unresolved", "No errors, with findings to review"),
            Self::NotProven => ("unresolved", "No errors, but timing is not proven"),
            Self::OutsideDatasheet => ("unresolved", "No errors, but outside the datasheet"),
            Self::Fails => ("fail", "Fails"),
        }
    }
}

/// That of the worst display.
fn verdict(results: &Results) -> Value {
    let at_best = if results.doubt().is_some() { Standing::NotProven } else { Standing::Passes };
    let (class, headline) = results.displays.iter().map(Standing::of).fold(at_best, Standing::max).words();
    let mut detail = format!("{}.", summary::tally(results));
    for (index, outcome) in results.displays.iter().enumerate() {
        let of_which = results.label(index).map(|label| format!(" of {label}")).unwrap_or_default();
        detail += &format!(" Bus timing{of_which}: {}.", summary::timing_line(outcome));
    }
    detail.extend(results.doubt().map(|doubt| format!(" Note that {doubt}.")));
    json!({ "class": class, "headline": headline, "detail": detail })
}

fn finding(finding: &Finding) -> Value {
    json!({
        "rule": finding.rule.name,
        "severity": finding.severity.name(),
        "time": finding.time.to_string(),
        "count": counted(finding.count, "time"),
        "message": finding.message,
        "effect": finding.effect,
        "help": finding.help,
    })
}

fn row(row: &Row) -> Value {
    json!({
        "name": row.parameter.name(),
        "what": row.parameter.description(),
        "symbol": row.parameter.symbol(),
        "limit": tables::limit(row),
        "source": row.source,
        "worst": or_dash(row.worst_span()),
        "margin": or_dash(row.margin()),
        "count": row.count,
        "verdict": row.verdict.name(),
        "advice": tables::advice(row),
    })
}

fn execution(row: &ExecutionRow) -> Value {
    json!({
        "name": row.work.title(),
        "needed": row.needed.to_string(),
        "slow": or_dash(row.needed_if_slow),
        "shortest": or_dash(row.shortest),
        "margin": or_dash(row.shortest.map(|wait| wait - row.needed)),
        "count": row.count,
        "verdict": row.verdict.name(),
        "slow_verdict": or_dash(row.verdict_if_slow),
    })
}

fn judgement(judgement: &Judgement) -> Value {
    json!({
        "controller": judgement.profile.title,
        "supply": judgement.supply.range(),
        "verdict": judgement.verdict().name(),
        "reasons": tables::reasons(judgement),
    })
}

fn display(results: &Results, index: usize) -> Result<Value> {
    let (outcome, count) = (&results.displays[index], results.displays.len());
    let mut remarks = [&results.remarks[..], &outcome.remarks].concat();
    if let Some(other) = &outcome.setup.alternative {
        remarks.push(format!("another reading fits about equally: {}", other.wiring_options()));
    }
    let part = |(name, value, origin): (&str, String, Origin)| {
        json!({
            "name": name,
            "value": value,
            "origin": origin.name(),
        })
    };
    let no_findings = match results.findings().len() {
        0 => format!("{} {}", summary::all_clear(results), summary::NOTHING_WRONG),
        _ => "None on this display.".to_owned(),
    };
    Ok(json!({
        "title": (count > 1).then(|| format!("Display {} of {count}", index + 1)),
        // Keeps the ids of the HTML elements apart.
        "suffix": if index == 0 { String::new() } else { format!("-{}", index + 1) },
        "summary": setup::setup_line(&outcome.setup),
        "transfers": outcome.counts.transfers,
        "setup": setup::parts(outcome).into_iter().map(part).collect::<Value>(),
        "remarks": remarks,
        "screens": glass::side_by_side(&glass::titled(outcome)),
        "findings": outcome.findings.iter().map(finding).collect::<Value>(),
        "no_findings": no_findings,
        "timing": outcome.timing.iter().map(row).collect::<Value>(),
        "execution": outcome.execution().iter().map(execution).collect::<Value>(),
        "execution_source": outcome.setup.chip.profile.execution.source,
        "oscillator": tables::oscillator_line(outcome),
        "controllers": outcome.against_all_controllers()?.iter().map(judgement).collect::<Value>(),
    }))
}

/// What both forms of the report say.
fn content(results: &Results, sha256: &str) -> Result<Value> {
    let capture = &results.capture;
    let displays = (0..results.displays.len()).map(|index| display(results, index));
    Ok(json!({
        "version": env!("CARGO_PKG_VERSION"),
        "verdict": verdict(results),
        "capture": {
            "name": capture.name,
            "format": capture.format,
            "duration": (capture.end - capture.start).to_string(),
            "sha256": sha256,
            "resolution": results.first().setup.recording.period.to_string(),
        },
        "displays": displays.collect::<Result<Value>>()?,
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

pub fn markdown(results: &Results, sha256: &str) -> Result<String> {
    render("report.md", include_str!("../templates/report.md"), &content(results, sha256)?)
}

/// Replays the capture twice for each display: to find the moments of interest, and to collect them.
pub fn html(examined: &Examined, sha256: &str) -> Result<String> {
    let results = &examined.results;
    let mut content = content(results, sha256)?;
    for index in 0..results.displays.len() {
        let mut survey = Survey::new();
        let outcome = examined.replay_one(index, &mut survey)?;
        let mut excerpt = survey.into_excerpt(&outcome);
        examined.replay_one(index, &mut excerpt)?;
        let display = &mut content["displays"][index];
        display["left_out"] = json!(excerpt.left_out());
        // With `<` escaped, no text from the capture can end the script element that holds the data.
        display["data"] = json!(excerpt.into_data(&outcome, results).to_string().replace('<', "\\u003c"));
    }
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
