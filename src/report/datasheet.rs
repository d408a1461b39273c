//! A datasheet's rows and the verdict on them, in words that `timing` and `report` share.

use super::style::{self, BAD, DOUBTFUL, GOOD, or_dash, paint, table};
use crate::analysis::compliance::{Conclusion, Entry, Remedy, Section, Sheet, Standing};
use crate::rules::Verdict;
use crate::text::listed;

pub const fn headline(standing: Standing) -> &'static str {
    match standing {
        Standing::Passes => "Passes",
        Standing::PassesSoFar => "Passes as far as this capture can tell",
        Standing::Fails => "Fails",
    }
}

pub fn limit(entry: &Entry) -> String {
    let formula = entry.formula.as_ref().map(|formula| format!(" ({formula})")).unwrap_or_default();
    format!("{} {}{formula}", entry.bound.name(), entry.limit)
}

pub fn worst(entry: &Entry) -> String {
    match entry.pin {
        _ if entry.is_given => format!("{} as given", or_dash(entry.worst)),
        Some(pin) => format!("{} on {}", or_dash(entry.worst), pin.label()),
        None => or_dash(entry.worst),
    }
}

/// A few words beside a row's verdict.
pub fn advice(entry: &Entry) -> String {
    match (entry.verdict, entry.remedy) {
        (Verdict::Unresolved, Some(Remedy::SampleFaster(rate))) => format!("needs {rate}"),
        (Verdict::Unresolved, Some(Remedy::NameController)) => "if the controller is this one".to_owned(),
        (Verdict::Unresolved, Some(Remedy::NameSupply)) => "VDD is assumed".to_owned(),
        (Verdict::Unresolved, Some(Remedy::CheckProbe)) => "not a logic level".to_owned(),
        (Verdict::Unresolved, _) => "at the limit".to_owned(),
        (Verdict::Pass, _) if !entry.unprobed.is_empty() => {
            format!("without {}", listed(entry.unprobed.iter().map(|role| role.label())))
        }
        (Verdict::NotSeen | Verdict::NotMeasurable, None) => "(not used)".to_owned(),
        _ => String::new(),
    }
}

fn section_table(sheet: &Sheet, section: Section, title: &str) -> String {
    let cells = |entry: &Entry| {
        [
            entry.name.to_owned(),
            entry.symbol.to_owned(),
            limit(entry),
            worst(entry),
            or_dash(entry.margin()),
            entry.count.to_string(),
            format!("{} {}", style::verdict(entry.verdict), advice(entry)),
        ]
    };
    let symbol = if section == Section::StartUp { "" } else { "symbol" };
    table([title, symbol, "limit", "worst", "margin", "count", "verdict"], sheet.section(section).map(cells))
}

fn execution_table(sheet: &Sheet) -> String {
    let cells = |entry: &Entry| {
        let other_verdict =
            entry.if_slowest.map(|(_, verdict)| verdict).filter(|&slow| slow != entry.verdict);
        let if_slowest = other_verdict.map(|slow| format!(", {} if slowest", style::verdict(slow)));
        [
            entry.description.to_owned(),
            entry.limit.to_string(),
            or_dash(entry.if_slowest.map(|(limit, _)| limit)),
            worst(entry),
            or_dash(entry.margin()),
            entry.count.to_string(),
            style::verdict(entry.verdict) + &if_slowest.unwrap_or_default(),
        ]
    };
    table(
        ["execution of", "takes", "if slowest", "shortest wait", "margin", "count", "verdict"],
        sheet.section(Section::Execution).map(cells),
    )
}

/// The slowest oscillator that the waits of all captures allow.
pub fn oscillator_line(sheet: &Sheet) -> String {
    let slowest = sheet.views[0].outcome.setup.chip.profile.oscillator.slowest;
    let slowest =
        slowest.map(|slowest| format!("; the datasheet's slowest is {slowest}")).unwrap_or_default();
    match sheet.views.iter().filter_map(|view| view.outcome.slowest_tolerated()).max() {
        Some(needed) => format!("The waits need an oscillator of {needed} or more{slowest}."),
        None if sheet.section(Section::Execution).next().is_none() => {
            "No execution time is known, so the waits are not judged.".to_owned()
        }
        None => "No write relies on a fixed wait, so any oscillator will do.".to_owned(),
    }
}

pub fn tables(sheet: &Sheet) -> String {
    let other_rows =
        sheet.other_rows.iter().map(|row| [row.what.clone(), row.symbol.clone(), row.limit.clone()]);
    let parts = [
        section_table(sheet, Section::Bus, "row"),
        if sheet.section(Section::Execution).next().is_some() {
            execution_table(sheet)
        } else {
            String::new()
        },
        oscillator_line(sheet) + "\n",
        section_table(sheet, Section::StartUp, "start-up wait"),
        section_table(sheet, Section::Levels, "level"),
        table(["not measurable", "symbol", "limit"], other_rows),
    ];
    parts.iter().filter(|part| !part.is_empty()).map(|part| format!("\n{part}")).collect()
}

pub fn conclusion(conclusion: &Conclusion) -> String {
    let title = headline(conclusion.standing);
    let mut text = match conclusion.standing {
        Standing::Passes => paint(GOOD, title) + ".\n",
        Standing::PassesSoFar => paint(DOUBTFUL, title) + ".\n",
        Standing::Fails => format!("{}: {}.\n", paint(BAD, title), listed(&conclusion.failures)),
    };
    if !conclusion.open_items.is_empty() {
        text += "Open questions:\n";
        text.extend(conclusion.open_items.iter().map(|item| format!("  - {item}\n")));
    }
    text
}
