//! A pass over the whole capture, for the timeline and to know where an excerpt should start and end.

use std::collections::{BTreeMap, BTreeSet};

use super::selection::{Budget, Index, OwnChanges};
use crate::analysis::{FinishedScreens, Observer};
use crate::capture::Sample;
use crate::emulator::{Action, Display};
use crate::engine::{Change, Listener, Operation, Outcome, VISIBLE_PAUSE, Wants};
use crate::rules::Measured;
use crate::units::Time;

/// Of the timeline: about one for each pixel of a wide window.
pub const COLUMNS: usize = 1000;

/// Together these keep a report under 4 MB. A focus holds a minute of a display that is redrawn twice a second.
const STEPS: Budget = Budget { head: 4000, tail: 1000, around: 24, around_focus: 2000 };
const SAMPLES: Budget = Budget { head: 70_000, tail: 20_000, around: 500, around_focus: 60_000 };

/// A rule's name and the time of one of its occurrences.
type Occurrence = (&'static str, Time);

/// How an occurrence is listed beside its operation.
#[derive(Clone, Copy)]
pub struct Listed {
    pub step: Time,
    pub measured: Option<Measured>,
}

pub struct Survey {
    capture: (Time, Time),
    wants_histograms: bool,
    changes: OwnChanges,
    /// A step is an operation, or a change without a transfer.
    pub steps: Index,
    pub samples: Index,
    /// Those that were sent, and those that are shown.
    screens: [(FinishedScreens, Vec<Time>); 2],
    /// For the occurrences that the findings name.
    pub listed: BTreeMap<Occurrence, Option<Listed>>,
    /// The columns in which each rule is broken.
    pub columns: BTreeMap<&'static str, BTreeSet<usize>>,
}

impl Survey {
    pub fn new(outcome: &Outcome, capture: (Time, Time), wants_histograms: bool) -> Self {
        let mut survey = Self {
            capture,
            wants_histograms,
            changes: OwnChanges::new(&outcome.setup),
            steps: Index::new(STEPS),
            samples: Index::new(SAMPLES),
            screens: [(); 2].map(|()| (FinishedScreens::new(Some(VISIBLE_PAUSE)), Vec::new())),
            listed: BTreeMap::new(),
            columns: BTreeMap::new(),
        };
        for finding in &outcome.findings {
            for &time in finding.times.iter().chain([&finding.time]) {
                survey.listed.insert((finding.rule.name, time), None);
                survey.note_column((finding.rule.name, time));
            }
        }
        survey
    }

    pub fn column(&self, time: Time) -> usize {
        let (start, end) = self.capture;
        (((time - start).ns() / (end - start).ns() * COLUMNS as f64) as usize).min(COLUMNS - 1)
    }

    fn note_column(&mut self, (rule, time): Occurrence) {
        let column = self.column(time);
        self.columns.entry(rule).or_default().insert(column);
    }

    /// When each screen is finished, as `screen --history` has it: as sent, and as shown.
    pub fn take_screen_times(&mut self) -> [Vec<Time>; 2] {
        self.screens.each_mut().map(|(screens, times)| {
            times.extend(std::mem::replace(screens, FinishedScreens::new(None)).last().map(|(time, _)| time));
            std::mem::take(times)
        })
    }

    fn follow_screens(&mut self, time: Time, sent: &Display, shown: &Display, is_write: bool) {
        let as_sent = sent.screen();
        let as_shown = if std::ptr::eq(sent, shown) { as_sent.clone() } else { shown.screen() };
        for ((screens, times), screen) in self.screens.iter_mut().zip([as_sent, as_shown.into_seen()]) {
            times.extend(screens.observe(time, screen, is_write).map(|(time, _)| time));
        }
    }
}

impl Observer for Survey {
    fn wants(&self) -> Wants {
        Wants { histograms: self.wants_histograms, ..Wants::OPERATIONS }
    }

    fn samples(&mut self, samples: &[Sample]) {
        self.changes.among(samples).for_each(|sample| self.samples.add(sample.time));
    }
}

impl Listener for Survey {
    fn operation(&mut self, operation: &Operation) {
        let step = operation.transfer.end;
        self.steps.add(step);
        if operation.may_change_the_screen() {
            let is_write = matches!(operation.action, Action::Write(_));
            self.follow_screens(step, operation.display, operation.shown, is_write);
        }
        for mark in operation.marks {
            self.note_column((mark.rule.name, mark.time));
            if let Some(listed) = self.listed.get_mut(&(mark.rule.name, mark.time)) {
                listed.get_or_insert(Listed { step, measured: mark.measured });
            }
        }
    }

    fn display_changes(&mut self, time: Time, _: Change, sent: &Display, shown: &Display) {
        self.steps.add(time);
        self.follow_screens(time, sent, shown, false);
    }
}
