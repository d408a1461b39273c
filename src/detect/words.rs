//! Common words on displays. Two crossed low lines turn letters into other letters, which only words show.

/// Bits: a word of this list is about so much likelier from firmware, for each letter, than from crossed lines.
const BITS_A_LETTER: f32 = 2.5;

/// Bits for the different words among some writes.
pub fn worth(writes: impl Iterator<Item = (bool, u8)>) -> f32 {
    let letter = |(rs, byte): (bool, u8)| {
        if rs && byte.is_ascii_alphabetic() { byte.to_ascii_lowercase() } else { b' ' }
    };
    let text: String = writes.map(letter).map(char::from).collect();
    let sent: std::collections::BTreeSet<&str> = text.split_whitespace().collect();
    let known = include_str!("../../data/words.txt").split_whitespace().filter(|word| sent.contains(word));
    known.map(|word| word.len() as f32 * BITS_A_LETTER).sum()
}
