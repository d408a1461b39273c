//! The ST7036: the ST7032's instructions, a third table, and three rows.

use super::family::{Family, Guess, InstructionSet};
use super::hd44780::FIXED_ADDRESS;
use super::st7032;
use crate::bus::Transfer;
use crate::chip::{Bus, Glass};
use crate::emulator::instruction::{Instruction, bit};
use crate::emulator::lines::Lines;
use crate::emulator::state::State;
use crate::setup::Wiring;

pub const FAMILY: Family = Family {
    name: "st7036",
    instruction_set: || Box::<St7036>::default(),
    recognise,
    drives_three_rows: true,
    ..st7032::FAMILY
};

#[derive(Debug, Clone, Default)]
struct St7036 {
    table: u8,
    is_tall: bool,
    /// Of three rows, the upper two are joined, and not the lower two.
    joins_upper_rows: bool,
}

impl InstructionSet for St7036 {
    fn decode(&mut self, byte: u8, state: &mut State) -> Instruction {
        if matches!(byte, 0x20..=0x3F) {
            (self.table, self.is_tall) = ((byte & 3).min(2), bit(byte, 2));
        }
        match (byte, self.table) {
            (0x10..=0x1F, 2) => {
                self.joins_upper_rows = bit(byte, 3);
                Instruction::Own { byte, describe: describe_double_height }
            }
            (0x40..=0x7F, 2) => Instruction::Own { byte, describe: |_| "Reserved instruction".to_owned() },
            _ => st7032::decode_in_table(byte, self.table, state),
        }
    }

    fn lines(&self, two_lines: bool, glass: Glass) -> Lines {
        match self.is_tall {
            true if glass.rows == 3 => {
                Lines::usual(true, glass).with_tall(if self.joins_upper_rows { 0b01 } else { 0b10 })
            }
            true if !two_lines => st7032::TALL_LINE,
            _ => Lines::usual(two_lines, glass),
        }
    }
}

fn describe_double_height(byte: u8) -> String {
    format!("Double height on the {} lines", if bit(byte, 3) { "upper" } else { "lower" })
}

/// It starts like an ST7032, but does something that one cannot.
fn recognise(wiring: &Wiring, transfers: &[Transfer]) -> Option<Guess> {
    let quarter_bias = 0x08;
    let has_three_rows = st7032::bytes_in_table_1(transfers)
        .iter()
        .any(|byte| byte & !quarter_bias == st7032::BIAS_FOR_THREE_ROWS);
    let has_other_address = wiring.bus == Bus::I2c && wiring.address != Some(FIXED_ADDRESS);
    let fits = st7032::powers_up(wiring, transfers) && (has_three_rows || has_other_address);
    fits.then_some(Guess::inferred("st7036"))
}
