//! The ST7032: a second instruction table for its bias, contrast and icons.

use super::family::{Family, Guess, InstructionSet, SetUpStep, instruction_bytes};
use super::hd44780;
use crate::bus::Transfer;
use crate::chip::{Bus, Glass};
use crate::emulator::instruction::{Extra, Font, Instruction, bit, on_or_off};
use crate::emulator::lines::Lines;
use crate::emulator::state::State;
use crate::setup::Wiring;
use crate::units::Span;

pub const FAMILY: Family = Family {
    name: "st7032",
    instruction_set: || Box::<St7032>::default(),
    recognise: |wiring, transfers| powers_up(wiring, transfers).then_some(Guess::inferred("st7032")),
    set_up,
    ..hd44780::FAMILY
};

/// The Bias instruction for a 1/5 bias, and the same with the bit that an ST7036 needs for three rows.
const BIAS: u8 = 0x14;
pub const BIAS_FOR_THREE_ROWS: u8 = 0x15;
/// The datasheet's 200 ms for the supply to settle, with a margin.
const FOLLOWER_WAIT: Span = Span::from_ms(210);

/// Double height leaves one line of 40 cells, which fills both rows.
pub const TALL_LINE: Lines = Lines::new(1, 0x80, 40).with_tall(0b1);

#[derive(Debug, Clone, Default)]
struct St7032 {
    table: u8,
    is_tall: bool,
}

impl InstructionSet for St7032 {
    fn decode(&mut self, byte: u8, state: &mut State) -> Instruction {
        if matches!(byte, 0x20..=0x3F) {
            (self.table, self.is_tall) = (byte & 1, bit(byte, 2));
        }
        decode_in_table(byte, self.table, state)
    }

    fn lines(&self, two_lines: bool, glass: Glass) -> Lines {
        if self.is_tall && !two_lines { TALL_LINE } else { Lines::usual(two_lines, glass) }
    }
}

/// `table` is the one in force, or the one that this Function Set selects.
pub fn decode_in_table(byte: u8, table: u8, state: &mut State) -> Instruction {
    match (byte, table) {
        (0x20..=0x3F, _) => {
            Instruction::function_set(byte, Font::DoubleHeight, Extra::InstructionTable(table))
        }
        (0x10..=0x1F, 1) => Instruction::Own { byte, describe: describe_bias },
        (0x40..=0x4F, 1) => Instruction::SetIconAddress(byte & 0x0F),
        (0x50..=0x5F, 1) => {
            state.shows_icons = bit(byte, 3);
            Instruction::Own { byte, describe: describe_power }
        }
        (0x60..=0x6F, 1) => Instruction::Follower { on: bit(byte, 3), ratio: byte & 7 },
        (0x70..=0x7F, 1) => Instruction::Own { byte, describe: describe_contrast },
        _ => Instruction::basic(byte),
    }
}

fn describe_bias(byte: u8) -> String {
    format!("Bias 1/{}, oscillator bits {:03b}", if bit(byte, 3) { 4 } else { 5 }, byte & 7)
}

fn describe_power(byte: u8) -> String {
    let (icons, booster) = (on_or_off(bit(byte, 3)), on_or_off(bit(byte, 2)));
    format!("Icons {icons}, booster {booster}, contrast high bits {:02b}", byte & 3)
}

fn describe_contrast(byte: u8) -> String {
    format!("Contrast low bits {:04b}", byte & 0x0F)
}

fn set_up(function_set: u8, glass: Glass) -> Vec<SetUpStep> {
    let bias = if glass.rows == 3 { BIAS_FOR_THREE_ROWS } else { BIAS };
    let (contrast, booster_on, follower_on) = (0x70, 0x56, 0x6C);
    vec![
        SetUpStep::Send(vec![function_set | 1, bias, contrast, booster_on, follower_on]),
        SetUpStep::Wait(FOLLOWER_WAIT),
        SetUpStep::Send(vec![function_set]),
    ]
}

/// The instructions that are sent while table 1 is selected.
pub fn bytes_in_table_1(transfers: &[Transfer]) -> Vec<u8> {
    let (mut bytes, mut is_selected) = (Vec::new(), false);
    for byte in instruction_bytes(transfers) {
        if matches!(byte, 0x20..=0x3F) {
            is_selected = byte & 3 == 1;
        } else if is_selected {
            bytes.push(byte);
        }
    }
    bytes
}

/// The traffic sets the booster and switches the follower on, on a bus that these controllers have.
pub fn powers_up(wiring: &Wiring, transfers: &[Transfer]) -> bool {
    let bytes = bytes_in_table_1(transfers);
    let sets_booster = bytes.iter().any(|byte| matches!(byte, 0x50..=0x5F));
    let starts_follower = bytes.iter().any(|byte| matches!(byte, 0x68..=0x6F));
    sets_booster && starts_follower && !matches!(wiring.bus, Bus::Spi3 | Bus::I8080)
}
