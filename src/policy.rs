//! `--allow` and `--deny`: the severity that the user wants for each rule.

use std::str::FromStr;

use crate::error::{Error, Result};
use crate::rule::{Rule, Severity};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Denial {
    Warnings,
    Rule(Rule),
}

impl FromStr for Denial {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("warnings") {
            Ok(Self::Warnings)
        } else {
            text.parse().map(Self::Rule)
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Policy {
    pub allow: Vec<Rule>,
    pub deny: Vec<Denial>,
}

impl Policy {
    /// Also undoes an earlier denial of the rule.
    pub fn allow(&mut self, rule: Rule) {
        self.deny.retain(|denial| *denial != Denial::Rule(rule));
        self.allow.push(rule);
    }

    pub fn severity(&self, rule: Rule, usual: Severity) -> Severity {
        if self.deny.contains(&Denial::Rule(rule)) {
            Severity::Error
        } else if self.allow.contains(&rule) {
            Severity::Note
        } else if usual == Severity::Warning && self.deny.contains(&Denial::Warnings) {
            Severity::Error
        } else {
            usual
        }
    }
}
