//! `timing` as text.

use super::style::{self, or_dash, table};
use crate::engine::{Judgement, Outcome};
use crate::rules::{ExecutionRow, Row, Verdict};
use crate::text::listed;

pub fn limit(row: &Row) -> String {
    format!("{} {}", row.parameter.bound().name(), row.limit)
}

/// What would turn an open row into a verdict.
pub fn advice(row: &Row) -> String {
    match (row.verdict, row.settling_rate()) {
        (Verdict::Unresolved, Some(rate)) => format!("needs {rate}"),
        (Verdict::Unresolved, None) => "exactly at the limit".to_owned(),
        _ => String::new(),
    }
}

pub fn oscillator_line(outcome: &Outcome) -> String {
    let slowest = outcome
        .setup
        .chip
        .profile
        .oscillator
        .slowest
        .map(|slowest| format!("; the datasheet's slowest is {slowest}"))
        .unwrap_or_default();
    match outcome.slowest_tolerated() {
        Some(needed) => format!("The waits need an oscillator of {needed} or more{slowest}."),
        None => "No write relies on a fixed wait, so any oscillator will do.".to_owned(),
    }
}

fn execution_cells(row: &ExecutionRow) -> [String; 7] {
    let slow = row
        .verdict_if_slow
        .filter(|&slow| slow != row.verdict)
        .map(|slow| format!(", {} if slowest", style::verdict(slow)));
    [
        row.work.title().to_owned(),
        row.needed.to_string(),
        or_dash(row.needed_if_slow),
        or_dash(row.shortest),
        or_dash(row.shortest.map(|wait| wait - row.needed)),
        row.count.to_string(),
        style::verdict(row.verdict) + &slow.unwrap_or_default(),
    ]
}

pub fn timing(outcome: &Outcome) -> String {
    let cells = |row: &Row| {
        let verdict = format!("{} {}", style::verdict(row.verdict), advice(row));
        [
            row.parameter.to_string(),
            row.parameter.symbol().to_owned(),
            limit(row),
            or_dash(row.worst_span()),
            or_dash(row.margin()),
            row.count.to_string(),
            verdict,
        ]
    };
    let bus = table(
        ["row", "symbol", "limit", "worst", "margin", "count", "verdict"],
        outcome.timing.iter().map(cells),
    );
    let execution = table(
        ["execution of", "takes", "if slowest", "shortest wait", "margin", "count", "verdict"],
        outcome.execution().iter().map(execution_cells),
    );
    format!("\n{bus}\n{execution}\n{}\n", oscillator_line(outcome))
}

/// The rows behind a judgement's verdict.
pub fn reasons(judgement: &Judgement) -> String {
    let slow = judgement
        .execution
        .iter()
        .filter(|row| row.verdict != Verdict::Fail && row.verdict_if_slow == Some(Verdict::Fail));
    let groups = [
        ("fails", judgement.rows_with(Verdict::Fail)),
        ("unresolved", judgement.rows_with(Verdict::Unresolved)),
        ("fails at the slowest oscillator", slow.map(|row| format!("busy ({})", row.work)).collect()),
        ("not measurable", judgement.rows_with(Verdict::NotMeasurable)),
    ];
    groups
        .iter()
        .filter(|(_, rows)| !rows.is_empty())
        .map(|(label, rows)| format!("{label}: {}", listed(rows)))
        .collect::<Vec<_>>()
        .join("; ")
}

pub fn all_controllers(judgements: &[Judgement]) -> String {
    let cells = |judgement: &Judgement| {
        let verdict = judgement.verdict();
        [
            judgement.profile.title.clone(),
            judgement.supply.range(),
            format!(
                "{}{}  {}",
                style::verdict(verdict),
                " ".repeat(10 - verdict.name().len()),
                reasons(judgement)
            ),
        ]
    };
    table(["controller", "supply", "verdict"], judgements.iter().map(cells))
}
