//! `--allow` and `--deny`: the severity that the user wants for each rule.

use crate::rules::{Rule, Severity};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Denial {
    Warnings,
    Rule(&'static Rule),
}

#[derive(Debug, Clone, Default)]
pub struct Policy {
    pub allow: Vec<&'static Rule>,
    pub deny: Vec<Denial>,
}

impl Policy {
    /// Also undoes an earlier denial of the rule.
    pub fn allow(&mut self, rule: &'static Rule) {
        self.deny.retain(|denial| *denial != Denial::Rule(rule));
        self.allow.push(rule);
    }

    pub fn denies_by_name(&self, rule: &'static Rule) -> bool {
        self.deny.contains(&Denial::Rule(rule))
    }

    pub fn severity(&self, rule: &'static Rule, usual: Severity) -> Severity {
        if self.denies_by_name(rule) {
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
