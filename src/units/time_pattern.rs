//! Reads a time that is written like the one before it, which takes a fraction of the work of parsing it.

use super::decimal::eight_digits;
use super::{Span, Time};

/// A time of up to 16 bytes, with room for whole-word loads.
type Text = [u8; 24];

/// A time that has been parsed.
pub struct WrittenTime {
    pub time: Time,
    /// In bytes.
    pub length: usize,
    /// How many digits it ends with, and what one count of them adds if that is exact.
    pub digits: usize,
    pub step: Option<Span>,
}

/// A head of up to eight bytes that must stay the same, then up to eight digits that may change.
#[derive(Debug, Clone, Copy)]
pub struct TimePattern {
    head: u64,
    head_mask: u64,
    head_length: u8,
    /// Shifting a word by this many bits drops what follows the digits.
    surplus_bits: u8,
    length: u8,
    /// The time in picoseconds if the digits are all zero, and what each count of them adds.
    base: i64,
    step: i64,
}

impl TimePattern {
    /// Matches nothing.
    pub const NONE: Self =
        Self { head: 1, head_mask: 0, head_length: 0, surplus_bits: 0, length: 0, base: 0, step: 0 };

    /// The pattern of the time that `text` starts with, or `NONE`.
    #[inline]
    pub fn of(written: &WrittenTime, text: &Text) -> Self {
        Self::learn(written, text).unwrap_or(Self::NONE)
    }

    #[inline]
    fn learn(written: &WrittenTime, text: &Text) -> Option<Self> {
        const LARGEST_COUNT: i128 = 99_999_999;
        let (digits, step) = (written.digits.min(8), written.step?.ps());
        let head_length = written.length - digits;
        if digits == 0 || head_length > 8 {
            return None;
        }
        let head_mask = u64::MAX.unbounded_shr(64 - 8 * head_length as u32);
        let mut pattern = Self {
            head: word_at(text, 0) & head_mask,
            head_mask,
            head_length: head_length as u8,
            surplus_bits: 64 - 8 * digits as u8,
            length: written.length as u8,
            base: 0,
            step,
        };
        let base = i128::from(written.time.ps()) - i128::from(pattern.count(text)?) * i128::from(step);
        // With both ends in range, `read` needs no check.
        Time::from_ps(base + LARGEST_COUNT * i128::from(step))?;
        pattern.base = Time::from_ps(base)?.ps();
        Some(pattern)
    }

    /// How many bytes a time of this pattern takes. The caller must check that no digit follows.
    #[inline(always)]
    pub const fn length(&self) -> usize {
        // This changes no length, and shows the compiler that it is short.
        self.length as usize % 32
    }

    #[inline(always)]
    pub fn read(&self, text: &Text) -> Option<Time> {
        if word_at(text, 0) & self.head_mask != self.head {
            return None;
        }
        Some(Time(self.base + i64::from(self.count(text)?) * self.step))
    }

    #[inline(always)]
    fn count(&self, text: &Text) -> Option<u32> {
        eight_digits(word_at(text, self.head_length), self.surplus_bits.into())
    }
}

/// `at` is at most 8.
#[inline(always)]
fn word_at(text: &Text, at: u8) -> u64 {
    text[usize::from(at % 16)..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes))
}
