//! Chooses which items of a long sequence to keep: its start, its end, and the surroundings of some moments.

use std::ops::Range;

use crate::capture::Sample;
use crate::pin::PinMap;
use crate::setup::{Detail, Setup};
use crate::units::Time;

/// How many items to keep.
#[derive(Clone, Copy)]
pub struct Budget {
    pub head: u64,
    pub tail: u64,
    /// Either side of a moment.
    pub around: u64,
    /// Either side of the moment that a user has asked for.
    pub around_focus: u64,
}

/// The time of every `around`th item.
pub struct Index {
    budget: Budget,
    times: Vec<Time>,
    pub count: u64,
}

impl Index {
    pub const fn new(budget: Budget) -> Self {
        Self { budget, times: Vec::new(), count: 0 }
    }

    pub fn add(&mut self, time: Time) {
        if self.count.is_multiple_of(self.budget.around) {
            self.times.push(time);
        }
        self.count += 1;
    }

    pub fn select(&self, moments: &[Time], focus: Option<Time>) -> Selection {
        let Budget { head, tail, around, around_focus } = self.budget;
        let surroundings = |moment: Time, reach: u64| {
            let after = self.times.partition_point(|&time| time <= moment) as u64 * around;
            after.saturating_sub(around + reach)..after + reach
        };
        let mut ranges = vec![0..head, self.count.saturating_sub(tail)..self.count];
        ranges.extend(moments.iter().map(|&moment| surroundings(moment, around)));
        ranges.extend(focus.map(|moment| surroundings(moment, around_focus)));
        ranges.sort_by_key(|range| std::cmp::Reverse(range.start));
        Selection { ranges, seen: 0, left_out: 0 }
    }
}

pub struct Selection {
    /// The next range is last.
    ranges: Vec<Range<u64>>,
    seen: u64,
    pub left_out: u64,
}

impl Selection {
    /// The next item's number, if it is kept.
    pub fn next(&mut self) -> Option<u64> {
        let number = self.seen;
        while self.ranges.pop_if(|range| range.end <= number).is_some() {}
        let is_kept = self.ranges.last().is_some_and(|range| range.contains(&number));
        self.seen += 1;
        self.left_out += u64::from(!is_kept);
        is_kept.then_some(number)
    }
}

/// Picks the display's own changes among all of a capture's.
pub struct OwnChanges {
    pub pins: PinMap,
    last: Option<Sample>,
}

impl OwnChanges {
    pub fn new(setup: &Setup) -> Self {
        // A table of frames has no levels to draw.
        let has_levels = setup.recording.detail != Detail::Decoded;
        Self { pins: if has_levels { setup.wiring.pins } else { PinMap::default() }, last: None }
    }

    pub fn among<'a>(&mut self, samples: &'a [Sample]) -> impl Iterator<Item = &'a Sample> {
        let used = self.pins.used();
        samples.iter().filter(move |sample| {
            self.last.replace(**sample).is_none_or(|last| sample.changes_from(&last) & used != 0)
        })
    }
}
