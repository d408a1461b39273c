//! One reading of a capture from start to end.

use std::time::Duration;

use super::observer::Observer;
use super::results::Results;
use super::settings::Settings;
use super::tracker::{Next, Settled, Tracker};
use crate::capture::{Arrival, Batch, Opened, ReadOptions, Sample, Source, Stream};
use crate::detect::Detector;
use crate::error::{Error, Result};
use crate::pin::Line;

/// How long a live source may be silent before what is held for lookahead is shown: too short to notice.
const LIVE_PATIENCE: Duration = Duration::from_millis(100);

pub struct Pass {
    stream: Stream,
    /// What a live source has sent for a time that it may not have finished.
    unfinished: Option<Sample>,
    pub tracker: Tracker,
    is_over: bool,
}

impl Pass {
    /// With `settled` displays, nothing is detected.
    pub fn open(
        source: Source,
        settings: &Settings,
        reading: &ReadOptions,
        settled: &[Settled],
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let (name, means) = (source.name(), source.means());
        let begin = |Opened { header, mut reader }| {
            let detector = Detector::new(&settings.options, header).map_err(Error::in_options)?;
            if detector.header.channels.len() > Line::COUNT {
                reader.select(&detector.selection.channels);
            }
            if let Some(line) = detector.selection.supply_line() {
                reader.watch_supply(line);
            }
            let tracker = Tracker::new(detector, &name, settings, reading.live, settled, observer)?;
            let stream = Stream::new(reader, means, reading.live.then_some(LIVE_PATIENCE));
            Ok(Self { stream, unfinished: None, tracker, is_over: false })
        };
        source.open(reading).and_then(begin).map_err(|error| error.in_file(&name))
    }

    /// Takes the next batch. False once the capture has ended, or the observer has enough.
    pub fn step(&mut self, observer: &mut dyn Observer) -> Result<bool> {
        if !self.is_over {
            self.is_over = self.take_batch(observer).map_err(|error| error.in_file(self.tracker.name()))?;
        }
        Ok(!self.is_over)
    }

    pub fn complete(&mut self, observer: &mut dyn Observer) -> Result<Results> {
        while self.step(observer)? {}
        Ok(self.tracker.results())
    }

    /// True if it is the last.
    fn take_batch(&mut self, observer: &mut dyn Observer) -> Result<bool> {
        let held_back;
        let (batch, next) = match self.stream.next()? {
            Arrival::Samples(batch) => (batch, Next::More),
            Arrival::End(batch, ending) => (batch, Next::End(ending)),
            Arrival::Pause => {
                held_back = Batch { samples: self.unfinished.into_iter().collect(), ..Batch::default() };
                (&held_back, Next::Pause)
            }
        };
        self.unfinished = batch.unfinished;
        self.tracker.take(batch, next, observer)
    }
}
