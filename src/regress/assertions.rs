//! `sequence`, `never` and `deadline`: what the finished screens must show, and when.

use std::collections::VecDeque;

use regex::Regex;

use super::frames::Frame;
use crate::text::printable;
use crate::units::{Span, Time};

/// What fits beside a message in a CI log.
const SCREENS_QUOTED: usize = 3;

#[derive(Debug, Clone, Default)]
pub struct Assertions {
    pub sequence: Vec<Regex>,
    pub never: Vec<Regex>,
    pub deadlines: Vec<(Regex, Span)>,
}

impl Assertions {
    pub fn is_empty(&self) -> bool {
        self.sequence.is_empty() && self.never.is_empty() && self.deadlines.is_empty()
    }
}

/// A pattern on a screen.
#[derive(Clone)]
struct Sighting {
    time: Time,
    /// Since power-on, or else since the first write.
    delay: Span,
    lines: Vec<String>,
}

/// Follows the screens of one display.
pub struct Watch<'a> {
    assertions: &'a Assertions,
    /// The patterns of the sequence that have come in their turn.
    in_turn: Vec<Sighting>,
    /// The first sighting of each pattern of the sequence, of `never`, and of the deadlines.
    out_of_turn: Vec<Option<Sighting>>,
    forbidden: Vec<Option<Sighting>>,
    due: Vec<Option<Sighting>>,
    recent: VecDeque<(Time, Vec<String>)>,
}

/// The earliest match that has appeared after `since`.
fn sighting(pattern: &Regex, frame: &Frame, lines: &[String], since: Time, origin: Time) -> Option<Sighting> {
    let in_line = |(line, appeared): (&String, &Vec<Time>)| {
        // A row is tried with the blanks at its end and without, so that `$` works as expected.
        let matches = pattern.find_iter(line).chain(pattern.find_iter(line.trim_end()));
        let time_of = |found: regex::Match| {
            let first = line[..found.start()].chars().count();
            appeared
                .iter()
                .skip(first)
                .take(found.as_str().chars().count())
                .copied()
                .max()
                .unwrap_or(frame.time)
        };
        matches.map(time_of).filter(|&time| time > since).min()
    };
    let time = lines.iter().zip(&frame.appeared).filter_map(in_line).min()?;
    Some(Sighting { time, delay: time - origin, lines: lines.to_vec() })
}

fn drawn(time: Time, lines: &[String]) -> String {
    lines.iter().fold(format!("\n  at {time}:"), |text, line| format!("{text}\n    |{line}|"))
}

fn quoted(pattern: &Regex) -> String {
    format!("'{}'", printable(pattern.as_str()))
}

impl<'a> Watch<'a> {
    pub fn new(assertions: &'a Assertions) -> Self {
        Self {
            assertions,
            in_turn: Vec::new(),
            out_of_turn: vec![None; assertions.sequence.len()],
            forbidden: vec![None; assertions.never.len()],
            due: vec![None; assertions.deadlines.len()],
            recent: VecDeque::new(),
        }
    }

    pub fn see(&mut self, frame: &Frame, origin: Time) {
        let (Assertions { sequence, never, deadlines }, lines) = (self.assertions, frame.screen.lines());
        let patterns = sequence.iter().chain(never).chain(deadlines.iter().map(|(pattern, _)| pattern));
        let firsts = self.out_of_turn.iter_mut().chain(&mut self.forbidden).chain(&mut self.due);
        for (pattern, first) in patterns.zip(firsts).filter(|(_, first)| first.is_none()) {
            *first = sighting(pattern, frame, &lines, Time::LONG_AGO, origin);
        }
        while let Some(next) = sequence.get(self.in_turn.len()) {
            let since = self.in_turn.last().map_or(Time::LONG_AGO, |last| last.time);
            let Some(found) = sighting(next, frame, &lines, since, origin) else { break };
            self.in_turn.push(found);
        }
        if self.recent.back().is_none_or(|(_, last)| *last != lines) {
            self.recent.push_back((frame.time, lines));
            self.recent.drain(..self.recent.len().saturating_sub(SCREENS_QUOTED));
        }
    }

    fn never_appears(&self, pattern: &Regex) -> String {
        let screens: String = self.recent.iter().map(|(time, lines)| drawn(*time, lines)).collect();
        let last = if screens.is_empty() { "; the screen stays empty" } else { "; the last screens are" };
        format!("{} never appears{last}{screens}", quoted(pattern))
    }

    fn sequence_problem(&self) -> Option<String> {
        let (sequence, index) = (&self.assertions.sequence, self.in_turn.len());
        let missing = sequence.get(index)?;
        Some(match (&self.out_of_turn[index], self.in_turn.last()) {
            (Some(early), Some(previous)) => format!(
                "sequence: {} appears before {}, and not after it{}{}",
                quoted(missing),
                quoted(&sequence[index - 1]),
                drawn(early.time, &early.lines),
                drawn(previous.time, &previous.lines)
            ),
            _ => format!("sequence: {}", self.never_appears(missing)),
        })
    }

    fn deadline_problem(&self, index: usize) -> Option<String> {
        let (pattern, limit) = &self.assertions.deadlines[index];
        match &self.due[index] {
            Some(found) if found.delay <= *limit => None,
            Some(Sighting { time, delay, lines }) => Some(format!(
                "deadline: {} appears after {delay}, and is due within {limit}{}",
                quoted(pattern),
                drawn(*time, lines)
            )),
            None => Some(format!("deadline: {}", self.never_appears(pattern))),
        }
    }

    fn forbidden_screens(&self) -> impl Iterator<Item = String> {
        let problem = |(pattern, found): (&Regex, &Option<Sighting>)| {
            found
                .as_ref()
                .map(|found| format!("never: {} appears{}", quoted(pattern), drawn(found.time, &found.lines)))
        };
        self.assertions.never.iter().zip(&self.forbidden).filter_map(problem)
    }
}

/// One display that meets `sequence`, or a deadline, is enough. `never` holds for all.
pub fn problems(assertions: &Assertions, displays: &[Watch]) -> Vec<String> {
    let mut problems = Vec::new();
    let furthest = displays.iter().rev().max_by_key(|watch| watch.in_turn.len());
    problems.extend(furthest.and_then(Watch::sequence_problem));
    problems.extend(displays.iter().flat_map(Watch::forbidden_screens));
    for index in 0..assertions.deadlines.len() {
        let delay = |watch: &&Watch| watch.due[index].as_ref().map_or(Span::FOREVER, |found| found.delay);
        problems.extend(displays.iter().min_by_key(delay).and_then(|watch| watch.deadline_problem(index)));
    }
    problems
}
