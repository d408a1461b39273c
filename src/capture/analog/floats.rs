//! One channel of volts, stored as blocks of evenly spaced 32-bit numbers.

use super::channel::header_of_one;
use super::shapes::Reading;
use crate::capture::fields::{Fields, seconds};
use crate::capture::{Batch, Ending, Opened, Reader};
use crate::error::{Result, bail};
use crate::pin::Line;
use crate::units::{Time, Volts};

#[derive(Clone, Copy)]
pub struct Block {
    pub start_seconds: f64,
    pub step_seconds: f64,
    pub count: u64,
}

/// Reads what stands before the next block's numbers.
pub type ReadBlock = Box<dyn FnMut(&mut Fields) -> Result<Option<Block>> + Send>;

pub fn open_floats(name: &str, is_from_saleae: bool, fields: Fields, next_block: ReadBlock) -> Opened {
    let header = header_of_one(name, is_from_saleae);
    let block = Block { start_seconds: 0.0, step_seconds: 0.0, count: 0 };
    Opened { header, reader: Box::new(Floats { fields, next_block, block, done: 0, now: Time::LONG_AGO }) }
}

struct Floats {
    fields: Fields,
    next_block: ReadBlock,
    block: Block,
    /// How many of the block's numbers have been read.
    done: u64,
    now: Time,
}

impl Reader for Floats {
    fn fill(&mut self, batch: &mut Batch) -> Result<Option<Ending>> {
        while batch.readings.len() < Batch::TARGET {
            if self.done == self.block.count {
                let Some(block) = (self.next_block)(&mut self.fields)? else {
                    self.fields.finish()?;
                    let time = if self.now == Time::LONG_AGO { Time::ZERO } else { self.now };
                    return Ok(Some(Ending { time, ..Ending::default() }));
                };
                (self.block, self.done) = (block, 0);
                continue;
            }
            let time = seconds(self.block.start_seconds + self.done as f64 * self.block.step_seconds)?;
            if time < self.now {
                bail!("the capture is damaged: time runs backwards on an analog channel");
            }
            let volts = f32::from_le_bytes(self.fields.bytes()?);
            if !volts.is_finite() {
                bail!("an analog channel has no voltage at {time}: the input may have been out of its range");
            }
            (self.now, self.done) = (time, self.done + 1);
            batch.readings.push(Reading { time, line: Line::new(0), volts: Volts(volts) });
        }
        Ok(None)
    }
}
