//! Finds each channel's levels in a capture that has volts, and turns them into logic. If the start of the
//! capture does not show the levels, it is read until they are known, and then again.

use std::collections::VecDeque;

use super::probe::Probe;
use super::shapes::{Shapes, Swing};
use super::survey::Survey;
use crate::capture::{
    Arrival, Batch, ChannelId, Ending, Header, Opened, ReadOptions, Reader, Sample, Stream,
};
use crate::error::Result;
use crate::pin::Line;
use crate::text::listed;
use crate::units::{Time, Volts};

/// So many readings are kept in memory, about 8 MB. A pipe is always judged by them.
const MOST_READINGS_KEPT: usize = 500_000;
/// For a channel that never moves, if no other does.
const USUAL_SWING: Swing = Swing { low: Volts(0.0), high: Volts(3.3) };
/// Changes that may wait for a slow edge on another line.
const MOST_WAITING: usize = 200_000;

type Delivery = (Batch, Option<Ending>);
/// Opens the same capture from its start.
pub type Reopen<'a> = &'a dyn Fn() -> Result<Opened>;

pub fn digitise(opened: Opened, options: &ReadOptions, reopen: Option<Reopen>) -> Result<Opened> {
    let Opened { mut header, mut reader } = opened;
    let mut surveys: Vec<Survey> = (0..header.channels.len()).map(|_| Survey::default()).collect();
    let mut kept = survey(reader.as_mut(), &mut surveys, MOST_READINGS_KEPT)?;
    let is_enough = |surveys: &[Survey], read: &VecDeque<Delivery>| {
        read.back().is_some_and(|(_, ending)| ending.is_some())
            || header.analog.iter().all(|channel| surveys[channel.line.index()].has_shown_both_levels())
    };
    if !is_enough(&surveys, &kept) {
        if let Some(reopen) = reopen {
            while !is_enough(&surveys, &kept) {
                kept.clear();
                kept = survey(reader.as_mut(), &mut surveys, MOST_READINGS_KEPT)?;
            }
            (reader, kept) = (reopen()?.reader, VecDeque::new());
        } else {
            header.remarks.push(format!(
                "the levels are found from the first {MOST_READINGS_KEPT} readings, because a pipe cannot be read again"
            ));
        }
    }
    let probes = set_up_probes(&mut header, &surveys, options.threshold);
    let from_volts = header.lines_from_volts();
    let (current, last) = (Sample::BLANK, Sample::BLANK);
    let digitiser = Digitiser { probes, from_volts, waiting: Vec::new(), current, last };
    let source = Stream::new(reader, options.means, None);
    Ok(Opened { header, reader: Box::new(Digitised { kept, source, digitiser }) })
}

/// Reads on until there are `enough` readings, or to the end.
fn survey(reader: &mut dyn Reader, surveys: &mut [Survey], enough: usize) -> Result<VecDeque<Delivery>> {
    let (mut deliveries, mut count) = (VecDeque::new(), 0);
    while count < enough {
        let mut batch = Batch::default();
        let ending = reader.fill(&mut batch)?;
        batch.readings.iter().for_each(|reading| surveys[reading.line.index()].add(reading));
        count = if ending.is_some() { enough } else { count + batch.readings.len().max(batch.samples.len()) };
        deliveries.push_back((batch, ending));
    }
    Ok(deliveries)
}

/// One for each channel that has volts. The header learns what the surveys found.
fn set_up_probes(header: &mut Header, surveys: &[Survey], threshold: Option<Volts>) -> Vec<Option<Probe>> {
    let swings: Vec<Option<Swing>> = surveys.iter().map(Survey::swing).collect();
    let borrowed = swings.iter().flatten().next().copied().unwrap_or(USUAL_SWING);
    let mut probes: Vec<Option<Probe>> = surveys.iter().map(|_| None).collect();
    let mut thresholds = Vec::new();
    for channel in &mut header.analog {
        let index = channel.line.index();
        channel.high = swings[index].map(|swing| swing.high).or_else(|| surveys[index].median());
        channel.period = surveys[index].period().unwrap_or_default();
        let probe = probes[index].insert(Probe::new(swings[index].unwrap_or(borrowed), threshold));
        if !channel.has_logic_twin && threshold.is_none() {
            thresholds.push(format!(
                "{} on {}",
                probe.threshold,
                header.channels[ChannelId(index)].short_name()
            ));
        }
    }
    if !thresholds.is_empty() {
        header.remarks.push(format!("the threshold is {} (--threshold sets another)", listed(thresholds)));
    }
    if !header.has_two_clocks {
        header.period = header.period.or(surveys.iter().filter_map(Survey::period).max());
    }
    probes
}

struct Digitised {
    /// What the survey has read already.
    kept: VecDeque<Delivery>,
    /// A stream of its own, because parsing takes as long as all that follows it.
    source: Stream,
    digitiser: Digitiser,
}

struct Digitiser {
    probes: Vec<Option<Probe>>,
    /// The lines whose logic level comes from their volts.
    from_volts: u64,
    /// Changes, each of some lines, that wait until the edges before them are complete.
    waiting: Vec<(u64, Sample)>,
    current: Sample,
    last: Sample,
}

impl Digitiser {
    fn convert(&mut self, raw: &Batch, shapes: &mut Shapes) {
        self.waiting.extend(raw.samples.iter().map(|sample| (!self.from_volts, *sample)));
        for reading in &raw.readings {
            if let Some(probe) = &mut self.probes[reading.line.index()]
                && let Some(is_high) = probe.step(reading, shapes)
                && reading.line.is_set(self.from_volts)
            {
                let line = reading.line.mask();
                self.waiting.push((line, Sample::known(reading.time, if is_high { line } else { 0 })));
            }
        }
    }

    /// Passes on the changes before `until`.
    fn release(&mut self, until: Time, batch: &mut Batch) {
        self.waiting.sort_by_key(|(_, change)| change.time);
        let count = self.waiting.partition_point(|(_, change)| change.time < until);
        for together in self.waiting[..count].chunk_by(|a, b| a.1.time == b.1.time) {
            for &(lines, Sample { time, high, unknown }) in together {
                let merged = |old: u64, new: u64| (old & !lines) | (new & lines);
                let (high, unknown) =
                    (merged(self.current.high, high), merged(self.current.unknown, unknown));
                self.current = Sample { time, high, unknown };
            }
            batch.push_change(self.current, &mut self.last);
        }
        self.waiting.drain(..count);
    }

    fn take(&mut self, raw: &Batch, is_last: bool, batch: &mut Batch) {
        self.convert(raw, &mut batch.shapes);
        for probe in self.probes.iter_mut().flatten() {
            if is_last {
                probe.finish(&mut batch.shapes);
            } else if self.waiting.len() > MOST_WAITING {
                probe.close_edge(&mut batch.shapes);
            }
        }
        let read_until = if is_last { Time::NEVER } else { raw.latest().unwrap_or(Time::LONG_AGO) };
        let open_edges = self.probes.iter().flatten().filter_map(Probe::open_since);
        self.release(open_edges.fold(read_until, Time::min), batch);
        batch.readings.extend_from_slice(&raw.readings);
    }
}

impl Reader for Digitised {
    fn fill(&mut self, batch: &mut Batch) -> Result<Option<Ending>> {
        let kept = self.kept.pop_front();
        let (raw, ending) = match &kept {
            Some((raw, ending)) => (raw, ending.clone()),
            None => match self.source.next()? {
                Arrival::Samples(raw) => (raw, None),
                Arrival::End(raw, ending) => (raw, Some(ending)),
                Arrival::Pause => return Ok(None),
            },
        };
        self.digitiser.take(raw, ending.is_some(), batch);
        Ok(ending)
    }

    fn watch_supply(&mut self, line: Line) {
        if let Some(Some(probe)) = self.digitiser.probes.get_mut(line.index()) {
            probe.stay.is_supply = true;
        }
    }
}
