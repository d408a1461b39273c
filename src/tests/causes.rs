//! An occurrence folds only into a cause that is near, since the last start, and still reported.

use super::*;
use crate::rules::Severity;

const LOST_STROBE: &str =
    "goto 1 1; text \"Flow \"; fault drop-strobe; text \"12 l/min\"; goto 2 1; text \"ok\"";
const FAST_I2C: &str = "bus i2c; init; set i2c-low 1350ns; set i2c-high 650ns; text \"Hello\"";

fn severities(script: &str, words: &str) -> Vec<String> {
    check(script, words)
        .findings
        .iter()
        .map(|finding| format!("{} {}", finding.severity, finding.rule))
        .collect()
}

#[test]
fn a_glitch_explains_only_a_slip_that_is_near_and_in_the_same_start() {
    let after_glitch =
        |between: &str| check(&format!("init; text \"Up\"; fault glitch; {between}; {LOST_STROBE}"), "");
    let near = after_glitch("text \"!\"");
    assert_eq!(
        (near.rules(), near.findings[0].explains().collect()),
        (vec!["glitch"], vec![("nibble-desync", 1)])
    );
    for between in ["text \"!\"; wait 1s", "init", "power-on; init"] {
        assert_eq!(after_glitch(between).rules(), ["glitch", "nibble-desync"], "{between}");
    }
}

#[test]
fn an_allowed_fault_hides_nothing() {
    let script = format!("init; text \"Up\"; fault glitch; {LOST_STROBE}");
    assert_eq!(severities(&script, "allow=glitch"), ["error nibble-desync", "note glitch"]);
    assert_eq!(
        severities(FAST_I2C, "allow=i2c-clock-rate deny=busy-write"),
        ["error busy-write", "note i2c-clock-rate"]
    );
    assert!(
        check("fault swap d4 d7; init; text \"Pump 3 running\"", "allow=swapped-lines").findings.len() > 1
    );
}

#[test]
fn allowing_a_lost_write_allows_the_thin_margin_of_the_same_wait() {
    let script = "init; clear; wait 1.4ms; text \"Temp\"";
    assert_eq!(severities(script, "allow=busy-write deny=warnings"), ["note busy-write"]);
    assert_eq!(
        severities(script, "allow=busy-write deny=busy-margin"),
        ["error busy-margin", "note busy-write"]
    );
    let later = format!("{script}; wait 50ms; clear; wait 2ms; text \"Fan\"");
    assert_eq!(severities(&later, "allow=busy-write"), ["warning busy-margin", "note busy-write"]);
}

#[test]
fn a_warning_does_not_hide_a_denied_rule() {
    let script = "power-on; text \"No init here\"";
    assert_eq!(severities(script, ""), ["warning init-missing"]);
    assert_eq!(severities(script, "deny=display-off"), ["error display-off", "warning init-missing"]);
}

#[test]
fn only_the_explained_occurrences_of_a_rule_fold() {
    let script = "bus i2c; init; text \"Hello there\"; fault nack; text \"!\"; command 0xA8; wait 1s; \
        command 0xA9 0xAA";
    let outcome = check(script, "");
    assert_eq!(outcome.rules(), ["i2c-nack", "invalid-address"]);
    assert_eq!(outcome.findings[0].explains().collect::<Vec<_>>(), [("invalid-address", 1)]);
    assert!(outcome.findings[1].count == 2 && outcome.findings[1].message.contains("0x29"));
}

#[test]
fn a_fast_clock_does_not_explain_a_wait_that_a_legal_one_would_miss_too() {
    let outcome = check(&format!("{FAST_I2C}; clear; wait 100us; text \"World\""), "");
    assert_eq!((outcome.rules(), outcome.count(Severity::Error)), (vec!["busy-write", "i2c-clock-rate"], 2));
}

#[test]
fn a_wiring_fault_explains_the_whole_capture() {
    let cycle = "init; text \"Pump 3 running\"; wait 2s";
    let outcome = check(&format!("fault swap d4 d7; {cycle}; {cycle}"), "");
    assert_eq!(outcome.rules(), ["swapped-lines"]);
    assert!(outcome.findings[0].explains().count() > 0);
}
