//! The results of `diff` and `test`.

use serde_json::{Value, json};

use super::style::{BAD, BOLD, GOOD, or_dash, paint, table};
use super::{glass, json as shared, setup, summary};
use crate::regress::{Comparison, Entry, Status, TraceResult};
use crate::rules::Finding;
use crate::text::counted;

pub fn diff(comparison: &Comparison) -> String {
    let [a, b] = &comparison.outcomes;
    let mut text = format!("A  {}\nB  {}\n\n", setup::capture_line(a), setup::capture_line(b));
    text += &match &comparison.first_difference {
        None => format!("instructions: the same {}\n", comparison.shared),
        Some(entries) => {
            let line = |entry: &Option<Entry>| {
                entry.as_ref().map_or_else(
                    || "(the capture ends)".to_owned(),
                    |entry| format!("at {}  {}  {}", entry.time, entry.access, entry.meaning),
                )
            };
            format!(
                "{} after {}:\n  A  {}\n  B  {}\n",
                paint(BOLD, "instructions differ"),
                counted(comparison.shared, "identical one"),
                line(&entries[0]),
                line(&entries[1])
            )
        }
    };
    text += &format!("\n{}", glass::side_by_side(&[("A", &a.screen), ("B", &b.screen)]));
    for (label, findings) in [("gained in B", comparison.gained()), ("lost in B", comparison.lost())] {
        text.extend(
            findings.iter().map(|finding| format!("\n{} {}", paint(BOLD, label), summary::finding(finding))),
        );
    }
    let moved = comparison.moved_margins();
    if !moved.is_empty() {
        let rows = moved.into_iter().map(|moved| {
            [
                moved.row,
                or_dash(moved.margins[0]),
                or_dash(moved.margins[1]),
                format!("{} -> {}", moved.verdicts[0], moved.verdicts[1]),
            ]
        });
        text += &format!("\n{}", table(["margin that moved", "A", "B", "verdict"], rows));
    }
    let verdict = if comparison.is_same() {
        paint(GOOD, "same instructions and findings")
    } else {
        paint(BAD, "the captures differ")
    };
    format!("{text}\n{verdict}\n")
}

pub fn diff_json(comparison: &Comparison) -> Value {
    let entry = |entry: &Option<Entry>| {
        entry.as_ref().map(|entry| json!({ "time_ns": shared::time(entry.time), "access": entry.access.to_string(), "text": entry.meaning }))
    };
    let findings = |findings: Vec<&Finding>| findings.into_iter().map(shared::finding).collect::<Value>();
    let moved = comparison.moved_margins().into_iter().map(|moved| json!({ "row": moved.row, "margin_ns": moved.margins.map(|margin| margin.map(shared::span)), "verdict": moved.verdicts.map(|verdict| verdict.name()) }));
    json!({
        "same": comparison.is_same(),
        "first_difference": comparison.first_difference.as_ref().map(|[a, b]| json!({ "index": comparison.shared, "a": entry(a), "b": entry(b) })),
        "screens": comparison.outcomes.each_ref().map(|outcome| shared::screen(&outcome.screen)),
        "findings_gained": findings(comparison.gained()),
        "findings_lost": findings(comparison.lost()),
        "margins_moved": moved.collect::<Value>(),
    })
}

pub fn test(results: &[TraceResult]) -> String {
    let mut text = String::new();
    for result in results {
        let (style, word) = match result.status {
            Status::Passed => (GOOD, "ok"),
            Status::Blessed => (GOOD, "blessed"),
            Status::Failed => (BAD, "FAILED"),
            Status::Broken => (BAD, "ERROR"),
        };
        text += &format!("{} {}\n", paint(style, format_args!("{word:7}")), result.name);
        text.extend(
            result
                .problems
                .iter()
                .flat_map(|problem| problem.lines())
                .map(|line| format!("        {line}\n")),
        );
    }
    let count = |wanted: &[Status]| results.iter().filter(|result| wanted.contains(&result.status)).count();
    let broken = match count(&[Status::Broken]) {
        0 => String::new(),
        broken => format!(", {broken} could not be tested"),
    };
    format!(
        "{text}\n{} passed, {} failed{broken}\n",
        count(&[Status::Passed, Status::Blessed]),
        count(&[Status::Failed])
    )
}
