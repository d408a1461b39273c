//! How much a run of bytes looks like display traffic: the log-likelihood ratio, in bits, between what
//! firmware usually sends and random bytes. The frequencies are estimates, not measurements.

use std::sync::LazyLock;

use crate::emulator::Instruction;

/// An initialisation is looked for among this many first bytes.
pub const OPENING_LENGTH: usize = 16;
/// Further repeats of a byte prove nothing, so that a loop cannot outweigh everything else.
const MOST_REPEATS: u8 = 3;
/// Per cent of a to z in English text.
const LETTERS: [f32; 26] = [
    8.2, 1.5, 2.8, 4.0, 12.0, 2.2, 2.0, 4.0, 7.0, 0.3, 0.9, 4.5, 2.8, 6.5, 7.5, 2.5, 0.2, 6.0, 6.3, 8.5, 2.8,
    1.2, 2.0, 0.4, 1.7, 0.3,
];

fn instruction_frequency(byte: u8) -> f32 {
    match byte {
        0x01 | 0x80 | 0xC0 => 0.1,
        0x06 | 0x0C | 0x28 | 0x38 => 0.06,
        0x02 | 0x08 | 0x20 | 0x30 | 0x40 | 0x94 | 0xD4 => 0.025,
        0x0E | 0x0F | 0x10 | 0x14 | 0x18 | 0x1C | 0x32 | 0x33 | 0x39 => 0.012,
        0x17 | 0x48 | 0x50 | 0x58 | 0x60 | 0x68 | 0x70 | 0x78 | 0x90 | 0xD0 => 0.008,
        0x04 | 0x07 | 0x0D | 0x1F | 0x3C | 0x81..=0x93 | 0xC1..=0xD3 => 0.004,
        0x03 | 0x05 | 0x13 | 0x24 | 0x29..=0x2C | 0x34 | 0x3A | 0x3B | 0x3F | 0x95..=0xA7 | 0xD5..=0xE7 => {
            0.0015
        }
        0x41..=0x7F => 0.0005,
        _ => 0.0002,
    }
}

fn character_frequency(byte: u8) -> f32 {
    match byte {
        b' ' => 0.17,
        b'a'..=b'z' => 0.0042 * LETTERS[usize::from(byte - b'a')],
        b'A'..=b'Z' => 0.0015 * LETTERS[usize::from(byte - b'A')] + 0.0008,
        b'0'..=b'9' => 0.014,
        b'.' | b':' | b'-' | b',' | b'!' | b'%' | b'/' | b'=' | b'*' | b'>' => 0.005,
        0x00..=0x07 | 0xDF | 0xFF | b'!'..=b'~' => 0.0015,
        0xA0..=0xFE => 0.0003,
        _ => 0.0001,
    }
}

/// Instructions, then characters.
static WEIGHTS: LazyLock<[f32; 512]> = LazyLock::new(|| {
    let frequency = |index: usize| {
        if index < 256 { instruction_frequency(index as u8) } else { character_frequency(index as u8) }
    };
    std::array::from_fn(|index| (256.0 * frequency(index)).log2())
});

/// A byte's worth without its context.
pub fn weight(rs: bool, byte: u8) -> f32 {
    WEIGHTS[usize::from(rs) << 8 | usize::from(byte)]
}

pub fn worth(bytes: &[(bool, u8)]) -> f32 {
    bytes.iter().map(|&(rs, byte)| weight(rs, byte)).sum()
}

pub fn opens_with_initialisation(bytes: &[(bool, u8)]) -> bool {
    let opening = bytes.iter().take(OPENING_LENGTH).map(|&(_, byte)| Instruction::basic(byte));
    opening.clone().take(6).any(|it| matches!(it, Instruction::FunctionSet { .. }))
        && opening.clone().any(|it| matches!(it, Instruction::DisplayControl { display: true, .. }))
        && opening.clone().any(|it| {
            matches!(
                it,
                Instruction::Clear | Instruction::EntryMode { increment: true, shift_display: false }
            )
        })
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Score {
    pub instructions: f32,
    pub text: f32,
    /// The sum of everything that counted against, as a positive number.
    pub against: f32,
}

impl Score {
    pub fn total(self) -> f32 {
        self.instructions + self.text
    }

    /// Little speaks against it.
    pub fn is_clean(self) -> bool {
        self.total() >= 20.0 && self.total() >= 2.5 * self.against
    }
}

pub struct Scorer {
    weights: &'static [f32; 512],
    seen: [u8; 512],
    /// The previous byte's index in `weights`.
    previous: usize,
    last_instruction: Option<u8>,
    writes_glyphs: bool,
    is_graphic: bool,
    pub score: Score,
}

impl Scorer {
    pub fn new() -> Self {
        Self {
            weights: &WEIGHTS,
            seen: [0; 512],
            previous: 0,
            last_instruction: None,
            writes_glyphs: false,
            is_graphic: false,
            score: Score::default(),
        }
    }

    #[inline]
    pub fn add(&mut self, rs: bool, byte: u8) {
        let index = usize::from(rs) << 8 | usize::from(byte);
        let previous = std::mem::replace(&mut self.previous, index);
        let weight =
            if rs { self.character_weight(byte, previous) } else { self.instruction_weight(byte, previous) };
        if !rs && self.is_status(byte, previous) {
            self.count(false, -4.0);
        } else if self.seen[index] < MOST_REPEATS {
            self.seen[index] += 1;
            self.count(rs, weight);
        }
    }

    #[inline]
    pub fn count(&mut self, is_text: bool, weight: f32) {
        *(if is_text { &mut self.score.text } else { &mut self.score.instructions }) += weight;
        self.score.against -= weight.min(0.0);
    }

    /// Status reads that are taken for writes: "busy" then "ready" at one address, or an address that
    /// counts up between characters.
    #[inline]
    fn is_status(&mut self, byte: u8, previous: usize) -> bool {
        let last = self.last_instruction.replace(byte);
        byte < 0x80
            && ((previous == usize::from(byte | 0x80) && byte != 0x40)
                || (previous >= 0x100 && last == byte.checked_sub(1) && last.is_some() && byte < 0x40))
    }

    #[inline]
    fn instruction_weight(&mut self, byte: u8, previous: usize) -> f32 {
        if byte >= 0x40 || byte <= 0x03 {
            self.writes_glyphs = byte & 0xC0 == 0x40;
        }
        self.is_graphic = byte == 0x1F || (self.is_graphic && byte != 0x17);
        let weight = self.weights[usize::from(byte)];
        // 0x33 and 0x32 are common only as the reset sequence's nibbles, one after the other.
        let weight = if byte == 0x32 && !matches!(previous, 0 | 0x33) { self.weights[0x31] } else { weight };
        // An address that nothing is written to is wasted, and only Function Set and shifts bear repeating.
        let is_pointless = ((0x80..0x100).contains(&previous) && byte >= 0x80)
            || (previous == usize::from(byte) && !(0x10..0x40).contains(&byte));
        if is_pointless { weight.min(0.0) - 1.0 } else { weight }
    }

    #[inline]
    fn character_weight(&self, byte: u8, previous: usize) -> f32 {
        if self.writes_glyphs {
            return if self.is_graphic {
                0.0
            } else if byte < 0x20 {
                1.5
            } else {
                -1.0
            };
        } else if self.is_graphic && (0x80..0x100).contains(&previous) {
            return 0.0;
        } else if self.last_instruction.is_none() && byte < 0x20 {
            // The capture may have begun inside a glyph.
            return 0.0;
        }
        let (before, weight) =
            (if previous >= 0x100 { previous as u8 } else { b' ' }, self.weights[0x100 | usize::from(byte)]);
        let is_vowel = |letter: u8| matches!(letter | 0x20, b'a' | b'e' | b'i' | b'o' | b'u' | b'y');
        match (before, byte) {
            (b'a'..=b'z' | b'A'..=b'Z', b'a'..=b'z') | (b'A'..=b'Z', b'A'..=b'Z') => {
                weight + if is_vowel(before) == is_vowel(byte) { -0.3 } else { 0.7 }
            }
            (b'a'..=b'z', b'A'..=b'Z' | b'0'..=b'9') => weight - 1.5,
            (b'0'..=b'9', b'0'..=b'9') => weight + 1.0,
            // Katakana and Cyrillic come in runs.
            (0xA0..=0xEF, 0xA0..=0xEF) => weight + 4.0,
            _ => weight,
        }
    }
}
