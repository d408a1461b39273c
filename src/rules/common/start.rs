//! Follows one controller through its power-on and its initialisations.

use crate::bus::{Form, Transfer};
use crate::emulator::{Action, Instruction, Pointer};
use crate::setup::Opening;
use crate::units::Time;

#[derive(Debug, Clone)]
pub struct Start {
    pub opening: Opening,
    pub powered_on: Option<Time>,
    /// The first Function Set of the first initialisation.
    pub initialised: Option<Time>,
    /// The first write to a cell that can be shown.
    pub first_text: Option<Time>,
    /// Text has followed, so that the start-up has nothing more to judge.
    pub is_over: bool,
    /// This transfer is the first write since power-on.
    pub is_first_write: bool,
    pub has_written: bool,
    /// A Function Set that no text has followed yet, which may begin another initialisation.
    function_set: Option<Time>,
}

impl Start {
    pub const fn new(opening: Opening) -> Self {
        Self {
            opening,
            powered_on: None,
            initialised: None,
            first_text: None,
            is_over: false,
            is_first_write: false,
            has_written: false,
            function_set: None,
        }
    }

    pub const fn after_power_on(time: Time) -> Self {
        Self { powered_on: Some(time), ..Self::new(Opening::RUNNING) }
    }

    /// The traffic opens with power-on or an initialisation.
    pub fn is_seen(&self) -> bool {
        self.powered_on.is_some() || self.opening.starts_capture()
    }

    /// And nothing can have come before that, so what it never sets was never set.
    pub fn is_whole(&self) -> bool {
        self.powered_on.is_some() || self.opening.is_whole
    }

    /// Before the checks see a transfer. If it proves an initialisation, gives the time at which that began.
    #[inline]
    pub fn before_checks(&mut self, transfer: &Transfer, action: Action, pointer: Pointer) -> Option<Time> {
        let is_write = !transfer.read && transfer.form != Form::Spike;
        self.is_first_write = is_write && !self.has_written;
        self.has_written |= is_write;
        match action {
            Action::Instruction(Instruction::FunctionSet { eight_bit, .. }) => {
                let is_due = self.opening.initialisation.is_some_and(|start| transfer.start >= start);
                if is_due || self.powered_on.is_some() {
                    self.initialised.get_or_insert(transfer.end);
                }
                let began = *self.function_set.get_or_insert(transfer.start);
                // Function Set alone may only select a table. The single nibble 2 ends a reset sequence.
                (transfer.form == Form::Lone && !eight_bit).then_some(began)
            }
            Action::Instruction(Instruction::Clear) => self.function_set,
            Action::Write(_) => {
                if matches!(pointer, Pointer::Ddram(_) | Pointer::Graphic { .. }) {
                    self.first_text.get_or_insert(transfer.end);
                }
                self.function_set = None;
                None
            }
            _ => None,
        }
    }

    #[inline]
    pub fn after_checks(&mut self, action: Action) {
        if !self.is_over && matches!(action, Action::Write(_)) {
            let is_still_to_come = self.initialised.is_none() && self.opening.initialisation.is_some();
            self.is_over = !is_still_to_come;
        }
    }
}
