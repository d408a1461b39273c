//! A refillable window onto a byte stream, which knows its line number.

use std::io::{self, Cursor, ErrorKind, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::limits;
use crate::error::{Error, Result, bail, unreadable};

/// Large enough that system calls do not count, and small enough for a core's cache.
const CHUNK_BYTES: usize = 256 * 1024;

pub type Bytes = Box<dyn Read + Send>;

pub struct Input {
    source: Bytes,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    lines_discarded: u64,
    ended: bool,
    /// A compressed stream stopped before its own end mark.
    cut_short: bool,
    /// Old Macintosh line ends are turned into line feeds as they arrive.
    carriage_returns_end_lines: bool,
}

impl Input {
    pub fn new(source: Bytes) -> Self {
        Self {
            source,
            buffer: vec![0; CHUNK_BYTES],
            start: 0,
            end: 0,
            lines_discarded: 0,
            ended: false,
            cut_short: false,
            carriage_returns_end_lines: false,
        }
    }

    #[inline]
    pub fn pending(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub fn consume(&mut self, count: usize) {
        self.start += count;
    }

    pub fn has_ended(&self) -> bool {
        self.ended
    }

    pub fn was_cut_short(&self) -> bool {
        self.cut_short
    }

    /// The line on which byte `offset` of `pending` stands.
    pub fn line_at(&self, offset: usize) -> u64 {
        self.lines_discarded + count_lines(&self.buffer[..self.start + offset]) + 1
    }

    pub fn blame(&self, offset: usize, error: Error) -> Error {
        error.at_line(self.line_at(offset))
    }

    /// Reads once more, keeping what is pending. False at the end of the input.
    pub fn refill(&mut self) -> Result<bool> {
        if self.ended {
            return Ok(false);
        }
        self.lines_discarded += count_lines(&self.buffer[..self.start]);
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        if self.end == self.buffer.len() {
            limits::check("the length of a line in bytes", self.end + 1, limits::LINE_BYTES)
                .map_err(|error| self.blame(self.end, error))?;
            self.buffer.resize(self.end * 2, 0);
        }
        let count = loop {
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(count) => break count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                    self.cut_short = true;
                    break 0;
                }
                Err(error) => return Err(unreadable(error)),
            }
        };
        self.end += count;
        self.ended = count == 0;
        self.mend_line_ends(self.end - count);
        Ok(count > 0)
    }

    /// Reads until `enough` holds for the pending bytes or the input ends.
    pub fn read_until(&mut self, enough: impl Fn(&[u8]) -> bool) -> Result<()> {
        while !enough(self.pending()) && self.refill()? {}
        Ok(())
    }

    /// The stream from the pending bytes on.
    pub fn into_bytes(self) -> Bytes {
        let head = Cursor::new(self.pending().to_vec());
        if self.ended { Box::new(head.chain(io::empty())) } else { Box::new(head.chain(self.source)) }
    }

    /// Undoes what editors and spreadsheets do to text: byte-order marks, UTF-16, lone carriage returns.
    pub fn into_plain_text(mut self) -> Result<Self> {
        self.read_until(|head| head.len() >= 4)?;
        let wide: Option<&'static Encoding> = match self.pending() {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => bail!("is UTF-32 text: save it as UTF-8"),
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, 1..=0x7F, 0, ..] => Some(UTF_16LE),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => Some(UTF_16BE),
            _ => None,
        };
        if wide.is_some() {
            let decoder = DecodeReaderBytesBuilder::new().encoding(wide).build(self.into_bytes());
            self = Self::new(Box::new(decoder));
        }
        let first_line_end =
            |head: &[u8]| memchr::memchr2(b'\r', b'\n', head).filter(|at| at + 2 < head.len());
        self.read_until(|head| head.len() >= CHUNK_BYTES || first_line_end(head).is_some())?;
        while self.pending().starts_with(b"\xEF\xBB\xBF") {
            self.consume(3);
        }
        self.carriage_returns_end_lines =
            !self.pending().contains(&b'\n') && first_line_end(self.pending()).is_some();
        self.mend_line_ends(self.start);
        Ok(self)
    }

    fn mend_line_ends(&mut self, from: usize) {
        if self.carriage_returns_end_lines {
            self.buffer[from..self.end]
                .iter_mut()
                .filter(|byte| **byte == b'\r')
                .for_each(|byte| *byte = b'\n');
        }
    }
}

pub fn count_lines(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}
