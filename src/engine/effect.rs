//! Says what a fault does to the final screen.

use crate::emulator::Screen;
use crate::text::listed;

/// Compares the screen without the fault and the screen with it.
pub fn describe(meant: &Screen, real: &Screen) -> String {
    if meant.shows_the_same_as(real) {
        return "none on the final screen".to_owned();
    }
    let (meant_rows, real_rows) = (meant.codes(), real.codes());
    let differing = |row: usize| {
        let (meant, real) = (meant_rows.get(row)?, real_rows.get(row)?);
        let differs = |column: &usize| meant.get(*column) != real.get(*column);
        let (first, last) = ((0..meant.len()).find(differs)? + 1, (0..meant.len()).rfind(differs)? + 1);
        let columns =
            if first == last { format!("column {first}") } else { format!("columns {first} to {last}") };
        Some(format!("row {} in {columns}", row + 1))
    };
    match listed((0..meant_rows.len()).filter_map(differing)).as_str() {
        _ if (meant.display_on == Some(false)) != (real.display_on == Some(false)) => {
            "it decides whether the display is on at the end".to_owned()
        }
        "" => "the final screen has the same characters, but its glyphs or settings differ".to_owned(),
        cells => format!("it changes {cells} of the final screen"),
    }
}
