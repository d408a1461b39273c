//! Collects occurrences into findings. Repeats of one fault are counted, and only the first is put into
//! words. An occurrence that a reported fault explains is folded into that one.

use std::collections::{BTreeMap, VecDeque};

use super::causes::{Episodes, Restarts};
use super::finding::{Draft, Finding, Mark, Repeats, Words};
use super::kind::Kind;
use super::policy::Policy;
use super::rule::{Cause, Link, Reach, Rule, Severity, Weight};
use super::start_waits::StartWaits;
use crate::units::{Span, Time};

/// How long an occurrence waits for a cause that shows after it: the most that any link reaches later.
const LOOKAHEAD: Span = Link::ONE_LINE;
/// A simulation can crowd any number of occurrences into that time. This is more than a real bus can.
const MOST_UNDECIDED: usize = 20_000;

#[derive(Debug, Clone, Default)]
pub struct Findings {
    policy: Policy,
    faults: Vec<Record>,
    restarts: Restarts,
    undecided: VecDeque<Undecided>,
    /// The causes and restarts up to here are known.
    now: Time,
    /// Every occurrence, if someone is listening.
    pub listed: Option<Vec<Draft>>,
    /// What the datasheet forbids and working drivers do without harm, a sentence each.
    pub remarks: Vec<String>,
    /// A fault that the wires can neither prove nor rule out.
    pub doubt: Option<String>,
    pub start_waits: StartWaits,
}

/// All that is known of one kind of fault under one rule.
#[derive(Debug, Clone)]
struct Record {
    first: Draft,
    /// After `--allow` and `--deny`.
    severity: Severity,
    all: Repeats,
    episodes: Episodes,
    /// The occurrences that nothing explains.
    reported: Option<Finding>,
    /// The others: the index of each cause, and how many it explains.
    folded: BTreeMap<usize, u64>,
}

#[derive(Debug, Clone)]
struct Undecided {
    index: usize,
    draft: Draft,
    /// Not needed once the fault has a finding.
    words: Option<Words>,
}

impl Record {
    /// An allowed fault explains nothing, and a warning cannot hide what the user has made an error.
    fn may_hide(&self, effect: &Self) -> bool {
        match self.severity {
            Severity::Error => true,
            Severity::Warning => effect.severity >= effect.first.usual_severity,
            Severity::Note => false,
        }
    }

    fn is(&self, cause: Cause, effect: &Draft) -> bool {
        match cause {
            Cause::Rule(rule) => self.first.rule == rule,
            Cause::SameKind(rule) | Cause::WorseForm(rule) => {
                self.first.rule == rule && self.first.kind == effect.kind
            }
            Cause::Any(harm) => self.first.harms.contains(&harm),
        }
    }
}

impl Findings {
    pub fn new(policy: Policy, lists_occurrences: bool) -> Self {
        Self { policy, now: Time::LONG_AGO, listed: lists_occurrences.then(Vec::new), ..Self::default() }
    }

    pub fn add(&mut self, draft: Draft, describe: impl FnOnce() -> Words) {
        if let Some(listed) = &mut self.listed {
            listed.push(draft);
        }
        self.add_unlisted(draft, describe);
    }

    pub fn add_unlisted(&mut self, draft: Draft, describe: impl FnOnce() -> Words) {
        let index = self.note(draft);
        if draft.repeats.last <= self.now && self.fold(index, &draft) {
            return;
        }
        let words = self.faults[index].reported.is_none().then(describe);
        if draft.follows.iter().any(|Link(_, reach)| matches!(reach, Reach::Near { .. })) {
            self.undecided.push_back(Undecided { index, draft, words });
            self.decide_old();
        } else {
            self.report(index, &draft, words);
        }
    }

    pub fn remark(&mut self, sentence: &str) {
        if !self.remarks.iter().any(|known| known == sentence) {
            self.remarks.push(sentence.to_owned());
        }
    }

    /// The first is kept, so that many supply cycles do not each add one.
    pub fn doubt(&mut self, sentence: String) {
        self.doubt.get_or_insert(sentence);
    }

    fn index_of(&self, draft: &Draft) -> Option<usize> {
        self.faults.iter().position(|fault| fault.first.rule == draft.rule && fault.first.kind == draft.kind)
    }

    fn note(&mut self, draft: Draft) -> usize {
        let index = self.index_of(&draft).unwrap_or_else(|| {
            self.faults.push(Record {
                first: draft,
                severity: self.policy.severity(draft.rule, draft.usual_severity),
                all: Repeats { count: 0, ..draft.repeats },
                episodes: Episodes::default(),
                reported: None,
                folded: BTreeMap::new(),
            });
            self.faults.len() - 1
        });
        self.faults[index].all.join(draft.repeats);
        self.faults[index].episodes.add(draft.repeats);
        index
    }

    /// The controller is powered or initialised.
    pub fn restart(&mut self, time: Time) {
        self.restarts.add(time);
    }

    #[inline]
    pub fn advance(&mut self, now: Time) {
        self.now = now;
        if !self.undecided.is_empty() {
            self.decide_old();
        }
    }

    fn decide_old(&mut self) {
        while let Some(oldest) = self.undecided.front()
            && (oldest.draft.repeats.last + LOOKAHEAD < self.now || self.undecided.len() > MOST_UNDECIDED)
        {
            self.decide_oldest();
        }
    }

    fn decide_oldest(&mut self) {
        if let Some(Undecided { index, draft, words }) = self.undecided.pop_front()
            && !self.fold(index, &draft)
        {
            self.report(index, &draft, words);
        }
    }

    /// Repeats fold together, and only if the first and the last of them are explained.
    fn nearby_cause(&self, index: usize, draft: &Draft) -> Option<usize> {
        draft.follows.iter().find_map(|&Link(cause, reach)| {
            let Reach::Near { earlier, later } = reach else { return None };
            let is_lesser_form =
                matches!(cause, Cause::WorseForm(_)) && !self.policy.denies_by_name(draft.rule);
            (0..self.faults.len()).find(|&at| {
                let other = &self.faults[at];
                let reaches = |time| other.episodes.reach(time, earlier, later, &self.restarts);
                other.is(cause, draft)
                    && (is_lesser_form || other.may_hide(&self.faults[index]))
                    && reaches(draft.repeats.first)
                    && reaches(draft.repeats.last)
                    && !self.is_hidden_by_a_warning(at, draft.repeats)
            })
        })
    }

    /// Such a fault cannot stand in for others, or a chain of errors could end with none reported.
    fn is_hidden_by_a_warning(&self, index: usize, around: Repeats) -> bool {
        let cause = self.nearby_cause(index, &Draft { repeats: around, ..self.faults[index].first });
        cause.is_some_and(|cause| self.faults[cause].severity != Severity::Error)
    }

    fn fold(&mut self, index: usize, draft: &Draft) -> bool {
        let Some(cause) = self.nearby_cause(index, draft) else { return false };
        *self.faults[index].folded.entry(cause).or_default() += draft.repeats.count;
        true
    }

    fn report(&mut self, index: usize, draft: &Draft, words: Option<Words>) {
        let fault = &mut self.faults[index];
        if let Some(finding) = &mut fault.reported {
            finding.add_occurrences(draft.repeats.count, &[draft.repeats.first]);
        } else if let Some(Words { message, help, quoted }) = words {
            fault.reported = Some(Finding {
                display: 0,
                rule: draft.rule,
                severity: fault.severity,
                weight: Weight::ChangesTheScreen,
                kind: draft.kind,
                harms: draft.harms,
                count: draft.repeats.count,
                time: draft.repeats.first,
                times: vec![draft.repeats.first],
                message,
                help,
                effect: None,
                measured: draft.measured,
                quoted,
                explains: Vec::new(),
            });
        }
    }

    /// A listed occurrence with its severity and, if it has one so far, its cause.
    pub fn mark(&self, draft: &Draft) -> Mark {
        let cause = self.index_of(draft).and_then(|index| self.nearby_cause(index, draft));
        Mark {
            rule: draft.rule,
            time: draft.time(),
            severity: self.policy.severity(draft.rule, draft.usual_severity),
            measured: draft.measured,
            cause: cause.map(|index| self.faults[index].first.rule),
        }
    }

    /// The occurrences of the rule's commonest fault, folded or not.
    pub fn occurrences(&self, rule: &Rule) -> Option<Repeats> {
        let of_rule = self.faults.iter().filter(|fault| fault.first.rule == rule);
        of_rule.map(|fault| fault.all).min_by_key(|all| (std::cmp::Reverse(all.count), all.first))
    }

    /// The occurrences of one kind of fault, folded or not.
    pub fn occurrences_of(&self, rule: &Rule, kind: Kind) -> Option<Repeats> {
        let mut faults = self.faults.iter();
        faults.find(|fault| fault.first.rule == rule && fault.first.kind == kind).map(|fault| fault.all)
    }

    fn whole_capture_cause(&self, effect: &Record) -> Option<usize> {
        let mut links =
            effect.first.follows.iter().filter(|Link(_, reach)| matches!(reach, Reach::WholeCapture));
        links.find_map(|&Link(cause, _)| {
            let explains = |other: &Record| {
                other.is(cause, &effect.first) && other.may_hide(effect) && !std::ptr::eq(other, effect)
            };
            self.faults.iter().position(|other| other.reported.is_some() && explains(other))
        })
    }

    /// The reported fault at the end of a chain of causes.
    fn root_of(&self, index: usize) -> Option<usize> {
        let causes = std::iter::successors(Some(index), |&at| self.faults[at].folded.keys().next().copied());
        causes.take(self.faults.len()).find(|&at| self.faults[at].reported.is_some())
    }

    /// Decides what is still open, and gives the findings in no particular order.
    pub fn conclude(mut self) -> Vec<Finding> {
        while !self.undecided.is_empty() {
            self.decide_oldest();
        }
        // The faults of the whole capture were added last. One that is folded itself must explain nothing.
        for index in (0..self.faults.len()).rev() {
            if let Some(cause) = self.whole_capture_cause(&self.faults[index])
                && let Some(finding) = self.faults[index].reported.take()
            {
                *self.faults[index].folded.entry(cause).or_default() += finding.count;
            }
        }
        let mut explained: BTreeMap<usize, Vec<(&'static Rule, u64)>> = BTreeMap::new();
        for fault in &self.faults {
            for (root, count) in
                fault.folded.iter().filter_map(|(&cause, &count)| Some((self.root_of(cause)?, count)))
            {
                let effects = explained.entry(root).or_default();
                match effects.iter_mut().find(|(rule, _)| *rule == fault.first.rule) {
                    Some((_, total)) => *total += count,
                    None => effects.push((fault.first.rule, count)),
                }
            }
        }
        let finish = |(index, fault): (usize, Record)| {
            Some(Finding { explains: explained.remove(&index).unwrap_or_default(), ..fault.reported? })
        };
        self.faults.into_iter().enumerate().filter_map(finish).collect()
    }
}
