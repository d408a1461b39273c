//! Each rule's example raises that rule, and the rules page says what `explain` says.

use super::*;
use crate::report::rules::{explanations, markdown};
use crate::rule::Rule;

#[test]
fn every_example_raises_its_rule_and_no_other() {
    let explanations = explanations().unwrap();
    assert_eq!(explanations.keys().copied().collect::<Vec<_>>(), Rule::ALL);
    for (rule, explanation) in explanations.iter().filter(|(_, explanation)| !explanation.example_is_prose) {
        let settings = explanation
            .example
            .lines()
            .filter(|line| line.starts_with("controller ") || line.starts_with("size "));
        let outcome = check(
            &explanation.example,
            &settings.map(|line| line.replace(' ', "=")).collect::<Vec<_>>().join(" "),
        );
        assert_eq!(outcome.rules(), [rule.name()], "{:#?}", outcome.findings);
    }
}

#[test]
fn the_rules_page_is_in_step() {
    let page = include_str!("../../docs/rules.md");
    assert!(
        page.contains(&markdown(None).unwrap()),
        "paste the output of `lcdscope explain --format markdown` into docs/rules.md"
    );
}

#[test]
fn allow_and_deny_change_severities() {
    let script = "init; clear; wait 2ms; text \"Hi\"; command 0xA8";
    let severities = |words| {
        check(script, words)
            .findings
            .iter()
            .map(|finding| format!("{} {}", finding.severity, finding.rule))
            .collect::<Vec<_>>()
    };
    assert_eq!(severities("deny=invalid-address"), ["error invalid-address", "warning busy-margin"]);
    assert_eq!(severities("deny=warnings allow=busy-margin"), ["error invalid-address", "note busy-margin"]);
}
