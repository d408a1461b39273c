//! Compares two captures by meaning, reading both side by side.

use std::collections::VecDeque;

use super::assertions::{Assertions, Watch};
use super::frames::Sight;
use super::mask::Mask;
use super::screens::{Shown, screens_of};
use super::transcript::{Entry, Transcriber};
use crate::analysis::{Examined, Observer, Pass, Results, Settings};
use crate::capture::Source;
use crate::emulator::Display;
use crate::engine::{Change, Listener, Operation, Outcome};
use crate::error::Result;
use crate::rules::{Finding, Severity, Verdict};
use crate::units::{Span, Time};

pub struct Comparison {
    pub results: [Results; 2],
    /// At least one. A display that only one capture has is in none.
    pub pairs: Vec<Pair>,
    pub is_of_screens: bool,
}

/// One display in both captures.
pub struct Pair {
    pub indices: [usize; 2],
    /// How many entries are the same before the first difference.
    pub shared: u64,
    /// `None` on the side whose capture has ended.
    pub first_difference: Option<[Option<Entry>; 2]>,
    /// In its place, if only the screens are compared.
    pub first_other_screen: Option<[Option<Shown>; 2]>,
}

pub struct MovedMargin {
    pub row: String,
    pub margins: [Option<Span>; 2],
    pub verdicts: [Verdict; 2],
}

#[derive(Default)]
struct Transcript {
    transcriber: Transcriber,
    entries: VecDeque<Entry>,
    /// Both captures show one, so it can be compared.
    has_backlight: bool,
}

impl Observer for Transcript {}

impl Listener for Transcript {
    fn display_changes(&mut self, time: Time, _: Change, display: &Display, _: &Display) {
        self.entries.extend(self.transcriber.backlight(time, display).filter(|_| self.has_backlight));
    }

    fn operation(&mut self, operation: &Operation) {
        self.entries.extend(self.transcriber.entry(operation));
    }
}

/// One display's entries, read as they are asked for.
struct Entries {
    pass: Pass,
    transcript: Transcript,
}

impl Entries {
    fn new(examined: &Examined, index: usize, has_backlight: bool) -> Result<Self> {
        let mut transcript = Transcript { has_backlight, ..Transcript::default() };
        Ok(Self { pass: examined.reopen_one(index, &mut transcript)?, transcript })
    }

    fn next(&mut self) -> Result<Option<Entry>> {
        while self.transcript.entries.is_empty() && self.pass.step(&mut self.transcript)? {}
        Ok(self.transcript.entries.pop_front())
    }
}

/// With a `mask`, which may be empty, it compares the screens and not the instructions.
pub fn compare([a, b]: [Source; 2], settings: &Settings, mask: Option<&Mask>) -> Result<Comparison> {
    let examine = |source| Examined::stored(source, settings, &settings.reading());
    let (a, b) = rayon::join(|| examine(a), || examine(b));
    let captures = [a?, b?];
    let indices = match_displays(&captures[0].results, &captures[1].results);
    let pair = |indices| match mask {
        Some(mask) => compare_screens(&captures, indices, mask),
        None => compare_pair(&captures, indices),
    };
    let pairs = indices.into_iter().map(pair).collect::<Result<_>>()?;
    Ok(Comparison { results: captures.map(|capture| capture.results), pairs, is_of_screens: mask.is_some() })
}

/// Displays at the same address belong together, and the others go by their order.
fn match_displays(a: &Results, b: &Results) -> Vec<[usize; 2]> {
    let (mut pairs, mut left_in_a, mut left_in_b) = (Vec::new(), Vec::new(), b.in_stable_order());
    for one in a.in_stable_order() {
        let address = a.displays[one].setup.wiring.address;
        match left_in_b.iter().position(|&other| b.displays[other].setup.wiring.address == address) {
            Some(at) => pairs.push([one, left_in_b.remove(at)]),
            None => left_in_a.push(one),
        }
    }
    pairs.extend(left_in_a.into_iter().zip(left_in_b).map(<[usize; 2]>::from));
    pairs.sort_unstable();
    pairs
}

fn compare_pair(captures: &[Examined; 2], indices: [usize; 2]) -> Result<Pair> {
    let shows_backlight =
        |side: usize| captures[side].results.displays[indices[side]].screen.backlight.is_some();
    let [a, b] = [0, 1]
        .map(|side| Entries::new(&captures[side], indices[side], shows_backlight(0) && shows_backlight(1)));
    let (mut a, mut b, mut shared) = (a?, b?, 0);
    let first_difference = loop {
        match [a.next()?, b.next()?] {
            [None, None] => break None,
            [Some(a), Some(b)] if a.access == b.access => shared += 1,
            differing => break Some(differing),
        }
    };
    Ok(Pair { indices, shared, first_difference, first_other_screen: None })
}

fn compare_screens(captures: &[Examined; 2], indices: [usize; 2], mask: &Mask) -> Result<Pair> {
    let nothing = Assertions::default();
    let [a, b] = [0, 1].map(|side| {
        screens_of(&captures[side], indices[side], mask, Sight::Shown, &mut Watch::new(&nothing))
    });
    let (a, b) = (a?.shown, b?.shown);
    let shared = a.iter().zip(&b).take_while(|(a, b)| a.is_like(b)).count();
    let first_other_screen =
        (shared < a.len().max(b.len())).then(|| [a.get(shared).cloned(), b.get(shared).cloned()]);
    Ok(Pair { indices, shared: shared as u64, first_difference: None, first_other_screen })
}

impl Comparison {
    pub fn outcomes(&self, pair: &Pair) -> [&Outcome; 2] {
        [0, 1].map(|side| &self.results[side].displays[pair.indices[side]])
    }

    /// The indices of the displays that only capture A (side 0) or B (side 1) has.
    pub fn unmatched(&self, side: usize) -> Vec<usize> {
        let is_alone = |index: &usize| self.pairs.iter().all(|pair| pair.indices[side] != *index);
        (0..self.results[side].displays.len()).filter(is_alone).collect()
    }

    /// The findings of one capture that the same display does not have in the other.
    fn only_in(&self, side: usize) -> Vec<&Finding> {
        let is_shared = |finding: &Finding| {
            let pair = self.pairs.iter().find(|pair| pair.indices[side] == finding.display);
            let mut others = pair.into_iter().flat_map(|pair| &self.outcomes(pair)[1 - side].findings);
            others.any(|other| (other.rule, other.severity) == (finding.rule, finding.severity))
        };
        let mut findings = self.results[side].findings();
        findings.retain(|finding| finding.severity != Severity::Note && !is_shared(finding));
        findings
    }

    pub fn gained(&self) -> Vec<&Finding> {
        self.only_in(1)
    }

    pub fn lost(&self) -> Vec<&Finding> {
        self.only_in(0)
    }

    pub fn is_same(&self) -> bool {
        let sends_the_same = self
            .pairs
            .iter()
            .all(|pair| pair.first_difference.is_none() && pair.first_other_screen.is_none());
        sends_the_same
            && [0, 1].into_iter().all(|side| self.unmatched(side).is_empty() && self.only_in(side).is_empty())
    }

    /// Rows whose verdict changed, or whose margin moved by more than the two sample periods explain.
    pub fn moved_margins(&self, pair: &Pair) -> Vec<MovedMargin> {
        let outcomes = self.outcomes(pair);
        let [a, b] = outcomes.map(|outcome| {
            let timing =
                outcome.timing.iter().map(|row| (row.parameter.to_string(), row.margin(), row.verdict));
            let execution = outcome.execution().into_iter().map(|row| {
                (format!("busy ({})", row.work), row.shortest.map(|wait| wait - row.needed), row.verdict)
            });
            timing.chain(execution).collect::<Vec<_>>()
        });
        let blur = outcomes[0].setup.recording.period + outcomes[1].setup.recording.period;
        let moved = |(row, before, was): (String, Option<Span>, Verdict)| {
            let &(_, after, is) = b.iter().find(|(other, ..)| *other == row)?;
            let has_moved = before.zip(after).is_some_and(|(before, after)| (after - before).abs() > blur);
            (has_moved || was != is).then_some(MovedMargin {
                row,
                margins: [before, after],
                verdicts: [was, is],
            })
        };
        a.into_iter().filter_map(moved).collect()
    }
}
