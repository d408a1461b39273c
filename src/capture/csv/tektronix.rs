//! Tektronix TBS and TDS files have no header. Each channel has six columns: a setting's name, value and
//! unit, then the time, the volts and an empty one.

use super::layout::Layout;
use crate::text::decode;

const COLUMNS_A_CHANNEL: usize = 6;
const TIME: usize = 3;
const VOLTS: usize = 4;

/// Takes the settings out of the sampled rows, and names the other columns.
pub fn add_header(layout: &mut Layout) {
    let width = layout.first_rows[0].len();
    (layout.headings, layout.units) = (vec![String::new(); width], vec![String::new(); width]);
    for first in (0..width.saturating_sub(VOLTS)).step_by(COLUMNS_A_CHANNEL) {
        let source =
            layout.first_rows.iter().find(|row| row.get(first).is_some_and(|name| name == b"Source"));
        let name = source.and_then(|row| row.get(first + 1)).map(|name| decode(name));
        layout.headings[first + VOLTS] = name.unwrap_or_default();
        layout.units[first + VOLTS] = "volts".to_owned();
    }
    (layout.headings[TIME], layout.time_column) = ("time (s)".to_owned(), Some(TIME));
    for row in &mut layout.first_rows {
        let is_kept = |column: usize| column == TIME || column % COLUMNS_A_CHANNEL == VOLTS;
        row.iter_mut().enumerate().filter(|(column, _)| !is_kept(*column)).for_each(|(_, cell)| cell.clear());
    }
}

pub fn recognises(layout: &Layout) -> bool {
    layout.first_rows[0].len() > VOLTS && layout.first_rows[0][0] == b"Record Length"
}
