//! `truncated`: a file that breaks off.

use super::common::{Check, Draft, Example, Findings, Rule, Severity, Weight, Whole, Words};

pub static RULE: Rule = Rule {
    name: "truncated",
    severity: Severity::Warning,
    checks: "The file ends in the middle of a line.",
    why: "Whatever came after is missing from the screen and the findings.",
    fix: "Save or copy the capture again.",
    example: Example::Prose(
        "An export is copied while the analyzer is still writing it, and its last line stops after the \
         time.",
    ),
    follows: &[],
};

#[derive(Clone, Default)]
pub struct Truncated;

impl Check for Truncated {
    const RULES: &[&Rule] = &[&RULE];
    const WEIGHT: Weight = Weight::Symptom;

    fn conclude(whole: &Whole, findings: &mut Findings) {
        if let Some(place) = whole.truncated {
            findings.add(Draft::new(&RULE, whole.end), || {
                Words::new(
                    format!("{place}, so it is analysed only up to there"),
                    "save or copy the capture again",
                )
            });
        }
    }
}
