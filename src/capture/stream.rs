//! Runs a reader beside its consumer if it may, so that parsing and decoding each get a core.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use super::means::Means;
use super::{Batch, Ending, Reader};
use crate::error::{Result, bail};

/// A small capture ends before a thread would pay for itself.
const FILLS_BEFORE_THREAD: u32 = 4;
/// Evens out the pace of the two threads, in about 3 MB.
const BATCHES_IN_FLIGHT: usize = 8;

pub enum Arrival<'a> {
    Samples(&'a Batch),
    /// The last samples, and how the file ended.
    End(&'a Batch, Ending),
    /// Nothing came within the patience of a live stream.
    Pause,
}

type Delivery = (Batch, Result<Option<Ending>>);

pub struct Stream {
    means: Means,
    reader: Option<Box<dyn Reader>>,
    thread: Option<(Receiver<Delivery>, Sender<Batch>)>,
    current: Batch,
    fills: u32,
    patience: Option<Duration>,
}

impl Stream {
    /// With `patience`, `next` never blocks for longer.
    pub fn new(reader: Box<dyn Reader>, means: Means, patience: Option<Duration>) -> Self {
        Self { means, reader: Some(reader), thread: None, current: Batch::default(), fills: 0, patience }
    }

    pub fn next(&mut self) -> Result<Arrival<'_>> {
        let wants_thread = self.patience.is_some() || self.fills >= FILLS_BEFORE_THREAD;
        if let Some(reader) = self.reader.take_if(|_| wants_thread && self.means == Means::System) {
            self.thread = Some(spawn(reader));
        }
        let outcome = if let Some(reader) = &mut self.reader {
            self.fills += 1;
            refill(reader.as_mut(), &mut self.current)
        } else if let Some((deliveries, used)) = &self.thread {
            match deliveries.recv_timeout(self.patience.unwrap_or(Duration::MAX)) {
                Ok((batch, outcome)) => {
                    // The reader may have finished, and then it needs no buffer back.
                    let _ = used.send(std::mem::replace(&mut self.current, batch));
                    outcome
                }
                Err(RecvTimeoutError::Timeout) => return Ok(Arrival::Pause),
                Err(RecvTimeoutError::Disconnected) => bail!("the reader stopped unexpectedly"),
            }
        } else {
            bail!("the reader stopped unexpectedly")
        };
        Ok(match outcome? {
            Some(ending) => Arrival::End(&self.current, ending),
            None => Arrival::Samples(&self.current),
        })
    }
}

fn refill(reader: &mut dyn Reader, batch: &mut Batch) -> Result<Option<Ending>> {
    batch.clear();
    reader.fill(batch)
}

fn spawn(mut reader: Box<dyn Reader>) -> (Receiver<Delivery>, Sender<Batch>) {
    let (deliver, deliveries) = mpsc::sync_channel(BATCHES_IN_FLIGHT);
    let (used, reusable) = mpsc::channel();
    std::thread::spawn(move || {
        loop {
            let mut batch = reusable.try_recv().unwrap_or_default();
            let outcome = refill(reader.as_mut(), &mut batch);
            let is_last = !matches!(outcome, Ok(None));
            if deliver.send((batch, outcome)).is_err() || is_last {
                break;
            }
        }
    });
    (deliveries, used)
}
