//! The tuned path for what nearly every VCD consists of: whole times, and 0/1 changes of wires that have a
//! one-character identifier. Any other word is left to the general reader.

use super::signals::Signals;
use crate::capture::{Batch, Sample};
use crate::units::{Tick, TimePattern, WrittenTime, leading_digits};

/// Room for a time and for `CHANGES_AT_ONCE` changes after it.
const WINDOW: usize = 64;
/// All lines of a 4-bit bus.
const CHANGES_AT_ONCE: usize = 7;
/// A value, an identifier and a blank.
type Word = [u8; 3];

const IS_BLANK: [bool; 256] = {
    let mut table = [false; 256];
    (table[b'\n' as usize], table[b' ' as usize], table[b'\r' as usize]) = (true, true, true);
    table
};

/// What a word such as `1!` does to the levels.
#[derive(Clone, Copy, Default)]
struct Change {
    kept: u64,
    raised: u64,
}

/// The plain changes, by their two bytes.
struct Changes {
    /// For each pair of bytes, its place in `list`, or 0 if it is not a plain change.
    places: [u8; 1 << 16],
    list: [Change; 256],
}

pub struct PlainWords {
    tick: Tick,
    pattern: TimePattern,
    changes: Box<Changes>,
}

impl Changes {
    fn new(signals: &Signals) -> Self {
        let (mut places, mut list) = ([0; _], [Change::default(); _]);
        let wires = (b'!'..=b'~').filter_map(|name| Some((name, signals.plain_wire(&[name])?)));
        let words = wires.flat_map(|(name, lines)| [(b'0', name, lines), (b'1', name, lines)]);
        for (place, (value, name, lines)) in (1..=u8::MAX).zip(words) {
            places[usize::from(u16::from_le_bytes([value, name]))] = place;
            list[usize::from(place)] = Change { kept: !lines, raised: if value == b'1' { lines } else { 0 } };
        }
        Self { places, list }
    }

    #[inline(always)]
    fn apply(&self, word: &Word, sample: &mut Sample) -> bool {
        // As a chunk, the two bytes are loaded at once.
        let Some(&pair) = word.first_chunk() else { return false };
        let place = self.places[usize::from(u16::from_le_bytes(pair))];
        let is_plain = place != 0 && is_blank(word[2]);
        if is_plain {
            let Change { kept, raised } = self.list[usize::from(place)];
            (sample.high, sample.unknown) = (sample.high & kept | raised, sample.unknown & kept);
        }
        is_plain
    }
}

impl PlainWords {
    pub fn new(tick: Tick, signals: &Signals) -> Self {
        Self { tick, pattern: TimePattern::NONE, changes: Box::new(Changes::new(signals)) }
    }

    /// Reads plain words from the start of `bytes`, and returns their length. `current` has the levels so far,
    /// and `last` is the last sample that was added.
    pub fn scan(
        &mut self,
        bytes: &[u8],
        current: &mut Sample,
        last: &mut Sample,
        batch: &mut Batch,
    ) -> usize {
        let mut rest = bytes;
        loop {
            rest = scan_pattern(&self.changes, &self.pattern, rest, current, last, batch);
            let Some(written) = rest.first_chunk().and_then(|window| self.learn_time(window)) else { break };
            if written.time <= current.time {
                break;
            }
            batch.push_change(*current, last);
            (current.time, rest) = (written.time, &rest[written.length + 1..]);
        }
        bytes.len() - rest.len()
    }

    /// Parses the time that `window` starts with, and makes it the pattern.
    #[inline]
    fn learn_time(&mut self, window: &[u8; WINDOW]) -> Option<WrittenTime> {
        let (count, digits) = leading_digits(window.strip_prefix(b"#")?);
        if digits == 0 || !is_blank(window[1 + digits]) {
            return None;
        }
        let written = WrittenTime {
            time: self.tick.time(count)?,
            length: 1 + digits,
            digits,
            step: self.tick.exact_span(),
        };
        self.pattern = TimePattern::of(&written, window.first_chunk()?);
        Some(written)
    }
}

/// Reads changes and times of one pattern, and returns what follows them.
#[inline(never)]
fn scan_pattern<'a>(
    changes: &Changes,
    pattern: &TimePattern,
    mut rest: &'a [u8],
    current: &mut Sample,
    last: &mut Sample,
    batch: &mut Batch,
) -> &'a [u8] {
    // Local copies can stay in registers.
    let (mut sample, mut added) = (*current, *last);
    while let Some(window) = rest.first_chunk::<WINDOW>() {
        if let Some(time) = window.first_chunk().and_then(|text| pattern.read(text))
            && is_blank(window[pattern.length()])
            && time > sample.time
        {
            batch.push_change(sample, &mut added);
            sample.time = time;
            let words = &window[pattern.length() + 1..].as_chunks().0[..CHANGES_AT_ONCE];
            let count = words.iter().take_while(|word| changes.apply(word, &mut sample)).count();
            rest = &rest[pattern.length() + 1 + count * size_of::<Word>()..];
        } else if changes.apply(&[window[0], window[1], window[2]], &mut sample) {
            rest = &rest[size_of::<Word>()..];
        } else if is_blank(window[0]) {
            rest = &rest[1..];
        } else {
            break;
        }
    }
    *current = sample;
    // Only the levels of `last` matter.
    (last.high, last.unknown) = (added.high, added.unknown);
    rest
}

#[inline(always)]
const fn is_blank(byte: u8) -> bool {
    IS_BLANK[byte as usize]
}
