//! Reads a capture that has volts twice: to find each channel's levels, and to turn them into logic.

use std::collections::VecDeque;

use super::probe::Probe;
use super::shapes::{Shapes, Swing};
use super::survey::Survey;
use crate::capture::{Batch, ChannelId, Ending, Header, Opened, ReadOptions, Reader, Sample};
use crate::error::Result;
use crate::pin::Line;
use crate::text::listed;
use crate::units::{Time, Volts};

/// So many readings are kept in memory, about 8 MB. A longer file is read again, and a pipe is judged by them.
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
    if kept.back().is_some_and(|(_, ending)| ending.is_none()) {
        if let Some(reopen) = reopen {
            while survey(reader.as_mut(), &mut surveys, 1)?.back().is_some_and(|(_, ending)| ending.is_none())
            {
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
    let digitiser =
        Digitiser { source: reader, kept, probes, from_volts, waiting: Vec::new(), current, last };
    Ok(Opened { header, reader: Box::new(digitiser) })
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

struct Digitiser {
    source: Box<dyn Reader>,
    /// What the survey has read already.
    kept: VecDeque<Delivery>,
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
}

impl Reader for Digitiser {
    fn fill(&mut self, batch: &mut Batch) -> Result<Option<Ending>> {
        let (raw, ending) = match self.kept.pop_front() {
            Some(delivery) => delivery,
            None => {
                let mut raw = Batch::default();
                let ending = self.source.fill(&mut raw)?;
                (raw, ending)
            }
        };
        self.convert(&raw, &mut batch.shapes);
        for probe in self.probes.iter_mut().flatten() {
            if ending.is_some() {
                probe.finish(&mut batch.shapes);
            } else if self.waiting.len() > MOST_WAITING {
                probe.close_edge(&mut batch.shapes);
            }
        }
        let read_until = if ending.is_some() { Time::NEVER } else { raw.latest().unwrap_or(Time::LONG_AGO) };
        let open_edges = self.probes.iter().flatten().filter_map(Probe::open_since);
        self.release(open_edges.fold(read_until, Time::min), batch);
        batch.readings = raw.readings;
        Ok(ending)
    }

    fn watch_supply(&mut self, line: Line) {
        if let Some(Some(probe)) = self.probes.get_mut(line.index()) {
            probe.stay.is_supply = true;
        }
    }
}
