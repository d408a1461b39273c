//! What the glass shows at one moment.

use super::sets::Blink;
use super::state::{ICON_ADDRESSES, Turn, UNKNOWN_CELL};
use super::{Display, GRAPHIC_WIDTH, Pointer, WordCell, WordScreen};
use crate::chip::{Glass, Position, Rom};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cursor {
    pub position: Position,
    pub underline: bool,
    pub blink: bool,
}

/// The window onto display RAM, whether or not the display is lit.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Screen {
    pub(crate) glass: Glass,
    pub(crate) is_oled: bool,
    pub(crate) blink: Blink,
    pub(crate) rom: Rom,
    /// Row by row.
    pub(crate) cells: Vec<Option<u8>>,
    /// For each cell that shows a user glyph, in order, its dot rows.
    pub(crate) glyphs: Vec<Vec<Option<u8>>>,
    /// The codes below this show user glyphs.
    pub(crate) glyph_codes: u8,
    pub(crate) turn: Option<Turn>,
    pub(crate) tall_glyphs: bool,
    /// One bit for each row whose characters also fill the row below.
    pub(crate) tall_rows: u8,
    /// One bit for each row whose dots are turned over.
    pub(crate) reversed_rows: u8,
    /// Five icons for each address of icon RAM, if any is lit.
    pub(crate) icons: Option<[u8; ICON_ADDRESSES]>,
    pub(crate) display_on: Option<bool>,
    pub(crate) backlight: Option<bool>,
    pub(crate) cursor: Option<Cursor>,
    /// In graphic mode, the two pages of columns.
    pub(crate) graphic: Option<Box<[[Option<u8>; GRAPHIC_WIDTH]; 2]>>,
    pub(crate) words: Option<Box<WordScreen>>,
}

impl Display {
    pub fn screen(&self) -> Screen {
        let (mut cells, mut glyphs) = (Vec::with_capacity(160), Vec::new());
        for position in self.glass.positions() {
            let cell = self.cell_at(position);
            let unit = self.state(cell.unit);
            let code = unit
                .lines
                .shown(cell.line, cell.offset, unit.shift)
                .map_or(Some(b' '), |address| unit.ddram[usize::from(address)]);
            if let Some(code) = code.filter(|&code| code < unit.glyph_codes && unit.words.is_none()) {
                let first_row = usize::from(unit.glyph_of(code) * unit.rows_per_glyph());
                glyphs.push(unit.cgram[first_row..][..if unit.has_tall_glyphs() { 11 } else { 8 }].to_vec());
            }
            cells.push(code);
        }
        let cursor = self.units.iter().map(|unit| &unit.state).zip(0..).find_map(|(unit, number)| match unit
            .address_counter
        {
            Pointer::Ddram(address) if unit.cursor || unit.blink => Some(Cursor {
                position: self.position(number, address)?,
                underline: unit.cursor,
                blink: unit.blink,
            }),
            _ => None,
        });
        let first = self.state(0);
        let is_reversed =
            |&row: &u8| first.reversed_lines >> self.cell_at(Position { row, column: 0 }).line & 1 == 1;
        Screen {
            glass: self.glass,
            is_oled: self.family().is_oled,
            blink: self.family().blink,
            rom: self.rom(),
            words: first.words.as_ref().map(|ram| Box::new(WordScreen::of(ram, self.glass, &cells))),
            cells,
            glyphs,
            glyph_codes: first.glyph_codes,
            turn: first.turn,
            tall_glyphs: first.has_tall_glyphs(),
            tall_rows: first.lines.tall_rows(),
            reversed_rows: (0..self.glass.rows).filter(is_reversed).fold(0, |rows, row| rows | 1 << row),
            icons: Some(first.icons).filter(|icons| first.shows_icons && *icons != [0; ICON_ADDRESSES]),
            display_on: self.units.iter().map(|unit| unit.state.is_lit()).max().flatten(),
            backlight: self.backlight,
            cursor,
            graphic: first.is_graphic.then(|| Box::new(first.gdram)),
        }
    }
}

impl Screen {
    /// The text of each row. User glyph n is `⓪` to `⑦`, and a cell that the capture never set is `░`.
    /// A Chinese character takes two cells and is one `char`.
    pub fn rows(&self) -> Vec<String> {
        if self.words.is_some() {
            return self
                .code_rows()
                .map(|row| row.chunks(2).map(|word| WordCell::of(word).text(self.rom)).collect())
                .collect();
        }
        self.code_rows().map(|row| row.iter().map(|&code| self.character(code)).collect()).collect()
    }

    /// The character code in each cell, row by row; `None` where the capture never set it.
    pub fn codes(&self) -> Vec<Vec<Option<u8>>> {
        self.code_rows().map(<[_]>::to_vec).collect()
    }

    /// Whether the display is switched on; `None` if the capture does not show it.
    pub fn display_on(&self) -> Option<bool> {
        self.display_on
    }

    /// Whether a backpack's backlight is on; `None` if there is none, or the capture does not show it.
    pub fn backlight(&self) -> Option<bool> {
        self.backlight
    }

    /// The row and column, from zero, of a cursor that is shown.
    pub fn cursor(&self) -> Option<(u8, u8)> {
        self.cursor.map(|cursor| (cursor.position.row, cursor.position.column))
    }

    /// The rows, from zero, whose characters have double height. The row below each is blank in `rows`.
    pub fn tall_rows(&self) -> Vec<u8> {
        (0..self.glass.rows).filter(|row| self.tall_rows >> row & 1 == 1).collect()
    }

    /// The five icon bits at each address of icon RAM; `None` if no icon is lit.
    pub fn icons(&self) -> Option<&[u8]> {
        self.icons.as_ref().map(|icons| &icons[..])
    }

    fn code_rows(&self) -> impl Iterator<Item = &[Option<u8>]> {
        self.cells.chunks(self.glass.columns.into())
    }

    /// Beyond the glass it is a blank.
    #[cfg(feature = "reports")]
    pub(crate) fn code_at(&self, position: Position) -> Option<u8> {
        let index =
            usize::from(position.row) * usize::from(self.glass.columns) + usize::from(position.column);
        if self.glass.contains(position) { self.cells[index] } else { Some(b' ') }
    }

    pub(crate) fn character(&self, code: Option<u8>) -> char {
        match code {
            Some(code) if self.tall_glyphs && Rom::is_user_glyph(code) => self.rom.character(code >> 1 & 3),
            Some(code) => self.rom.character_with(self.glyph_codes, code),
            None => UNKNOWN_CELL,
        }
    }

    /// In graphic mode, the rows of dots: `#` lit, `.` dark, `?` never set. An ST7920 shows `rows` over them.
    pub fn pixels(&self) -> Option<Vec<String>> {
        if let Some(words) = &self.words {
            return words.pixels();
        }
        let pages = self.graphic.as_ref()?;
        let dot = |column: Option<u8>, bit: usize| {
            column.map_or('?', |bits| if bits >> bit & 1 == 1 { '#' } else { '.' })
        };
        Some((0..16).map(|y| pages[y / 8].iter().map(|&column| dot(column, y % 8)).collect()).collect())
    }

    /// The rows of text, or in graphic mode of dots. An ST7920 has both.
    #[cfg(feature = "cli")]
    pub(crate) fn lines(&self) -> Vec<String> {
        match self.pixels() {
            Some(pixels) if self.words.is_some() => [self.rows(), pixels].concat(),
            pixels => pixels.unwrap_or_else(|| self.rows()),
        }
    }

    #[cfg(feature = "reports")]
    pub(crate) fn has_text(&self) -> bool {
        self.cells.iter().any(|cell| cell.unwrap_or(b' ') != b' ')
    }

    /// What an eye sees: nothing while the display is off.
    pub(crate) fn into_seen(self) -> Self {
        if self.display_on != Some(false) {
            return self;
        }
        let (cells, graphic) = (
            vec![Some(b' '); self.cells.len()],
            self.graphic.map(|_| Box::new([[Some(0); GRAPHIC_WIDTH]; 2])),
        );
        let words = self.words.map(|words| Box::new(words.blank()));
        Self {
            cells,
            graphic,
            words,
            glyphs: Vec::new(),
            tall_rows: 0,
            reversed_rows: 0,
            icons: None,
            cursor: None,
            ..self
        }
    }

    pub(crate) fn shows_the_same_as(&self, other: &Self) -> bool {
        (&self.cells, &self.glyphs, &self.graphic) == (&other.cells, &other.glyphs, &other.graphic)
            && self.words == other.words
            && (self.tall_rows, self.reversed_rows, self.icons)
                == (other.tall_rows, other.reversed_rows, other.icons)
            && (self.display_on == Some(false)) == (other.display_on == Some(false))
    }

    #[cfg(feature = "reports")]
    pub(crate) fn is_blank(&self) -> bool {
        let has_dots = self
            .graphic
            .iter()
            .flat_map(|pages| pages.iter().flatten())
            .any(|column| column.unwrap_or(0) != 0);
        !has_dots && !self.has_text() && !self.words.as_ref().is_some_and(|words| words.has_dots())
    }
}
