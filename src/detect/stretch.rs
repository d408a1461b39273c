//! The bounded part of a capture that detection looks at.

use crate::capture::{Batch, FramePart, Sample, Shapes, Signals};
use crate::pin::Line;
use crate::units::{Span, Time};

/// About 3 MB. Even through an I2C expander, that is an initialisation and several screens.
const FULL: usize = 120_000;
/// An edge in volts takes nine times the memory of a sample. So many still hold two screens of a 20x4.
const FULL_OF_SHAPES: usize = 32_000;
/// While nothing is looked for, this much is kept: the lead-in of a strobe or of an I2C address.
const LEAD_IN: usize = 1024;
/// Fewer edges than two bytes have are a pin being set up, not traffic.
const LEAST_EDGES_OF_TRAFFIC: usize = 8;

pub struct Stretch {
    samples: Vec<Sample>,
    parts: Vec<FramePart>,
    pub shapes: Shapes,
    /// Lines whose changes are kept.
    wanted: u64,
    /// Lines that had traffic in what `slide` has dropped.
    pub passed_over: u64,
    /// Since then, nothing that may be a new display's traffic has been dropped.
    pub watched_since: Option<Time>,
}

impl Stretch {
    pub const fn new(wanted: u64) -> Self {
        Self {
            samples: Vec::new(),
            parts: Vec::new(),
            shapes: Shapes::NONE,
            wanted,
            passed_over: 0,
            watched_since: None,
        }
    }

    pub fn signals(&self) -> Signals<'_> {
        Signals { samples: &self.samples, parts: &self.parts }
    }

    pub fn is_full(&self) -> bool {
        self.signals().len() >= FULL || self.shapes.len() >= FULL_OF_SHAPES
    }

    pub fn extend(&mut self, batch: &Batch) {
        self.add(&batch.samples);
        self.parts.extend_from_slice(&batch.parts);
        self.shapes.extend(&batch.shapes, self.wanted);
        self.watched_since = self.watched_since.or(batch.signals().first_time());
        if self.is_full()
            && let Some(clock) = self.free_running_clock()
        {
            self.wanted &= !clock.mask();
            let samples = std::mem::take(&mut self.samples);
            self.add(&samples);
            self.shapes.retain(self.wanted);
        }
    }

    /// The lines that it still looks at.
    pub const fn lines(&self) -> u64 {
        self.wanted
    }

    fn add(&mut self, samples: &[Sample]) {
        let (wanted, mut last) = (self.wanted, self.samples.last().copied());
        let kept = samples.iter().map(|sample| sample.only(wanted));
        self.samples
            .extend(kept.filter(|it| last.replace(*it).is_none_or(|last| it.changes_from(&last) != 0)));
    }

    /// Keeps only the end of a batch that holds nothing new.
    pub fn skim(&mut self, batch: &Batch) {
        self.add(&batch.samples[batch.samples.len().saturating_sub(LEAD_IN)..]);
        self.parts.extend_from_slice(&batch.parts[batch.parts.len().saturating_sub(LEAD_IN)..]);
        self.samples.drain(..self.samples.len().saturating_sub(LEAD_IN));
        self.parts.drain(..self.parts.len().saturating_sub(LEAD_IN));
        self.shapes = Shapes::NONE;
    }

    /// The last quarter, which `slide` keeps so that traffic that has just begun is not cut.
    pub fn last_quarter(&self) -> Signals<'_> {
        Signals {
            samples: &self.samples[self.samples.len() * 3 / 4..],
            parts: &self.parts[self.parts.len() * 3 / 4..],
        }
    }

    pub fn slide(&mut self) {
        let kept = self.last_quarter();
        let (samples, parts) = (self.samples.len() - kept.samples.len(), self.parts.len() - kept.parts.len());
        let edges = edge_counts(&self.samples[..samples]);
        let has_traffic = |line: &Line| parts > 0 || edges[line.index()] >= LEAST_EDGES_OF_TRAFFIC;
        self.passed_over |=
            Line::each(u64::MAX).filter(has_traffic).fold(0, |lines, line| lines | line.mask());
        self.samples.drain(..samples);
        self.parts.drain(..parts);
        self.shapes.keep_last_quarter();
        self.watched_since = self.signals().first_time();
    }

    /// A line that never pauses and would fill the stretch by itself.
    fn free_running_clock(&self) -> Option<Line> {
        let edges = edge_counts(&self.samples);
        let line = Line::new((0..Line::COUNT).max_by_key(|&index| edges[index])?);
        let times = self
            .samples
            .windows(2)
            .filter(|pair| line.is_set(pair[1].changes_from(&pair[0])))
            .map(|pair| pair[1].time);
        let gaps = times.clone().zip(times.skip(1)).map(|(earlier, later)| later - earlier);
        let (shortest, longest) =
            gaps.fold((Span::FOREVER, Span::ZERO), |(least, most), gap| (least.min(gap), most.max(gap)));
        // Sampling can make one half of a fast clock several times as long as the other.
        (edges[line.index()] > self.samples.len() / 2 && longest <= shortest * 4).then_some(line)
    }
}

pub fn edge_counts(samples: &[Sample]) -> [usize; Line::COUNT] {
    let mut edges = [0; Line::COUNT];
    for pair in samples.windows(2) {
        Line::each(pair[1].high ^ pair[0].high).for_each(|line| edges[line.index()] += 1);
    }
    edges
}

/// Those of `lines` that have at least so many edges, busiest first.
pub fn busy_lines(edges: &[usize; Line::COUNT], lines: u64, least_edges: usize) -> Vec<Line> {
    let mut busy: Vec<Line> = Line::each(lines).filter(|line| edges[line.index()] >= least_edges).collect();
    busy.sort_by_key(|line| std::cmp::Reverse(edges[line.index()]));
    busy
}

/// The samples up to the line's `count`th edge.
pub fn until_edges(samples: &[Sample], line: Line, count: usize) -> &[Sample] {
    let mut edges =
        samples.windows(2).enumerate().filter(|(_, pair)| line.is_set(pair[0].high ^ pair[1].high));
    &samples[..edges.nth(count).map_or(samples.len(), |(at, _)| at)]
}

/// How long a clock usually stays high or low, whichever is shorter.
pub fn usual_phase(samples: &[Sample], clock: Line) -> Option<Span> {
    /// A dozen bytes.
    const EDGES: usize = 220;
    let edges = samples.windows(2).filter(|pair| clock.is_set(pair[0].high ^ pair[1].high));
    let times: Vec<Time> = edges.map(|pair| pair[1].time).take(EDGES).collect();
    let every_other = |first: usize| {
        median(&mut times.windows(2).skip(first).step_by(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>())
    };
    every_other(0).min(every_other(1))
}

pub fn median(spans: &mut [Span]) -> Option<Span> {
    (!spans.is_empty()).then(|| *spans.select_nth_unstable(spans.len() / 2).1)
}
