//! `explain` and the rules page, both from the rules' own text in `data/rules.toml`.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

use super::style::{self, BOLD, paint, table, wrapped};
use crate::error::{Error, Result, error};
use crate::rule::Rule;

const WIDTH: usize = 96;

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Explanation {
    pub checks: String,
    pub why: String,
    pub fix: String,
    /// A `synth` script that raises the rule, or words where no script can.
    pub example: String,
    #[serde(default)]
    pub example_is_prose: bool,
}

pub fn explanations() -> Result<BTreeMap<Rule, Explanation>> {
    const TEXT: &str = include_str!("../../data/rules.toml");
    toml::from_str(TEXT).map_err(|error| Error::from_toml(&error, TEXT))
}

fn selected(only: Option<Rule>) -> Result<impl Iterator<Item = (Rule, Explanation)>> {
    Ok(explanations()?.into_iter().filter(move |(rule, _)| only.is_none_or(|only| only == *rule)))
}

pub fn overview() -> Result<String> {
    let rows = explanations()?
        .into_iter()
        .map(|(rule, text)| [rule.to_string(), rule.severity().to_string(), text.checks]);
    Ok(table(["rule", "severity", "what it finds"], rows))
}

pub fn explain(rule: Rule) -> Result<String> {
    let text = explanations()?.remove(&rule).ok_or_else(|| error!("{rule} has no explanation"))?;
    let section = |title: &str, body: String| format!("\n{}\n{body}", paint(BOLD, title));
    let example = match text.example_is_prose {
        true => section("Example", wrapped(&text.example, "  ", WIDTH)),
        false => section(
            "Example, as a script for `lcdscope synth`",
            text.example.lines().map(|line| format!("  {line}\n")).collect(),
        ),
    };
    let title =
        format!("{} ({})\n", paint(BOLD, rule), paint(style::of_severity(rule.severity()), rule.severity()));
    Ok([
        title,
        wrapped(&text.checks, "  ", WIDTH),
        section("Why it matters", wrapped(&text.why, "  ", WIDTH)),
        example,
        section("What to change", wrapped(&text.fix, "  ", WIDTH)),
    ]
    .concat())
}

pub fn as_json(only: Option<Rule>) -> Result<Value> {
    let entry = |(rule, text): (Rule, Explanation)| json!({ "rule": rule.name(), "severity": rule.severity().name(), "checks": text.checks, "why": text.why, "example": text.example, "fix": text.fix });
    Ok(json!({ "rules": selected(only)?.map(entry).collect::<Value>() }))
}

/// The table in `docs/rules.md`.
pub fn markdown(only: Option<Rule>) -> Result<String> {
    let row = |(rule, text): (Rule, Explanation)| {
        format!("| `{rule}` | {} | {} | {} |\n", rule.severity(), text.checks, text.fix)
    };
    Ok(["| rule | severity | what it finds | what to change |\n|---|---|---|---|\n".to_owned()]
        .into_iter()
        .chain(selected(only)?.map(row))
        .collect())
}
