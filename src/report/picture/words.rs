//! An ST7920's screen as dots. Its own font is not known here, so letters are the 5x8 ones at twice the
//! height, and a Chinese character is a box with its code.

use super::font;
use crate::emulator::{Screen, WordCell, WordScreen};

const HEIGHT: usize = 16;

/// The rows of one word, bit 15 leftmost; `None` where the capture never set them.
type Tile = [Option<u16>; HEIGHT];

/// The hexadecimal digits in 3x5 dots, one octal digit to a row.
const DIGITS: [u16; 16] = [
    0o75557, 0o26227, 0o71747, 0o71717, 0o55711, 0o74717, 0o74757, 0o71111, 0o75757, 0o75717, 0o25755,
    0o65656, 0o34443, 0o65556, 0o74647, 0o74644,
];

/// Each row of dots, eight to a byte. Where text and graphics both have a dot, it is dark.
pub fn bitmap(screen: &Screen, words: &WordScreen) -> Vec<Vec<Option<u8>>> {
    let mut bitmap = Vec::new();
    for (row, codes) in screen.cells.chunks(screen.glass.columns.into()).enumerate() {
        let tiles: Vec<Tile> = codes.chunks(2).map(|word| tile(WordCell::of(word), screen, words)).collect();
        for y in 0..HEIGHT {
            let byte = |column: usize| {
                let text = tiles[column / 2][y].map(|dots| dots.to_be_bytes()[column % 2]);
                let dots = match &words.dots {
                    // Firmware that only draws may never have set the text in this capture.
                    Some(graphics) => graphics[row * HEIGHT + y][column]? ^ text.unwrap_or(0),
                    None => text?,
                };
                Some(dots ^ marks(screen, row, column, y))
            };
            bitmap.push((0..codes.len()).map(byte).collect());
        }
    }
    bitmap
}

/// The dots that a reversed row and the cursor turn over.
fn marks(screen: &Screen, row: usize, column: usize, y: usize) -> u8 {
    let is_cursor = screen.cursor.is_some_and(|cursor| {
        let is_here =
            (usize::from(cursor.position.row), usize::from(cursor.position.column) / 2) == (row, column / 2);
        is_here && (cursor.blink || y == HEIGHT - 1)
    });
    if is_cursor != (screen.reversed_rows >> row & 1 == 1) { u8::MAX } else { 0 }
}

fn tile(cell: WordCell, screen: &Screen, words: &WordScreen) -> Tile {
    let joined = |high: Option<u8>, low: Option<u8>| Some(u16::from_be_bytes([high?, low.unwrap_or(0)]));
    std::array::from_fn(|y| match cell {
        WordCell::Halves(codes) => {
            let [left, right] = codes.map(|code| Some(font::shape(screen.rom.character(code?))[y / 2] << 2));
            joined(left, right)
        }
        WordCell::Glyph(number) => {
            let glyph = &words.glyphs[usize::from(number)];
            joined(glyph[2 * y], glyph[2 * y + 1])
        }
        WordCell::Wide(codes) => Some(labelled_box(codes, y)),
    })
}

/// The first byte above the second.
fn labelled_box(codes: [u8; 2], y: usize) -> u16 {
    const EDGE: u16 = 0x7FFC;
    const SIDES: u16 = 0x4004;
    let digits = |code: u8, row: usize| {
        let dots = |digit: u8| DIGITS[usize::from(digit)] >> (3 * (4 - row)) & 7;
        dots(code >> 4) << 9 | dots(code & 0x0F) << 5
    };
    match y {
        0 | 14 => EDGE,
        2..=6 => SIDES | digits(codes[0], y - 2),
        8..=12 => SIDES | digits(codes[1], y - 8),
        15 => 0,
        _ => SIDES,
    }
}
