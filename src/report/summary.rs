//! `check` and `info` as text.

use super::style::{self, BOLD, DIM, DOUBTFUL, GOOD, paint};
use super::{glass, setup};
use crate::analysis::Outcome;
use crate::capture::Summary;
use crate::rules::Severity;
use crate::rules::{Finding, Verdict};
use crate::setup::Origin;
use crate::text::{counted, listed};

pub const NOTHING_WRONG: &str =
    "If the glass shows something else, check the supply, the contrast voltage on V0 and the solder joints.";

pub fn finding_title(finding: &Finding) -> String {
    let times = if finding.count > 1 { format!(", {} times", finding.count) } else { String::new() };
    let label =
        paint(style::of_severity(finding.severity), format_args!("{}[{}]", finding.severity, finding.rule));
    format!("{label} at {}{times}", finding.time)
}

pub fn finding(finding: &Finding) -> String {
    format!(
        "{}\n  {}\n  {} {}\n",
        finding_title(finding),
        finding.message,
        paint(BOLD, "help:"),
        finding.help
    )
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

pub fn tally(outcome: &Outcome) -> String {
    format!(
        "{}, {}",
        counted(outcome.count(Severity::Error), "error"),
        counted(outcome.count(Severity::Warning), "warning")
    )
}

/// The lines that say how the capture was read.
pub fn heading(outcome: &Outcome) -> String {
    let mut text =
        format!("{}\n{}\n", paint(BOLD, setup::capture_line(outcome)), setup::setup_line(&outcome.setup));
    let origins = outcome.setup.origins;
    if let Some(other) = &outcome.setup.alternative {
        let warning = paint(DOUBTFUL, "two readings fit about equally; this is the first:");
        text += &format!("{warning}\n  {}\n  {}\n", outcome.setup.wiring_options(), other.wiring_options());
    } else if origins.pins == Origin::Inferred {
        text += &format!("detected: {}\n", outcome.setup.as_options());
    }
    text + &setup::remarks(outcome)
        .iter()
        .map(|remark| paint(DIM, format_args!("note: {remark}")) + "\n")
        .collect::<String>()
}

pub fn check(outcome: &Outcome) -> String {
    let mut text = format!("{}\n{}\n", heading(outcome), glass::side_by_side(&glass::titled(outcome)));
    text.extend(outcome.findings.iter().map(|found| finding(found) + "\n"));
    text += &format!("timing: {}\n", timing_line(outcome));
    if outcome.findings.is_empty() {
        let caveat =
            if outcome.counts.data_writes == 0 { " No text is written in this capture." } else { "" };
        text += &format!("{}{caveat}\n{NOTHING_WRONG}\n", paint(GOOD, "No fault found on the wires."));
    } else {
        text += &format!("{}; `lcdscope explain {}` says more\n", tally(outcome), outcome.findings[0].rule);
    }
    text
}

pub fn info(name: &str, summary: &Summary) -> String {
    let header = &summary.header;
    let rate = summary
        .period
        .map_or_else(|| "rate unknown".to_owned(), |period| setup::resolution(period, header.detail));
    let inferred = if header.period.is_none() && summary.period.is_some() {
        " (from the grid of its times)"
    } else {
        ""
    };
    let mut text =
        format!("{name}: {}, {rate}{inferred}, {}\n", header.format, summary.ending.time - summary.start);
    text.extend(
        header
            .remarks
            .iter()
            .chain(&summary.ending.remarks)
            .chain(&summary.ending.truncated)
            .map(|remark| format!("note: {remark}\n")),
    );
    text += &format!("\n{}\n", paint(BOLD, "index       edges  channel"));
    let rows = header.channels.labels().zip(&summary.edges).enumerate();
    text.extend(rows.map(|(index, (label, edges))| format!("{index:5}  {edges:10}  {label}\n")));
    text
}
