//! Detects again while the start of live signals grows. The first choice often rests on a few bytes, which
//! cannot show a crossed or stuck line.

use super::operations::Queue;
use crate::analysis::{Next, Settings, Tracker};
use crate::capture::{Batch, Header};
use crate::detect::Detector;
use crate::error::{Error, Result};

/// Under 1 MB: many screens on a parallel bus, and a few through an I2C expander.
const MOST_CHANGES: usize = 32_768;
/// The signals must grow by one part in so many. All looks together then cost five times the last.
const GROWTH_BETWEEN_LOOKS: usize = 4;

pub(super) struct SecondLook {
    header: Header,
    settings: Settings,
    /// All signals so far.
    signals: Batch,
    /// How many there were when the display was last chosen.
    chosen_at: usize,
}

impl SecondLook {
    pub fn new(header: Header, settings: Settings) -> Self {
        Self { header, settings, signals: Batch::default(), chosen_at: 0 }
    }

    /// One that has had no signals.
    pub fn fresh_tracker(&self) -> Result<(Tracker, Queue)> {
        let detector =
            Detector::new(&self.settings.options, self.header.clone()).map_err(Error::in_options)?;
        let mut queue = Queue::default();
        Ok((Tracker::new(detector, "the signals", &self.settings, true, &[], &mut queue)?, queue))
    }

    /// Takes the batch that `current` is about to get. If a look is due and finds the display again, gives a
    /// tracker that has had all the signals, with their operations.
    pub fn take(&mut self, batch: &Batch, next: &Next, current: &Tracker) -> Option<(Tracker, Queue)> {
        self.signals.samples.extend_from_slice(&batch.samples);
        self.signals.parts.extend_from_slice(&batch.parts);
        let count = self.signals.signals().len();
        // Several displays could come in another order, which would change what their numbers mean.
        if current.display_count() != 1 {
            self.chosen_at = count;
            return None;
        }
        let next = match next {
            Next::End(ending) => Next::End(ending.clone()),
            _ if count - self.chosen_at > self.chosen_at / GROWTH_BETWEEN_LOOKS => Next::Pause,
            _ => return None,
        };
        self.chosen_at = count;
        let (mut tracker, mut queue) = self.fresh_tracker().ok()?;
        tracker.take(&self.signals, next, &mut queue).ok()?;
        (tracker.display_count() == 1).then_some((tracker, queue))
    }

    pub fn has_seen_enough(&self) -> bool {
        self.signals.signals().len() >= MOST_CHANGES
    }
}
