//! Decides what each column holds, from its heading and its first cells.

use super::cells::{self, either_mark};
use super::heading::Heading;
use super::layout::Layout;
use crate::capture::{AnalogChannel, Channel, Channels, Level, limits};
use crate::error::{Result, bail};
use crate::pin::Line;
use crate::text::decode;

/// Analyzers that put all channels in one number have at least this many.
const NARROWEST_WORD: usize = 16;
/// A word is parsed as one `u128`.
const WIDEST_WORD: usize = 128;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Column {
    Time,
    Bit,
    /// Several channels in one number, lowest first.
    Word {
        width: usize,
        radix: Radix,
    },
    Volts,
    Millivolts,
    /// Row numbers, decoded values and notes.
    Ignored,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Radix {
    Binary,
    Octal,
    Decimal,
    Hex,
    Ascii,
}

impl Radix {
    fn stated(text: &str) -> Option<Self> {
        let words = [
            ("hex", Self::Hex),
            ("bin", Self::Binary),
            ("octal", Self::Octal),
            ("dec", Self::Decimal),
            ("signed", Self::Decimal),
            ("ascii", Self::Ascii),
        ];
        words.into_iter().find(|(word, _)| text.to_lowercase().contains(word)).map(|(_, radix)| radix)
    }

    /// A prefix in the cell wins over the column's radix.
    pub fn parse(self, cell: &[u8]) -> Option<u128> {
        let text = std::str::from_utf8(cell).ok()?;
        let digits = |text: &str, radix| u128::from_str_radix(&text.replace([' ', '_'], ""), radix).ok();
        match (self, text.split_at_checked(2)) {
            (_, Some(("0x" | "0X", rest))) => digits(rest, 16),
            (Self::Hex, _) => digits(text, 16),
            (_, Some(("0b" | "0B", rest))) => digits(rest, 2),
            (Self::Binary, _) => digits(text, 2),
            (Self::Octal, _) => digits(text, 8),
            (Self::Decimal, _) => either_mark(cell)?.to_integer().map(|number| number as u128),
            (Self::Ascii, _) => ascii_value(text),
        }
    }
}

/// Saleae's ASCII radix: the character, a name for those that would break a CSV, or a number in quotes.
fn ascii_value(text: &str) -> Option<u128> {
    let character = match text {
        "" | "' '" => b' ',
        "COMMA" => b',',
        "\"\"" => b'"',
        "\\0" => 0,
        "\\t" => b'\t',
        "\\n" => b'\n',
        "\\r" => b'\r',
        "\\\\" => b'\\',
        _ if text.len() == 1 => text.as_bytes()[0],
        _ if let Some(hex) = text.strip_prefix("\\x") => return u128::from_str_radix(hex, 16).ok(),
        _ => return text.strip_prefix('\'')?.strip_suffix('\'')?.parse().ok(),
    };
    Some(character.into())
}

pub struct Columns {
    pub kinds: Vec<Column>,
    pub headings: Vec<String>,
    pub channels: Channels,
    pub analog: Vec<AnalogChannel>,
    pub remarks: Vec<String>,
}

impl Columns {
    pub fn new(layout: &Layout, time_column: Option<usize>) -> Result<Self> {
        let count = layout.first_rows[0].len().max(layout.headings.len());
        let mut columns = Self {
            kinds: Vec::new(),
            headings: Vec::new(),
            channels: Channels::default(),
            analog: Vec::new(),
            remarks: Vec::new(),
        };
        let stated_names = layout.stated_names().unwrap_or_default();
        let data_columns =
            (0..count).filter(|&at| Some(at) != time_column && layout.sampled(at).next().is_some()).count();
        let heading_at = |at: usize| layout.headings.get(at).map_or("", String::as_str);
        let kind_at = |at: usize| {
            if Some(at) == time_column {
                Column::Time
            } else {
                classify(layout, at, heading_at(at), data_columns == 1)
            }
        };
        let kinds: Vec<Column> = (0..count).map(kind_at).collect();
        let has_volts = kinds.contains(&Column::Volts);
        for (at, kind) in kinds.into_iter().enumerate() {
            let heading = heading_at(at);
            let kind = match kind {
                // Beside columns of volts, one that starts with "0.000" is a line at rest.
                Column::Bit
                    if has_volts
                        && layout.sampled(at).all(|cell| cell.len() > 2 && either_mark(cell).is_some()) =>
                {
                    Column::Volts
                }
                kind => kind,
            };
            let number = columns.channels.len();
            let name = match stated_names.get(number) {
                Some(stated) if ["", "logic", "v"].contains(&heading.to_lowercase().as_str()) => {
                    stated.clone()
                }
                _ if heading.is_empty() => format!("Channel {number}"),
                _ => heading.to_owned(),
            };
            match kind {
                Column::Bit => columns.channels.0.push(Channel::named(&name)),
                Column::Volts | Column::Millivolts => {
                    columns.analog.push(AnalogChannel::new(Line::new(number), layout.is_from_saleae()));
                    columns.channels.0.push(Channel::named(&name));
                }
                Column::Word { width, .. } => columns.add_word(heading, width),
                Column::Ignored
                    if !heading.is_empty()
                        && layout.units.get(at).is_none_or(|unit| either_mark(unit.as_bytes()).is_none())
                        && !layout.sampled(at).any(|cell| either_mark(cell).is_some()) =>
                {
                    columns.remarks.push(format!(
                        "column {} holds no logic levels and is ignored",
                        crate::text::quote(heading)
                    ));
                }
                Column::Ignored | Column::Time => {}
            }
            limits::check("the number of channels", columns.channels.len(), limits::CSV_CHANNELS)?;
            columns.kinds.push(kind);
            columns.headings.push(name);
        }
        if columns.channels.len() == 0 {
            bail!("this is not a capture in a known format: no column holds logic levels or volts");
        }
        Ok(columns)
    }

    fn add_word(&mut self, heading: &str, width: usize) {
        let first = self.channels.len();
        let bus = bus_range(heading).map(|(name, low, _)| (Channel::named(name), low));
        self.channels.0.extend((0..width).map(|position| match &bus {
            Some((bus, low)) => {
                Channel { bit: Some((low + position) as i32), vector_width: width, ..bus.clone() }
            }
            None => Channel::named(&format!("Channel {}", first + position)),
        }));
    }
}

/// `name[7:4]`, or Rigol's `D15-D8`, as the name, the lowest index and the width.
fn bus_range(heading: &str) -> Option<(&str, usize, usize)> {
    let bracketed = || {
        let (name, range) = heading.strip_suffix(']')?.rsplit_once('[')?;
        Some((name, range.split_once(':').or_else(|| range.split_once(".."))?))
    };
    let (name, (left, right)) =
        bracketed().or_else(|| Some(("D", heading.strip_prefix('D')?.split_once("-D")?)))?;
    let (left, right): (u16, u16) = (left.parse().ok()?, right.parse().ok()?);
    Some((name.trim(), left.min(right).into(), usize::from(left.abs_diff(right)) + 1))
}

fn classify(layout: &Layout, at: usize, heading: &str, is_only_column: bool) -> Column {
    let cells = layout.sampled(at);
    let most = |test: &dyn Fn(&[u8]) -> bool| {
        2 * cells.clone().filter(|cell| test(cell)).count() > cells.clone().count()
    };
    let unit = layout.units.get(at).map_or(String::new(), |unit| unit.to_lowercase());
    let has_unit = |name: &str| {
        let spellings = [format!("({name})"), format!("[{name}]")];
        unit == name
            || spellings
                .iter()
                .any(|spelling| unit == *spelling || heading.to_lowercase().ends_with(spelling))
    };
    let in_volts = unit.contains("volt") || has_unit("v");
    let in_brackets = heading.rsplit_once(['[', '(']).and_then(|(_, inside)| Radix::stated(inside));
    let word = |radix: Radix| {
        let widest = cells.clone().filter_map(|cell| radix.parse(cell)).max().unwrap_or(0);
        Column::Word {
            width: (widest.checked_ilog2().unwrap_or(0) as usize + 1).next_multiple_of(NARROWEST_WORD),
            radix,
        }
    };
    let is_level = |cell: &[u8]| cells::level(cell).is_some();
    let is_fraction = |cell: &[u8]| either_mark(cell).is_some_and(|number| number.to_integer().is_none());
    let counts_rows = || {
        let numbers: Vec<_> = cells.clone().map(|cell| either_mark(cell)?.to_integer()).collect();
        numbers.len() > 2 && numbers.windows(2).all(|pair| matches!(pair, [Some(a), Some(b)] if b - a == 1))
    };
    // WaveForms shows a decoded bus as "h00" or "? h0", and as X between values.
    let is_decoded =
        |cell: &[u8]| layout.is_from_waveforms && (cell.len() > 1 && cell.contains(&b'h') || cell == b"?");
    let is_word = |cell: &[u8]| {
        let is_digit = |&symbol: &u8| symbol.is_ascii_hexdigit() || Level::from_symbol(symbol).is_some();
        !cell.iter().all(is_digit) && either_mark(cell).is_none()
    };
    match bus_range(heading) {
        _ if cells.clone().next().is_none() || Heading::of(heading) == Some(Heading::SampleNumber) => {
            Column::Ignored
        }
        // Logic 2 counts the time from the trigger in a column of its own.
        _ if heading == "Trigger [s]" => Column::Ignored,
        _ if layout.repeats_other_columns(heading) => Column::Ignored,
        // Vivado's System ILA adds columns that describe an interface's state in words.
        _ if layout.mentions("radix") && most(&is_word) => Column::Ignored,
        Some((_, _, 1)) => Column::Bit,
        Some((_, _, width)) if width <= WIDEST_WORD => {
            let all_bits = || {
                cells.clone().all(|cell| {
                    cell.len() == width && cell.iter().all(|&bit| Level::from_symbol(bit).is_some())
                })
            };
            let guess = if !heading.contains('[') {
                Radix::Decimal
            } else if all_bits() {
                Radix::Binary
            } else {
                Radix::Hex
            };
            Column::Word { width, radix: Radix::stated(&unit).unwrap_or(guess) }
        }
        Some(_) => Column::Ignored,
        None if let Some(radix) = in_brackets => word(radix),
        None if has_unit("mv") => Column::Millivolts,
        None if in_volts || most(&is_fraction) => Column::Volts,
        None if cells.clone().any(is_decoded) => Column::Ignored,
        None if is_only_column && !cells.clone().all(is_level) => match unstated_radix(layout, cells.clone())
        {
            Some(radix) => word(radix),
            None => Column::Ignored,
        },
        None if counts_rows() => Column::Ignored,
        None if cells.clone().filter(|cell| is_fraction(cell)).count() > 2 => Column::Volts,
        None if most(&is_level) => Column::Bit,
        None if most(&|cell| either_mark(cell).is_some()) => Column::Volts,
        None => Column::Ignored,
    }
}

/// Hex shows itself by its letters, and binary by its long rows of two digits.
fn unstated_radix<'a>(layout: &Layout, cells: impl Iterator<Item = &'a [u8]> + Clone) -> Option<Radix> {
    let looks_binary = |cell: &[u8]| decode(cell).replace("0b", "").chars().all(|c| "01 ".contains(c));
    let order = if cells.clone().all(looks_binary) && !layout.is_from_waveforms {
        [Radix::Binary, Radix::Hex, Radix::Ascii]
    } else {
        [Radix::Decimal, Radix::Hex, Radix::Ascii]
    };
    order.into_iter().find(|radix| cells.clone().all(|cell| radix.parse(cell).is_some()))
}
