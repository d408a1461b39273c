//! A capture against every controller, as text.

use super::style::{self, table};
use crate::engine::Judgement;
use crate::rules::Verdict;
use crate::text::listed;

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
