//! One controller: its instruction set, its state, and what it is busy with.

use super::action::Action;
use super::busy::{BUSY_FLAG, Busy, ExecutionTimes};
use super::instruction::Instruction;
use super::lines::Lines;
use super::sets::{Family, InstructionSet};
use super::state::State;
use crate::bus::{Form, Transfer};
use crate::chip::Glass;
use crate::units::Time;

#[derive(Debug, Clone)]
pub struct Controller {
    pub family: &'static Family,
    pub state: State,
    pub busy: Busy,
    set: Box<dyn InstructionSet>,
    glass: Glass,
}

fn unknown_state(family: &Family, lines: Lines) -> State {
    let mut state = State::new(lines);
    state.words = family.has_words.then(Box::default);
    state
}

impl Controller {
    /// One that has been running for an unknown time.
    pub fn new(family: &'static Family, glass: Glass, times: ExecutionTimes) -> Self {
        let set = (family.instruction_set)();
        let state = unknown_state(family, set.lines(glass.needs_two_lines(), glass));
        Self { family, state, busy: Busy::new(times), set, glass }
    }

    pub fn power_on(&mut self) {
        self.set = (self.family.instruction_set)();
        self.state = unknown_state(self.family, self.set.lines(false, self.glass)).after_power_on();
        self.busy.power_on();
        self.assume_reset();
    }

    /// The registers that the capture does not set are as a reset leaves them.
    pub fn assume_reset(&mut self) {
        self.set.reset(&mut self.state);
        self.arrange_lines();
    }

    /// Writes have been missed. The modes are taken to stay, because firmware sets them once.
    pub fn forget(&mut self) {
        self.state.forget();
        self.busy.stop();
    }

    pub fn set_glass(&mut self, glass: Glass) {
        self.glass = glass;
        self.arrange_lines();
    }

    /// Until Function Set is seen, the mode is taken to suit the glass.
    fn arrange_lines(&mut self) {
        let two_lines = self.state.two_lines.unwrap_or(self.glass.needs_two_lines());
        self.state.lines = self.set.lines(two_lines, self.glass);
    }

    /// Carries a transfer out whether or not the controller is busy, and says what it was.
    #[inline]
    pub fn take(&mut self, transfer: &Transfer) -> Action {
        let whole = if transfer.is_nibble() { None } else { transfer.byte };
        match (transfer.form, transfer.read, transfer.rs) {
            (Form::Spike | Form::Torn | Form::Sync, ..) | (Form::Orphan, true, false) => Action::Stray,
            (_, true, false) => Action::Status(transfer.byte),
            (_, true, true) => {
                if std::mem::replace(&mut self.state.has_read, true) || !self.family.needs_dummy_read {
                    self.state.step_after_read();
                }
                Action::Read(whole)
            }
            (_, false, true) => self.take_data(whole),
            (Form::Lone, false, false) => {
                self.execute(transfer.byte.and_then(Instruction::decode_upper_nibble))
            }
            (_, false, false) => {
                (self.state.expects_argument, self.state.has_read) = (false, false);
                let instruction = whole.map(|byte| self.set.decode(byte, &mut self.state));
                self.execute(instruction)
            }
        }
    }

    #[inline]
    fn take_data(&mut self, byte: Option<u8>) -> Action {
        if std::mem::take(&mut self.state.expects_argument) {
            let instruction = byte.map(|byte| self.set.take_argument(byte, &mut self.state));
            return self.execute(instruction);
        }
        self.state.write(byte);
        Action::Write(byte)
    }

    fn execute(&mut self, instruction: Option<Instruction>) -> Action {
        let Some(instruction) = instruction else { return Action::Unreadable };
        self.state.execute(instruction);
        if matches!(instruction, Instruction::FunctionSet { .. } | Instruction::Own { .. }) {
            self.arrange_lines();
        }
        Action::Instruction(instruction)
    }

    /// The answer to a status read: the busy flag and the address counter, or zero where that is unknown.
    pub fn status_at(&self, time: Time) -> u8 {
        let flag = if time < self.busy.ready_at() { BUSY_FLAG } else { 0 };
        flag | self.state.spelled(self.state.address_counter.address().unwrap_or(0))
    }

    /// The answer to a data read, if that cell has been set.
    pub fn next_data(&self) -> Option<u8> {
        self.state.stored(self.state.address_counter)
    }
}
