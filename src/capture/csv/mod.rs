//! Delimited text: logic analyzers' exports, oscilloscope records, decoded I2C or SPI tables, and logs.
//!
//! `layout` finds the header and the dialect, `columns` and `clock` say what each column means, and
//! `rows` or `table` turn the rows into samples.

mod byte_log;
mod cells;
mod clock;
mod columns;
mod heading;
mod layout;
mod log_rows;
mod monitor;
mod other_tables;
mod plain;
mod plain_volts;
mod rows;
mod table;
mod tektronix;
mod wall_clock;
mod write_log;

use super::input::{Input, count_lines};
use super::lines::Lines;
use super::{Opened, ReadOptions};
use crate::chip::Address;
use crate::error::{Result, bail};
use layout::Layout;
use log_rows::LogRows;

/// An instrument's preamble, and after it the rows that tell what each column holds.
const HEAD_LINES: u64 = 400;
/// The same, if the rows are very wide.
const HEAD_BYTES: usize = 1 << 20;
/// A live source is slow, so it is judged by its header and first rows.
const LIVE_ROWS: usize = 3;

/// These first bytes are enough to tell the layout.
pub fn is_enough(head: &[u8], options: &ReadOptions) -> bool {
    let live_rows = || Layout::find(head, false).map_or(0, |layout| layout.first_rows.len());
    count_lines(head) >= HEAD_LINES || head.len() >= HEAD_BYTES || (options.live && live_rows() >= LIVE_ROWS)
}

pub fn open(mut input: Input, options: &ReadOptions) -> Result<Opened> {
    if count_lines(input.pending()) == 0 {
        input.read_until(|head| head.contains(&b'\n'))?;
    }
    if let Some((rows, offset)) = LogRows::find::<Address>(input.pending()) {
        input.consume(offset);
        return Ok(write_log::open(input, rows));
    } else if let Some((rows, offset)) = LogRows::find::<byte_log::Rs>(input.pending()) {
        input.consume(offset);
        return Ok(byte_log::open(input, rows));
    }
    let mut layout = Layout::find(input.pending(), input.has_ended())?;
    if tektronix::recognises(&layout) {
        tektronix::add_header(&mut layout);
    }
    input.consume(layout.data_offset);
    let lines = Lines::new(input);
    if table::recognises(&layout) {
        table::open(&layout, lines, options)
    } else if let Some(what) = other_tables::recognise(&layout) {
        bail!(
            "this is {what}, not the levels of channels: export the raw data, or an I2C or SPI \
             table with its header"
        )
    } else if byte_log::has_a_further_column(&layout) {
        bail!("a log of bytes must have no columns but time, rs and data: leave out the other, and any reads")
    } else {
        rows::open(&layout, lines, options)
    }
}
