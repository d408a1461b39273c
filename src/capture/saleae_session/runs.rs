//! A digital channel of a .sal: chunks of run lengths.

use super::head::{Head, unexpected};
use crate::capture::edges::Edges;
use crate::capture::fields::Fields;
use crate::capture::{Level, limits};
use crate::error::Result;
use crate::units::{Span, Tick, Time};

/// A chunk is read whole, so a damaged length must not claim all memory.
const LARGEST_CHUNK_BYTES: usize = 8 << 20;

pub struct Runs {
    fields: Fields,
    version: u32,
    tick: Tick,
    origin: Span,
    chunks_left: u64,
    /// The current chunk's run lengths, and how many bytes of them are used up.
    coded: Vec<u8>,
    used: usize,
    position: u64,
    chunk_end: u64,
    high: bool,
}

impl Runs {
    pub fn new(fields: Fields, head: &Head, origin: Span) -> Self {
        Self {
            fields,
            version: head.version,
            tick: head.rate.tick(),
            origin,
            chunks_left: head.chunks,
            coded: Vec::new(),
            used: 0,
            position: 0,
            chunk_end: 0,
            high: false,
        }
    }

    #[inline(never)]
    fn begin_chunk(&mut self) -> Result<()> {
        (self.position, self.chunk_end) = (self.fields.u64()?, self.fields.u64()?);
        if self.version == 1 {
            let _length_rate_and_one = self.fields.bytes::<24>()?;
        } else {
            self.high = self.fields.bytes::<2>()?[0] != 0;
        }
        let length = usize::try_from(self.fields.u64()?).unwrap_or(usize::MAX);
        limits::check("the size of a .sal chunk in bytes", length, LARGEST_CHUNK_BYTES)?;
        self.coded.resize(length, 0);
        self.fields.exactly(&mut self.coded)?;
        self.used = 0;
        if self.version == 1 {
            // Only the first index entry matters here: it has the starting level.
            for entry in 0..self.fields.u64()? {
                let (_offsets, level) = (self.fields.bytes::<16>()?, self.fields.u32()?);
                self.high = if entry == 0 { level != 0 } else { self.high };
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn time(&self, sample: u64) -> Option<Time> {
        Some(self.tick.time(sample)? - self.origin)
    }

    /// Adds up to `count` runs of the current chunk. Local copies can stay in registers.
    fn read_runs(&mut self, count: usize, edges: &mut Vec<(Time, Level)>) -> Result<()> {
        let (mut coded, mut position, mut high) = (&self.coded[self.used..], self.position, self.high);
        let (tick, origin) = (self.tick, self.origin);
        for _ in 0..count {
            if coded.is_empty() {
                break;
            }
            edges.push((tick.time(position).ok_or_else(Time::out_of_range)? - origin, Level::of(high)));
            let end = take_run_length(&mut coded).and_then(|length| position.checked_add(length));
            (position, high) = (end.ok_or_else(|| unexpected("a broken run length"))?, !high);
        }
        (self.used, self.position, self.high) = (self.coded.len() - coded.len(), position, high);
        Ok(())
    }
}

/// Six value bits in the first byte and seven in the others, each with a "more follows" flag above.
#[inline(always)]
fn take_run_length(coded: &mut &[u8]) -> Option<u64> {
    let (mut value, mut more_flag) = (0u64, 0x40);
    loop {
        let byte = *coded.split_off_first()?;
        value = value.checked_mul(128)? | u64::from(byte & (more_flag - 1));
        if byte & more_flag == 0 {
            return value.checked_add(1);
        }
        more_flag = 0x80;
    }
}

impl Edges for Runs {
    fn read(&mut self, count: usize, edges: &mut Vec<(Time, Level)>) -> Result<()> {
        let full = edges.len() + count;
        while edges.len() < full {
            if self.used < self.coded.len() {
                self.read_runs(full - edges.len(), edges)?;
                continue;
            }
            if self.position != self.chunk_end {
                return Err(unexpected("a chunk's runs do not add up to its length"));
            }
            let Some(chunks_left) = self.chunks_left.checked_sub(1) else { return self.fields.finish() };
            self.chunks_left = chunks_left;
            let last_end = self.chunk_end;
            self.begin_chunk()?;
            if 0 < last_end && last_end < self.position {
                edges.push((self.time(last_end).ok_or_else(Time::out_of_range)?, Level::Unknown));
            }
        }
        Ok(())
    }

    fn end(&self) -> Time {
        self.time(self.chunk_end).unwrap_or(Time::ZERO)
    }
}
