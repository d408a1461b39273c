//! Runs a capture through every layer in one pass: read, detect, decode, emulate, check.

mod operation;
mod outcome;
mod replay;
mod settings;
mod what_if;

pub use operation::{Observer, Operation, Unobserved, Wants};
pub use outcome::{Alternative, Judgement, Outcome};
pub use settings::Settings;

use std::time::Duration;

use replay::Replay;

use crate::bus::Stop;
use crate::capture::{Arrival, Batch, Ending, Header, Opened, ReadOptions, Sample, Signals, Source, Stream};
use crate::detect::{Detection, Detector, Selection, Stretch};
use crate::error::{Result, bail};
use crate::pin::Line;
use crate::setup::Setup;
use crate::units::Time;

/// How long a live source may be silent before what is held for lookahead is shown.
const LIVE_PATIENCE: Duration = Duration::from_millis(100);

pub fn analyse(
    source: Source,
    settings: &Settings,
    reading: &ReadOptions,
    observer: &mut dyn Observer,
) -> Result<Outcome> {
    let name = source.name();
    let run = source.open(reading).and_then(|opened| Run::open(opened, &name, settings, reading.live));
    run.and_then(|run| run.complete(observer)).map_err(|error| error.in_file(&name))
}

struct Run<'a> {
    name: &'a str,
    settings: &'a Settings,
    header: Header,
    selection: Selection,
    stream: Stream,
    /// The time of the first sample, and the last levels seen.
    start: Option<Time>,
    latest: Sample,
    unfinished: Option<Sample>,
}

impl<'a> Run<'a> {
    fn open(
        Opened { header, mut reader }: Opened,
        name: &'a str,
        settings: &'a Settings,
        live: bool,
    ) -> Result<Self> {
        let selection = Selection::new(&header, &settings.options)?;
        if header.channels.len() > Line::COUNT {
            reader.select(&selection.channels);
        }
        let stream = Stream::new(reader, live.then_some(LIVE_PATIENCE));
        Ok(Self {
            name,
            settings,
            header,
            selection,
            stream,
            start: None,
            latest: Sample::BLANK,
            unfinished: None,
        })
    }

    /// Passes the next samples to `take`. True if the source has paused; the ending if it has ended.
    fn receive(
        &mut self,
        observer: &mut dyn Observer,
        mut take: impl FnMut(&Batch, &mut dyn Observer),
    ) -> Result<(bool, Option<Ending>)> {
        let held_back;
        let (batch, is_pause, ending) = match self.stream.next()? {
            Arrival::Samples(batch) => (batch, false, None),
            Arrival::End(batch, ending) => (batch, false, Some(ending)),
            Arrival::Pause => {
                held_back = Batch { samples: self.unfinished.into_iter().collect(), ..Batch::default() };
                (&held_back, true, None)
            }
        };
        take(batch, observer);
        self.start = self.start.or(batch.signals().first_time());
        self.latest.time = batch.signals().last_time().unwrap_or(self.latest.time);
        (self.latest, self.unfinished) =
            (batch.samples.last().copied().unwrap_or(self.latest), batch.unfinished);
        let stopped =
            || observer.has_enough().then(|| Ending { time: self.latest.time, ..Ending::default() });
        Ok((is_pause, ending.or_else(stopped)))
    }

    /// Reads until a stretch holds display traffic.
    fn detect(&mut self, observer: &mut dyn Observer) -> Result<(Setup, Stretch, Option<Ending>)> {
        let mut stretch = Stretch::new(self.selection.named_lines());
        let mut tried_at = 0;
        loop {
            let (is_pause, ending) = self.receive(observer, |batch, _| stretch.extend(batch))?;
            stretch.is_final = ending.is_some();
            // A live source that never pauses is tried each time its stretch has doubled.
            let count = stretch.signals().len();
            let is_worth_trying = observer.wants().live
                && if is_pause { count > tried_at } else { count >= (2 * tried_at).max(200) };
            if !(stretch.is_final || stretch.is_full() || is_worth_trying) {
                continue;
            } else if count == 0 {
                bail!("the capture has no samples");
            }
            tried_at = count;
            match Detector::new(&self.settings.options, &self.header, &self.selection)?.detect(&stretch)? {
                Detection::Found { setup, is_certain }
                    if is_certain || stretch.is_final || stretch.is_full() =>
                {
                    return Ok((*setup, stretch, ending));
                }
                Detection::Nothing(reason) if stretch.is_final => return Err(reason),
                Detection::Nothing(_) if stretch.is_full() => {
                    stretch.slide();
                    tried_at = 0;
                }
                _ => {}
            }
        }
    }

    fn complete(mut self, observer: &mut dyn Observer) -> Result<Outcome> {
        let (setup, stretch, mut ending) = self.detect(observer)?;
        observer.begin(&setup, &self.header);
        let mut replay =
            Replay::new(&setup, &self.settings.policy, observer.wants(), self.start.unwrap_or(Time::ZERO))?;
        replay.feed(Signals::default(), &stretch.slopes, observer);
        stretch.signals().chunks(Batch::TARGET).for_each(|part| replay.feed(part, &[], observer));
        let skipped_until = stretch.signals().first_time().filter(|&first| Some(first) > self.start);
        drop(stretch);
        let ending = loop {
            if let Some(ending) = ending {
                break ending;
            } else if observer.is_due() {
                replay.flush(Stop::Pause, observer);
                observer
                    .update(&self.outcome(&replay, &Ending { time: self.latest.time, ..Ending::default() })?);
            }
            ending = self
                .receive(observer, |batch, observer| replay.feed(batch.signals(), &batch.slopes, observer))?
                .1;
        };
        replay.flush(Stop::End(ending.time), observer);
        let mut outcome = self.outcome(&replay, &ending)?;
        outcome
            .remarks
            .extend(skipped_until.map(|time| format!("no display traffic was recognised before {time}")));
        if outcome.counts.transfers == 0 && !outcome.has_errors() && !observer.has_enough() {
            let cause =
                outcome.findings.first().map_or("no write reaches the display", |finding| &finding.message);
            bail!("no display traffic found with {}: {cause}", setup.wiring_options());
        }
        Ok(outcome)
    }

    fn outcome(&self, replay: &Replay, ending: &Ending) -> Result<Outcome> {
        let capture = outcome::CaptureFacts {
            name: self.name.to_owned(),
            format: self.header.format.clone(),
            start: self.start.unwrap_or(ending.time),
            end: ending.time,
        };
        let mut outcome = replay.conclude(capture, ending.truncated.as_deref())?;
        outcome.remarks.splice(0..0, self.header.remarks.iter().chain(&ending.remarks).cloned());
        Ok(outcome)
    }
}
