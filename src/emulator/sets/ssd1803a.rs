//! The SSD1803A of the EA DOGM204 and DOGS164: the RE table, and an IS table like the ST7032's.

use super::extended::{CELLS_OF_A_LINE, Registers, SELECT_ROM, runs_with_re, select_rom};
use super::family::{Family, Guess, InstructionSet, SetUpStep};
use super::{hd44780, st7032};
use crate::bus::Transfer;
use crate::chip::Glass;
use crate::emulator::instruction::{Instruction, bit, on_or_off};
use crate::emulator::lines::Lines;
use crate::emulator::state::State;
use crate::setup::Wiring;

pub const FAMILY: Family = Family {
    name: "ssd1803a",
    instruction_set: || Box::<Ssd1803a>::default(),
    recognise,
    set_up,
    usual_glass: Some(Glass::new(20, 4)),
    has_settings: true,
    needs_dummy_read: true,
    ..hd44780::FAMILY
};

const SET_TEMPERATURE_COEFFICIENT: u8 = 0x76;
const TOP_VIEW: u8 = 0x05;
const BOTTOM_VIEW: u8 = 0x06;
const FOUR_LINES: u8 = 0x09;

#[derive(Debug, Clone, Default)]
struct Ssd1803a {
    registers: Registers,
    is_top_view: bool,
    /// The argument that comes next chooses the ROM.
    selects_rom: bool,
}

impl InstructionSet for Ssd1803a {
    fn decode(&mut self, byte: u8, state: &mut State) -> Instruction {
        let Registers { re, is, .. } = self.registers;
        match byte {
            0x20..=0x3F => self.registers.solomon_function_set(byte, false, state),
            0x02 | 0x03 if re => {
                state.powered = !bit(byte, 0);
                Instruction::Own { byte, describe: |byte| format!("Power {}", on_or_off(!bit(byte, 0))) }
            }
            SELECT_ROM | SET_TEMPERATURE_COEFFICIENT if re => {
                (self.selects_rom, state.expects_argument) = (byte == SELECT_ROM, true);
                Instruction::Own { byte, describe: describe_selection }
            }
            0x04..=0x07 if re => {
                self.is_top_view = bit(byte, 0);
                self.registers.decode_extended(byte, state)
            }
            _ if re => self.registers.decode_solomon_extended(byte, state),
            0x10..=0x1F if is => Instruction::Own { byte, describe: describe_oscillator },
            0x40..=0x7F if is => st7032::decode_in_table(byte, 1, state),
            _ => self.registers.decode_basic(byte, state),
        }
    }

    fn take_argument(&mut self, byte: u8, state: &mut State) -> Instruction {
        match self.selects_rom {
            true => select_rom(byte, state),
            false => {
                Instruction::Own { byte, describe: |byte| format!("Temperature coefficient {}", byte & 7) }
            }
        }
    }

    /// Glass with fewer than 20 columns shows the end of each line when it is turned round.
    fn lines(&self, two_lines: bool, glass: Glass) -> Lines {
        let unused = if self.is_top_view { CELLS_OF_A_LINE.saturating_sub(glass.columns) } else { 0 };
        self.registers.lines(two_lines, glass).shown_from(0, unused)
    }
}

fn describe_selection(byte: u8) -> String {
    if byte == SELECT_ROM { "Select the ROM" } else { "Set the temperature coefficient" }.to_owned()
}

fn describe_oscillator(byte: u8) -> String {
    const KILOHERTZ: [u16; 8] = [420, 460, 500, 540, 580, 620, 640, 680];
    format!("Oscillator {} kHz, bias bit BS0={}", KILOHERTZ[usize::from(byte & 7)], byte >> 3 & 1)
}

fn set_up(function_set: u8, glass: Glass) -> Vec<SetUpStep> {
    let (lines, bias) = (0x08 | u8::from(glass.rows > 2), 0x1E);
    let (oscillator, follower_on, booster_on, contrast) = (0x1B, 0x6E, 0x57, 0x72);
    vec![
        SetUpStep::Send(vec![function_set | 2, lines, BOTTOM_VIEW, bias]),
        SetUpStep::Send(vec![function_set | 1, oscillator, follower_on, booster_on, contrast, function_set]),
    ]
}

/// It powers up like an ST7036, but first sets its lines with RE=1, and its view or its bias.
fn recognise(_: &Wiring, transfers: &[Transfer]) -> Option<Guess> {
    let sets_lines = |run: &Vec<u8>| {
        let is_setting = |byte: &u8| matches!(*byte, TOP_VIEW | BOTTOM_VIEW | 0x10..=0x1F);
        run.contains(&FOUR_LINES)
            || (run.contains(&0x08) && run.iter().any(is_setting) && !run.contains(&0x0C))
    };
    let starts_follower =
        || st7032::bytes_in_table_1(transfers).iter().any(|byte| matches!(byte, 0x68..=0x6F));
    (runs_with_re(transfers, 1).iter().any(sets_lines) && starts_follower())
        .then_some(Guess::inferred("ssd1803a"))
}
