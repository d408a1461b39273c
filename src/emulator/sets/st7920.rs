//! The ST7920: text in words of 16 bits, over graphics of 128x64 dots.

use std::collections::BTreeSet;

use super::family::{Family, Guess, InstructionSet, instruction_bytes, text_addresses};
use super::hd44780;
use crate::bus::Transfer;
use crate::chip::{Glass, SpiFraming};
use crate::emulator::instruction::{Extra, Font, Format, Instruction, bit};
use crate::emulator::lines::Lines;
use crate::emulator::pointer::Pointer;
use crate::emulator::state::{Extension, State};
use crate::emulator::words::{BYTES_OF_A_ROW, CELL_HEIGHT};
use crate::setup::Wiring;

pub const FAMILY: Family = Family {
    name: "st7920",
    instruction_set: || Box::<St7920>::default(),
    recognise,
    fallback: |wiring, _| (wiring.framing == Some(SpiFraming::StartByteMsbFirst)).then_some(GUESS),
    usual_glass: Some(Glass::new(16, 4)),
    has_words: true,
    needs_dummy_read: true,
    ..hd44780::FAMILY
};

const GUESS: Guess = Guess::inferred("st7920");

#[derive(Debug, Clone, Default)]
struct St7920 {
    /// `None` until the capture shows it.
    re: Option<bool>,
    /// SR: 0x40 to 0x7F set the scroll.
    selects_scroll: bool,
    scroll: u8,
    /// The first half of a graphic address.
    row: Option<u8>,
    /// While RE is unknown: the last instruction, if it was an address.
    last_address: Option<u8>,
}

impl InstructionSet for St7920 {
    fn decode(&mut self, byte: u8, state: &mut State) -> Instruction {
        // Any instruction ends standby.
        state.powered = true;
        if self.re.is_none() {
            self.look_for_graphics(byte, state);
        }
        match byte {
            0x20..=0x3F => self.function_set(byte, state),
            _ if self.re == Some(true) => self.decode_extended(byte, state),
            0x40..=0x7F => Instruction::SetWideGlyphAddress(byte & 0x3F),
            0x80..=0xFF => Instruction::SetTextWord(byte & 0x7F),
            0x18..=0x1F => {
                // A shift moves by a word, which is two cells.
                state.execute(Instruction::basic(byte));
                Instruction::basic(byte)
            }
            0x10..=0x17 => {
                state.move_by_a_word(bit(byte, 2));
                Instruction::Own { byte, describe: |byte| Instruction::basic(byte).to_string() }
            }
            _ => Instruction::basic(byte),
        }
    }

    fn reset(&mut self, _: &mut State) {
        self.re = Some(false);
    }

    /// The glass shows two of its four lines, each folded into two rows.
    fn lines(&self, _: bool, _: Glass) -> Lines {
        Lines::new(4, BYTES_OF_A_ROW, BYTES_OF_A_ROW).shown_from(self.scroll / CELL_HEIGHT, 0)
    }
}

impl St7920 {
    fn function_set(&mut self, byte: u8, state: &mut State) -> Instruction {
        let re = bit(byte, 2);
        (self.re, self.row, state.extension) = (Some(re), None, re.then_some(Extension::Re));
        if re && let Some(ram) = &mut state.words {
            ram.shows_graphics = bit(byte, 1);
        }
        let note = match (re, bit(byte, 1)) {
            (false, _) => "basic instructions",
            (true, false) => "extended instructions, graphics off",
            (true, true) => "extended instructions, graphics on",
        };
        let format = Format { two_lines: true, font: Font::default(), extra: Extra::Only(note) };
        Instruction::FunctionSet { eight_bit: bit(byte, 4), format: Some(format) }
    }

    /// Some firmware sets RE once. In a capture that starts later, two addresses in a row show it.
    fn look_for_graphics(&mut self, byte: u8, state: &mut State) {
        let last =
            std::mem::replace(&mut self.last_address, (0x80..0xC0).contains(&byte).then_some(byte & 0x3F));
        let follows_at_once = last.is_some_and(|word| state.address_counter == Pointer::Ddram(2 * word));
        if follows_at_once && matches!(byte, 0x80..=0x8F) {
            self.function_set(0x36, state);
            self.row = last;
        }
    }

    fn decode_extended(&mut self, byte: u8, state: &mut State) -> Instruction {
        let describe: fn(u8) -> String = match byte {
            0x01 => {
                state.powered = false;
                |_| "Standby".to_owned()
            }
            0x02 | 0x03 => {
                self.selects_scroll = bit(byte, 0);
                |byte| format!("Allow {} addresses", if bit(byte, 0) { "scroll" } else { "CGRAM" })
            }
            0x04..=0x07 => {
                state.reversed_lines ^= 1 << (byte & 3);
                |byte| format!("Reverse line {}", (byte & 3) + 1)
            }
            // The datasheet has no Display Control here, but Marlin sends its only one here, and works.
            0x00 | 0x08..=0x0F => return Instruction::basic(byte),
            0x40..=0x7F if self.selects_scroll => {
                self.scroll = byte & 0x3F;
                state.words.iter_mut().for_each(|ram| ram.scroll = self.scroll);
                |byte| format!("Scroll by {} rows of dots", byte & 0x3F)
            }
            0x80..=0xFF => {
                return match self.row.take() {
                    Some(row) => Instruction::SetGraphicWord { row, word: byte & 0x0F },
                    None => Instruction::SetGraphicRow(*self.row.insert(byte & 0x3F)),
                };
            }
            _ => |_| "Not an instruction while RE=1".to_owned(),
        };
        Instruction::Own { byte, describe }
    }
}

fn recognise(wiring: &Wiring, transfers: &[Transfer]) -> Option<Guess> {
    let is_parallel = wiring.bus.is_parallel();
    let fits = (is_parallel || wiring.has_start_bytes()) && draws(transfers);
    (fits || (is_parallel && has_its_rows(transfers))).then_some(GUESS)
}

/// A row, a word and whole words of data, with one word in several rows. An HD44780's driver may also send
/// two addresses in a row, when it skips cells. Its first is then just before the second.
fn draws(transfers: &[Transfer]) -> bool {
    /// A driver that first goes to the start of a row has four different first addresses at most.
    const LEAST_ROWS: usize = 5;
    let writes: Vec<&Transfer> = transfers.iter().filter(|transfer| !transfer.read).collect();
    let mut rows_of_each_word: [BTreeSet<u8>; 16] = Default::default();
    for run in writes.windows(4) {
        let is_address_then_data = run.iter().map(|write| write.rs).eq([false, false, true, true]);
        if let (true, Some(row @ 0x80..=0xBF), Some(word @ 0x80..=0x8F)) =
            (is_address_then_data, run[0].byte, run[1].byte)
        {
            rows_of_each_word[usize::from(word & 0x0F)].insert(row);
        }
    }
    let has_a_second_line = instruction_bytes(transfers).any(|byte| byte >= 0xC0);
    !has_a_second_line && rows_of_each_word.iter().any(|rows| rows.len() >= LEAST_ROWS)
}

/// Text starts at 0x10, and never in an HD44780's second line. That fits only one long row, so the traffic
/// must also select one line, or write over what it has put eight addresses on.
fn has_its_rows(transfers: &[Transfer]) -> bool {
    let starts = text_addresses(transfers);
    let starts_at = |wanted: u8| starts.iter().any(|&(address, _)| address == wanted);
    let function_sets: Vec<u8> =
        instruction_bytes(transfers).filter(|byte| matches!(byte, 0x20..=0x3F)).collect();
    let fits_a_20x1 = starts.iter().all(|&(address, length)| usize::from(address) + length <= 20);
    let selects_one_line =
        !fits_a_20x1 && !function_sets.is_empty() && function_sets.iter().all(|&byte| !bit(byte, 3));
    let overlaps = |&(address, length): &(u8, usize)| {
        address % 16 == 0 && (9..=16).contains(&length) && starts_at(address + 8)
    };
    let fits_a_row =
        |&(address, length): &(u8, usize)| address < 0x20 && usize::from(address % 8) * 2 + length <= 16;
    starts_at(0x10) && starts.iter().all(fits_a_row) && (selects_one_line || starts.iter().any(overlaps))
}
