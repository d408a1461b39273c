//! A module: one or two controllers behind a glass.

use super::busy::ExecutionTimes;
use super::controller::Controller;
use super::sets::{Family, family_of};
use super::state::State;
use crate::chip::{Glass, Position, RamCell, Rom};
use crate::error::{Result, bail};
use crate::setup::{Chip, Origin, Setup};

#[derive(Debug, Clone)]
pub struct Display {
    pub units: Vec<Controller>,
    pub glass: Glass,
    pub backlight: Option<bool>,
    pub(super) rom: Rom,
    /// The host may choose among several ROMs, unless the user fixed one.
    pub(super) follows_font_table: bool,
}

impl Display {
    pub fn new(setup: &Setup) -> Result<Self> {
        let Chip { profile, fosc, rom, .. } = &setup.chip;
        let mut controller =
            Controller::new(family_of(profile)?, setup.glass, ExecutionTimes::new(profile, *fosc));
        if setup.glass.rows == 3 && setup.glass.columns > 16 && !controller.state.lines.are_short() {
            bail!("the {} cannot drive a {}: change --size or --controller", profile.title, setup.glass);
        }
        controller.state.is_graphic = setup.recording.openings[0].is_graphic;
        if setup.recording.openings[0].is_whole {
            controller.assume_reset();
        }
        Ok(Self {
            units: vec![controller; setup.glass.units()],
            glass: setup.glass,
            backlight: None,
            rom: *rom,
            follows_font_table: setup.origins.rom != Origin::Given,
        })
    }

    pub fn family(&self) -> &'static Family {
        self.units[0].family
    }

    pub fn state(&self, unit: u8) -> &State {
        &self.units[usize::from(unit)].state
    }

    pub fn power_on(&mut self) {
        self.units.iter_mut().for_each(Controller::power_on);
    }

    pub fn set_glass(&mut self, glass: Glass) {
        self.glass = glass;
        self.units.iter_mut().for_each(|unit| unit.set_glass(glass));
    }

    pub fn rom(&self) -> Rom {
        self.state(0).rom.filter(|_| self.follows_font_table).unwrap_or(self.rom)
    }

    pub fn character(&self, code: u8) -> char {
        self.rom().character_with(self.state(0).glyph_codes, code)
    }

    pub fn cell_at(&self, position: Position) -> RamCell {
        self.state(0).lines.cell_at(self.glass, position)
    }

    /// The controller and the address that a cell shows now, if it shows a character.
    #[cfg(feature = "reports")]
    pub fn address_at(&self, position: Position) -> Option<(u8, u8)> {
        let cell = self.glass.contains(position).then(|| self.cell_at(position))?;
        let state = Some(self.state(cell.unit)).filter(|state| !state.is_graphic)?;
        Some((cell.unit, state.lines.shown(cell.line, cell.offset, state.shift)?))
    }

    /// The address at which each row begins, without any shift. `None` for a row that is not driven.
    #[cfg(feature = "reports")]
    pub fn row_addresses(&self) -> Vec<Option<u8>> {
        let address = |row| {
            let cell = self.cell_at(Position { row, column: 0 });
            let state = self.state(cell.unit);
            state.lines.shown(cell.line, cell.offset, 0).map(|address| state.spelled(address))
        };
        (0..self.glass.rows).map(address).collect()
    }

    /// Where a DDRAM address shows on the glass now.
    pub fn position(&self, unit: u8, address: u8) -> Option<Position> {
        let state = self.state(unit);
        let (line, offset) = state.lines.place(address, state.shift)?;
        state.lines.position_of(self.glass, RamCell { unit, line, offset })
    }
}
