//! What a transfer does to a controller.

use super::instruction::Instruction;
use crate::chip::Work;

/// What a transfer asks of the controller. A `None` byte was not seen on the wires.
#[derive(Debug, Clone, Copy)]
pub enum Action {
    Instruction(Instruction),
    Write(Option<u8>),
    Read(Option<u8>),
    Status(Option<u8>),
    /// An instruction whose bits are not all known.
    Unreadable,
    /// A strobe that is not part of any byte.
    Stray,
}

impl Action {
    /// What it leaves the controller busy with.
    pub const fn work(self) -> Option<Work> {
        match self {
            Self::Instruction(instruction) => Some(instruction.work()),
            Self::Unreadable => Some(Work::Instruction),
            Self::Write(_) | Self::Read(_) => Some(Work::Data),
            Self::Status(_) | Self::Stray => None,
        }
    }
}
