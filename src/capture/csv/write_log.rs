//! A log of I2C writes: the columns `time` (optional), `address` and `data`, one transfer a row.

use super::log_rows::{Key, LogRows, Row, precision};
use crate::capture::input::Input;
use crate::capture::lines::RowSink;
use crate::capture::logs::{Log, Message, Pacer, Transfer, first_lines, header, read_log};
use crate::capture::{Header, Opened};
use crate::chip::Address;
use crate::error::Result;
use crate::units::Span;

/// A program may take its time before the write or after it, and one byte takes about this long.
const RESOLUTION: Span = Span::from_us(100);

impl Key for Address {
    const COLUMN: &str = "address";

    /// Without `0x` it is decimal, unless only the hexadecimal reading is a display's address.
    fn parse(cell: &str) -> Result<Self> {
        match (cell.parse::<Self>(), format!("0x{cell}").parse::<Self>()) {
            (Ok(decimal), Ok(other)) if !decimal.suits_a_display() && other.suits_a_display() => Ok(other),
            (Err(_), Ok(other)) => Ok(other),
            (decimal, _) => decimal,
        }
    }

    /// An analyzer's table has the same names, and says more.
    fn suits(names: &[String], _: bool) -> bool {
        !names.iter().any(|name| ["ack", "ack/nak", "read", "read/write", "type"].contains(&name.as_str()))
    }
}

fn transfer(Row { time, key, bytes }: Row<Address>) -> Transfer {
    Transfer::new(time, vec![Message::new(key, false, bytes)])
}

/// `input` is at the line after the header.
pub fn open(input: Input, rows: LogRows) -> Opened {
    let first = rows.preview(first_lines(input.pending()));
    let precision = precision(&first);
    let pacer = Pacer::new(&first.into_iter().map(transfer).collect::<Vec<_>>(), precision);
    let header = Header {
        is_untimed: !rows.has_times(),
        remarks: rows.has_times().then(|| pacer.remark()).into_iter().collect(),
        ..header("log of I2C writes", RESOLUTION.max(precision))
    };
    read_log(header, input, Writes { rows, pacer })
}

struct Writes {
    rows: LogRows,
    pacer: Pacer,
}

impl RowSink for Writes {
    fn row(&mut self, line: &[u8]) -> Result<()> {
        self.rows.read(line)?.into_iter().for_each(|row| self.pacer.add(&transfer(row)));
        Ok(())
    }
}

impl Log for Writes {
    fn pacer(&mut self) -> &mut Pacer {
        &mut self.pacer
    }

    fn remarks(&self) -> Vec<String> {
        self.rows.remarks()
    }
}
