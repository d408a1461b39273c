//! When faults happened, and whether one is near enough to explain another.

use std::collections::VecDeque;

use super::finding::Repeats;
use crate::units::{Span, Time};

/// Older ones are forgotten and then explain nothing, which can only leave more to report.
const MOST_KEPT: usize = 4096;
/// Occurrences this close count as one unbroken episode. No reach is shorter.
pub const EPISODE_GAP: Span = Span::from_ms(1);

/// The power-ons and initialisations, across which one fault cannot cause another.
#[derive(Debug, Clone, Default)]
pub struct Restarts {
    times: VecDeque<Time>,
    /// The latest that no longer fits in `times`.
    forgotten: Option<Time>,
}

impl Restarts {
    pub fn add(&mut self, time: Time) {
        if self.times.back().is_none_or(|&last| last < time) {
            self.times.push_back(time);
        }
        if self.times.len() > MOST_KEPT {
            self.forgotten = self.times.pop_front();
        }
    }

    fn any_between(&self, from: Time, to: Time) -> bool {
        // Nearly every question is about the time after the latest restart, which needs no search.
        let next = || self.times.get(self.times.partition_point(|&time| time <= from));
        let is_known =
            self.times.back().is_some_and(|&last| last > from) && next().is_some_and(|&time| time <= to);
        is_known || self.forgotten.is_some_and(|time| time > from)
    }
}

/// The episodes of one fault, in order.
#[derive(Debug, Clone, Default)]
pub struct Episodes(VecDeque<Repeats>);

impl Episodes {
    pub fn add(&mut self, repeats: Repeats) {
        match self.0.back_mut() {
            Some(latest) if repeats.first - latest.last <= EPISODE_GAP => latest.join(repeats),
            _ => self.0.push_back(repeats),
        }
        if self.0.len() > MOST_KEPT {
            self.0.pop_front();
        }
    }

    /// Whether the fault happened at most so much earlier or later than `time`, with no restart between.
    pub fn reach(&self, time: Time, earlier: Span, later: Span, restarts: &Restarts) -> bool {
        let is_near = |from: Time, to: Time, most: Span| to - from <= most && !restarts.any_between(from, to);
        let begun = match self.0.back() {
            Some(latest) if latest.first <= time => self.0.len(),
            _ => self.0.partition_point(|episode| episode.first <= time),
        };
        let before = begun.checked_sub(1).map(|index| self.0[index]);
        before.is_some_and(|episode| is_near(episode.last.min(time), time, earlier))
            || self.0.get(begun).is_some_and(|episode| is_near(time, episode.first, later))
    }
}
