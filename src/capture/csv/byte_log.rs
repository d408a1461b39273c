//! A log of the bytes that a driver sends: the columns `time` (optional), `rs` and `data`, one byte a row.

use super::cells;
use super::layout::Layout;
use super::log_rows::{Key, LogRows, Row, bytes_of, precision};
use crate::capture::input::Input;
use crate::capture::lines::RowSink;
use crate::capture::logs::{Log, Pacer, first_lines, read_log};
use crate::capture::{Content, Header, Opened};
use crate::error::{Result, bail};
use crate::setup::Detail;
use crate::text::quote;
use crate::units::{Span, Time};

/// The step of an Arduino's `micros()`, and some instructions between it and the write.
const RESOLUTION: Span = Span::from_us(10);
/// Without times, the bytes are put this far apart: a usual driver's pace.
const MADE_UP_STEP: Span = Span::from_us(100);

pub struct Rs(bool);

impl Key for Rs {
    const COLUMN: &str = "rs";

    fn parse(cell: &str) -> Result<Self> {
        match cell {
            "0" | "1" => Ok(Self(cell == "1")),
            _ => bail!("rs is {}: print 0 or 1 there, and start each row on a new line", quote(cell)),
        }
    }

    /// With more columns, it is a logic capture whose channels have these names.
    fn suits(names: &[String], has_time: bool) -> bool {
        names.iter().filter(|name| !name.is_empty()).count() == columns_of_a_log(has_time)
    }
}

/// `rs`, `data` and perhaps the time.
fn columns_of_a_log(has_time: bool) -> usize {
    2 + usize::from(has_time)
}

/// Whether a file that is not taken for a log was meant as one. RS and one more line cannot be a bus.
pub fn has_a_further_column(layout: &Layout) -> bool {
    let Some((_, data)) = layout.column_named(Rs::COLUMN).zip(layout.column_named("data")) else {
        return false;
    };
    let bytes = || layout.sampled(data);
    let has_bytes =
        bytes().all(|cell| bytes_of(cell).is_ok()) && bytes().any(|cell| cells::level(cell).is_none());
    has_bytes && layout.headings.len() == columns_of_a_log(layout.time_column.is_some()) + 1
}

/// `input` is at the line after the header.
pub fn open(input: Input, rows: LogRows) -> Opened {
    let precision = precision::<Rs>(&rows.preview(first_lines(input.pending())));
    let header = Header {
        format: "log of bytes".to_owned(),
        period: Some(RESOLUTION.max(precision)),
        detail: Detail::Decoded,
        has_whole_bytes: true,
        is_untimed: !rows.has_times(),
        ..Header::default()
    };
    read_log(header, input, Bytes { rows, pacer: Pacer::new(&[], precision) })
}

struct Bytes {
    rows: LogRows,
    pacer: Pacer,
}

impl RowSink for Bytes {
    fn row(&mut self, line: &[u8]) -> Result<()> {
        let Some(Row { time, key: Rs(rs), bytes }) = self.rows.read(line)? else { return Ok(()) };
        let [value] = bytes[..] else { bail!("the row has {} bytes: print one in each row", bytes.len()) };
        let made_up = (self.pacer.clock.now + MADE_UP_STEP).max(Time::ZERO);
        self.pacer.put(time.unwrap_or(made_up), Span::ZERO, Content::Byte { rs, value });
        Ok(())
    }
}

impl Log for Bytes {
    fn pacer(&mut self) -> &mut Pacer {
        &mut self.pacer
    }

    fn remarks(&self) -> Vec<String> {
        self.rows.remarks()
    }
}
