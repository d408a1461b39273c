//! The tuned path for the rows that nearly every export has: a plain number, then only 0s and 1s at
//! fixed places. Any other row is left to the general reader.

use super::clock::{Clock, Scale};
use crate::capture::{Batch, Sample};
use crate::units::{Time, leading_digits};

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

    #[inline(always)]
    fn levels(&self, tail: &[u8]) -> Option<u64> {
        let chunks = tail.get(..8 * self.words.len())?.as_chunks::<8>().0;
        let (mut high, mut mismatch) = (0, 0);
        for (word, chunk) in self.words.iter().zip(chunks) {
            let bytes = u64::from_le_bytes(*chunk);
            mismatch |= (bytes & word.fixed) ^ word.expected;
            high |= ((bytes & word.levels).wrapping_mul(word.gather) >> 56).wrapping_shl(word.first_line);
        }
        (mismatch == 0).then_some(high)
    }

    /// Reads rows from the start of `bytes` while they have this shape, and returns their length.
    pub fn scan(&self, bytes: &[u8], clock: &mut Clock, last: &mut Sample, batch: &mut Batch) -> usize {
        let (mut at, mut now, mut rows, mut previous) = (0, clock.now, clock.rows, *last);
        while let Some(window) = bytes[at..].first_chunk::<TIME_WINDOW>() {
            let Some((time, length)) = plain_time(window, clock, rows).filter(|(time, _)| *time >= now)
            else {
                break;
            };
            let Some(high) = self.levels(&bytes[at + length..]) else { break };
            batch.push_change(Sample::known(time, high), &mut previous);
            (at, now, rows) = (at + length + self.length, time, rows + 1);
        }
        (clock.now, clock.rows, *last) = (now, rows, previous);
        at
    }
}

const POWERS_OF_TEN: [u64; 20] = {
    let mut powers = [1; 20];
    let mut n = 1;
    while n < powers.len() {
        powers[n] = powers[n - 1] * 10;
        n += 1;
    }
    powers
};

/// The time that a row starts with, and its length in bytes.
#[inline(always)]
fn plain_time(window: &[u8; TIME_WINDOW], clock: &Clock, row: u64) -> Option<(Time, usize)> {
    match clock.scale {
        Scale::RoundedDown { .. } => None,
        Scale::Row(tick) => Some((tick.time(row)?, 0)),
        Scale::Count { tick, per_sample, first, start } => {
            let (count, length) = leading_digits(window);
            let time = if per_sample == 1 && first == 0 {
                tick.time(count)
            } else {
                tick.time_of_fraction(i128::from(count) - first, per_sample)
            };
            (length > 0).then_some((time? + start, length))
        }
        Scale::Decimal(unit) => {
            let unit = usize::try_from(unit?).ok()?;
            let negative = window[0] == b'-';
            let (whole, whole_digits) = leading_digits(&window[usize::from(negative)..]);
            let mut length = usize::from(negative) + whole_digits;
            if clock.origin != Some(0) || whole_digits == 0 {
                return None;
            }
            let mut picoseconds = whole.checked_mul(*POWERS_OF_TEN.get(unit)?)?;
            if window[length] == clock.decimal_mark {
                let (fraction, digits) = leading_digits(&window[length + 1..]);
                length += 1 + digits;
                picoseconds = picoseconds.checked_add(match unit.checked_sub(digits) {
                    Some(missing) => fraction * POWERS_OF_TEN[missing],
                    None => (fraction + POWERS_OF_TEN[digits - unit] / 2) / POWERS_OF_TEN[digits - unit],
                })?;
            }
            Some((
                Time::from_ps(if negative { -i128::from(picoseconds) } else { picoseconds.into() })?,
                length,
            ))
        }
    }
}
