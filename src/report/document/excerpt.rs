//! The part of a capture that the HTML report carries: its start, its end, and the surroundings of each
//! finding and worst case. A first pass finds those moments; a second one collects them.

use std::collections::HashMap;
use std::ops::Range;

use serde_json::{Value, json};

use super::traces::Traces;
use crate::analysis::{Observer, Results};
use crate::capture::{Reading, Sample};
use crate::emulator::Screen;
use crate::engine::{Listener, Operation, Outcome, Wants};
use crate::pin::PinMap;
use crate::report::glass;
use crate::report::picture::{Cell, Dots, Look};
use crate::rules::{Finding, Row};
use crate::setup::{Detail, Setup};
use crate::units::{Span, Time};

/// More than all the rows of a timing table and a dozen findings.
const MOST_MOMENTS: usize = 48;
/// What fits on a row of the list.
const MOST_MARKS_AN_OPERATION: usize = 2;

/// How many items to keep: at the start, at the end, and either side of a moment.
#[derive(Clone, Copy)]
struct Budget {
    head: u64,
    tail: u64,
    around: u64,
}

/// Together these keep the page under 4 MB.
const OPERATIONS: Budget = Budget { head: 4000, tail: 1000, around: 24 };
const SAMPLES: Budget = Budget { head: 70_000, tail: 20_000, around: 500 };

/// The time of every `step`th item.
struct Index {
    budget: Budget,
    times: Vec<Time>,
    count: u64,
}

impl Index {
    const fn new(budget: Budget) -> Self {
        Self { budget, times: Vec::new(), count: 0 }
    }

    fn add(&mut self, time: Time) {
        if self.count.is_multiple_of(self.budget.around) {
            self.times.push(time);
        }
        self.count += 1;
    }

    fn select(&self, moments: &[Time]) -> Selection {
        let Budget { head, tail, around } = self.budget;
        let surroundings = |moment: &Time| {
            let after = self.times.partition_point(|time| time <= moment) as u64 * around;
            after.saturating_sub(2 * around)..after + around
        };
        let mut ranges: Vec<Range<u64>> = moments
            .iter()
            .map(surroundings)
            .chain([0..head, self.count.saturating_sub(tail)..self.count])
            .collect();
        ranges.sort_by_key(|range| std::cmp::Reverse(range.start));
        Selection { ranges, seen: 0, skipped: 0, total_skipped: 0 }
    }
}

struct Selection {
    /// The next range is last.
    ranges: Vec<Range<u64>>,
    seen: u64,
    skipped: u64,
    total_skipped: u64,
}

impl Selection {
    /// If the next item is kept, how many were left out just before it.
    fn next(&mut self) -> Option<u64> {
        while self.ranges.pop_if(|range| range.end <= self.seen).is_some() {}
        let is_kept = self.ranges.last().is_some_and(|range| range.contains(&self.seen));
        self.seen += 1;
        self.skipped += u64::from(!is_kept);
        self.total_skipped += u64::from(!is_kept);
        is_kept.then(|| std::mem::take(&mut self.skipped))
    }
}

/// The display's own changes among all of a capture's.
#[derive(Default)]
struct Changes {
    pins: PinMap,
    last: Option<Sample>,
}

impl Changes {
    fn each(&mut self, samples: &[Sample], mut take: impl FnMut(&Sample)) {
        let used = self.pins.used();
        samples
            .iter()
            .filter(|sample| {
                self.last.replace(**sample).is_none_or(|last| sample.changes_from(&last) & used != 0)
            })
            .for_each(&mut take);
    }
}

/// The first pass.
pub struct Survey {
    changes: Changes,
    operations: Index,
    samples: Index,
}

impl Survey {
    pub fn new() -> Self {
        Self { changes: Changes::default(), operations: Index::new(OPERATIONS), samples: Index::new(SAMPLES) }
    }

    pub fn into_excerpt(self, outcome: &Outcome, results: &Results) -> Excerpt {
        let worst = outcome.timing.iter().filter_map(|row| row.worst.map(|(_, to)| to));
        let moments: Vec<Time> =
            outcome.findings.iter().map(|finding| finding.time).chain(worst).take(MOST_MOMENTS).collect();
        Excerpt {
            changes: Changes { last: None, ..self.changes },
            kept_operations: self.operations.select(&moments),
            kept_samples: self.samples.select(&moments),
            traces: Traces::new(outcome, results.capture.end - results.capture.start, &moments),
            screens: Screens::default(),
            operations: Vec::new(),
            times: Vec::new(),
            levels: Vec::new(),
        }
    }
}

impl Observer for Survey {
    fn wants(&self) -> Wants {
        Wants { operations: true, histograms: true, ..Wants::default() }
    }

    fn begin(&mut self, setup: &Setup) {
        // A table of frames has no levels to draw.
        if setup.recording.detail != Detail::Decoded {
            self.changes.pins = setup.wiring.pins;
        }
    }

    fn samples(&mut self, samples: &[Sample]) {
        self.changes.each(samples, |sample| self.samples.add(sample.time));
    }
}

impl Listener for Survey {
    fn operation(&mut self, operation: &Operation) {
        self.operations.add(operation.transfer.end);
    }
}

/// Screens as strings with one character a cell, which numbers its pattern of dots.
#[derive(Default)]
struct Screens {
    patterns: HashMap<Cell, u32>,
    list: Vec<Value>,
    last: Option<Screen>,
}

impl Screens {
    /// The first after the backslash, so that none needs escaping in JSON.
    const FIRST_CHARACTER: u32 = 0x5D;

    fn add(&mut self, screen: &Screen) -> usize {
        if self.last.as_ref() != Some(screen) {
            let dots = Dots::of(screen);
            let character = |cell: &Cell| {
                let next = self.patterns.len() as u32;
                char::from_u32(Self::FIRST_CHARACTER + *self.patterns.entry(*cell).or_insert(next))
                    .unwrap_or(' ')
            };
            let cells: String = dots.cells.iter().map(character).collect();
            let flags = [dots.is_gapless, dots.is_on, dots.is_backlit].map(u8::from);
            self.list.push(json!([
                cells,
                dots.columns,
                dots.cell_height,
                flags[0],
                flags[1],
                flags[2],
                dots.cell_width
            ]));
            self.last = Some(screen.clone());
        }
        self.list.len() - 1
    }
}

/// The second pass.
pub struct Excerpt {
    changes: Changes,
    kept_operations: Selection,
    kept_samples: Selection,
    traces: Traces,
    screens: Screens,
    operations: Vec<Value>,
    times: Vec<Value>,
    /// Per pin one bit for its level, then one for "unknown"; -1 starts a stretch that is left out.
    levels: Vec<i64>,
}

impl Observer for Excerpt {
    fn readings(&mut self, readings: &[Reading]) {
        self.traces.add(readings);
    }

    fn samples(&mut self, samples: &[Sample]) {
        let pins = self.changes.pins;
        self.changes.each(samples, |sample| {
            let is_kept = self.kept_samples.next().is_some();
            if is_kept || self.kept_samples.skipped == 1 {
                let pack = |levels: u64| {
                    pins.iter()
                        .enumerate()
                        .fold(0, |bits, (index, (_, line))| bits | i64::from(line.is_set(levels)) << index)
                };
                self.times.push(crate::report::json::time(sample.time));
                self.levels.push(if is_kept {
                    pack(sample.high) | pack(sample.unknown) << pins.iter().count()
                } else {
                    -1
                });
            }
        });
    }
}

impl Listener for Excerpt {
    fn operation(&mut self, operation: &Operation) {
        let Some(skipped) = self.kept_operations.next() else { return };
        let (transfer, screen) = (operation.transfer, self.screens.add(&operation.display.screen()));
        let marks: Vec<String> =
            operation.marks.iter().take(MOST_MARKS_AN_OPERATION).map(ToString::to_string).collect();
        let [start, end] = [transfer.start, transfer.end].map(crate::report::json::time);
        self.operations.push(json!([
            start,
            end,
            u8::from(transfer.rs),
            transfer.hex(),
            operation.text(),
            screen,
            marks.join("; "),
            skipped,
            operation.title(),
            operation.character(),
        ]));
    }
}

impl Excerpt {
    pub fn left_out(&self) -> Option<String> {
        let (operations, samples) = (&self.kept_operations, &self.kept_samples);
        (operations.total_skipped + samples.total_skipped > 0).then(|| {
            format!(
                "To stay small, this view keeps the start, the end and the surroundings of each finding \
                 and worst case. It leaves out {} of {} instructions and {} of {} level changes. \
                 The findings and tables cover all of them.",
                operations.total_skipped, operations.seen, samples.total_skipped, samples.seen
            )
        })
    }

    pub(super) fn into_data(mut self, outcome: &Outcome, results: &Results) -> Value {
        let finals: Vec<Value> = glass::titled(outcome)
            .into_iter()
            .map(|(title, screen)| json!([title, self.screens.add(screen), screen.rows()]))
            .collect();
        let mut patterns: Vec<(Cell, u32)> = self.screens.patterns.into_iter().collect();
        patterns.sort_unstable_by_key(|(_, number)| *number);
        let row_character =
            |row: &Option<u8>| row.and_then(|bits| char::from_digit(bits.into(), 32)).unwrap_or('?');
        let pattern = |(cell, _): &(Cell, u32)| cell.iter().map(row_character).collect();
        let look = Look::of(&outcome.screen);
        let palettes =
            [false, true].map(|is_backlit| look.palette(is_backlit).map(|colour| format!("#{colour:06x}")));
        json!({
            "start": results.capture.start.ns(),
            "end": results.capture.end.ns(),
            "period": outcome.setup.recording.period.ns(),
            "pins": self.changes.pins.iter().map(|(role, _)| role.label()).collect::<Vec<_>>(),
            "times": self.times,
            "levels": self.levels,
            "traces": self.traces.into_data(outcome),
            "operations": self.operations,
            "screens": self.screens.list,
            "finals": finals,
            "firstCharacter": Screens::FIRST_CHARACTER,
            "patterns": patterns.iter().map(pattern).collect::<Vec<String>>(),
            "palettes": palettes,
            "findings": outcome.findings.iter().map(finding).collect::<Value>(),
            "rows": outcome.timing.iter().map(row).collect::<Value>(),
        })
    }
}

fn interval(from: Time, to: Time, limit: Span) -> Value {
    json!({ "from": from.ns(), "to": to.ns(), "limit": limit.ns() })
}

fn finding(finding: &Finding) -> Value {
    json!({
        "rule": finding.rule.name,
        "severity": finding.severity.name(),
        "time": finding.time.ns(),
        "interval": finding.measured.map(|it| interval(it.from, it.to, it.limit)),
    })
}

fn row(row: &Row) -> Value {
    json!({
        "rule": row.parameter.name(),
        "bound": row.parameter.bound().name(),
        "limit": row.limit.ns(),
        "bins": row.histogram.iter().map(|bin| json!([bin.from_ns, bin.to_ns, bin.count])).collect::<Value>(),
        "verdict": row.verdict.name(),
        "interval": row.worst.map(|(from, to)| interval(from, to, row.limit)),
    })
}
