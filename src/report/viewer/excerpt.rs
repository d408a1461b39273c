//! A pass that collects the chosen part of a capture: its steps with their screens, and its levels.

use indexmap::IndexSet;
use serde::Serialize;
use serde_json::{Value, json};

use super::art::Art;
use super::cells::Cells;
use super::selection::{OwnChanges, Selection};
use super::traces::Traces;
use crate::analysis::Observer;
use crate::capture::{Reading, Sample};
use crate::emulator::Display;
use crate::engine::{Change, Listener, Operation, Outcome};
use crate::error::Result;
use crate::report::json::time;
use crate::units::Time;

/// Starts a stretch of levels that is left out.
const LEFT_OUT: i64 = -1;

/// What the list says of a step.
#[derive(Default, PartialEq, Eq, Hash, Serialize)]
struct Words {
    hex: String,
    text: String,
    /// For where there is little room.
    title: String,
    character: Option<char>,
    notes: Vec<String>,
}

pub struct Excerpt {
    changes: OwnChanges,
    pub kept_steps: Selection,
    pub kept_samples: Selection,
    traces: Traces,
    art: Art,
    cells: Cells,
    words: IndexSet<Words>,
    steps: Vec<Value>,
    /// When each run of steps without a gap starts and ends.
    pub stretches: Vec<(Time, Time)>,
    next_number: u64,
    times: Vec<Value>,
    /// For each pin one bit for its level, and then for each pin one for "unknown".
    levels: Vec<i64>,
}

impl Excerpt {
    /// Its first step is the display at the `start` of the capture.
    pub fn new(outcome: &Outcome, start: Time, kept: [Selection; 2], traces: Traces) -> Result<Self> {
        let [kept_steps, kept_samples] = kept;
        let mut excerpt = Self {
            changes: OwnChanges::new(&outcome.setup),
            kept_steps,
            kept_samples,
            traces,
            art: Art::default(),
            cells: Cells::default(),
            words: IndexSet::new(),
            steps: Vec::new(),
            stretches: Vec::new(),
            next_number: 0,
            times: Vec::new(),
            levels: Vec::new(),
        };
        let display = Display::new(&outcome.setup)?;
        let words = Words { text: "Start of the capture".to_owned(), ..Words::default() };
        excerpt.add_step(0, (start, start), words, [&display; 2]);
        Ok(excerpt)
    }

    fn add_step(&mut self, number: u64, (start, end): (Time, Time), words: Words, both: [&Display; 2]) {
        match self.stretches.last_mut() {
            Some((_, until)) if number == self.next_number => *until = end,
            _ => self.stretches.push((end, end)),
        }
        self.next_number = number + 1;
        let words = self.words.insert_full(words).0;
        let screens = [both[0].screen(), both[1].screen().into_seen()];
        let [sent, shown] = screens.map(|screen| self.art.add(&screen));
        let map = self.cells.keep(both[0]);
        self.steps.push(json!([number, time(start), time(end), words, sent, shown, map]));
    }

    pub fn into_data(self, outcome: &Outcome) -> Value {
        // `json!` would copy these long lists.
        let mut data = json!({
            "pins": self.changes.pins.iter().map(|(role, _)| role.label()).collect::<Value>(),
            "levels": self.levels,
            "words": self.words,
        });
        data["times"] = Value::Array(self.times);
        data["steps"] = Value::Array(self.steps);
        data["traces"] = self.traces.into_data(outcome);
        data["art"] = self.art.into_data();
        data["cells"] = self.cells.into_data();
        data
    }
}

impl Observer for Excerpt {
    fn readings(&mut self, readings: &[Reading]) {
        self.traces.add(readings);
    }

    fn samples(&mut self, samples: &[Sample]) {
        let pins = self.changes.pins;
        let pack = |levels: u64| {
            let lines = pins.iter().enumerate();
            lines.fold(0, |bits, (index, (_, line))| bits | i64::from(line.is_set(levels)) << index)
        };
        for sample in self.changes.among(samples) {
            let levels = match self.kept_samples.next() {
                Some(_) => pack(sample.high) | pack(sample.unknown) << pins.iter().count(),
                None if self.levels.last() == Some(&LEFT_OUT) => continue,
                None => LEFT_OUT,
            };
            self.times.push(time(sample.time));
            self.levels.push(levels);
        }
    }
}

impl Listener for Excerpt {
    fn operation(&mut self, operation: &Operation) {
        self.cells.ledger.follow(operation);
        let Some(index) = self.kept_steps.next() else { return };
        let transfer = operation.transfer;
        let words = Words {
            hex: transfer.hex(),
            text: operation.text(),
            title: operation.title(),
            character: operation.character(),
            notes: operation.marks.iter().map(ToString::to_string).collect(),
        };
        self.add_step(index + 1, (transfer.start, transfer.end), words, [operation.display, operation.shown]);
    }

    fn display_changes(&mut self, time: Time, change: Change, sent: &Display, shown: &Display) {
        let Some(index) = self.kept_steps.next() else { return };
        let text = match change {
            Change::Backlight if sent.backlight == Some(true) => "Backlight on",
            Change::Backlight => "Backlight off",
            Change::PowerOn => "Power on",
            Change::Gap => "Gap in the capture",
        };
        let words = Words { text: text.to_owned(), ..Words::default() };
        self.add_step(index + 1, (time, time), words, [sent, shown]);
    }
}
