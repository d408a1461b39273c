//! Common words on displays. Two crossed low lines turn letters into other letters, which only words show.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::access::Word;

/// Bits: a word of the list is about so much likelier from firmware, for each letter, than by chance.
const BITS_A_LETTER: f32 = 2.0;

static KNOWN: LazyLock<BTreeSet<&str>> =
    LazyLock::new(|| include_str!("../../data/words.txt").split_whitespace().collect());

/// Bits for the different words that some accesses spell.
pub fn worth(accesses: impl Iterator<Item = Word>) -> f32 {
    let letter = |word: Word| match word.byte() {
        code if word.rs() && code.is_ascii_alphabetic() => char::from(code.to_ascii_lowercase()),
        _ => ' ',
    };
    let text: String = accesses.filter(|word| !word.is_status()).map(letter).collect();
    let known: BTreeSet<&str> = text.split_ascii_whitespace().filter(|word| KNOWN.contains(word)).collect();
    known.iter().map(|word| word.len() as f32 * BITS_A_LETTER).sum()
}
