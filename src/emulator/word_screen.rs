//! What an ST7920 shows: text in words, and the graphics under it.

use super::state::UNKNOWN_CELL;
use super::words::{BYTES_OF_A_ROW, CELL_HEIGHT, GRAPHIC_ROWS, WideGlyph, WordRam};
use crate::chip::{Glass, Position, Rom};

/// The part of a screen that its character codes do not give.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WordScreen {
    /// Those that the text shows. The others are left unset, so that they do not tell screens apart.
    pub glyphs: [WideGlyph; 4],
    /// While graphics are on: each row of dots, eight to a byte and the highest bit leftmost.
    pub dots: Option<Vec<Vec<Option<u8>>>>,
}

/// What the two bytes of a word show.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WordCell {
    Halves([Option<u8>; 2]),
    /// One of the four user glyphs.
    Glyph(u8),
    Wide([u8; 2]),
}

impl WordCell {
    /// `codes` are the one or two cells of a word.
    pub const fn of(codes: &[Option<u8>]) -> Self {
        match *codes {
            [Some(0), Some(low)] => Self::Glyph(low >> 1 & 3),
            [Some(high), Some(low)] if Rom::starts_a_wide_character(high) => Self::Wide([high, low]),
            [first, second] => Self::Halves([first, second]),
            [first] => Self::Halves([first, Some(b' ')]),
            _ => Self::Halves([None; 2]),
        }
    }

    /// Two columns of a terminal wide, for a Chinese character as one `char`.
    pub fn text(self, rom: Rom) -> String {
        match self {
            Self::Halves(codes) => {
                codes.iter().map(|code| code.map_or(UNKNOWN_CELL, |code| rom.character(code))).collect()
            }
            Self::Glyph(number) => format!("{} ", Rom::user_glyph(number)),
            Self::Wide(codes) => rom.wide_character(codes).map_or("��".to_owned(), String::from),
        }
    }
}

impl WordScreen {
    pub fn of(ram: &WordRam, glass: Glass, cells: &[Option<u8>]) -> Self {
        let is_shown =
            |number: usize| cells.chunks(2).any(|word| WordCell::of(word) == WordCell::Glyph(number as u8));
        let row_of_dots = |y: u8| {
            let byte = |column: u8| {
                let cell = glass.cell_at(Position { row: y / CELL_HEIGHT, column });
                let row = (cell.line * CELL_HEIGHT + y % CELL_HEIGHT + ram.scroll) % GRAPHIC_ROWS;
                ram.dots[usize::from(row)][usize::from(cell.offset % BYTES_OF_A_ROW)]
            };
            (0..glass.columns).map(byte).collect()
        };
        Self {
            glyphs: std::array::from_fn(
                |number| if is_shown(number) { ram.glyphs[number] } else { [None; _] },
            ),
            dots: ram.shows_graphics.then(|| (0..glass.rows * CELL_HEIGHT).map(row_of_dots).collect()),
        }
    }

    pub(super) fn blank(self) -> Self {
        let dots = self.dots.map(|rows| rows.iter().map(|row| vec![Some(0); row.len()]).collect());
        Self { glyphs: [[None; _]; 4], dots }
    }

    /// `#` lit, `.` dark, `?` never set.
    pub fn pixels(&self) -> Option<Vec<String>> {
        let dot =
            |byte: Option<u8>, x: u8| byte.map_or('?', |bits| if bits << x & 0x80 != 0 { '#' } else { '.' });
        let line =
            |row: &Vec<Option<u8>>| row.iter().flat_map(|&byte| (0..8).map(move |x| dot(byte, x))).collect();
        Some(self.dots.as_ref()?.iter().map(line).collect())
    }

    #[cfg(feature = "reports")]
    pub fn has_dots(&self) -> bool {
        self.dots.iter().flatten().flatten().any(|byte| byte.unwrap_or(0) != 0)
    }
}
