//! Regular expressions from a user, and the parts of a screen that they take out of a comparison.

use std::collections::BTreeSet;

use regex::Regex;

use crate::error::{Result, bail, error};
use crate::text::quote;

/// Stands for a masked value. No ROM has this character.
const MARK: char = '▒';

pub fn pattern(text: &str) -> Result<Regex> {
    let cause =
        |error: regex::Error| error.to_string().lines().last().unwrap_or_default().replace("error: ", "");
    let pattern = Regex::new(text)
        .map_err(|error| error!("{} is not a regular expression: {}", quote(text), cause(error)))?;
    if text.is_empty() {
        bail!("a pattern is empty, so every screen would match it");
    }
    Ok(pattern)
}

#[derive(Debug, Clone, Default)]
pub struct Mask(pub Vec<Regex>);

impl Mask {
    /// For each character of the row, whether some pattern covers it.
    fn covered(&self, row: &str) -> Vec<bool> {
        let matches: Vec<_> =
            self.0.iter().flat_map(|pattern| pattern.find_iter(row)).map(|found| found.range()).collect();
        row.char_indices().map(|(at, _)| matches.iter().any(|range| range.contains(&at))).collect()
    }

    /// The spaces beside a value go with it, because they pad it to its width.
    pub fn row(&self, row: &str) -> String {
        let mut masked = String::new();
        for (character, is_covered) in row.chars().zip(self.covered(row)) {
            if is_covered {
                masked.truncate(masked.trim_end().trim_end_matches(MARK).len());
                masked.push(MARK);
            } else if character != ' ' || !masked.ends_with(MARK) {
                masked.push(character);
            }
        }
        masked.trim_end().to_owned()
    }

    pub fn rows(&self, rows: &[String]) -> Vec<String> {
        rows.iter().map(|row| self.row(row)).collect()
    }

    /// Whether a row is `whole`, perhaps with some fields not written yet.
    pub fn is_part_of(&self, row: &str, whole: &str) -> bool {
        let mut cells = row.chars().zip(self.covered(row)).zip(whole.chars());
        self.row(row) == self.row(whole)
            || cells.all(|((own, is_value), other)| own == ' ' || own == other || is_value)
    }

    /// Whether `start`, the part of a row that has been written so far, can still become `whole`.
    pub fn may_become(&self, start: &str, whole: &str) -> bool {
        let (start, target) = (start.trim_end(), self.row(whole));
        let in_values = whole.chars().zip(self.covered(whole)).filter(|(_, is_covered)| *is_covered);
        let value_characters: BTreeSet<char> =
            in_values.map(|(character, _)| character).chain('0'..='9').chain(['-']).collect();
        let stops_in_a_value = |(at, _): (usize, char)| {
            let (before, value) = start.split_at(at);
            let next = target.strip_prefix(self.row(before).trim_end_matches(MARK));
            next.is_some_and(|next| next.starts_with(MARK))
                && value.chars().all(|it| value_characters.contains(&it))
        };
        target.starts_with(&self.row(start)) || start.char_indices().any(stops_in_a_value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decimals() -> Mask {
        Mask(vec![pattern(r"\d+\.\d").unwrap()])
    }

    #[test]
    fn a_value_may_change_its_width_and_its_padding() {
        for row in ["Temp  9.5 C ", "Temp 21.5 C ", "Temp100.0C"] {
            assert_eq!(decimals().row(row), "Temp▒C");
        }
    }

    #[test]
    fn a_row_may_stop_in_its_label_or_its_value_but_not_differ() {
        let may_become = |start| decimals().may_become(start, "Temp 21.5 C");
        assert!(["", "Te", "Temp ", "Temp 3", "Temp 100.", "Temp 9.9"].into_iter().all(may_become));
        assert!(!["Tx", "Temp ERR", "Temp 21.5 F", "Done"].into_iter().any(may_become));
    }
}
