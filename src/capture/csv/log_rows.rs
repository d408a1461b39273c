//! The rows of a log that firmware prints. Its columns are a key, `data`, and perhaps a time.

use super::cells::{self, either_mark, has_clear_mark, has_unclear_mark};
use super::heading::Heading;
use super::monitor::{Skipped, without_stamp};
use crate::capture::lines::is_blank;
use crate::capture::logs::first_lines;
use crate::error::{Result, bail, error};
use crate::text::{counted, decode, quote};
use crate::units::{Span, Time, greatest_common_divisor};

/// Times that are all rounder than this are round by chance, or made up.
const COARSEST_CLOCK: Span = Span::from_ms(1);
/// A second is ten to this power in picoseconds.
const SECONDS: i32 = 12;
const MICROSECONDS: i32 = 6;
/// The log does not say how long a restart takes. Every wait is over after this.
const RESTART: Span = Span::from_ms(1000);

/// The column that says where a row's bytes go.
pub trait Key: Sized {
    const COLUMN: &str;

    fn parse(cell: &str) -> Result<Self>;

    /// Whether a file with these columns is such a log.
    fn suits(names: &[String], has_time: bool) -> bool;
}

pub struct Row<K> {
    pub time: Option<Time>,
    pub key: K,
    pub bytes: Vec<u8>,
}

#[derive(Clone, PartialEq)]
struct Columns {
    delimiter: u8,
    /// With the exponent of its unit.
    time: Option<(usize, i32)>,
    key: usize,
    data: usize,
    count: usize,
}

#[derive(Clone)]
pub struct LogRows {
    columns: Columns,
    /// One of the first times has a mark that can only be a decimal mark.
    has_decimals: bool,
    /// Times count from here. The first row may have the time of day.
    origin: Option<i128>,
    now: Time,
    /// The header has come again, and no row since.
    has_restarted: bool,
    restarts: u64,
    skipped: Skipped,
}

impl Columns {
    fn of<K: Key>(line: &[u8]) -> Option<Self> {
        b",;\t".iter().find_map(|&delimiter| {
            let names: Vec<String> =
                cells::split(line, delimiter).map(|cell| decode(cell).to_lowercase()).collect();
            let column = |wanted: &str| names.iter().position(|name| name == wanted);
            let (key, data) = column(K::COLUMN).zip(column("data"))?;
            let time = names.iter().enumerate().find_map(|(at, name)| match Heading::of(name) {
                Some(Heading::Time(unit)) => Some((at, unit.unwrap_or(SECONDS))),
                _ => None,
            });
            K::suits(&names, time.is_some()).then_some(Self {
                delimiter,
                time,
                key,
                data,
                count: names.len(),
            })
        })
    }

    fn has_decimal_time(&self, line: &[u8]) -> bool {
        let cell = self.time.and_then(|(at, _)| cells::split(without_stamp(line), self.delimiter).nth(at));
        cell.is_some_and(has_clear_mark)
    }

    /// A damaged row must not pass for another message, because its bytes would be lost.
    fn is_meant_as_a_row<K: Key>(&self, cells: &[&[u8]]) -> bool {
        let cell = |column: usize| cells.get(column).copied().unwrap_or_default();
        let key = decode(cell(self.key));
        let has_time = self.time.is_some_and(|(column, _)| either_mark(cell(column)).is_some());
        let has_bytes = bytes_of(cell(self.data)).is_ok_and(|bytes| !bytes.is_empty());
        let follows_other_text = key.char_indices().any(|(at, _)| K::parse(&key[at..]).is_ok());
        let is_whole = cells.len() >= self.count;
        (K::parse(&key).is_ok() && (is_whole || has_time)) || (is_whole && has_bytes && follows_other_text)
    }
}

pub fn bytes_of(cell: &[u8]) -> Result<Vec<u8>> {
    let byte = |word: &str| {
        let digits = word.strip_prefix("0x").or(word.strip_prefix("0X")).unwrap_or(word);
        u8::from_str_radix(digits, 16)
            .map_err(|_| error!("{} is not a hexadecimal byte such as 3C", quote(word)))
    };
    decode(cell).split_whitespace().map(byte).collect()
}

impl LogRows {
    /// Gives the offset of the line after the header too.
    pub fn find<K: Key>(head: &[u8]) -> Option<(Self, usize)> {
        /// Room for what a boot loader prints.
        const LATEST_HEADER: usize = 200;
        let (mut offset, mut skipped) = (0, Skipped::default());
        for line in head.split_inclusive(|&byte| byte == b'\n').take(LATEST_HEADER) {
            offset += line.len();
            let line = without_stamp(line);
            if let Some(columns) = Columns::of::<K>(line) {
                let rows = Self {
                    has_decimals: first_lines(&head[offset..]).any(|row| columns.has_decimal_time(row)),
                    columns,
                    origin: None,
                    now: Time::LONG_AGO,
                    has_restarted: false,
                    restarts: 0,
                    skipped,
                };
                return Some((rows, offset));
            } else if !is_blank(line) {
                skipped.add_line(line);
            }
        }
        None
    }

    pub const fn has_times(&self) -> bool {
        self.columns.time.is_some()
    }

    /// `None` for a line that is no row.
    pub fn read<K: Key>(&mut self, whole_line: &[u8]) -> Result<Option<Row<K>>> {
        let line = without_stamp(whole_line);
        self.skipped.stamps += u64::from(line.len() < whole_line.len());
        let Columns { delimiter, time, key, data, count } = self.columns;
        let cells: Vec<&[u8]> = cells::split(line, delimiter).collect();
        if !self.columns.is_meant_as_a_row::<K>(&cells) {
            if Columns::of::<K>(line).is_some_and(|columns| columns == self.columns) {
                self.has_restarted = true;
                self.restarts += 1;
            } else if !is_blank(line) {
                self.skipped.add_line(line);
            }
            return Ok(None);
        }
        if cells.len() < count || cells[count..].iter().any(|cell| !cell.is_empty()) {
            bail!(
                "the row has {} cells, and the header has {count}: put spaces between the bytes",
                cells.len()
            );
        }
        let time = time.map(|(column, unit)| self.time_of(cells[column], unit)).transpose()?;
        Ok(Some(Row { time, bytes: bytes_of(cells[data])?, key: K::parse(&decode(cells[key]))? }))
    }

    fn time_of(&mut self, cell: &[u8], unit: i32) -> Result<Time> {
        // Firmware counts such small units in whole numbers, so the mark may well come from a spreadsheet.
        if unit <= MICROSECONDS && !self.has_decimals && has_unclear_mark(cell) {
            bail!("the time {} can be read in two ways: write it with no thousands separator", quote(cell));
        }
        let picoseconds = either_mark(cell).and_then(|number| number.scaled(unit));
        let picoseconds = picoseconds.ok_or_else(|| error!("{} is not a time", quote(cell)))?;
        if std::mem::take(&mut self.has_restarted) && self.origin.is_some() {
            self.origin = Some(picoseconds.saturating_sub((self.now + RESTART).ps().into()));
        }
        let is_wall_clock = Time::from_ps(picoseconds).is_none();
        let origin = *self.origin.get_or_insert(if is_wall_clock { picoseconds } else { 0 });
        let time = picoseconds.checked_sub(origin).and_then(Time::from_ps).ok_or_else(Time::out_of_range)?;
        if time < self.now {
            bail!("time goes back from {} to {time}", self.now);
        }
        self.now = time;
        Ok(time)
    }

    /// The rows among these lines, without moving on.
    pub fn preview<'a, K: Key>(&self, lines: impl Iterator<Item = &'a [u8]>) -> Vec<Row<K>> {
        let mut trial = self.clone();
        lines.filter_map(|line| trial.read(line).ok()?).collect()
    }

    pub fn remarks(&self) -> Vec<String> {
        let restarts = (self.restarts > 0).then(|| {
            format!(
                "the log starts again {}, and each run is put after the one before",
                counted(self.restarts, "time")
            )
        });
        self.skipped.remark().into_iter().chain(restarts).collect()
    }
}

/// What the times of these rows are rounded to.
pub fn precision<K>(rows: &[Row<K>]) -> Span {
    let steps = rows.iter().filter_map(|row| Some((row.time? - rows[0].time?).ps().unsigned_abs()));
    Span::from_ps(steps.fold(0, greatest_common_divisor) as i64).min(COARSEST_CLOCK)
}
