//! Takes transfers; gives the controller's state and the screen. Whatever a capture has not set is unknown.

mod controller;
mod lines;
mod screen;
#[cfg(test)]
mod tests;

pub use controller::{Controller, GRAPHIC_WIDTH, Pointer};
pub use screen::{Cursor, Screen};

use crate::chip::{Dialect, Glass, Instruction, Position, Rom, Tap, Work};
use crate::setup::{Origin, Setup};

/// What a transfer asks of the controller. A `None` byte was not seen on the wires.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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

/// A module: one or two controllers behind a glass.
#[derive(Debug, Clone)]
pub struct Display {
    pub units: Vec<Controller>,
    pub glass: Glass,
    /// A WS0010 picks its own unless the user fixed one.
    pub rom: Rom,
    pub follows_font_table: bool,
    pub backlight: Option<bool>,
}

impl Display {
    pub fn new(dialect: Dialect, glass: Glass, rom: Rom, follows_font_table: bool) -> Self {
        let units = vec![Controller::new(dialect, glass); glass.units()];
        Self { units, glass, rom, follows_font_table, backlight: None }
    }

    pub fn of(setup: &Setup) -> Self {
        let dialect = setup.chip.profile.dialect;
        Self::new(dialect, setup.glass, setup.chip.rom, setup.origins.rom != Origin::Given)
    }

    pub fn set_glass(&mut self, glass: Glass) {
        self.glass = glass;
        self.units.iter_mut().for_each(|unit| unit.set_glass(glass));
    }

    pub fn rom(&self) -> Rom {
        self.units[0].font_table.filter(|_| self.follows_font_table).map_or(self.rom, Rom::font_table)
    }

    /// Where a DDRAM address shows on the glass now.
    pub fn position(&self, unit: u8, address: u8) -> Option<Position> {
        let controller = self.units.get(usize::from(unit))?;
        let (line, offset) = controller.lines().place(address, controller.shift)?;
        self.glass.position(Tap { unit, line, offset })
    }
}
