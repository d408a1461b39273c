//! Screens as data to draw from. Most rows recur from one screen to the next, so each is stored once.

use indexmap::IndexSet;
use serde::Serialize;
use serde_json::{Value, json};

use crate::emulator::Screen;
use crate::report::picture::{Cell, Dots, Look};

#[derive(Default)]
pub struct Art {
    patterns: IndexSet<Cell>,
    /// The numbers of a row's patterns.
    dot_rows: IndexSet<Vec<usize>>,
    text_rows: IndexSet<String>,
    layouts: IndexSet<Layout>,
    /// The numbers of the layout, of the rows of dots and of the rows of text.
    screens: IndexSet<(usize, Vec<usize>, Vec<usize>)>,
}

#[derive(PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "camelCase")]
struct Layout {
    /// The dots of one pattern, across and down.
    pattern: [usize; 2],
    /// From one pattern to the next, in dots.
    pitch: [usize; 2],
    /// From one character to the next, in dots.
    character_pitch: [usize; 2],
    columns: u8,
    is_on: bool,
    /// A colour for each `Ink`.
    palette: [String; 6],
}

impl Art {
    /// Gives the screen's number.
    pub fn add(&mut self, screen: &Screen) -> usize {
        let dots = Dots::of(screen);
        let mut add_row = |cells: &[Cell]| {
            let patterns = cells.iter().map(|cell| self.patterns.insert_full(*cell).0).collect();
            self.dot_rows.insert_full(patterns).0
        };
        let dot_rows = dots.cells.chunks(dots.columns).map(&mut add_row).collect();
        // In graphic mode no character is shown.
        let text = if screen.graphic.is_some() { Vec::new() } else { screen.rows() };
        let text_rows = text.into_iter().map(|row| self.text_rows.insert_full(row).0).collect();
        let layout = self.layouts.insert_full(Layout::of(screen, &dots)).0;
        self.screens.insert_full((layout, dot_rows, text_rows)).0
    }

    pub fn into_data(self) -> Value {
        let digit = |row: &Option<u8>| row.and_then(|bits| char::from_digit(bits.into(), 32)).unwrap_or('?');
        let patterns = self.patterns.iter().map(|cell| cell.iter().map(digit).collect::<String>());
        json!({
            "patterns": patterns.collect::<Value>(),
            "dotRows": self.dot_rows,
            "textRows": self.text_rows,
            "layouts": self.layouts,
            "screens": self.screens,
        })
    }
}

impl Layout {
    fn of(screen: &Screen, dots: &Dots) -> Self {
        let pattern = [dots.cell_width, dots.cell_height];
        let pitch = pattern.map(|length| length + usize::from(!dots.is_gapless));
        // A character of an ST7920 is two patterns wide and two high.
        let patterns_a_character = if screen.words.is_some() { 2 } else { 1 };
        Self {
            pattern,
            pitch,
            character_pitch: pitch.map(|length| length * patterns_a_character),
            columns: screen.glass.columns,
            is_on: dots.is_on,
            palette: Look::of(screen).palette(dots.is_backlit).map(|colour| format!("#{colour:06x}")),
        }
    }
}
