//! `missing-text`: text that `--expect` asks for. Only the user knows what legal traffic was meant to show.

#[cfg(feature = "reports")]
use super::common::Policy;
use super::common::{Check, Example, Rule, Severity};
#[cfg(feature = "reports")]
use super::common::{Finding, Kind, Weight, Words};
#[cfg(feature = "reports")]
use crate::units::Time;

pub static RULE: Rule = Rule {
    name: "missing-text",
    severity: Severity::Error,
    checks: "Text that `check --expect` asks for is never on the screen.",
    why: "Some faults break no rule of the datasheet, such as a wrong address or a Clear that comes too \
          soon. The finding says where the text went.",
    fix: "Look at the write that the finding names.",
    example: Example::Prose("lcdscope check capture.vcd --expect 'Tank full'"),
    follows: &[],
};

#[derive(Clone, Default)]
pub struct MissingText;

impl Check for MissingText {
    const RULES: &[&Rule] = &[&RULE];
}

#[cfg(feature = "reports")]
pub fn missing_text(
    display: usize,
    time: Time,
    Words { message, help, quoted }: Words,
    weight: Weight,
    policy: &Policy,
) -> Finding {
    Finding {
        display,
        rule: &RULE,
        severity: policy.severity(&RULE, RULE.severity),
        weight,
        kind: Kind::Usual,
        harms: &[],
        count: 1,
        time,
        times: vec![time],
        message,
        help,
        effect: None,
        measured: None,
        quoted,
        explains: Vec::new(),
    }
}
