//! The WS0010 OLED controller: font tables, a graphic mode and 128 cells.

use super::family::{Blink, Family, Guess, InstructionSet, NibbleReset, SetUpStep, instruction_bytes};
use super::hd44780;
use crate::bus::{Form, Transfer};
use crate::chip::{Bus, Glass, Rom, SpiFraming};
use crate::emulator::instruction::{Extra, Font, Instruction, bit, on_or_off};
use crate::emulator::lines::Lines;
use crate::emulator::pointer::Pointer;
use crate::emulator::state::State;
use crate::setup::Wiring;

pub const FAMILY: Family = Family {
    name: "ws0010",
    instruction_set: || Box::new(Ws0010),
    recognise,
    set_up: |_, _| vec![SetUpStep::Send(vec![CHARACTER_MODE])],
    nibble_reset: NibbleReset::Zeros,
    prohibition,
    is_oled: true,
    blink: Blink { is_solid: false, ..hd44780::FAMILY.blink },
    graphic_mode: Some(is_drawing_already),
    ..hd44780::FAMILY
};

/// The mode instruction, with the power on.
const CHARACTER_MODE: u8 = 0x17;
const GRAPHIC_MODE: u8 = 0x1F;

#[derive(Debug, Clone)]
struct Ws0010;

impl InstructionSet for Ws0010 {
    fn decode(&mut self, byte: u8, state: &mut State) -> Instruction {
        match byte {
            0x13 | 0x17 | 0x1B | 0x1F => {
                set_mode(byte, state);
                Instruction::Own { byte, describe: describe_mode }
            }
            0x20..=0x3F => {
                state.rom = Some(Rom::font_table(byte & 3));
                Instruction::function_set(byte, Font::Dots5x10, Extra::FontTable(byte & 3))
            }
            0x40..=0x7F if state.is_graphic => Instruction::SetGraphicPage(byte & 1),
            0x80..=0xFF if state.is_graphic => Instruction::SetGraphicColumn(byte & 0x7F),
            _ => Instruction::basic(byte),
        }
    }

    fn lines(&self, two_lines: bool, glass: Glass) -> Lines {
        match two_lines {
            false => Lines::new(1, 0x80, 128),
            true if glass.rows == 3 => Lines::usual(two_lines, glass),
            true => Lines::new(2, 0x40, 64),
        }
    }
}

/// The datasheet does not say where the address counter goes when the mode changes, unless it is at home.
fn set_mode(byte: u8, state: &mut State) {
    let (was_graphic, was_at_home) = (state.is_graphic, state.address_counter == state.home());
    (state.is_graphic, state.powered) = (bit(byte, 3), bit(byte, 2));
    if state.is_graphic != was_graphic {
        state.address_counter = if was_at_home { state.home() } else { Pointer::Unknown };
    }
}

fn prohibition(byte: u8, wiring: &Wiring) -> Option<&'static str> {
    match byte {
        0x03 => Some("Return home is sent as 0x03, and the WS0010's datasheet allows only 0x02"),
        0x20..=0x3F if bit(byte, 0) && wiring.sends_nibbles() => Some(
            "Function Set selects font table 01 or 11, which the WS0010's datasheet forbids on the 4-bit bus",
        ),
        _ => None,
    }
}

fn describe_mode(byte: u8) -> String {
    format!("{} mode, power {}", if bit(byte, 3) { "Graphic" } else { "Character" }, on_or_off(bit(byte, 2)))
}

fn recognise(wiring: &Wiring, transfers: &[Transfer]) -> Option<Guess> {
    let fits = match wiring.bus {
        Bus::Spi3 => wiring.framing.is_none_or(|framing| framing == SpiFraming::TenBit),
        Bus::I8080 => true,
        bus if bus.is_serial() => false,
        _ => {
            [sets_mode_before_text, draws, is_drawing_already, sends_zeros].iter().any(|sign| sign(transfers))
        }
    };
    fits.then_some(Guess::inferred("ws0010"))
}

/// To an HD44780 the mode instruction is a shift, which makes no sense before any text.
fn sets_mode_before_text(transfers: &[Transfer]) -> bool {
    let first_text = transfers.iter().position(|transfer| transfer.rs).unwrap_or(transfers.len());
    instruction_bytes(&transfers[..first_text]).any(|byte| byte == CHARACTER_MODE)
}

/// Graphic mode is followed at once by a page and a column.
fn draws(transfers: &[Transfer]) -> bool {
    /// The page and the column, and room for a Clear and a Home between.
    const NEXT_FEW: usize = 4;
    let bytes: Vec<u8> = instruction_bytes(transfers).collect();
    (0..bytes.len()).filter(|&at| bytes[at] == GRAPHIC_MODE).any(|at| {
        let next = || bytes[at + 1..].iter().take(NEXT_FEW);
        next().any(|byte| matches!(byte, 0x40 | 0x41)) && next().any(|&byte| byte >= 0x80)
    })
}

/// Before any mode instruction, a column and a page are followed by data that cannot be glyphs.
fn is_drawing_already(transfers: &[Transfer]) -> bool {
    /// All eight glyphs.
    const CGRAM_BYTES: usize = 64;
    /// Glyphs start at multiples of 8, so a driver that sets address 1 changes a row or two at most.
    const MOST_CHANGED_ROWS: usize = 7;
    let writes = transfers.iter().filter(|transfer| !transfer.read && !transfer.is_nibble());
    let writes: Vec<(bool, u8)> = writes
        .filter_map(|transfer| Some((transfer.rs, transfer.byte?)))
        .take_while(|&write| !matches!(write, (false, 0x13 | 0x17 | 0x1B | 0x1F)))
        .collect();
    (0..writes.len()).any(|at| {
        let [(false, 0x80..), (false, page @ (0x40 | 0x41)), ref rest @ ..] = writes[at..] else {
            return false;
        };
        let length = rest.iter().take_while(|(rs, _)| *rs).count();
        length > if page == 0x40 { CGRAM_BYTES } else { MOST_CHANGED_ROWS }
    })
}

/// The fifth zero pairs with the 2 that follows, so four stand alone.
fn sends_zeros(transfers: &[Transfer]) -> bool {
    transfers.windows(4).any(|run| run.iter().all(|transfer| transfer.form == Form::Sync))
}
