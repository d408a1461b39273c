//! The bounded first part of a capture that detection looks at.

use crate::capture::{Batch, FramePart, Sample, Signals, Slope};
use crate::pin::Line;
use crate::units::Span;

const FULL: usize = 120_000;

pub struct Stretch {
    samples: Vec<Sample>,
    pub slopes: Vec<Slope>,
    parts: Vec<FramePart>,
    /// Lines whose changes are kept.
    wanted: u64,
    /// The lines that names or options point to, if they make a whole bus.
    named: Option<u64>,
    /// Nothing follows these samples.
    pub is_final: bool,
}

impl Stretch {
    pub const fn new(named: Option<u64>) -> Self {
        Self {
            samples: Vec::new(),
            slopes: Vec::new(),
            parts: Vec::new(),
            wanted: u64::MAX,
            named,
            is_final: false,
        }
    }

    pub fn samples(&self) -> &[Sample] {
        &self.samples
    }

    pub fn signals(&self) -> Signals<'_> {
        Signals { samples: &self.samples, parts: &self.parts }
    }

    pub fn is_full(&self) -> bool {
        self.samples.len().max(self.slopes.len()).max(self.parts.len()) >= FULL
    }

    pub fn extend(&mut self, batch: &Batch) {
        self.add(&batch.samples);
        self.parts.extend_from_slice(&batch.parts);
        self.slopes.extend_from_slice(&batch.slopes);
        if self.samples.len() >= FULL
            && let Some(wanted) =
                self.named.take().or_else(|| Some(self.wanted & !self.free_running_clock()?.mask()))
        {
            self.wanted = wanted;
            let samples = std::mem::take(&mut self.samples);
            self.add(&samples);
            self.slopes.retain(|slope| slope.line.is_set(wanted));
        }
    }

    fn add(&mut self, samples: &[Sample]) {
        for sample in samples {
            let kept =
                Sample { high: sample.high & self.wanted, unknown: sample.unknown & self.wanted, ..*sample };
            if self.samples.last().is_none_or(|last| kept.changes_from(last) != 0) {
                self.samples.push(kept);
            }
        }
    }

    /// Moves on, keeping the last quarter so that traffic which has just begun is not cut.
    pub fn slide(&mut self) {
        self.samples.drain(..self.samples.len() - self.samples.len().div_ceil(4));
        self.parts.drain(..self.parts.len() - self.parts.len().div_ceil(4));
        self.slopes.clear();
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

/// The samples up to the line's `count`th edge.
pub fn until_edges(samples: &[Sample], line: Line, count: usize) -> &[Sample] {
    let mut edges =
        samples.windows(2).enumerate().filter(|(_, pair)| line.is_set(pair[0].high ^ pair[1].high));
    &samples[..edges.nth(count).map_or(samples.len(), |(at, _)| at)]
}
