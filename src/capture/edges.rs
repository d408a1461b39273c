//! Merges formats that store each channel by itself into one stream of samples.

use super::{Batch, Ending, Level, Reader, Sample, limits};
use crate::error::{Result, bail};
use crate::pin::Line;
use crate::units::{Span, Time};

/// One channel's levels in order of time, starting with its first.
pub trait Edges: Send {
    /// Adds the next `count` levels, or as many as there are. One call for many spares the cost of each.
    fn read(&mut self, count: usize, edges: &mut Vec<(Time, Level)>) -> Result<()>;

    /// Where the channel's recording stops; valid once `read` has given fewer than it was asked for.
    fn end(&self) -> Time;
}

/// `Edges::read` for a source that gives one level at a time.
pub fn read_each(
    count: usize,
    edges: &mut Vec<(Time, Level)>,
    mut next: impl FnMut() -> Result<Option<(Time, Level)>>,
) -> Result<()> {
    for _ in 0..count {
        let Some(edge) = next()? else { break };
        edges.push(edge);
    }
    Ok(())
}

/// Enough to make the change of channel cheap, and few enough for all channels to stay in a core's cache.
const EDGES_AT_ONCE: usize = 512;

pub struct Merge {
    channels: Vec<Channel>,
    current: Sample,
    last: Sample,
    /// The part that a trimmed capture keeps.
    kept: (Time, Time),
}

struct Channel {
    source: Box<dyn Edges>,
    line: Line,
    /// Read ahead and not yet merged, in order of time.
    edges: Vec<(Time, Level)>,
    /// Every edge before this time has been read. `Time::NEVER` at the end.
    read_until: Time,
}

/// A channel's edges that are being merged.
struct Cursor<'a> {
    line: u64,
    next: Time,
    edges: &'a [(Time, Level)],
}

impl Channel {
    fn read_on(&mut self) -> Result<()> {
        let known = self.edges.len();
        self.source.read(EDGES_AT_ONCE, &mut self.edges)?;
        let new = &self.edges[known..];
        if !new.is_sorted_by_key(|edge| edge.0) || new.first().is_some_and(|edge| edge.0 < self.read_until) {
            bail!("the capture is damaged: time runs backwards on its channel {}", self.line.index());
        }
        self.read_until = new.get(EDGES_AT_ONCE - 1).map_or(Time::NEVER, |edge| edge.0);
        Ok(())
    }

    fn count_before(&self, time: Time) -> usize {
        self.edges.partition_point(|edge| edge.0 < time)
    }
}

impl Merge {
    pub fn new(sources: Vec<Box<dyn Edges>>, kept: (Time, Time)) -> Result<Self> {
        limits::check("the number of channels", sources.len(), Line::COUNT)?;
        if sources.is_empty() {
            bail!("the capture has no digital channels");
        }
        let channel =
            |(source, line)| Channel { source, line, edges: Vec::new(), read_until: Time::LONG_AGO };
        let channels = sources.into_iter().zip(Line::each(u64::MAX)).map(channel).collect();
        Ok(Self { channels, current: Sample::BLANK, last: Sample::BLANK, kept })
    }

    /// Reads on in the channels that are furthest behind. Gives the time before which every edge is known.
    fn read_on(&mut self) -> Result<Time> {
        let complete =
            |channels: &[Channel]| channels.iter().fold(Time::NEVER, |time, it| time.min(it.read_until));
        let behind = complete(&self.channels);
        for channel in self.channels.iter_mut().filter(|it| it.read_until == behind) {
            // Of edges at one time only the last counts, so a damaged file cannot fill the memory with them.
            channel.edges.drain(..channel.edges.len().saturating_sub(1));
            channel.read_on()?;
        }
        Ok(complete(&self.channels))
    }

    /// Turns the edges before `until` into samples.
    fn merge(&mut self, until: Time, batch: &mut Batch) {
        let cursor = |channel| Cursor::new(channel, until);
        let mut cursors: Vec<Cursor> = self.channels.iter().filter_map(cursor).collect();
        let (mut current, mut last) = (self.current, self.last);
        loop {
            let earliest = cursors.iter().fold(Time::NEVER, |time, cursor| time.min(cursor.next));
            if earliest == Time::NEVER {
                break;
            }
            // Edges before the part that is kept give its first levels.
            let time = earliest.max(self.kept.0);
            if time > current.time {
                batch.push_change(current, &mut last);
                current.time = time;
            }
            // A mask of the channels that are due takes fewer mispredicted branches than asking each.
            let due = cursors.iter().rfold(0, |due, cursor| due << 1 | u64::from(cursor.next == earliest));
            Line::each(due).for_each(|position| cursors[position.index()].take(&mut current));
        }
        (self.current, self.last) = (current, last);
        for channel in &mut self.channels {
            channel.edges.drain(..channel.count_before(until));
        }
    }
}

impl<'a> Cursor<'a> {
    /// `None` if the channel has no edge before `until`.
    fn new(channel: &'a Channel, until: Time) -> Option<Self> {
        let edges = &channel.edges[..channel.count_before(until)];
        Some(Self { line: channel.line.mask(), next: edges.first()?.0, edges })
    }

    #[inline(always)]
    fn take(&mut self, sample: &mut Sample) {
        if let Some(&(_, level)) = self.edges.split_off_first() {
            sample.set(self.line, level);
        }
        self.next = self.edges.first().map_or(Time::NEVER, |edge| edge.0);
    }
}

impl Reader for Merge {
    fn fill(&mut self, batch: &mut Batch) -> Result<Option<Ending>> {
        let after_last_kept = self.kept.1 + Span::from_ps(1);
        while !batch.is_full() {
            let complete = self.read_on()?;
            self.merge(complete.min(after_last_kept), batch);
            if complete >= after_last_kept {
                batch.push_change(self.current, &mut self.last);
                let is_trimmed = self.channels.iter().any(|channel| channel.count_before(Time::NEVER) > 0);
                let ends = self.channels.iter().map(|channel| channel.source.end());
                let recorded = if is_trimmed { self.kept.1 } else { ends.fold(Time::LONG_AGO, Time::max) };
                let time = recorded.min(self.kept.1).max(self.current.time);
                return Ok(Some(Ending { time, ..Ending::default() }));
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    impl Edges for std::vec::IntoIter<(Time, Level)> {
        fn read(&mut self, count: usize, edges: &mut Vec<(Time, Level)>) -> Result<()> {
            edges.extend(self.take(count));
            Ok(())
        }

        fn end(&self) -> Time {
            Time::ZERO
        }
    }

    fn at(nanoseconds: i64) -> Time {
        Time::ZERO + Span::from_ns(nanoseconds)
    }

    fn merged(channels: &[Vec<(Time, Level)>], kept: (Time, Time)) -> Result<Vec<Sample>> {
        let sources = channels.iter().map(|edges| Box::new(edges.clone().into_iter()) as Box<dyn Edges>);
        let (mut merge, mut samples) = (Merge::new(sources.collect(), kept)?, Vec::new());
        loop {
            let mut batch = Batch::default();
            let ending = merge.fill(&mut batch)?;
            samples.append(&mut batch.samples);
            if ending.is_some() {
                return Ok(samples);
            }
        }
    }

    fn sorted(channels: &[Vec<(Time, Level)>], (first, last): (Time, Time)) -> Vec<Sample> {
        let of_line = |(line, edges): (Line, &Vec<(Time, Level)>)| {
            edges.iter().map(|&(time, level)| (time.max(first), line, level)).collect::<Vec<_>>()
        };
        let mut all: Vec<_> = Line::each(u64::MAX).zip(channels).flat_map(of_line).collect();
        all.retain(|edge| edge.0 <= last);
        all.sort_by_key(|edge| edge.0);
        let (mut batch, mut current, mut added) = (Batch::default(), Sample::BLANK, Sample::BLANK);
        for together in all.chunk_by(|a, b| a.0 == b.0) {
            current.time = together[0].0;
            together.iter().for_each(|&(_, line, level)| current.set(line.mask(), level));
            batch.push_change(current, &mut added);
        }
        batch.samples
    }

    fn channel() -> impl Strategy<Value = Vec<(Time, Level)>> {
        (1..40i64)
            .prop_flat_map(|longest| prop::collection::vec((0..longest, any::<bool>()), 0..1400))
            .prop_map(|steps| {
                let mut now = 0;
                let edge = |(step, is_high)| {
                    now += step;
                    (at(now), Level::of(is_high))
                };
                steps.into_iter().map(edge).collect()
            })
    }

    #[test]
    fn time_must_not_run_backwards_where_a_read_ends() {
        for count in [3, EDGES_AT_ONCE as i64] {
            let edges = (1..=count).chain([0]).map(|n| (at(n), Level::of(n % 2 == 0))).collect();
            let error = merged(&[edges], (Time::LONG_AGO, Time::NEVER)).unwrap_err();
            assert!(error.to_string().contains("time runs backwards"));
        }
    }

    proptest! {
        #![proptest_config(crate::seeded::seeded(60))]

        #[test]
        fn merging_equals_sorting(channels in prop::collection::vec(channel(), 1..6), trim in prop::option::of((0..3000i64, 0..9000i64))) {
            let kept = trim.map_or((Time::LONG_AGO, Time::NEVER), |(from, length)| (at(from), at(from + length)));
            prop_assert_eq!(merged(&channels, kept).unwrap(), sorted(&channels, kept));
        }
    }
}
