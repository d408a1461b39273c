//! `explain` and the rules page, both from the rules' own text.

use serde_json::{Value, json};

use super::style::{self, BOLD, paint, table, wrapped};
use crate::rules::{Example, Rule, all_rules};

/// With its indent, this fits a terminal of 100 columns.
const WIDTH: usize = 96;

fn selected(only: Option<&'static Rule>) -> Vec<&'static Rule> {
    only.map_or_else(all_rules, |rule| vec![rule])
}

pub fn overview() -> String {
    let row = |rule: &Rule| [rule.to_string(), rule.severity.to_string(), rule.checks.to_owned()];
    table(["rule", "severity", "what it finds"], all_rules().into_iter().map(row))
}

pub fn explain(rule: &Rule) -> String {
    let section = |title: &str, body: String| format!("\n{}\n{body}", paint(BOLD, title));
    let example = match rule.example {
        Example::Prose(text) => section("Example", wrapped(text, "  ", WIDTH)),
        Example::Script(lines) => section(
            "Example, as a script for `lcdscope synth`",
            lines.iter().map(|line| format!("  {line}\n")).collect(),
        ),
    };
    [
        format!("{} ({})\n", paint(BOLD, rule), paint(style::of_severity(rule.severity), rule.severity)),
        wrapped(rule.checks, "  ", WIDTH),
        section("Why it matters", wrapped(rule.why, "  ", WIDTH)),
        example,
        section("What to change", wrapped(rule.fix, "  ", WIDTH)),
    ]
    .concat()
}

pub fn as_json(only: Option<&'static Rule>) -> Value {
    let entry = |rule: &Rule| {
        json!({
            "rule": rule.name,
            "severity": rule.severity.name(),
            "checks": rule.checks,
            "why": rule.why,
            "example": rule.example.text(),
            "fix": rule.fix,
        })
    };
    json!({ "rules": selected(only).into_iter().map(entry).collect::<Value>() })
}

/// A table for a user's own documents.
pub fn markdown(only: Option<&'static Rule>) -> String {
    let row = |rule: &Rule| format!("| `{rule}` | {} | {} | {} |\n", rule.severity, rule.checks, rule.fix);
    let rows: String = selected(only).into_iter().map(row).collect();
    format!("| rule | severity | what it finds | what to change |\n|---|---|---|---|\n{rows}")
}
