//! What the US2066, the SSD1803A and the KS0073 share: a second table that the RE bit selects, and up to
//! four lines of 20 cells.

use crate::bus::Transfer;
use crate::chip::{Glass, Rom};
use crate::emulator::instruction::{Extra, Font, Format, Instruction, bit, on_or_off};
use crate::emulator::lines::Lines;
use crate::emulator::state::{Extension, State};

pub const CELLS_OF_A_LINE: u8 = 20;
const FOUR_LINES: Lines = Lines::new(4, 0x20, CELLS_OF_A_LINE).one_to_a_row();
/// The instruction whose data byte chooses the ROM.
pub const SELECT_ROM: u8 = 0x72;

/// The bits that the Solomon controllers have in Function Set and beside it. The KS0073 has only RE and NW.
#[derive(Debug, Clone, Default)]
pub struct Registers {
    pub re: bool,
    pub is: bool,
    /// NW: three or four lines. `None` until the capture shows it.
    pub has_more_lines: Option<bool>,
    is_tall: bool,
    /// UD2 and UD1, which say where the tall lines are.
    tall_place: Option<u8>,
}

impl Registers {
    pub fn set_re(&mut self, re: bool, state: &mut State) {
        (self.re, state.extension) = (re, re.then_some(Extension::Re));
    }

    /// Bit 1 is RE, and decides what bits 2 and 0 are.
    pub fn solomon_function_set(&mut self, byte: u8, width_is_wired: bool, state: &mut State) -> Instruction {
        self.set_re(bit(byte, 1), state);
        let note = if self.re {
            state.reversed_lines = if bit(byte, 0) { u8::MAX } else { 0 };
            if bit(byte, 0) { "RE=1, reversed" } else { "RE=1" }
        } else {
            (self.is_tall, self.is) = (bit(byte, 2), bit(byte, 0));
            if self.is { "RE=0, IS=1" } else { "RE=0" }
        };
        let font = if self.is_tall { Font::DoubleHeight } else { Font::Dots5x8 };
        let format = Format { two_lines: bit(byte, 3), font, extra: Extra::Bits { note, width_is_wired } };
        Instruction::FunctionSet { eight_bit: bit(byte, 4) || width_is_wired, format: Some(format) }
    }

    /// The instructions with RE=1 that all three have.
    pub fn decode_extended(&mut self, byte: u8, state: &mut State) -> Instruction {
        let describe: fn(u8) -> String = match byte {
            0x00 | 0x01 => return Instruction::basic(byte),
            0x04..=0x07 => |byte| format!("Scan directions: BDC={}, BDS={}", byte >> 1 & 1, byte & 1),
            0x08..=0x0F => {
                self.has_more_lines = Some(bit(byte, 0));
                describe_lines
            }
            0x10..=0x1F => {
                state.has_undrawn_motion |= byte & 0x0F != 0x0F;
                |byte| format!("Shift or scroll only lines {:04b}, line 4 first", byte & 0x0F)
            }
            0x80..=0xFF => {
                state.dot_scroll = byte & 0x3F;
                |byte| format!("Scroll by {} dots", byte & 0x3F)
            }
            _ => |_| "Not an instruction while RE=1".to_owned(),
        };
        Instruction::Own { byte, describe }
    }

    /// The same on a Solomon controller, where IS gives some of them another meaning.
    pub fn decode_solomon_extended(&mut self, byte: u8, state: &mut State) -> Instruction {
        if matches!(byte, 0x10..=0x1F) && !self.is {
            self.tall_place = Some(byte >> 2 & 3);
            return Instruction::Own {
                byte,
                describe: |byte| format!("Double height place {:02b}", byte >> 2 & 3),
            };
        }
        self.decode_extended(byte, state)
    }

    /// An HD44780's instruction. In a capture that starts late, an address can show that there are four lines.
    pub fn decode_basic(&mut self, byte: u8, state: &mut State) -> Instruction {
        if self.has_more_lines.is_none() && matches!(byte, 0xA0 | 0xA8..=0xB3 | 0xE0 | 0xE8..=0xF3) {
            (self.has_more_lines, state.lines) = (Some(true), FOUR_LINES);
        }
        Instruction::basic(byte)
    }

    /// `n` is the bit of Function Set that gives an HD44780 two lines.
    pub fn lines(&self, n: bool, glass: Glass) -> Lines {
        let has_more_lines = self.has_more_lines.unwrap_or(glass.rows > 2);
        let lines = match (has_more_lines, n) {
            (true, true) => FOUR_LINES,
            (true, false) => Lines::new(3, 0x20, CELLS_OF_A_LINE),
            (false, true) => Lines::new(2, 0x40, 40),
            (false, false) => Lines::new(1, 0x80, 80),
        };
        // SSD1311 datasheet, table 9-2. After a reset the first line is the tall one.
        let tall = match self.tall_place {
            _ if !self.is_tall => 0,
            Some(0b00) if lines.count() == 4 => 0b100,
            Some(0b10) if lines.count() == 4 => 0b011,
            Some(0b00 | 0b01) if has_more_lines => 0b010,
            _ => 0b001,
        };
        lines.one_to_a_row().with_tall(tall)
    }
}

fn describe_lines(byte: u8) -> String {
    let (lines, dots) = (if bit(byte, 0) { "3 or 4" } else { "1 or 2" }, if bit(byte, 2) { 6 } else { 5 });
    format!(
        "Extended function set: {lines} lines, {dots}-dot font, inverting cursor {}",
        on_or_off(bit(byte, 1))
    )
}

/// The data byte of `SELECT_ROM`. Drivers ask for ROM C with either of the last two values.
pub fn select_rom(byte: u8, state: &mut State) -> Instruction {
    state.rom =
        Some([Rom::SolomonA, Rom::SolomonB, Rom::SolomonC, Rom::SolomonC][usize::from(byte >> 2 & 3)]);
    Instruction::Own {
        byte,
        describe: |byte| format!("ROM {}", ['A', 'B', 'C', 'C'][usize::from(byte >> 2 & 3)]),
    }
}

/// The runs of instructions that follow a Function Set with this bit set, each up to the next Function Set.
pub fn runs_with_re(transfers: &[Transfer], re_bit: u8) -> Vec<Vec<u8>> {
    let (mut runs, mut is_set) = (Vec::new(), false);
    for byte in super::family::instruction_bytes(transfers) {
        if matches!(byte, 0x20..=0x3F) {
            is_set = bit(byte, re_bit);
            runs.extend(is_set.then(Vec::new));
        } else if is_set && let Some(run) = runs.last_mut() {
            run.push(byte);
        }
    }
    runs
}
