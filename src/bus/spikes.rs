//! Takes SCL and SDA; gives them as a chip sees them behind its input filter.

use super::line_record::LineRecord;
use crate::capture::Sample;
use crate::units::{Span, Time};

/// Ringing dies away sooner. More edges in a row are a signal, however fast.
const MOST_EDGES_OF_RINGING: u32 = 8;

#[derive(Clone)]
pub struct SpikeFilter {
    scl: u64,
    sda: u64,
    /// Shorter pulses are spikes.
    width: Span,
    /// The last sample that has been passed on.
    passed: Option<Sample>,
    /// The samples that may yet turn out to begin a spike.
    held: Vec<Sample>,
    pub record: LineRecord,
}

/// Edges of one line that follow each other too quickly to be meant.
#[derive(Clone, Copy)]
struct Burst {
    first_sample: usize,
    last_edge: Time,
    edges: u32,
}

impl SpikeFilter {
    pub fn new(scl: u64, sda: u64, width: Span) -> Self {
        Self { scl, sda, width, passed: None, held: Vec::new(), record: LineRecord::default() }
    }

    /// Hands `take` the samples that are certain, and holds back the rest.
    pub fn feed(&mut self, samples: &[Sample], mut take: impl FnMut(&[Sample])) {
        let Some((last, certain)) = samples.split_last() else { return };
        if self.width == Span::ZERO {
            return take(samples);
        }
        let is_apart = |earlier: &Sample, later: &Sample| later.time - earlier.time >= self.width;
        let is_calm = self.held.len() <= 1
            && self.held.iter().all(|held| is_apart(held, &samples[0]))
            && samples.is_sorted_by(is_apart);
        if is_calm {
            take(&self.held);
            take(certain);
            self.passed = certain.last().or(self.held.last()).copied().or(self.passed);
            self.held = vec![*last];
        } else {
            self.held.extend_from_slice(samples);
            self.release(last.time, take);
        }
    }

    pub fn flush(&mut self, take: impl FnMut(&[Sample])) {
        self.release(Time::NEVER, take);
    }

    pub fn earliest_held(&self) -> Option<Time> {
        self.held.first().map(|sample| sample.time)
    }

    /// Passes on what no edge after `now` can change.
    fn release(&mut self, now: Time, mut take: impl FnMut(&[Sample])) {
        let count = self.certain_count(now);
        let mut samples: Vec<Sample> = self.held.drain(..count).collect();
        self.smooth(&mut samples, self.scl);
        self.smooth(&mut samples, self.sda);
        take(&samples);
        self.passed = samples.last().copied().or(self.passed);
    }

    /// The held samples up to the last pause, unless the lines never pause.
    fn certain_count(&self, now: Time) -> usize {
        /// Other lines may keep a capture's samples close together for ever.
        const MOST_HELD: usize = 1024;
        let mut quiet_until = now;
        for at in (1..self.held.len()).rev().take(MOST_HELD) {
            if quiet_until - self.held[at].time >= self.width {
                return at + 1;
            } else if self.held[at].changes_from(&self.held[at - 1]) & (self.scl | self.sda) != 0 {
                quiet_until = self.held[at].time;
            }
        }
        match self.held.first() {
            Some(_) if self.held.len() > MOST_HELD => self.held.len(),
            Some(first) => usize::from(quiet_until - first.time >= self.width),
            None => 0,
        }
    }

    /// Gives each burst its final level from its first edge on. So a spike vanishes, and an edge that rings
    /// keeps its time.
    fn smooth(&mut self, samples: &mut [Sample], line: u64) {
        let Some(mut level) = self.passed.as_ref().or(samples.first()).map(|it| it.high & line) else {
            return;
        };
        let mut burst: Option<Burst> = None;
        for at in 0..samples.len() {
            let Sample { time, high, .. } = samples[at];
            if std::mem::replace(&mut level, high & line) == high & line {
                continue;
            }
            match &mut burst {
                Some(burst) if time - burst.last_edge < self.width && burst.edges < MOST_EDGES_OF_RINGING => {
                    samples[burst.first_sample..at]
                        .iter_mut()
                        .for_each(|it| it.high = it.high & !line | level);
                    // SDA may do as it likes while SCL is low, and it does when it changes hands.
                    if burst.edges == 1 && (line == self.scl || high & self.scl != 0) {
                        self.record.spikes += 1;
                        let earlier = self.record.first_spike.unwrap_or(Time::NEVER);
                        self.record.first_spike = Some(earlier.min(burst.last_edge));
                    }
                    (burst.last_edge, burst.edges) = (time, burst.edges + 1);
                }
                _ => burst = Some(Burst { first_sample: at, last_edge: time, edges: 1 }),
            }
        }
    }
}
