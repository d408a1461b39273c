//! Splits a line into cells and reads numbers as spreadsheets write them.

use crate::capture::Level;
use crate::units::Decimal;

/// The cells of a line, trimmed and without their quotes.
pub fn split(line: &[u8], delimiter: u8) -> impl Iterator<Item = &[u8]> {
    let mut rest = Some(if delimiter == b' ' { line.trim_ascii() } else { line });
    std::iter::from_fn(move || {
        let text = rest?;
        let mut quoted = false;
        let end = text.iter().position(|&byte| {
            quoted ^= byte == b'"';
            byte == delimiter && !quoted
        });
        rest =
            end.map(|end| if delimiter == b' ' { text[end..].trim_ascii_start() } else { &text[end + 1..] });
        Some(bare(&text[..end.unwrap_or(text.len())]))
    })
}

fn bare(cell: &[u8]) -> &[u8] {
    match trim(cell) {
        [b'"', inner @ .., b'"'] | [b'=', b'"', inner @ .., b'"'] => trim(inner),
        cell => cell,
    }
}

/// Also trims the no-break spaces that come with pasted text.
fn trim(mut cell: &[u8]) -> &[u8] {
    loop {
        cell = match cell.trim_ascii() {
            [0xC2, 0xA0, rest @ ..] | [rest @ .., 0xC2, 0xA0] => rest,
            trimmed => return trimmed,
        };
    }
}

pub fn level(cell: &[u8]) -> Option<Level> {
    let is_any = |words: [&[u8]; 2]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    match cell {
        [symbol] => Level::from_symbol(*symbol),
        _ if is_any([b"true", b"high"]) => Some(Level::High),
        _ if is_any([b"false", b"low"]) => Some(Level::Low),
        _ => match either_mark(cell)?.to_integer()? {
            bit @ (0 | 1) => Some(Level::of(bit == 1)),
            _ => None,
        },
    }
}

/// A number with a decimal point or a decimal comma.
pub fn either_mark(cell: &[u8]) -> Option<Decimal> {
    Decimal::parse(cell, b'.').or_else(|| Decimal::parse(cell, b','))
}

/// Such as `120.000`, whose mark may set apart decimals or thousands.
pub fn has_unclear_mark(cell: &[u8]) -> bool {
    let is_number = |mark| grouped_number(cell, mark).is_some_and(|(_, rest)| rest.is_empty());
    has_mark(cell) && is_number(b'.') && is_number(b',')
}

/// A number such as `1200.5`, whose mark can only be a decimal mark.
pub fn has_clear_mark(cell: &[u8]) -> bool {
    either_mark(cell).is_some() && has_mark(cell) && !has_unclear_mark(cell)
}

fn has_mark(cell: &[u8]) -> bool {
    cell.contains(&b'.') || cell.contains(&b',')
}

/// The number that a cell starts with, which may have its thousands set apart, and the text after it.
pub fn grouped_number(cell: &[u8], decimal_mark: u8) -> Option<(Decimal, &[u8])> {
    let (number, rest) = Decimal::prefix(cell, decimal_mark)?;
    let leading = &cell[..cell.len() - rest.len()];
    let digits = leading.strip_prefix(b"-").unwrap_or(leading);
    let may_be_grouped =
        matches!(digits, [b'1'..=b'9', ..]) && digits.len() <= 3 && digits.iter().all(u8::is_ascii_digit);
    if !may_be_grouped || next_group(rest, decimal_mark).is_none() {
        return Some((number, rest));
    }
    let (mut joined, mut rest) = (leading.to_vec(), rest);
    while let Some((group, after)) = next_group(rest, decimal_mark) {
        joined.extend_from_slice(group);
        rest = after;
    }
    joined.extend_from_slice(rest);
    let (number, after) = Decimal::prefix(&joined, decimal_mark)?;
    Some((number, &rest[rest.len() - after.len()..]))
}

fn next_group(text: &[u8], decimal_mark: u8) -> Option<(&[u8], &[u8])> {
    let separators = [",", ".", " ", "'", "\u{a0}", "\u{202f}"].map(str::as_bytes);
    let after =
        separators.iter().filter(|mark| mark[0] != decimal_mark).find_map(|mark| text.strip_prefix(*mark))?;
    (after.iter().take_while(|byte| byte.is_ascii_digit()).count() == 3).then(|| after.split_at(3))
}

/// Text that only a data row would hold: a number with or without a unit, or a date.
pub fn is_numeric(cell: &[u8]) -> bool {
    let Some((_, rest)) = Decimal::prefix(cell, b'.').or_else(|| Decimal::prefix(cell, b',')) else {
        return false;
    };
    let words = rest.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    words <= 3
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_protect_delimiters() {
        let cells: Vec<_> = split(b"\"0,5\", a ,\"\",\r", b',').collect();
        assert_eq!(cells, [&b"0,5"[..], b"a", b"", b""]);
    }

    #[test]
    fn thousands_are_joined_only_in_threes() {
        let value = |cell: &str, mark| {
            grouped_number(cell.as_bytes(), mark).map(|(n, rest)| (n.scaled(1), rest.len()))
        };
        assert_eq!(value("120.000,3", b','), Some((Some(1_200_003), 0)));
        assert_eq!(value("1,200,003", b'.'), Some((Some(12_000_030), 0)));
        assert_eq!(value("0,120", b'.'), Some((Some(0), 4)));
        assert_eq!(value("12,34", b'.'), Some((Some(120), 3)));
    }
}
