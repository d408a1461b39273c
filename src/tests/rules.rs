//! Each rule's example raises that rule, and the rules page says what `explain` says.

use super::*;
use crate::rules::{Example, all_rules};
use crate::terminal::rules::markdown;

#[test]
fn every_example_raises_its_rule_and_no_other() {
    for rule in all_rules() {
        let Example::Script(lines) = rule.example else { continue };
        let settings =
            lines.iter().filter(|line| line.starts_with("controller ") || line.starts_with("size "));
        let words: Vec<String> = settings.map(|line| line.replace(' ', "=")).collect();
        let outcome = check(&rule.example.text(), &words.join(" "));
        assert_eq!(outcome.rules(), [rule.name], "{:#?}", outcome.findings);
    }
}

#[test]
fn the_table_of_rules_has_a_row_for_each() {
    let table = markdown(None);
    assert!(all_rules().iter().all(|rule| table.contains(&format!("| `{rule}` | {} |", rule.severity))));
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
