//! Finds the lines of an ST7920 that draws on a parallel bus. Dots make as much sense in any order of the
//! lines, so its addresses have to prove one.

use super::candidate::Candidate;
use super::evidence::Evidence;
use super::strobed::Strobed;
use crate::pin::{Line, PinMap, Role};
use crate::setup::Wiring;

/// Bits: text that proves the order of its lines.
const A_FEW_WORDS: f32 = 20.0;
/// Counting through this many rows moves the five lowest lines.
const ROWS_COUNTED: usize = 17;
/// RS and eight data lines, and two strangers that move too.
const MOST_LINES: usize = 11;

/// Tries the data on neighbouring channels, rising or falling, with any other line as RS. `fixed` has E.
pub fn in_channel_order(evidence: &Evidence, lines: u64, fixed: &PinMap) -> Option<Candidate> {
    let strobe = fixed[Role::E]?;
    let varying = Strobed::new(evidence.samples, strobe, false).varying & lines & !strobe.mask();
    let rising: Vec<Line> = Line::each(varying).take(MOST_LINES).collect();
    let falling: Vec<Line> = rising.iter().rev().copied().collect();
    let mut maps = Vec::new();
    for roles in [&Role::DATA[..], &Role::HIGH_NIBBLE] {
        for data in rising.windows(roles.len()).chain(falling.windows(roles.len())) {
            let pins = roles.iter().zip(data).fold(*fixed, |pins, (&role, &line)| pins.with(role, line));
            maps.extend(rising.iter().filter(|rs| !data.contains(rs)).map(|&rs| pins.with(Role::Rs, rs)));
        }
    }
    maps.retain(|pins| fixed.iter().all(|(role, line)| pins[role] == Some(line)));
    maps.into_iter().map(|pins| evidence.evaluate(Wiring::parallel(pins))).find(counts_rows)
}

/// False for an ST7920 whose lines a search may have put in any order.
pub fn is_in_a_proven_order(reading: &Candidate) -> bool {
    if !reading.stage.family.has_words {
        return true;
    }
    let has_only_text = graphic_rows(reading).is_empty() && reading.initialises();
    has_only_text || reading.content.text > A_FEW_WORDS || counts_rows(reading)
}

pub fn counts_rows(reading: &Candidate) -> bool {
    let mut rows = graphic_rows(reading);
    rows.dedup();
    rows.windows(ROWS_COUNTED).any(|run| run.windows(2).all(|pair| pair[1] == pair[0] + 1))
}

/// The row of each graphic address that data follows.
fn graphic_rows(reading: &Candidate) -> Vec<u8> {
    if !reading.stage.family.has_words {
        return Vec::new();
    }
    let row = |run: &[(bool, Option<u8>)]| match *run {
        [(false, Some(row @ 0x80..)), (false, Some(0x80..)), (true, _)] => Some(row & 0x7F),
        _ => None,
    };
    reading.writes().collect::<Vec<_>>().windows(3).filter_map(row).collect()
}
