//! Replays that part from the main one at a fault, to show what the glass would really have shown.

use crate::bus::{Form, Interface, Transfer};
use crate::emulator::Display;

/// The display if busy writes are lost, and if the controller pairs nibbles blindly.
#[derive(Clone, Default)]
pub struct WhatIf {
    pub dropped: Option<Display>,
    pub unpaired: Option<(Display, [Interface; 2])>,
}

fn carry_out(display: &mut Display, transfer: &Transfer) {
    display.units[usize::from(transfer.unit)].take(transfer);
}

impl WhatIf {
    /// `before` is the main replay's display, which has not seen this transfer yet.
    #[inline]
    pub fn follow(&mut self, before: &Display, transfer: &Transfer, is_lost: bool, sends_nibbles: bool) {
        match &mut self.dropped {
            None if is_lost => self.dropped = Some(before.clone()),
            Some(display) if !is_lost => carry_out(display, transfer),
            _ => {}
        }
        if matches!(transfer.form, Form::Orphan | Form::Spike) {
            self.unpaired.get_or_insert_with(|| (before.clone(), [Interface::FourBit; 2]));
        }
        let Some((display, interfaces)) = &mut self.unpaired else { return };
        if !sends_nibbles {
            return carry_out(display, &Transfer { form: Form::Byte, ..*transfer });
        }
        for nibble in transfer.nibbles() {
            if let Some((form, byte)) =
                interfaces[usize::from(transfer.unit)].take(nibble, transfer.is_instruction_write())
            {
                carry_out(display, &Transfer { form, byte, ..*transfer });
            }
        }
    }

    pub fn displays(&mut self) -> impl Iterator<Item = &mut Display> {
        self.dropped.iter_mut().chain(self.unpaired.iter_mut().map(|(display, _)| display))
    }
}
