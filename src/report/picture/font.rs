//! The 5x8 font in `data/font.txt`.

use std::collections::HashMap;
use std::sync::LazyLock;

type Rows = [u8; 8];

/// Each block is a line of characters, then eight lines with five dots under each.
static SHAPES: LazyLock<HashMap<char, Rows>> = LazyLock::new(|| {
    let lines: Vec<&str> = include_str!("../../../data/font.txt").lines().collect();
    let mut shapes = HashMap::new();
    for (at, heading) in
        lines.iter().enumerate().filter_map(|(at, line)| Some((at, line.strip_prefix("= ")?)))
    {
        for (column, names) in heading.split_whitespace().enumerate() {
            let dots = |row: usize| {
                lines
                    .get(at + 1 + row)
                    .and_then(|line| line.split_whitespace().nth(column))
                    .unwrap_or_default()
            };
            let rows: Rows = std::array::from_fn(|row| {
                dots(row).bytes().fold(0, |bits, dot| bits << 1 | u8::from(dot == b'#'))
            });
            shapes.extend(names.chars().map(|character| (character, rows)));
        }
    }
    shapes
});

/// Bit 4 is the leftmost dot.
pub fn shape(character: char) -> Rows {
    SHAPES.get(&character).copied().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chip::Rom;

    #[test]
    fn every_character_of_every_rom_has_dots() {
        let characters = Rom::ALL.iter().flat_map(|rom| (0x10..=0xFF).map(|code| rom.character(code)));
        let characters = characters.chain((1..0x10).map(|code| Rom::Gb2312.character(code)));
        let missing: String =
            characters.filter(|&character| character != ' ' && shape(character) == [0; 8]).collect();
        assert_eq!(missing, "");
    }

    #[test]
    fn the_leftmost_dot_is_bit_4() {
        assert_eq!(shape('L'), [0x10, 0x10, 0x10, 0x10, 0x10, 0x10, 0x1F, 0]);
    }
}
