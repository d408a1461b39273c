//! `check` and `info` as text.

use super::incidents;
use super::style::{self, BOLD, DIM, DOUBTFUL, GOOD, paint};
use crate::analysis::Results;
use crate::capture::Summary;
use crate::engine::Outcome;
use crate::report::words::{MARGINS, NOTHING_WRONG, tally_of_all, timing_line, verdict_without_faults};
use crate::report::{glass, setup};
use crate::rules::Finding;
use crate::setup::{Origin, Setup};
use crate::text::listed;

pub fn finding_title(finding: &Finding) -> String {
    let times = if finding.count > 1 { format!(", {} times", finding.count) } else { String::new() };
    let label =
        paint(style::of_severity(finding.severity), format_args!("{}[{}]", finding.severity, finding.rule));
    format!("{label} at {}{times}", finding.time)
}

pub fn finding(finding: &Finding) -> String {
    let part = |label: &str, text: &str| format!("  {} {text}\n", paint(BOLD, label));
    let effect = finding.effect().map(|effect| part("effect:", effect)).unwrap_or_default();
    let again = again(finding).map(|times| part("again at:", &times)).unwrap_or_default();
    format!(
        "{}\n  {}\n{effect}{again}{}",
        finding_title(finding),
        finding.message,
        part("help:", &finding.help)
    )
}

/// The times after the first.
fn again(finding: &Finding) -> Option<String> {
    /// One line of a terminal.
    const MOST_TIMES: usize = 4;
    let times: Vec<_> = finding.times.iter().filter(|&&time| time != finding.time).take(MOST_TIMES).collect();
    let rest = finding.count.saturating_sub(1 + times.len() as u64);
    let rest = if rest > 0 { format!(", and {rest} more") } else { String::new() };
    (!times.is_empty()).then(|| listed(times) + &rest)
}

/// What was measured, and the limit. `explain` and the JSON have the rest.
fn margin_line(margin: &Finding) -> String {
    let measured = margin
        .measured
        .filter(|it| it.from != it.to)
        .map(|it| format!("{}, where {} is safe", (it.to - it.from).abs(), it.limit));
    format!("  {}: {}\n", finding_title(margin), measured.as_ref().unwrap_or(&margin.message))
}

pub fn tally(results: &Results) -> String {
    tally_of_all(&[results])
}

fn notes(remarks: &[String]) -> String {
    remarks.iter().map(|remark| paint(DIM, format_args!("note: {remark}")) + "\n").collect()
}

/// The capture's line, then a section for each display: how it was read, and what `body` says of it.
pub fn for_each_display(results: &Results, body: impl Fn(usize, &Outcome) -> String) -> String {
    let mut text = paint(BOLD, setup::capture_line(results)) + "\n";
    let count = results.displays.len();
    if count > 1 {
        text += &notes(&results.remarks);
    }
    for (index, outcome) in results.displays.iter().enumerate() {
        if count > 1 {
            text += &format!("\n{}\n", paint(BOLD, format_args!("Display {} of {count}", index + 1)));
        }
        text += &reading(&outcome.setup);
        if count == 1 {
            text += &notes(&results.remarks);
        }
        text += &(notes(&outcome.remarks) + &body(index, outcome));
    }
    text
}

/// The setup, and how it was found.
fn reading(setup: &Setup) -> String {
    let mut text = setup::setup_line(setup) + "\n";
    if let Some(other) = &setup.alternative {
        let warning = paint(DOUBTFUL, "two wirings fit about equally well:");
        text += &format!("{warning}\n  {}\n  {}\n", setup.wiring_options(), other.wiring_options());
    } else if setup.origins.pins == Origin::Inferred {
        text += &format!("detected: {}\n", setup.as_options());
    }
    text
}

/// The screen and the cause first, then the verdict, and how the capture was read last.
pub fn check(results: &Results) -> String {
    let screen_and_faults = |(index, outcome): (usize, &Outcome)| {
        let label = results.label(index).map(|label| paint(BOLD, label) + "\n").unwrap_or_default();
        let faults = outcome.findings.iter().filter(|finding| !finding.is_only_a_margin());
        let faults: String = faults.map(|found| finding(found) + "\n").collect();
        format!(
            "{label}{}\n{faults}{}",
            style::side_by_side(&glass::titled(outcome)),
            incidents::describe(outcome)
        )
    };
    let mut text: String = results.displays.iter().enumerate().map(screen_and_faults).collect();
    text += &verdict(results);
    text += &for_each_display(results, |_, outcome| format!("timing: {}\n", timing_line(outcome)));
    if let Some(first) = results.findings().first() {
        text += &format!("{}; `lcdscope explain {}` says more\n", tally(results), first.rule);
    }
    style::fitted(&text)
}

/// With the margins. It is empty if there are only faults.
fn verdict(results: &Results) -> String {
    let margins: Vec<&Finding> =
        results.findings().into_iter().filter(|finding| finding.is_only_a_margin()).collect();
    let style = if results.doubt().is_some() { DOUBTFUL } else { GOOD };
    let line = |margin: &&Finding| {
        margin_line(margin).replacen("  ", &format!("  {}", results.prefix(margin.display)), 1)
    };
    let lines: String = margins.iter().map(line).collect();
    let headline = verdict_without_faults(results).map(|verdict| paint(style, verdict) + "\n");
    let rest = match (margins.is_empty(), headline.is_some()) {
        (true, true) => format!("{NOTHING_WRONG}\n\n"),
        (true, false) => String::new(),
        (false, _) => format!("{MARGINS}:\n{lines}\n"),
    };
    headline.unwrap_or_default() + &rest
}

/// Under a listing: some faults show only in the capture as a whole, so they have no row to stand beside.
pub fn brief(results: &Results) -> String {
    let line = |finding: &Finding| format!("{}: {}\n", finding_title(finding), finding.message);
    for_each_display(results, |_, outcome| outcome.findings.iter().map(line).collect())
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
