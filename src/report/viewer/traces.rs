//! The volts that the viewer draws: an outline of the whole capture, and every reading round the
//! moments of interest.

use std::collections::VecDeque;

use serde_json::{Value, json};

use crate::capture::Reading;
use crate::engine::Outcome;
use crate::pin::{Line, Role};
use crate::report::json::time;
use crate::rules::{Level, LevelRow};
use crate::units::{Span, Time};

/// More than the pixels of a wide screen. Each step keeps its lowest and its highest reading.
const OUTLINE_STEPS: i64 = 3000;
/// Readings kept either side of a moment: a whole strobe, at the rates that resolve its edges.
const AROUND: usize = 400;
/// The same for the moment that a user has asked for: a few dozen strobes.
const AROUND_FOCUS: usize = 20_000;

pub struct Traces(Vec<Trace>);

struct Trace {
    role: Role,
    line: Line,
    step: Span,
    /// Those still to come, the next one last. Each has the number of readings to keep either side.
    moments: Vec<(Time, usize)>,
    /// Readings wait here until it is certain that no moment needs them.
    recent: VecDeque<Reading>,
    /// So many readings are still to be kept for the last moment.
    wanted: usize,
    /// When the present step of the outline began, and its lowest and highest reading.
    outline: Option<(Time, [Reading; 2])>,
    kept: Vec<Reading>,
}

impl Traces {
    pub fn new(outcome: &Outcome, duration: Span, moments: &[Time], focus: Option<Time>) -> Self {
        let moments = moments.iter().map(|&moment| (moment, AROUND));
        let mut moments: Vec<_> = moments.chain(focus.map(|focus| (focus, AROUND_FOCUS))).collect();
        moments.sort_unstable_by(|a, b| b.cmp(a));
        let probed = outcome
            .setup
            .wiring
            .pins
            .iter()
            .filter(|(_, line)| line.is_set(outcome.setup.recording.probes.lines));
        let trace = |(role, line)| Trace {
            role,
            line,
            step: duration / OUTLINE_STEPS,
            moments: moments.clone(),
            recent: VecDeque::new(),
            wanted: 0,
            outline: None,
            kept: Vec::new(),
        };
        Self(probed.map(trace).collect())
    }

    pub fn add(&mut self, readings: &[Reading]) {
        for trace in &mut self.0 {
            let line = trace.line;
            readings.iter().filter(|reading| reading.line == line).for_each(|reading| trace.add(*reading));
        }
    }

    /// By the pins' labels.
    pub fn into_data(self, outcome: &Outcome) -> Value {
        let data = |mut trace: Trace| {
            trace.keep_recent();
            let levels = if trace.role == Role::Vdd {
                [Level::VddMin, Level::VddMax]
            } else {
                [Level::Vil, Level::Vih]
            };
            let limits = outcome.levels.iter().filter(|row| levels.contains(&row.level));
            let labelled = |row: &LevelRow| {
                json!([format!("{} {}", row.level.words().0, row.limit), row.limit.0 * 1000.0])
            };
            let millivolts = |reading: &Reading| (reading.volts.0 * 1000.0).round() as i64;
            let value = json!({
                "times": trace.kept.iter().map(|reading| time(reading.time)).collect::<Value>(),
                "millivolts": trace.kept.iter().map(millivolts).collect::<Value>(),
                "limits": limits.map(labelled).collect::<Value>(),
            });
            (trace.role.label(), value)
        };
        Value::Object(self.0.into_iter().map(data).collect())
    }
}

impl Trace {
    fn add(&mut self, reading: Reading) {
        while let Some((_, around)) = self.moments.pop_if(|(moment, _)| *moment <= reading.time) {
            self.keep_recent();
            self.wanted = self.wanted.max(around);
        }
        if self.wanted > 0 {
            self.wanted -= 1;
            return self.kept.push(reading);
        }
        self.recent.push_back(reading);
        if self.recent.len() > self.moments.last().map_or(0, |(_, around)| *around)
            && let Some(oldest) = self.recent.pop_front()
        {
            self.add_to_outline(oldest);
        }
    }

    fn add_to_outline(&mut self, reading: Reading) {
        if self.outline.is_some_and(|(since, _)| reading.time - since > self.step) {
            self.close_step();
        }
        let (_, [lowest, highest]) = self.outline.get_or_insert((reading.time, [reading; 2]));
        if reading.volts < lowest.volts {
            *lowest = reading;
        } else if reading.volts >= highest.volts {
            *highest = reading;
        }
    }

    fn close_step(&mut self) {
        if let Some((_, mut extremes)) = self.outline.take() {
            extremes.sort_by_key(|reading| reading.time);
            self.kept.extend(extremes);
        }
    }

    fn keep_recent(&mut self) {
        self.close_step();
        self.kept.extend(self.recent.drain(..));
    }
}
