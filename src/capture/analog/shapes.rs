//! What volts show beyond logic levels: how each edge runs, and where a line settles between edges.

use crate::pin::Line;
use crate::units::{Span, Time, Volts};

/// An edge is timed at every twentieth of its range, so that any limit can be placed on it afterwards.
const STEPS: usize = 20;
pub(super) const MARKS: usize = STEPS - 1;

#[derive(Debug, Clone, Copy)]
pub struct Reading {
    pub time: Time,
    pub line: Line,
    pub volts: Volts,
}

/// The voltages between which a line moves.
#[derive(Debug, Clone, Copy, Default)]
pub struct Swing {
    pub low: Volts,
    pub high: Volts,
}

impl Swing {
    pub fn at(self, share: f32) -> Volts {
        Volts(self.low.0 + share * (self.high.0 - self.low.0))
    }

    pub(super) fn mark(self, index: usize) -> Volts {
        self.at((index + 1) as f32 / STEPS as f32)
    }

    /// In steps above the low level. Mark n is at n + 1.
    pub(super) fn height_of(self, volts: Volts) -> f32 {
        (volts.0 - self.low.0) / (self.high.0 - self.low.0) * STEPS as f32
    }
}

#[derive(Debug, Clone)]
pub struct Edge {
    pub line: Line,
    /// When the logic level changes.
    pub time: Time,
    pub is_rising: bool,
    pub swing: Swing,
    /// When it passes each mark of the swing; `Time::NEVER` if it does not.
    pub(super) crossings: [Time; MARKS],
}

impl Edge {
    fn crossing(&self, mark: usize) -> Option<Time> {
        self.crossings.get(mark).copied().filter(|&time| time != Time::NEVER)
    }

    /// The first part of the edge that the capture shows.
    pub fn start(&self) -> Time {
        self.crossings.into_iter().fold(self.time, Time::min)
    }

    /// When it passes a voltage, if it does.
    pub fn time_at(&self, volts: Volts) -> Option<Time> {
        let height = Some(self.swing.height_of(volts)).filter(|&it| 0.0 < it && it < STEPS as f32)?;
        let is_upper_half = height > STEPS as f32 / 2.0;
        // The marks either side: the inner one is nearer to the middle of the edge.
        let inner_height = if is_upper_half { height.floor() } else { height.ceil() };
        let inner_mark = inner_height as usize - 1;
        let outer_mark = if is_upper_half { inner_mark + 1 } else { inner_mark.wrapping_sub(1) };
        let inner = self.crossing(inner_mark)?;
        let (Some(outer), Some(middle)) = (self.crossing(outer_mark), self.middle_part()) else {
            return Some(inner);
        };
        // A line that rests between the two marks may have passed the outer one long before.
        let step = (outer - inner).clamp(-middle, middle);
        Some(inner + step.scaled((height - inner_height).abs()))
    }

    /// How long it takes from 30% to 70% of the swing.
    fn middle_part(&self) -> Option<Span> {
        Some((self.crossing(STEPS * 7 / 10 - 1)? - self.crossing(STEPS * 3 / 10 - 1)?).abs())
    }
}

/// A line between two edges. The supply's stays also end where its voltage changes.
#[derive(Debug, Clone, Copy)]
pub struct Stay {
    pub line: Line,
    pub from: Time,
    pub to: Time,
    pub is_high: bool,
    /// The median, which ringing does not move.
    pub usual: Volts,
    /// The level that it reaches, also after a slow edge.
    pub reached: Volts,
}

/// A batch has every edge of its own samples.
#[derive(Debug, Clone, Default)]
pub struct Shapes {
    pub edges: Vec<Edge>,
    pub stays: Vec<Stay>,
}

impl Shapes {
    pub const NONE: Self = Self { edges: Vec::new(), stays: Vec::new() };

    pub fn len(&self) -> usize {
        self.edges.len().max(self.stays.len())
    }

    pub fn extend(&mut self, other: &Self, lines: u64) {
        self.edges.extend(other.edges.iter().filter(|edge| edge.line.is_set(lines)).cloned());
        self.stays.extend(other.stays.iter().filter(|stay| stay.line.is_set(lines)));
    }

    pub fn retain(&mut self, lines: u64) {
        self.edges.retain(|edge| edge.line.is_set(lines));
        self.stays.retain(|stay| stay.line.is_set(lines));
    }

    pub fn keep_last_quarter(&mut self) {
        self.edges.drain(..self.edges.len() * 3 / 4);
        self.stays.drain(..self.stays.len() * 3 / 4);
    }
}
