//! The tuned path for an oscilloscope's rows: a time, then only short numbers that are volts. Any other row
//! is left to the general reader.

use super::clock::Clock;
use super::columns::Column;
use crate::capture::Reading;
use crate::pin::Line;
use crate::units::{Decimal, Time, Volts};

pub struct VoltRows {
    delimiter: u8,
    decimal_mark: u8,
    /// The kind of each channel's column.
    channels: Vec<Column>,
}

impl VoltRows {
    /// `None` unless the columns are a time and volts.
    pub fn new(kinds: &[Column], delimiter: u8, decimal_mark: u8) -> Option<Self> {
        let used = &kinds[..=kinds.iter().rposition(|&kind| kind != Column::Ignored)?];
        let [Column::Time, channels @ ..] = used else { return None };
        let are_volts = channels.iter().all(|kind| matches!(kind, Column::Volts | Column::Millivolts));
        (are_volts && !channels.is_empty() && delimiter != decimal_mark).then(|| Self {
            delimiter,
            decimal_mark,
            channels: channels.to_vec(),
        })
    }

    /// Reads such rows from the start of `bytes`, and returns their length.
    pub fn scan(&self, bytes: &[u8], clock: &mut Clock, readings: &mut Vec<Reading>) -> usize {
        let mut rest = bytes;
        loop {
            let known = readings.len();
            let Some((time, after)) = self.row(rest, clock, readings) else {
                readings.truncate(known);
                return bytes.len() - rest.len();
            };
            clock.advance(time);
            rest = after;
        }
    }

    #[inline(always)]
    fn row<'a>(
        &self,
        bytes: &'a [u8],
        clock: &Clock,
        readings: &mut Vec<Reading>,
    ) -> Option<(Time, &'a [u8])> {
        let (number, mut rest) = Decimal::short_prefix(bytes, self.decimal_mark)?;
        let time = clock.time_of_plain(number).filter(|&time| time >= clock.now)?;
        for (index, &kind) in self.channels.iter().enumerate() {
            let cell = rest.strip_prefix(&[self.delimiter])?;
            let number;
            (number, rest) =
                Decimal::short_prefix(cell.strip_prefix(b" ").unwrap_or(cell), self.decimal_mark)?;
            readings.push(Reading { time, line: Line::new(index), volts: volts(number, kind)? });
        }
        // Some instruments end each row with a delimiter.
        let end = rest.strip_prefix(&[self.delimiter]).unwrap_or(rest);
        let ([b'\n', after @ ..] | [b'\r', b'\n', after @ ..]) = end else { return None };
        Some((time, after))
    }
}

/// `None` for the huge number with which an instrument marks a reading that it has not taken.
#[inline(always)]
pub fn volts(number: Decimal, kind: Column) -> Option<Volts> {
    let volts = if kind == Column::Millivolts { number.to_f64() / 1000.0 } else { number.to_f64() } as f32;
    (volts.abs() < 1e9).then_some(Volts(volts))
}
