//! `invalid-address`: Set DDRAM Address with an address that does not exist.

use super::{Check, Draft, Findings, Step};
use crate::emulator::{Action, GRAPHIC_WIDTH, Instruction, Pointer};
use crate::rule::Rule;

/// From here up, an address exists in neither one-line nor two-line mode.
const ALWAYS_INVALID: u8 = 0x68;

#[derive(Clone, Default)]
pub struct InvalidAddress;

impl Check for InvalidAddress {
    #[inline]
    fn step(&mut self, step: &Step, findings: &mut Findings) {
        let draft = Draft::new(Rule::InvalidAddress, step.transfer.end);
        match (step.action, step.state.address_counter) {
            (Action::Instruction(Instruction::SetDdramAddress(asked)), Pointer::Ddram(used))
                if asked != used && (step.state.two_lines.is_some() || asked >= ALWAYS_INVALID) =>
            {
                findings.add(draft, || {
                    let ranges = match step.state.two_lines {
                        Some(false) => "0x00-0x4F in one-line mode",
                        _ if step.setup.glass.rows == 3 => "0x00-0x2F on three-line glass",
                        _ => "0x00-0x27 and 0x40-0x67 in two-line mode",
                    };
                    let message = format!("DDRAM address 0x{asked:02X} does not exist: the addresses are {ranges}. Most controllers go to 0x{used:02X}, but no datasheet promises it");
                    (message, format!("use 0x{used:02X} if that is the cell meant"))
                });
            }
            (Action::Instruction(Instruction::SetGraphicColumn(column)), _)
                if usize::from(column) >= GRAPHIC_WIDTH =>
            {
                findings.add(draft.kind(1), || {
                    (
                        format!("graphic column {column} does not exist"),
                        format!("use columns 0 to {}", GRAPHIC_WIDTH - 1),
                    )
                })
            }
            _ => {}
        }
    }
}
