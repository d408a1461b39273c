//! A finding, and the occurrences that it is made of.

use std::fmt;

use super::kind::Kind;
use super::rule::{Harm, Link, Rule, Severity, Weight};
use crate::pin::Role;
use crate::units::{Span, Time};

/// More than anybody looks up by hand.
const MOST_TIMES: usize = 100;

/// Something wrong in a capture: what was seen, when it first happened, how often, and what to change.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    pub(crate) display: usize,
    pub(crate) rule: &'static Rule,
    pub(crate) severity: Severity,
    pub(crate) weight: Weight,
    /// Which of the rule's faults it is.
    pub(crate) kind: Kind,
    pub(crate) harms: &'static [Harm],
    pub(crate) count: u64,
    pub(crate) time: Time,
    /// Of the first occurrences, up to `MOST_TIMES`.
    pub(crate) times: Vec<Time>,
    pub(crate) message: String,
    pub(crate) help: String,
    /// What it does to the final screen, if that has been worked out.
    pub(crate) effect: Option<String>,
    pub(crate) measured: Option<Measured>,
    pub(crate) quoted: Option<Quoted>,
    /// The occurrences of other rules that are folded into it.
    pub(crate) explains: Vec<(&'static Rule, u64)>,
}

impl Finding {
    /// The rule's name, such as `busy-write`. `lcdscope explain` describes each.
    pub fn rule(&self) -> &'static str {
        self.rule.name
    }

    /// The severity, after any `allow` or `deny` option.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The index of the display that it is about.
    pub fn display(&self) -> usize {
        self.display
    }

    /// How often it happens.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// When it first happens, in nanoseconds on the capture's own time axis.
    pub fn time_ns(&self) -> f64 {
        self.time.ns()
    }

    /// When it happens, for up to 100 of its first occurrences. A limit of the bus that is broken again and
    /// again has fewer.
    pub fn times_ns(&self) -> impl Iterator<Item = f64> + '_ {
        self.times.iter().map(|time| time.ns())
    }

    /// What was seen the first time.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to change.
    pub fn help(&self) -> &str {
        &self.help
    }

    /// What the fault does to the screen, for faults that lose or garble writes.
    pub fn effect(&self) -> Option<&str> {
        self.effect.as_deref()
    }

    /// The rules whose occurrences this fault has caused, and which are not reported apart, with their
    /// counts.
    pub fn explains(&self) -> impl Iterator<Item = (&'static str, u64)> + '_ {
        self.explains.iter().map(|&(rule, count)| (rule.name, count))
    }
}

impl Finding {
    /// What changes the screen comes first, whatever its severity, and what the user has allowed last.
    pub(crate) fn rank(&self) -> (bool, Weight, Severity, Weight, Time) {
        let is_allowed = self.severity == Severity::Note;
        (is_allowed, self.weight.min(Weight::Symptom), self.severity, self.weight, self.time)
    }

    pub(in crate::rules) fn add_occurrences(&mut self, count: u64, times: &[Time]) {
        self.count += count;
        for &time in times {
            if self.times.len() < MOST_TIMES || Some(&time) < self.times.last() {
                if let Err(at) = self.times.binary_search(&time) {
                    self.times.insert(at, time);
                }
                self.times.truncate(MOST_TIMES);
            }
        }
    }

    /// Because of it, text that the firmware sends may be missing from the decoded bytes.
    #[cfg(feature = "reports")]
    pub(crate) fn may_hide_text(&self) -> bool {
        self.harms.iter().any(|&harm| harm != Harm::LeavesUninitialised)
    }

    /// Renaming the channels changes it, so it is no part of what the firmware does.
    #[cfg(feature = "cli")]
    pub(crate) fn is_about_names(&self) -> bool {
        self.kind == Kind::Names
    }

    #[cfg(feature = "reports")]
    pub(crate) fn is_only_a_margin(&self) -> bool {
        self.weight == Weight::Margin && self.severity != Severity::Error
    }
}

/// An interval and the limit that it breaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Measured {
    pub from: Time,
    pub to: Time,
    pub limit: Span,
}

/// Where the worst value is, for a message that quotes this and not the first occurrence.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quoted {
    Wait(Measured),
    /// A supply that is given and not recorded has no time.
    Level(Role, Option<Time>),
}

#[derive(Debug, Clone)]
pub struct Words {
    pub message: String,
    pub help: String,
    pub quoted: Option<Quoted>,
}

impl Words {
    pub fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { message: message.into(), help: help.into(), quoted: None }
    }

    pub fn quoting(self, quoted: Quoted) -> Self {
        Self { quoted: Some(quoted), ..self }
    }
}

/// One occurrence, for listing beside the instruction that it belongs to.
#[derive(Debug, Clone, Copy)]
pub struct Mark {
    pub rule: &'static Rule,
    #[cfg_attr(not(feature = "reports"), expect(dead_code))]
    pub time: Time,
    pub severity: Severity,
    pub measured: Option<Measured>,
    /// The fault that explains it, if that is known by then.
    pub cause: Option<&'static Rule>,
}

/// The rule, with its interval and its cause if it has them.
impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.rule)?;
        if let Some(Measured { from, to, limit }) = self.measured {
            write!(f, ": {}, limit {limit}", to - from)?;
        }
        self.cause.map_or(Ok(()), |cause| write!(f, " (follows from {cause})"))
    }
}

/// When something happens first and last, and how often.
#[derive(Debug, Clone, Copy)]
pub struct Repeats {
    pub first: Time,
    pub last: Time,
    pub count: u64,
}

impl Repeats {
    pub const fn once(time: Time) -> Self {
        Self { first: time, last: time, count: 1 }
    }

    /// Adds one to a count that may not have begun.
    pub fn count_in(repeats: &mut Option<Self>, time: Time) {
        repeats.get_or_insert(Self { count: 0, ..Self::once(time) }).join(Self::once(time));
    }

    #[inline]
    pub fn join(&mut self, other: Self) {
        (self.first, self.last) = (self.first.min(other.first), self.last.max(other.last));
        self.count += other.count;
    }
}

/// An occurrence, or several that are judged together, on its way to `Findings::add`.
#[derive(Debug, Clone, Copy)]
pub struct Draft {
    pub(super) rule: &'static Rule,
    pub(super) kind: Kind,
    pub(super) repeats: Repeats,
    pub(super) measured: Option<Measured>,
    pub(super) usual_severity: Severity,
    pub(super) harms: &'static [Harm],
    pub(super) follows: &'static [Link],
}

impl Draft {
    pub const fn new(rule: &'static Rule, time: Time) -> Self {
        Self::repeated(rule, Repeats::once(time))
    }

    pub const fn repeated(rule: &'static Rule, repeats: Repeats) -> Self {
        Self {
            rule,
            kind: Kind::Usual,
            repeats,
            measured: None,
            usual_severity: rule.severity,
            harms: &[],
            follows: rule.follows,
        }
    }

    pub const fn time(&self) -> Time {
        self.repeats.first
    }

    pub const fn kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    pub const fn severity(self, usual_severity: Severity) -> Self {
        Self { usual_severity, ..self }
    }

    pub const fn measured(self, from: Time, to: Time, limit: Span) -> Self {
        Self { measured: Some(Measured { from, to, limit }), ..self }
    }

    pub const fn harms(self, harms: &'static [Harm]) -> Self {
        Self { harms, ..self }
    }

    /// In place of the rule's usual causes.
    pub const fn follows(self, follows: &'static [Link]) -> Self {
        Self { follows, ..self }
    }
}
