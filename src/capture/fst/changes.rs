//! The value changes of an FST file. The crate calls back for each, so it runs on a thread of its own.

use std::fs::File;
use std::io::BufReader;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use fst_reader::{FstFilter, FstReader, FstSignalHandle, FstSignalValue, ReadSignalsError};

use super::blocks::damaged;
use crate::capture::vcd::Signals;
use crate::capture::{Batch, ChannelId, Ending, Level, Reader, Sample};
use crate::error::{Result, error, unreadable};
use crate::units::{Tick, Time};

/// The crate may panic on a damaged file. It runs only on threads of this name, whose end becomes an error.
pub const FST_THREAD: &str = "fst-reader";

pub type Fst = FstReader<BufReader<File>>;
type Delivery = Result<(Batch, Option<Ending>)>;

/// A handle as a VCD would spell it: in printable characters.
pub struct Identifier {
    digits: [u8; 5],
    length: usize,
}

impl Identifier {
    pub fn of(handle: &FstSignalHandle) -> Self {
        let (mut identifier, mut rest) = (Self { digits: [0; 5], length: 0 }, handle.get_index());
        while identifier.length == 0 || rest > 0 {
            identifier.digits[identifier.length] = b'!' + (rest % 94) as u8;
            (identifier.length, rest) = (identifier.length + 1, rest / 94);
        }
        identifier
    }

    pub fn bytes(&self) -> &[u8] {
        &self.digits[..self.length]
    }
}

pub struct Dump {
    pub fst: Fst,
    pub signals: Signals,
    pub handles: usize,
    pub tick: Tick,
}

/// The thread starts with the first batch, when the channels have been chosen.
pub struct Changes {
    waiting: Option<Dump>,
    deliveries: Option<Receiver<Delivery>>,
}

impl Changes {
    pub const fn new(dump: Dump) -> Self {
        Self { waiting: Some(dump), deliveries: None }
    }
}

impl Reader for Changes {
    fn fill(&mut self, batch: &mut Batch) -> Result<Option<Ending>> {
        if let Some(dump) = self.waiting.take() {
            let (sender, deliveries) = mpsc::sync_channel(1);
            // Sending fails only if nobody wants the rest.
            let read = move || drop(sender.send(dump.read(&sender)));
            thread::Builder::new().name(FST_THREAD.to_owned()).spawn(read).map_err(unreadable)?;
            self.deliveries = Some(deliveries);
        }
        let delivery = self.deliveries.as_ref().and_then(|deliveries| deliveries.recv().ok());
        let (samples, ending) = delivery.ok_or_else(|| damaged("its value changes make no sense"))??;
        *batch = samples;
        Ok(ending)
    }

    fn select(&mut self, channels: &[ChannelId]) {
        self.waiting.iter_mut().for_each(|dump| dump.signals.select(channels));
    }

    fn count_all_edges(&mut self) {
        self.waiting.iter_mut().for_each(|dump| dump.signals.count_all_edges());
    }
}

impl Dump {
    /// Sends every full batch, and returns the last.
    fn read(self, sender: &SyncSender<Delivery>) -> Delivery {
        let Self { mut fst, mut signals, handles, tick } = self;
        let time_of = |count: u64| tick.time(count).ok_or_else(Time::out_of_range);
        let wanted = (0..handles)
            .map(FstSignalHandle::from_index)
            .filter(|handle| signals.is_wanted(Identifier::of(handle).bytes()));
        let filter = FstFilter::new(0, u64::MAX, wanted.collect());
        let plain_wire =
            |index| signals.plain_wire(Identifier::of(&FstSignalHandle::from_index(index)).bytes());
        let plain_wires: Vec<Option<u64>> = (0..handles).map(plain_wire).collect();
        let (mut batch, mut current, mut last) = (Batch::default(), Sample::BLANK, Sample::BLANK);
        let read = fst.read_signals(&filter, |count, handle, value| {
            let time = time_of(count)?;
            if time < current.time {
                return Err(damaged("its time runs backwards"));
            } else if time > current.time {
                batch.push_change(current, &mut last);
                current.time = time;
            }
            if batch.is_full() {
                sender
                    .send(Ok((std::mem::take(&mut batch), None)))
                    .map_err(|_| error!("the reading has stopped"))?;
            }
            match (value, plain_wires.get(handle.get_index())) {
                (FstSignalValue::String(&[digit @ (b'0' | b'1')]), Some(&Some(lines))) => {
                    current.set(lines, Level::of(digit == b'1'));
                }
                (FstSignalValue::String(value), _) => {
                    signals.assign(Identifier::of(&handle).bytes(), value, &mut current)?;
                }
                _ => {}
            }
            Ok(())
        });
        read.map_err(|failure| match failure {
            ReadSignalsError::CallbackError(error) => error,
            ReadSignalsError::ReadError(cause) => damaged(cause),
        })?;
        batch.push_change(current, &mut last);
        let time = time_of(fst.get_header().end_time)?.max(current.time);
        Ok((batch, Some(Ending { time, edges: signals.edges(), ..Ending::default() })))
    }
}
