//! Feeds a log's lines to the part that knows its format.

use super::transfers::Pacer;
use crate::capture::input::Input;
use crate::capture::lines::{Lines, RowSink};
use crate::capture::{Batch, Ending, Header, Opened, Reader};
use crate::error::Result;
use crate::units::Time;

pub trait Log: RowSink + Send + 'static {
    fn pacer(&mut self) -> &mut Pacer;

    /// The log has ended.
    fn finish(&mut self) {}

    fn remarks(&self) -> Vec<String> {
        Vec::new()
    }
}

pub fn read_log(header: Header, input: Input, log: impl Log) -> Opened {
    Opened { header, reader: Box::new(LogReader { lines: Lines::new(input), log }) }
}

/// Enough to show the pace of the bus, and few enough to compare each with every other.
const LINES_SAMPLED: usize = 1000;

/// The first lines, of those that have arrived whole.
pub fn first_lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    head.split_inclusive(|&byte| byte == b'\n')
        .filter(|line| line.ends_with(b"\n"))
        .map(<[u8]>::trim_ascii)
        .take(LINES_SAMPLED)
}

struct LogReader<L> {
    lines: Lines,
    log: L,
}

impl<L: Log> Reader for LogReader<L> {
    fn fill(&mut self, batch: &mut Batch) -> Result<Option<Ending>> {
        let has_more = self.lines.feed(&mut self.log)?;
        if !has_more {
            self.log.finish();
        }
        let pacer = self.log.pacer();
        std::mem::swap(batch, &mut pacer.batch);
        let end = pacer.clock.now.max(Time::ZERO);
        Ok((!has_more).then(|| Ending { remarks: self.log.remarks(), ..self.lines.ending(end) }))
    }
}
