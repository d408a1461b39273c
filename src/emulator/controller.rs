//! One controller's RAM and registers.

use super::Action;
use super::lines::{Lines, SHIFT_PERIOD};
use crate::bus::{Form, Transfer};
use crate::chip::{Dialect, Direction, Extra, Glass, Instruction, InstructionTable};

pub const GRAPHIC_WIDTH: usize = 100;
const BLANK: u8 = b' ';

/// The address counter, with the RAM it points into.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pointer {
    Unknown,
    Ddram(u8),
    Cgram(u8),
    Icon(u8),
    Graphic { column: u8, page: u8 },
}

#[derive(Debug, Clone)]
pub struct Controller {
    pub dialect: Dialect,
    glass: Glass,
    lines: Lines,
    pub ddram: [Option<u8>; 128],
    pub cgram: [Option<u8>; 64],
    pub gdram: [[Option<u8>; GRAPHIC_WIDTH]; 2],
    pub address_counter: Pointer,
    /// Until Entry Mode or Clear is seen, the usual direction is assumed.
    increment: bool,
    pub shift_on_write: bool,
    /// Cells to the left, modulo `SHIFT_PERIOD`.
    pub shift: u16,
    pub two_lines: Option<bool>,
    pub tall_font: bool,
    pub font_table: Option<u8>,
    pub table: InstructionTable,
    pub display_on: Option<bool>,
    pub powered: bool,
    pub cursor: bool,
    pub blink: bool,
}

impl Controller {
    pub fn new(dialect: Dialect, glass: Glass) -> Self {
        Self {
            dialect,
            glass,
            lines: lines(dialect, glass, None),
            ddram: [None; 128],
            cgram: [None; 64],
            gdram: [[None; GRAPHIC_WIDTH]; 2],
            address_counter: Pointer::Unknown,
            increment: true,
            shift_on_write: false,
            shift: 0,
            two_lines: None,
            tall_font: false,
            font_table: None,
            table: InstructionTable::Normal,
            display_on: None,
            powered: true,
            cursor: false,
            blink: false,
        }
    }

    /// The internal reset: cleared, one line, display off.
    pub fn power_on(&mut self) {
        *self =
            Self { two_lines: Some(false), display_on: Some(false), ..Self::new(self.dialect, self.glass) };
        self.set_glass(self.glass);
        self.execute(Instruction::Clear);
    }

    pub fn set_glass(&mut self, glass: Glass) {
        (self.glass, self.lines) = (glass, lines(self.dialect, glass, self.two_lines));
    }

    pub const fn lines(&self) -> Lines {
        self.lines
    }

    pub fn is_lit(&self) -> Option<bool> {
        if self.powered { self.display_on } else { Some(false) }
    }

    /// Glyphs are 5x10 and take 16 CGRAM rows each.
    pub fn has_tall_glyphs(&self) -> bool {
        self.tall_font
            && self.two_lines == Some(false)
            && !matches!(self.dialect, Dialect::St7032 | Dialect::St7036)
    }

    /// The user glyph that a character code shows.
    pub fn glyph_of(&self, code: u8) -> u8 {
        if self.has_tall_glyphs() { code >> 1 & 3 } else { code & 7 }
    }

    pub fn rows_per_glyph(&self) -> u8 {
        if self.has_tall_glyphs() { 16 } else { 8 }
    }

    #[inline]
    pub fn interpret(&self, transfer: &Transfer) -> Action {
        let whole = transfer.byte.filter(|_| matches!(transfer.form, Form::Byte | Form::Pair));
        match (transfer.form, transfer.read, transfer.rs) {
            (Form::Spike | Form::Torn | Form::Sync, ..) | (Form::Orphan, true, false) => Action::Stray,
            (_, true, false) => Action::Status(transfer.byte),
            (_, true, true) => Action::Read(whole),
            (_, false, true) => Action::Write(whole),
            (Form::Lone, false, false) => transfer
                .byte
                .and_then(Instruction::decode_upper_nibble)
                .map_or(Action::Unreadable, Action::Instruction),
            (_, false, false) => whole.map_or(Action::Unreadable, |byte| {
                Action::Instruction(Instruction::decode(byte, self.dialect, self.table))
            }),
        }
    }

    #[inline]
    pub fn apply(&mut self, action: Action) {
        match action {
            Action::Instruction(instruction) => self.execute(instruction),
            Action::Write(byte) => self.write(byte),
            Action::Read(_) => self.move_address(self.increment),
            Action::Status(_) | Action::Unreadable | Action::Stray => {}
        }
    }

    /// The byte that a pointer refers to, if the capture has set it.
    pub fn stored(&self, pointer: Pointer) -> Option<u8> {
        match pointer {
            Pointer::Ddram(address) => self.ddram[usize::from(address)],
            Pointer::Cgram(address) => self.cgram[usize::from(address)],
            Pointer::Graphic { column, page } => *self.gdram[usize::from(page)].get(usize::from(column))?,
            Pointer::Icon(_) | Pointer::Unknown => None,
        }
    }

    #[inline]
    fn write(&mut self, byte: Option<u8>) {
        match self.address_counter {
            Pointer::Ddram(address) => self.ddram[usize::from(address & 0x7F)] = byte,
            Pointer::Cgram(address) => self.cgram[usize::from(address)] = byte,
            Pointer::Graphic { column, page } => {
                if let Some(cell) = self.gdram[usize::from(page)].get_mut(usize::from(column)) {
                    *cell = byte;
                }
            }
            Pointer::Icon(_) | Pointer::Unknown => {}
        }
        if self.shift_on_write && matches!(self.address_counter, Pointer::Ddram(_) | Pointer::Unknown) {
            self.shift_display(if self.increment { Direction::Left } else { Direction::Right });
        }
        self.move_address(self.increment);
    }

    #[inline]
    fn move_address(&mut self, increment: bool) {
        let step = |address: u8| if increment { address.wrapping_add(1) } else { address.wrapping_sub(1) };
        self.address_counter = match self.address_counter {
            Pointer::Unknown => Pointer::Unknown,
            Pointer::Ddram(address) => Pointer::Ddram(self.lines.step(address, increment)),
            Pointer::Cgram(address) => Pointer::Cgram(step(address) & 0x3F),
            Pointer::Icon(address) => Pointer::Icon(step(address) & 0x0F),
            Pointer::Graphic { column, page } if usize::from(step(column)) < GRAPHIC_WIDTH => {
                Pointer::Graphic { column: step(column), page }
            }
            // The datasheet is silent; drivers that write 200 bytes in a row rely on this.
            Pointer::Graphic { page, .. } => Pointer::Graphic {
                column: if increment { 0 } else { GRAPHIC_WIDTH as u8 - 1 },
                page: page ^ 1,
            },
        };
    }

    fn shift_display(&mut self, direction: Direction) {
        self.shift =
            (self.shift + if direction == Direction::Left { 1 } else { SHIFT_PERIOD - 1 }) % SHIFT_PERIOD;
    }

    fn execute(&mut self, instruction: Instruction) {
        let (column, page) = match self.address_counter {
            Pointer::Graphic { column, page } => (column, page),
            _ => (0, 0),
        };
        match instruction {
            Instruction::Clear => {
                (self.ddram, self.gdram, self.increment) =
                    ([Some(BLANK); 128], [[Some(0); GRAPHIC_WIDTH]; 2], true);
                self.execute(Instruction::Home);
            }
            Instruction::Home => {
                let is_graphic = self.table == InstructionTable::Graphic;
                self.address_counter =
                    if is_graphic { Pointer::Graphic { column: 0, page: 0 } } else { Pointer::Ddram(0) };
                self.shift = 0;
            }
            Instruction::EntryMode { increment, shift_display } => {
                (self.increment, self.shift_on_write) = (increment, shift_display)
            }
            Instruction::DisplayControl { display, cursor, blink } => {
                (self.display_on, self.cursor, self.blink) = (Some(display), cursor, blink)
            }
            Instruction::ShiftCursor(direction) => self.move_address(direction == Direction::Right),
            Instruction::ShiftDisplay(direction) => self.shift_display(direction),
            Instruction::FunctionSet { format, .. } => {
                self.two_lines = format.map(|format| format.two_lines);
                self.tall_font = format.is_some_and(|format| format.tall_font);
                match format.map_or(Extra::None, |format| format.extra) {
                    Extra::FontTable(bits) => self.font_table = Some(bits),
                    Extra::Table(table) => self.table = table,
                    Extra::None => {}
                }
                self.set_glass(self.glass);
            }
            Instruction::SetCgramAddress(address) => self.address_counter = Pointer::Cgram(address),
            Instruction::SetDdramAddress(address) => {
                self.address_counter = Pointer::Ddram(self.lines.resolve(address))
            }
            Instruction::SetIconAddress(address) => self.address_counter = Pointer::Icon(address),
            Instruction::SetGraphicColumn(column) => self.address_counter = Pointer::Graphic { column, page },
            Instruction::SetGraphicPage(page) => self.address_counter = Pointer::Graphic { column, page },
            Instruction::ModeAndPower { graphic, power } => {
                let table = if graphic { InstructionTable::Graphic } else { InstructionTable::Normal };
                if table != self.table {
                    let at_home = matches!(
                        self.address_counter,
                        Pointer::Ddram(0) | Pointer::Graphic { column: 0, page: 0 }
                    );
                    let home =
                        if graphic { Pointer::Graphic { column: 0, page: 0 } } else { Pointer::Ddram(0) };
                    self.address_counter = if at_home { home } else { Pointer::Unknown };
                }
                (self.table, self.powered) = (table, power);
            }
            // These set analog levels, which do not change what the glass shows.
            Instruction::Bias { .. }
            | Instruction::Power { .. }
            | Instruction::Follower { .. }
            | Instruction::ContrastLow(_) => {}
            Instruction::Nothing | Instruction::Reserved | Instruction::DoubleHeightPosition { .. } => {}
        }
    }
}

/// Until Function Set is seen, the mode is taken to suit the glass.
fn lines(dialect: Dialect, glass: Glass, two_lines: Option<bool>) -> Lines {
    let count = if two_lines.unwrap_or(glass.needs_two_lines()) { 2 + u8::from(glass.rows == 3) } else { 1 };
    Lines::new(dialect, count)
}
