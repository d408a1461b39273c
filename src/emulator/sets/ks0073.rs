//! The KS0073 and HD66712, whose RE is where the HD44780 has its font bit.

use super::extended::{Registers, runs_with_re};
use super::family::{Family, Guess, InstructionSet, SetUpStep};
use super::hd44780;
use crate::bus::Transfer;
use crate::chip::Glass;
use crate::emulator::instruction::{Extra, Font, Instruction, bit};
use crate::emulator::lines::Lines;
use crate::emulator::state::State;
use crate::setup::Wiring;

pub const FAMILY: Family = Family {
    name: "ks0073",
    instruction_set: || Box::<Ks0073>::default(),
    recognise,
    set_up,
    has_settings: true,
    ..hd44780::FAMILY
};

const RE_BIT: u8 = 2;
const FOUR_LINES: u8 = 0x09;

#[derive(Debug, Clone, Default)]
struct Ks0073(Registers);

impl InstructionSet for Ks0073 {
    fn decode(&mut self, byte: u8, state: &mut State) -> Instruction {
        match byte {
            0x20..=0x3F => {
                self.0.set_re(bit(byte, RE_BIT), state);
                let note = if self.0.re { "RE=1" } else { "RE=0" };
                Instruction::function_set(byte, Font::Dots5x8, Extra::Bits { note, width_is_wired: false })
            }
            0x40..=0x7F if self.0.re => {
                // Its icons have no switch.
                state.shows_icons = true;
                Instruction::SetIconAddress(byte & 0x0F)
            }
            0x08..=0x1F | 0x80..=0xFF if self.0.re => self.0.decode_extended(byte, state),
            _ => self.0.decode_basic(byte, state),
        }
    }

    fn reset(&mut self, _: &mut State) {
        self.0.has_more_lines = Some(false);
    }

    /// With NW=1 it has four lines, whatever N is.
    fn lines(&self, two_lines: bool, glass: Glass) -> Lines {
        self.0.lines(two_lines || self.0.has_more_lines == Some(true), glass)
    }
}

fn set_up(function_set: u8, glass: Glass) -> Vec<SetUpStep> {
    let lines = 0x08 | u8::from(glass.rows > 2);
    vec![SetUpStep::Send(vec![function_set | 1 << RE_BIT, lines, function_set])]
}

/// To an HD44780 this would be the tall font, then a blinking cursor on a display that is off.
fn recognise(_: &Wiring, transfers: &[Transfer]) -> Option<Guess> {
    let sets_four_lines = |run: &Vec<u8>| run.contains(&FOUR_LINES) && !run.contains(&0x0C);
    runs_with_re(transfers, RE_BIT).iter().any(sets_four_lines).then_some(Guess::inferred("ks0073"))
}
