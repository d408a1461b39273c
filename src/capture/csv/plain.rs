//! The tuned path for the rows that nearly every export has: a plain number, then only 0s and 1s at
//! fixed places. Any other row is left to the general reader.

use super::clock::{Clock, Scale};
use crate::capture::{Batch, Sample};
use crate::units::{POWERS_OF_TEN, Span, Time, TimePattern, WrittenTime, leading_digits};

/// A sign, two runs of up to 19 digits and the decimal mark, with room for whole-word loads.
const TIME_WINDOW: usize = 48;

/// The shape of a row's levels, learned from one that the general reader accepted.
pub struct Shape {
    words: Vec<Word>,
    length: usize,
}

/// Eight bytes of the row after its time.
struct Word {
    /// The row matches if it equals `expected` in these bits.
    fixed: u64,
    expected: u64,
    /// The lowest bit of each byte that is a level.
    levels: u64,
    /// Multiplying by this gathers those bits in the top byte.
    gather: u64,
    first_line: u32,
}

impl Shape {
    /// `tail` is the line from the end of its time, without the line feed.
    pub fn learn(tail: &[u8], channels: usize) -> Option<Self> {
        let is_level = |byte: &u8| matches!(byte, b'0' | b'1');
        if tail.iter().filter(|byte| is_level(byte)).count() != channels
            || tail.windows(2).any(|pair| pair.iter().all(is_level))
        {
            return None;
        }
        let bytes = [tail, b"\n"].concat();
        let mut line = 0;
        let word = |chunk: &[u8]| {
            let mut word = Word { fixed: 0, expected: 0, levels: 0, gather: 0, first_line: line };
            for (at, byte) in chunk.iter().enumerate() {
                let level = u64::from(is_level(byte));
                word.fixed |= (0xFF ^ level) << (8 * at);
                word.expected |= (u64::from(*byte) & !level) << (8 * at);
                word.levels |= level << (8 * at);
                word.gather |= level << (56 + (line - word.first_line) as usize - 8 * at);
                line += level as u32;
            }
            word
        };
        Some(Self { words: bytes.chunks(8).map(word).collect(), length: bytes.len() })
    }

    /// Reads rows from the start of `bytes` while they have this shape, and returns their length.
    pub fn scan(&self, bytes: &[u8], clock: &mut Clock, last: &mut Sample, batch: &mut Batch) -> usize {
        // The arms are alike, but the compiler unrolls each for its length. Three words hold 11 channels.
        match &self.words[..] {
            words @ [_] => scan(words, self.length, bytes, clock, last, batch),
            words @ [_, _] => scan(words, self.length, bytes, clock, last, batch),
            words @ [_, _, _] => scan(words, self.length, bytes, clock, last, batch),
            words => scan(words, self.length, bytes, clock, last, batch),
        }
    }
}

#[inline(always)]
fn scan(
    words: &[Word],
    tail_length: usize,
    bytes: &[u8],
    clock: &mut Clock,
    last: &mut Sample,
    batch: &mut Batch,
) -> usize {
    // Local copies can stay in registers.
    let (mut rest, mut now, mut rows, mut added) = (bytes, clock.now, clock.rows, *last);
    let mut pattern = TimePattern::NONE;
    while let Some(window) = rest.first_chunk::<TIME_WINDOW>()
        && let Some(text) = window.first_chunk()
    {
        let (time, length) = match pattern.read(text) {
            Some(time) => (time, pattern.length()),
            None if let Some(written) = plain_time(window, clock, rows) => {
                pattern = TimePattern::of(&written, text);
                (written.time, written.length)
            }
            None => break,
        };
        // If the time has more digits than its pattern, the levels do not match.
        let Some(high) = levels(words, &rest[length..]).filter(|_| time >= now) else { break };
        batch.push_change(Sample::known(time, high), &mut added);
        (rest, now, rows) = (&rest[length + tail_length..], time, rows + 1);
    }
    (clock.now, clock.rows, *last) = (now, rows, added);
    bytes.len() - rest.len()
}

#[inline(always)]
fn levels(words: &[Word], tail: &[u8]) -> Option<u64> {
    let chunks = tail.get(..8 * words.len())?.as_chunks::<8>().0;
    let (mut high, mut mismatch) = (0, 0);
    for (word, chunk) in words.iter().zip(chunks) {
        let bytes = u64::from_le_bytes(*chunk);
        mismatch |= (bytes & word.fixed) ^ word.expected;
        high |= ((bytes & word.levels).wrapping_mul(word.gather) >> 56).wrapping_shl(word.first_line);
    }
    (mismatch == 0).then_some(high)
}

/// The time that a row starts with.
#[inline(always)]
fn plain_time(window: &[u8; TIME_WINDOW], clock: &Clock, row: u64) -> Option<WrittenTime> {
    match clock.scale {
        Scale::RoundedDown { .. } => None,
        Scale::Row(tick) => Some(WrittenTime { time: tick.time(row)?, length: 0, digits: 0, step: None }),
        Scale::Count { tick, per_sample, first, start } => {
            let (count, digits) = leading_digits(window);
            let (time, step) = if per_sample == 1 && first == 0 {
                (tick.time(count)?, tick.exact_span())
            } else {
                (tick.time_of_fraction(i128::from(count) - first, per_sample)?, None)
            };
            (digits > 0).then_some(WrittenTime { time: time + start, length: digits, digits, step })
        }
        Scale::Decimal(unit) if clock.origin == Some(0) => {
            decimal_time(window, usize::try_from(unit?).ok()?, clock.decimal_mark)
        }
        Scale::Decimal(_) => None,
    }
}

/// A whole unit is ten to the power of `unit` picoseconds.
#[inline(always)]
fn decimal_time(window: &[u8; TIME_WINDOW], unit: usize, decimal_mark: u8) -> Option<WrittenTime> {
    let is_negative = window[0] == b'-';
    let (whole, mut digits) = leading_digits(&window[usize::from(is_negative)..]);
    if digits == 0 {
        return None;
    }
    let mut length = usize::from(is_negative) + digits;
    let mut picoseconds = whole.checked_mul(*POWERS_OF_TEN.get(unit)?)?;
    let mut step = Some(POWERS_OF_TEN[unit]);
    if window[length] == decimal_mark {
        let fraction;
        (fraction, digits) = leading_digits(&window[length + 1..]);
        length += 1 + digits;
        step = unit.checked_sub(digits).map(|missing| POWERS_OF_TEN[missing]);
        picoseconds = picoseconds.checked_add(match step {
            Some(step) => fraction * step,
            None => {
                let divisor = POWERS_OF_TEN.get(digits - unit)?;
                (fraction + divisor / 2) / divisor
            }
        })?;
    }
    let sign = if is_negative { -1 } else { 1 };
    let time = Time::from_ps(i128::from(sign) * i128::from(picoseconds))?;
    let step = step.and_then(|step| Some(Span::from_ps(sign * i64::try_from(step).ok()?)));
    Some(WrittenTime { time, length, digits, step })
}
