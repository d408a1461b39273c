//! Replays that part from the main one at a fault, to show what the glass would really have shown.

use super::outcome::Alternative;
use crate::bus::{Form, Interface, Transfer};
use crate::emulator::{Display, Screen};

/// The display if busy writes are lost, and if the controller pairs nibbles blindly.
#[derive(Clone, Default)]
pub struct WhatIf {
    dropped: Option<Display>,
    unpaired: Option<Unpaired>,
}

#[derive(Clone)]
struct Unpaired {
    display: Display,
    interfaces: [Interface; 2],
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
            self.unpaired.get_or_insert_with(|| Unpaired {
                display: before.clone(),
                interfaces: [Interface::FourBit; 2],
            });
        }
        let Some(Unpaired { display, interfaces }) = &mut self.unpaired else { return };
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

    /// Each on the size, and with the backlight, that the main display has.
    pub fn screens(&self, main: &Display) -> Vec<(Alternative, Screen)> {
        let screen = |display: &Display| {
            let mut display = display.clone();
            display.set_glass(main.glass);
            display.backlight = main.backlight;
            display.screen()
        };
        let dropped = self.dropped.iter().map(|display| (Alternative::Dropped, screen(display)));
        dropped.chain(self.unpaired.iter().map(|it| (Alternative::Unpaired, screen(&it.display)))).collect()
    }
}
