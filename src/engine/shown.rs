//! What a controller makes of the wires: it loses writes while it is busy, and pairs nibbles as they come.
//! Until one of these happens it is the same as the display that was sent, and costs nothing.

use crate::bus::{Form, Interface, Transfer};
use crate::chip::Work;
use crate::emulator::{Action, Controller, Display, Pointer};
use crate::rules::{BUSY_WRITE, GLITCH, NIBBLE_DESYNC, Rule};
use crate::setup::Setup;

/// Why the controller parts from what was sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mishap {
    /// With what. Each kind of work has a finding of its own.
    Busy(Work),
    Unpaired,
    Spike,
}

impl Mishap {
    pub fn rule(self) -> &'static Rule {
        match self {
            Self::Busy(_) => &BUSY_WRITE,
            Self::Unpaired => &NIBBLE_DESYNC,
            Self::Spike => &GLITCH,
        }
    }
}

#[derive(Clone, Default)]
pub struct Shown {
    /// `None` while it is the same as the display that was sent.
    pub display: Option<Display>,
    pairings: [Pairing; 2],
}

#[derive(Clone, Copy, Default)]
struct Pairing {
    /// The host has put the controller into 8-bit mode, as far as it knows.
    is_eight_bit: bool,
    /// The controller's own state, while that is another than the host's.
    out_of_step: Option<Interface>,
}

impl Pairing {
    const fn of_the_host(self) -> Interface {
        if self.is_eight_bit { Interface::EightBit } else { Interface::FourBit }
    }

    #[inline]
    fn follow(&mut self, transfer: &Transfer, is_lost: bool) {
        self.is_eight_bit |= transfer.form == Form::Lone;
        let before = self.of_the_host();
        let instruction = transfer.nibble().filter(|_| transfer.is_instruction_write());
        self.is_eight_bit = match transfer.form {
            Form::Lone => instruction != Some(2),
            Form::Pair => instruction == Some(3),
            _ => self.is_eight_bit,
        };
        let slips = match transfer.form {
            _ if is_lost => self.of_the_host() != before,
            Form::Orphan | Form::Spike => true,
            Form::Pair => transfer.rs && before == Interface::EightBit,
            _ => false,
        };
        if transfer.form == Form::Sync {
            self.out_of_step = None;
        } else if slips {
            self.out_of_step.get_or_insert(before);
        }
    }
}

impl Shown {
    /// `sent` has not seen this transfer yet. It is lost if it finds its controller `busy_with` some work.
    #[inline]
    pub fn follow(
        &mut self,
        sent: &Display,
        transfer: &Transfer,
        busy_with: Option<Work>,
        setup: &Setup,
    ) -> Option<Mishap> {
        let pairing = &mut self.pairings[usize::from(transfer.unit)];
        let was_in_step = pairing.out_of_step.is_none();
        if setup.wiring.sends_nibbles() {
            pairing.follow(transfer, busy_with.is_some());
        }
        let mishap = busy_with.map(Mishap::Busy).or(match transfer.form {
            Form::Spike => Some(Mishap::Spike),
            Form::Orphan => Some(Mishap::Unpaired),
            _ => (was_in_step && pairing.out_of_step.is_some()).then_some(Mishap::Unpaired),
        });
        if mishap.is_some() || self.display.is_some() {
            self.take(sent, transfer, setup);
        }
        mishap
    }

    fn take(&mut self, sent: &Display, transfer: &Transfer, setup: &Setup) {
        let unit = usize::from(transfer.unit);
        let controller = &mut self.display.get_or_insert_with(|| sent.clone()).units[unit];
        let pairing = &mut self.pairings[unit];
        let of_the_host = pairing.of_the_host();
        let Some(interface) = &mut pairing.out_of_step else {
            let form = if transfer.form == Form::Spike { Form::Byte } else { transfer.form };
            take_if_ready(controller, &Transfer { form, ..*transfer }, setup);
            return;
        };
        for (nibble, end) in transfer.nibbles().zip([transfer.first_latch, transfer.end]) {
            let mut after = *interface;
            let is_taken = after.take(nibble, transfer.is_instruction_write()).is_none_or(|(form, byte)| {
                // The host waits between its own bytes, so that is where a pair finds the controller ready.
                let first_latch = if form == Form::Lone { end } else { transfer.first_latch };
                take_if_ready(controller, &Transfer { form, byte, first_latch, end, ..*transfer }, setup)
            });
            *interface = match *interface {
                _ if is_taken => after,
                Interface::EightBit => Interface::EightBit,
                _ => Interface::FourBit,
            };
        }
        if transfer.read && !transfer.rs {
            controller.busy.follow(transfer, Action::Status(transfer.byte));
        }
        pairing.out_of_step.take_if(|interface| *interface == of_the_host);
    }

    pub fn is_in_step(&self) -> bool {
        self.pairings.iter().all(|pairing| pairing.out_of_step.is_none())
    }

    /// Stops following by itself once nothing is left of any mishap.
    pub fn rejoin(&mut self, sent: &Display) {
        let is_alike = |(own, other): (&Controller, &Controller)| {
            own.state == other.state && own.busy.ready_at() == other.busy.ready_at()
        };
        if self.is_in_step() {
            self.display.take_if(|own| own.units.iter().zip(&sent.units).all(is_alike));
        }
    }

    /// The display that was sent is taken to be fresh from its reset.
    pub fn assume_fresh(&mut self, unit: u8) {
        let state = self.display.as_mut().map(|display| &mut display.units[usize::from(unit)].state);
        if let Some(state) = state.filter(|state| state.address_counter == Pointer::Unknown) {
            state.assume_fresh();
        }
    }
}

/// False if the controller is busy.
fn take_if_ready(controller: &mut Controller, transfer: &Transfer, setup: &Setup) -> bool {
    let wait = controller.busy.wait_before(transfer).filter(|_| !setup.recording.is_untimed);
    let is_ready = !wait.is_some_and(|wait| wait.loses_the_write(setup.recording.period));
    if is_ready {
        let action = controller.take(transfer);
        controller.busy.follow(transfer, action);
    }
    is_ready
}
