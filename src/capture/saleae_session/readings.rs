//! An analog channel of a .sal: chunks of 12-bit readings, each followed by summaries for drawing.

use std::ops::RangeInclusive;

use super::head::{Head, unexpected};
use crate::capture::fields::Fields;
use crate::capture::{Batch, Ending, Reader, Reading};
use crate::error::Result;
use crate::pin::Line;
use crate::units::{Span, Tick, Time, Volts};

/// The converter's codes, as they are stored in 16 bits.
const LOWEST_CODE: f32 = -2048.0;
const HIGHEST_CODE: f32 = 2047.0;
/// A summary is a minimum and a maximum.
const SUMMARY_BYTES: u64 = 4;

pub struct Readings {
    fields: Fields,
    tick: Tick,
    origin: Span,
    full_scale: RangeInclusive<f32>,
    kept: (Time, Time),
    chunks_left: u64,
    position: u64,
    /// `None` between two chunks.
    chunk_end: Option<u64>,
    /// Of the last reading that is kept.
    latest: Option<Time>,
}

impl Readings {
    pub fn new(fields: Fields, head: &Head, origin: Span, full_scale: RangeInclusive<f32>) -> Result<Self> {
        let (tick, kept, chunks_left) = (head.rate.tick(), head.kept_times(origin)?, head.chunks);
        Ok(Self {
            fields,
            tick,
            origin,
            full_scale,
            kept,
            chunks_left,
            position: 0,
            chunk_end: None,
            latest: None,
        })
    }

    fn begin_chunk(&mut self) -> Result<()> {
        let (start, end, length) = (self.fields.u64()?, self.fields.u64()?, self.fields.u64()?);
        if start < self.position || end.checked_sub(start) != Some(length) {
            return Err(unexpected("an analog chunk's bounds do not fit"));
        }
        (self.position, self.chunk_end, self.chunks_left) = (start, Some(end), self.chunks_left - 1);
        Ok(())
    }

    fn end_chunk(&mut self) -> Result<()> {
        let _count_and_size = self.fields.bytes::<12>()?;
        for _level in 0..self.fields.u64()? {
            let summaries = self.fields.u64()?;
            self.fields.skip(summaries.saturating_mul(SUMMARY_BYTES))?;
        }
        self.chunk_end = None;
        Ok(())
    }

    fn read_one(&mut self, batch: &mut Batch) -> Result<()> {
        let time = self.tick.time(self.position).ok_or_else(Time::out_of_range)? - self.origin;
        let code = f32::from(i16::from_le_bytes(self.fields.bytes()?));
        self.position += 1;
        if (self.kept.0..=self.kept.1).contains(&time) {
            let (least, most) = (self.full_scale.start(), self.full_scale.end());
            let volts = Volts(least + (most - least) * (code - LOWEST_CODE) / (HIGHEST_CODE - LOWEST_CODE));
            if !volts.0.is_finite() {
                return Err(unexpected("an analog channel's calibration is out of range"));
            }
            batch.readings.push(Reading { time, line: Line::new(0), volts });
            self.latest = Some(time);
        }
        Ok(())
    }
}

impl Reader for Readings {
    fn fill(&mut self, batch: &mut Batch) -> Result<Option<Ending>> {
        while batch.readings.len() < Batch::TARGET {
            match self.chunk_end {
                Some(end) if self.position < end => self.read_one(batch)?,
                Some(_) => self.end_chunk()?,
                None if self.chunks_left > 0 => self.begin_chunk()?,
                None => {
                    self.fields.finish()?;
                    return Ok(Some(Ending { time: self.latest.unwrap_or(Time::ZERO), ..Ending::default() }));
                }
            }
        }
        Ok(None)
    }
}
