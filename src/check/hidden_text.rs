//! `hidden-text`: addresses that do not fit the glass.

use super::{Check, Draft, End, Findings, Step};
use crate::chip::{Glass, Position, RamCell};
use crate::emulator::{Action, Instruction, Pointer, State};
use crate::rule::Rule;
use crate::setup::Origin;
use crate::units::Time;

/// Common sizes, smallest first.
const SIZES: [Glass; 9] = [
    Glass::new(16, 1),
    Glass::SPLIT_16X1,
    Glass::new(16, 2),
    Glass::new(20, 2),
    Glass::new(24, 2),
    Glass::new(16, 4),
    Glass::new(20, 4),
    Glass::new(40, 1),
    Glass::new(40, 2),
];

#[derive(Clone, Default)]
pub struct HiddenText {
    /// The addresses on the glass, for the line mode and shift that they were worked out under.
    visible: Option<((Option<bool>, u16), u128)>,
    /// Characters written off the glass that no display shift has followed yet: the first and the count.
    pending: Option<(Time, u8, u64)>,
    /// The same, once Clear has wiped them unseen.
    wiped: Option<(Time, u8, u64)>,
    last_cell: Option<u8>,
    spill: Option<Spill>,
    first_lower_row: Option<Time>,
}

/// Writes that have run off a row's end into the row after next.
#[derive(Clone)]
struct Spill {
    time: Time,
    address: u8,
    cells: u8,
    has_ink: bool,
}

fn addresses_on(glass: Glass, unit: u8, state: &State, shift: u16) -> u128 {
    let cells = glass
        .positions()
        .map(|position| state.lines.cell_at(glass, position))
        .filter(|cell| cell.unit == unit);
    cells
        .filter_map(|RamCell { line, offset, .. }| state.lines.shown(line, offset, shift))
        .fold(0, |mask, address| mask | 1 << address)
}

impl HiddenText {
    fn is_visible(&mut self, step: &Step, address: u8) -> bool {
        let (state, layout) = (step.state, (step.state.two_lines, step.state.shift));
        let mask = match self.visible {
            Some((known, mask)) if known == layout => mask,
            _ => {
                self.visible
                    .insert((layout, addresses_on(step.setup.glass, step.transfer.unit, state, state.shift)))
                    .1
            }
        };
        mask >> (address & 0x7F) & 1 == 1
    }

    fn write(&mut self, step: &Step, address: u8, is_ink: bool, findings: &mut Findings) {
        let (glass, now) = (step.setup.glass, step.transfer.end);
        // One-line mode on two-row glass is `line-mode`'s to report.
        let is_mode_wrong = step.state.two_lines == Some(false) && glass.needs_two_lines();
        if is_ink && !is_mode_wrong && !step.state.shift_on_write && !self.is_visible(step, address) {
            self.pending.get_or_insert((now, address, 0)).2 += 1;
        }
        if glass.rows == 4 && glass.units() == 1 {
            let last_cell = self.last_cell.replace(address);
            if address & 0x3F == glass.columns && last_cell == Some(address - 1) && step.state.shift == 0 {
                self.end_spill(glass, findings);
                self.spill = Some(Spill { time: now, address, cells: 0, has_ink: false });
            }
            if let Some(spill) = &mut self.spill {
                (spill.cells, spill.has_ink) = (spill.cells.saturating_add(1), spill.has_ink || is_ink);
            }
            if address & 0x3F >= glass.columns {
                self.first_lower_row.get_or_insert(now);
            }
        }
    }

    /// Text that goes on to fill the whole row is a frame written in address order, and is meant.
    fn end_spill(&mut self, glass: Glass, findings: &mut Findings) {
        if let Some(Spill { time, address, .. }) =
            self.spill.take().filter(|spill| spill.has_ink && spill.cells < glass.columns)
        {
            let row = 1 + address / 0x40;
            findings.add(Draft::new(Rule::HiddenText, time).kind(1), || {
                let message = format!("text runs off the end of row {row} and continues on row {}, not row {}: on a {glass} those rows share a line of memory, as on a {}", row + 2, row + 1, Glass::new(2 * glass.columns, 2));
                (message, format!("cut the text at {} characters, or set the address at the start of each row", glass.columns))
            });
        }
    }

    fn merge_pending(&mut self) {
        if let Some((time, address, count)) = self.pending.take() {
            self.wiped.get_or_insert((time, address, 0)).2 += count;
        }
    }
}

impl Check for HiddenText {
    #[inline]
    fn step(&mut self, step: &Step, findings: &mut Findings) {
        // An inferred size is chosen to fit the text.
        if step.setup.origins.size != Origin::Given {
            return;
        }
        match (step.action, step.pointer) {
            (Action::Write(Some(code)), Pointer::Ddram(address)) => {
                self.write(step, address, code != b' ', findings)
            }
            (Action::Instruction(instruction), _) => {
                self.end_spill(step.setup.glass, findings);
                self.last_cell = None;
                match instruction {
                    // The text may be on its way in, even if the capture ends before it arrives.
                    Instruction::ShiftDisplay(_) => self.pending = None,
                    Instruction::Clear => self.merge_pending(),
                    _ => {}
                }
            }
            _ => {}
        }
    }

    fn finish(&mut self, end: &End, findings: &mut Findings) {
        let (glass, footprint, state) = (end.setup.glass, end.footprint, end.display.state(end.unit));
        self.end_spill(glass, findings);
        // Firmware that scrolls may have been stopped between writing its next page and showing it.
        if !footprint.scrolls {
            self.merge_pending();
        }
        let row_starts =
            |glass: Glass| {
                let start = |row| state.lines.cell_at(glass, Position { row, column: 0 });
                crate::text::listed((0..glass.rows).map(start).map(|cell| {
                    format!("0x{:02X}", state.lines.shown(cell.line, cell.offset, 0).unwrap_or(0))
                }))
            };
        if let Some((time, address, count)) = self.wiped {
            let is_split =
                glass.rows == 1 && footprint.inked & !addresses_on(Glass::SPLIT_16X1, 0, state, 0) == 0;
            let likely = [is_split.then_some(Glass::SPLIT_16X1), Some(footprint.glass(end.display.family()))]
                .into_iter()
                .flatten();
            let fitting = likely
                .chain(SIZES)
                .find(|&size| size != glass && footprint.inked & !addresses_on(size, 0, state, 0) == 0);
            findings.add(Draft::new(Rule::HiddenText, time).times(count), || {
                let would_fit = fitting
                    .map(|size| format!("; the addresses used would fit a {size}"))
                    .unwrap_or_default();
                let layout = if glass.split {
                    "its left half starts at 0x00 and its right half at 0x40".to_owned()
                } else {
                    format!("its rows start at {}", row_starts(glass))
                };
                (
                    format!("text goes to address 0x{address:02X}, which a {glass} does not show{would_fit}"),
                    format!("give the driver the glass's real size ({layout}), or shorten the text"),
                )
            });
        } else if let Some(time) = self.first_lower_row.filter(|_| {
            glass == Glass::new(16, 4) && footprint.starts & !1 == 1 << 0x14 | 1 << 0x40 | 1 << 0x54
        }) {
            findings.add(Draft::new(Rule::HiddenText, time), || {
                let message = "rows 3 and 4 are addressed at 0x14 and 0x54, as on a 20x4, so on a 16x4 they start four columns in";
                (message.to_owned(), format!("give the driver the glass's real size (its rows start at {})", row_starts(glass)))
            });
        }
    }
}
