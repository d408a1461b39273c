//! Collects findings. Repeats of one fault are counted, and only the first is put into words.

use crate::policy::Policy;
use crate::rule::{Rule, Severity};
use crate::units::{Span, Time};

/// Something wrong in a capture: what was seen, when it first happened, how often, and what to change.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    pub(crate) rule: Rule,
    /// Tells apart different faults under one rule.
    pub(crate) kind: u8,
    pub(crate) severity: Severity,
    pub(crate) count: u64,
    pub(crate) time: Time,
    pub(crate) message: String,
    pub(crate) help: String,
    pub(crate) measured: Option<Measured>,
}

/// An interval and the limit that it breaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Measured {
    pub from: Time,
    pub to: Time,
    pub limit: Span,
}

/// One occurrence, for listing beside the instruction that it belongs to.
#[derive(Debug, Clone, Copy)]
pub struct Mark {
    pub time: Time,
    pub rule: Rule,
    pub measured: Option<Measured>,
}

/// An occurrence on its way to `Findings::add`.
#[derive(Clone, Copy)]
pub struct Draft {
    mark: Mark,
    kind: u8,
    count: u64,
    severity: Severity,
}

impl Draft {
    pub const fn new(rule: Rule, time: Time) -> Self {
        Self { mark: Mark { time, rule, measured: None }, kind: 0, count: 1, severity: rule.severity() }
    }

    pub const fn kind(self, kind: u8) -> Self {
        Self { kind, ..self }
    }

    pub const fn times(self, count: u64) -> Self {
        Self { count, ..self }
    }

    pub const fn severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    pub const fn measured(mut self, from: Time, to: Time, limit: Span) -> Self {
        self.mark.measured = Some(Measured { from, to, limit });
        self
    }
}

#[derive(Debug, Clone, Default)]
pub struct Findings {
    list: Vec<Finding>,
    /// Every occurrence, if someone is listening.
    pub marks: Option<Vec<Mark>>,
}

impl Findings {
    /// `describe` gives the message and the help.
    pub fn add(&mut self, draft: Draft, describe: impl FnOnce() -> (String, String)) {
        let Draft { mark: mark @ Mark { time, rule, measured }, kind, count, severity } = draft;
        if let Some(marks) = &mut self.marks {
            marks.push(mark);
        }
        match self.list.iter_mut().find(|known| (known.rule, known.kind) == (rule, kind)) {
            Some(known) => known.count += count,
            None => {
                let (message, help) = describe();
                self.list.push(Finding { rule, kind, severity, count, time, message, help, measured });
            }
        }
    }

    pub fn first(&self, rule: Rule) -> Option<&Finding> {
        self.list.iter().filter(|finding| finding.rule == rule).min_by_key(|finding| finding.time)
    }

    pub fn has(&self, rule: Rule, kind: u8) -> bool {
        self.list.iter().any(|finding| (finding.rule, finding.kind) == (rule, kind))
    }

    /// Drops findings that only follow from another.
    pub fn fold(&mut self, follows: impl Fn(&Finding) -> bool) {
        self.list.retain(|finding| !follows(finding));
    }

    /// Errors first, then by time.
    pub fn into_sorted(mut self, policy: &Policy) -> Vec<Finding> {
        self.list
            .iter_mut()
            .for_each(|finding| finding.severity = policy.severity(finding.rule, finding.severity));
        self.list.sort_by_key(|finding| (finding.severity, finding.time, finding.rule));
        self.list
    }
}

impl Finding {
    /// The rule's name, such as `busy-write`. `lcdscope explain` describes each.
    pub fn rule(&self) -> &'static str {
        self.rule.name()
    }

    /// The severity, after any `allow` or `deny` option.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// How often it happens.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// When it first happens, in nanoseconds on the capture's own time axis.
    pub fn time_ns(&self) -> f64 {
        self.time.ns()
    }

    /// What was seen the first time.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to change.
    pub fn help(&self) -> &str {
        &self.help
    }
}
