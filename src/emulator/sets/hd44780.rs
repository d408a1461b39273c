//! The HD44780 and its plain copies.

use super::family::{Blink, Family, Guess, InstructionSet, NibbleReset, instruction_bytes};
use crate::bus::Transfer;
use crate::chip::{Address, Bus, SpiFraming};
use crate::emulator::instruction::Instruction;
use crate::emulator::state::State;
use crate::setup::Wiring;
use crate::units::Span;

pub const FAMILY: Family = Family {
    name: "hd44780",
    instruction_set: || Box::new(Hd44780),
    recognise: |wiring, transfers| is_aip31068(wiring, transfers).then_some(Guess::inferred("aip31068")),
    fallback: |_, _| None,
    set_up: |_, _| Vec::new(),
    nibble_reset: NibbleReset::Threes,
    needs_eight_bit_on_serial: false,
    prohibition: |_, _| None,
    drives_three_rows: false,
    usual_glass: None,
    has_settings: false,
    has_words: false,
    needs_dummy_read: false,
    is_oled: false,
    // At 250 kHz.
    blink: Blink { phase: Span::from_us(409_600), is_solid: true },
    graphic_mode: None,
};

pub const USUAL: Guess = Guess::assumed("hd44780");

/// The only address of the AIP31068 and the ST7032.
pub const FIXED_ADDRESS: Address = Address(0x3E);

#[derive(Debug, Clone)]
struct Hd44780;

impl InstructionSet for Hd44780 {
    fn decode(&mut self, byte: u8, _: &mut State) -> Instruction {
        Instruction::basic(byte)
    }
}

/// It alone has 9-bit frames, and its I2C drivers send DL=0, which an RW1063 does not allow.
pub fn is_aip31068(wiring: &Wiring, transfers: &[Transfer]) -> bool {
    let sends_dl_0 = || instruction_bytes(transfers).any(|byte| matches!(byte, 0x20..=0x2F));
    wiring.framing == Some(SpiFraming::NineBit)
        || (wiring.bus == Bus::I2c && wiring.address == Some(FIXED_ADDRESS) && sends_dl_0())
}
