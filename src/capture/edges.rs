//! Merges formats that store each channel by itself into one stream of samples.

use std::borrow::Cow;
use std::cmp::Reverse;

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
    /// The lines that have no channel.
    spare: Sample,
    /// The part that a trimmed capture keeps.
    kept: (Time, Time),
}

/// The changes of some lines in order of time, after a first sample with their levels so far. The bits of
/// all other lines are zero.
type Track = [Sample];

struct Channel {
    source: Box<dyn Edges>,
    line: Line,
    /// Read ahead and not yet merged.
    track: Vec<Sample>,
    /// Every edge before this time has been read. `Time::NEVER` at the end.
    read_until: Time,
}

impl Channel {
    /// Edges before `first_kept` give the level at that time.
    fn read_on(&mut self, first_kept: Time) -> Result<()> {
        let mut new = Vec::with_capacity(EDGES_AT_ONCE);
        self.source.read(EDGES_AT_ONCE, &mut new)?;
        if !new.is_sorted_by_key(|edge| edge.0) || new.first().is_some_and(|edge| edge.0 < self.read_until) {
            bail!("the capture is damaged: time runs backwards on its channel {}", self.line.index());
        }
        self.read_until = new.get(EDGES_AT_ONCE - 1).map_or(Time::NEVER, |edge| edge.0);
        let line = self.line.mask();
        self.track.extend(new.iter().map(|&(time, level)| {
            let mut sample = Sample::known(time.max(first_kept), 0);
            sample.set(line, level);
            sample
        }));
        keep_changes(&mut self.track);
        Ok(())
    }

    fn changes_before(&self, time: Time) -> usize {
        self.track[1..].partition_point(|sample| sample.time < time)
    }
}

/// Of edges at one time only the last counts, and only if it brings a new level.
fn keep_changes(track: &mut Vec<Sample>) {
    track.dedup_by(|later, earlier| {
        let is_at_once = later.time == earlier.time;
        if is_at_once {
            *earlier = *later;
        }
        is_at_once
    });
    track.dedup_by(|later, earlier| later.changes_from(earlier) == 0);
}

impl Merge {
    pub fn new(sources: Vec<Box<dyn Edges>>, kept: (Time, Time)) -> Result<Self> {
        limits::check("the number of channels", sources.len(), Line::COUNT)?;
        if sources.is_empty() {
            bail!("the capture has no digital channels");
        }
        let channel = |(source, line): (_, Line)| {
            let track = vec![Sample::BLANK.only(line.mask())];
            Channel { source, line, track, read_until: Time::LONG_AGO }
        };
        let channels: Vec<Channel> = sources.into_iter().zip(Line::each(u64::MAX)).map(channel).collect();
        let spare_lines = channels.iter().fold(u64::MAX, |lines, channel| lines & !channel.line.mask());
        Ok(Self { channels, spare: Sample::BLANK.only(spare_lines), kept })
    }

    /// Reads on in the channels that are furthest behind. Gives the time before which every edge is known.
    fn read_on(&mut self) -> Result<Time> {
        let complete =
            |channels: &[Channel]| channels.iter().fold(Time::NEVER, |time, it| time.min(it.read_until));
        let behind = complete(&self.channels);
        for channel in self.channels.iter_mut().filter(|it| it.read_until == behind) {
            channel.read_on(self.kept.0)?;
        }
        Ok(complete(&self.channels))
    }

    /// Turns the edges before `until` into samples.
    fn merge(&mut self, until: Time, batch: &mut Batch) {
        let due = self.channels.iter().map(|it| Cow::from(&it.track[..=it.changes_before(until)]));
        let mut tracks: Vec<Cow<Track>> = due.chain([Cow::from(vec![self.spare])]).collect();
        // The two shortest are joined first, so that the edges of a busy clock are copied only once.
        tracks.sort_by_key(|track| Reverse(track.len()));
        while let [_, .., one, other] = &tracks[..] {
            let mut joined = Vec::with_capacity(one.len() + other.len());
            joined.push(together(Time::LONG_AGO, &one[0], &other[0]));
            add_changes(one, other, &mut joined);
            tracks.truncate(tracks.len() - 2);
            let place = tracks.partition_point(|track| track.len() > joined.len());
            tracks.insert(place, Cow::from(joined));
        }
        add_changes(&tracks[0], &tracks[1], &mut batch.samples);
        for channel in &mut self.channels {
            channel.track.drain(..channel.changes_before(until));
        }
    }

    fn ending(&self) -> Ending {
        let has_more = |channel: &Channel| channel.track.len() > 1 || channel.read_until < Time::NEVER;
        let ends = self.channels.iter().map(|channel| channel.source.end());
        let is_trimmed = self.channels.iter().any(has_more);
        let recorded = if is_trimmed { self.kept.1 } else { ends.fold(Time::LONG_AGO, Time::max) };
        let last_changes = self.channels.iter().map(|channel| channel.track[0].time);
        Ending { time: last_changes.fold(recorded.min(self.kept.1), Time::max), ..Ending::default() }
    }
}

const fn together(time: Time, one: &Sample, other: &Sample) -> Sample {
    Sample { time, high: one.high | other.high, unknown: one.unknown | other.unknown }
}

/// Adds a sample for each time at which either track changes.
#[inline(never)]
fn add_changes(longer: &Track, shorter: &Track, samples: &mut Vec<Sample>) {
    let (mut current, mut later) = (&longer[0], &longer[1..]);
    for [beside, next] in shorter.array_windows() {
        while let Some((sample, rest)) = later.split_first()
            && sample.time <= next.time
        {
            (current, later) = (sample, rest);
            if sample.time < next.time {
                samples.push(together(sample.time, sample, beside));
            }
        }
        samples.push(together(next.time, current, next));
    }
    let last = &shorter[shorter.len() - 1];
    samples.extend(later.iter().map(|sample| together(sample.time, sample, last)));
}

impl Reader for Merge {
    fn fill(&mut self, batch: &mut Batch) -> Result<Option<Ending>> {
        let after_last_kept = self.kept.1 + Span::from_ps(1);
        while !batch.is_full() {
            let complete = self.read_on()?;
            self.merge(complete.min(after_last_kept), batch);
            if complete >= after_last_kept {
                return Ok(Some(self.ending()));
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
        fn merging_equals_sorting(
            channels in prop::collection::vec(channel(), 1..6),
            trim in prop::option::of((0..3000i64, 0..9000i64)),
        ) {
            let whole = (Time::LONG_AGO, Time::NEVER);
            let kept = trim.map_or(whole, |(from, length)| (at(from), at(from + length)));
            prop_assert_eq!(merged(&channels, kept).unwrap(), sorted(&channels, kept));
        }
    }
}
