//! Infers the size of the glass from the addresses that text goes to.

use super::busy::ExecutionTimes;
use super::instruction::Instruction;
use super::sets::Family;
use super::state::State;
use crate::bus::Transfer;
use crate::chip::Glass;
use crate::emulator::{Action, Controller, Pointer};

const SECOND_LINE: u32 = 0x40;

/// Sets of DDRAM addresses, one bit each.
#[derive(Debug, Clone, Copy, Default)]
pub struct Footprint {
    /// Written with anything but a space.
    pub inked: u128,
    /// Written at all.
    touched: u128,
    /// Where a write followed an address instruction.
    pub starts: u128,
    pub scrolls: bool,
    /// A word runs from column 20 into column 21.
    crosses_column_20: bool,
    has_two_line_text: bool,
    has_one_line_text: bool,
    is_addressed: bool,
    last_inked: Option<u8>,
}

/// Cells `from..to` of both lines.
const fn columns(from: u32, to: u32) -> u128 {
    let line = (1u128 << to) - (1 << from);
    line | line << SECOND_LINE
}

impl Footprint {
    /// `pointer` is the address counter before the action.
    #[inline]
    pub fn observe(&mut self, action: Action, pointer: Pointer, state: &State) {
        match (action, pointer) {
            (Action::Write(byte), Pointer::Ddram(address)) => {
                let (cell, is_ink) = (1u128 << (address & 0x7F), byte != Some(b' '));
                self.touched |= cell;
                self.inked |= if is_ink { cell } else { 0 };
                self.starts |= if self.is_addressed { cell } else { 0 };
                self.crosses_column_20 |=
                    address & 0x3F == 20 && !self.is_addressed && self.last_inked.is_some() && is_ink;
                self.scrolls |= state.shift_on_write;
                self.has_two_line_text |= state.two_lines == Some(true);
                self.has_one_line_text |= state.two_lines == Some(false);
                (self.is_addressed, self.last_inked) = (false, is_ink.then_some(address));
            }
            (Action::Instruction(Instruction::SetDdramAddress(_)), _) => self.is_addressed = true,
            (Action::Instruction(Instruction::ShiftDisplay(_)), _) => self.scrolls = true,
            _ => {}
        }
    }

    pub const fn starts_at(&self, address: u8) -> bool {
        self.starts >> address & 1 == 1
    }

    /// The smallest common glass that shows the text where it was put.
    pub fn glass(&self, family: &Family) -> Glass {
        let reaches = |column: u32| self.inked & columns(column, 40) != 0;
        let is_padded_to_20 = self.touched & columns(19, 20) != 0 && self.touched & columns(20, 40) == 0;
        let starts_in = |from: u32, to: u32| self.starts & columns(from, to) != 0;
        let width = match () {
            () if self.scrolls => 16,
            () if reaches(24) => 40,
            () if reaches(20) => 24,
            () if reaches(16) || is_padded_to_20 => 20,
            () => 16,
        };
        let is_one_line =
            self.has_one_line_text && !self.has_two_line_text && !self.starts_at(SECOND_LINE as u8);
        let starts_rows_of_16 =
            (self.starts_at(0x10) && self.starts_at(0x50)) || (starts_in(16, 17) && reaches(20));
        match () {
            () if is_one_line => Glass::new(width, 1),
            () if family.drives_three_rows && self.starts_at(0x10) && self.touched >> 0x30 == 0 => {
                Glass::new(16, 3)
            }
            () if self.scrolls && !(self.starts_at(0x14) && self.starts_at(0x54)) => Glass::new(16, 2),
            () if starts_rows_of_16 && !starts_in(20, 21) && !reaches(32) => Glass::new(16, 4),
            () if starts_in(20, 21) || (starts_in(20, 40) && !self.crosses_column_20) => Glass::new(20, 4),
            () => Glass::new(width, 2),
        }
    }
}

/// The size that these transfers point to.
pub fn infer_glass(family: &'static Family, transfers: &[Transfer]) -> Glass {
    let mut controller = Controller::new(family, Glass::new(16, 2), ExecutionTimes::default());
    let mut footprint = Footprint::default();
    for transfer in transfers {
        let pointer = controller.state.address_counter;
        let action = controller.take(transfer);
        footprint.observe(action, pointer, &controller.state);
    }
    footprint.glass(family)
}
