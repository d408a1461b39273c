//! Public bug reports get their cause first, and their fixed versions get silence.

use serde::Deserialize;

use super::*;

#[derive(Deserialize)]
struct Reports {
    report: Vec<Report>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Report {
    source: String,
    symptom: String,
    script: String,
    broken: String,
    fixed: String,
    #[serde(default)]
    options: String,
    rule: Option<String>,
    expect: Option<String>,
}

#[test]
fn the_cause_comes_first_and_the_fix_is_silent() {
    let reports: Reports = toml::from_str(include_str!("reports.toml")).unwrap();
    for report in reports.report {
        let rules = |part: &str| {
            let script = report.script.replace("{}", part);
            match &report.expect {
                Some(text) => expecting(text, &script, &report.options).rules(),
                None => check(&script, &report.options).rules(),
            }
        };
        let name = format!("{} ({})", report.symptom, report.source);
        match &report.rule {
            Some(rule) => assert_eq!(rules(&report.broken).first(), Some(&rule.as_str()), "{name}"),
            None => assert!(rules(&report.broken).contains(&"missing-text"), "{name}"),
        }
        assert_eq!(rules(&report.fixed), [""; 0], "{name}");
    }
}
