//! `read-mismatch`: the controller answers otherwise than the emulator would.

use super::{Check, Draft, Findings, Step};
use crate::emulator::{Action, Instruction, Pointer};
use crate::rule::Rule;

/// CGRAM's upper three bits are not shown, and some controllers do not store them.
const GLYPH_BITS: u8 = 0x1F;

#[derive(Clone, Default)]
pub struct Reads {
    /// The counter lags the busy flag by a few microseconds, so its last value is a fair answer too.
    earlier_pointer: Option<Pointer>,
    follows_write: bool,
}

impl Check for Reads {
    #[inline]
    fn step(&mut self, step: &Step, findings: &mut Findings) {
        let draft = Draft::new(Rule::ReadMismatch, step.transfer.end);
        let lost_write =
            "an earlier write was lost or garbled, or something else drives the data lines during reads";
        match step.action {
            Action::Status(Some(read @ ..0x80)) if !step.transfer.is_nibble() => {
                let earlier = self.earlier_pointer.and_then(Pointer::address);
                if let Some(expected) = step
                    .pointer
                    .address()
                    .filter(|&expected| expected != read && earlier.is_some_and(|earlier| earlier != read))
                {
                    findings.add(draft, || (format!("the address counter reads 0x{read:02X}, but the writes so far put it at 0x{expected:02X}"), lost_write.to_owned()));
                }
                return;
            }
            Action::Status(_) | Action::Stray => return,
            Action::Read(Some(read)) => {
                let compared = if matches!(step.pointer, Pointer::Cgram(_)) { GLYPH_BITS } else { 0xFF };
                if let Some(stored) =
                    step.state.stored(step.pointer).filter(|stored| (stored ^ read) & compared != 0)
                {
                    let help = if self.follows_write {
                        "set the address again before reading: a read straight after a write is invalid"
                    } else {
                        lost_write
                    };
                    let at = step
                        .pointer
                        .address()
                        .map(|address| format!(" at address 0x{address:02X}"))
                        .unwrap_or_default();
                    findings.add(draft.kind(1), || {
                        (
                            format!("a read{at} returns 0x{read:02X}, but 0x{stored:02X} was written there"),
                            help.to_owned(),
                        )
                    });
                }
            }
            Action::Write(_) => self.follows_write = true,
            Action::Instruction(
                Instruction::SetDdramAddress(_)
                | Instruction::SetCgramAddress(_)
                | Instruction::ShiftCursor(_),
            ) => self.follows_write = false,
            _ => {}
        }
        self.earlier_pointer = Some(step.pointer);
    }
}
