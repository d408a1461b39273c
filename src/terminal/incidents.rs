//! Incidents as text: the worst one drawn, and the others a line each.

use super::style::{BOLD, paint, side_by_side};
use crate::engine::{Incident, Outcome};
use crate::report::words::{is_wrong, stretch, suspects};

/// Besides the one that is drawn.
const MOST_LINES: usize = 5;

pub fn screens(incident: &Incident) -> String {
    side_by_side(&[("as sent", &incident.sent), ("as shown", &incident.shown)])
}

/// Empty if there is none.
pub fn describe(outcome: &Outcome) -> String {
    let mut worst_first: Vec<&Incident> = outcome.incidents.listed.iter().collect();
    worst_first.sort_by_key(|incident| std::cmp::Reverse(incident.length));
    let Some((worst, others)) = worst_first.split_first() else { return String::new() };
    let is_wrong = is_wrong(worst);
    let heading = match outcome.incidents.count {
        1 => paint(BOLD, is_wrong),
        count => paint(BOLD, format_args!("{is_wrong} {count} times.")) + " The longest is",
    };
    let is_drawn_above = worst.end.is_none() && worst.shown.shows_the_same_as(&outcome.shown);
    let mut text = format!("{heading} {}", stretch(worst));
    text += &if is_drawn_above { ".\n".to_owned() } else { format!(":\n{}", screens(worst)) };
    text.extend(others.iter().take(MOST_LINES).map(|other| format!("  also {}\n", stretch(other))));
    let left_out = outcome.incidents.count - 1 - others.len().min(MOST_LINES) as u64;
    if left_out > 0 {
        text += &format!("  and {left_out} more: `lcdscope screen --shown --history` draws them\n");
    }
    text.extend(suspects(&outcome.incidents.listed).map(|it| format!("{} {it}\n", paint(BOLD, "nearby:"))));
    text + "\n"
}
