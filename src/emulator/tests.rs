//! The datasheets' own worked examples.

use super::busy::ExecutionTimes;
use super::instruction::bit;
use super::lines::Lines;
use super::sets::{Family, InstructionSet};
use super::*;
use crate::bus::Transfer;
use crate::chip::{Bus, Glass, Profile};
use crate::pin::PinMap;
use crate::setup::{Options, Setup, Wiring};
use crate::units::{Span, Time};

fn display(controller: &str, size: &str) -> Display {
    let options = Options { size: Some(size.parse().unwrap()), ..Options::default() };
    let profile = Profile::load(controller, &options.folder).unwrap();
    Display::new(&Setup::new(&options, Wiring::new(Bus::Parallel8, PinMap::default()), profile).unwrap())
        .unwrap()
}

fn transfer(rs: bool, byte: u8) -> Transfer {
    Transfer::whole(Time::ZERO, Time::ZERO, rs, false, Some(byte))
}

fn send(display: &mut Display, bytes: &[u8]) {
    for &byte in bytes {
        display.units[0].take(&transfer(false, byte));
    }
}

fn write(display: &mut Display, bytes: impl AsRef<[u8]>) {
    for &byte in bytes.as_ref() {
        display.units[0].take(&transfer(true, byte));
    }
}

/// Each cell holds its own address, so the screen reads as the datasheet's address map.
fn address_map(controller: &str, size: &str, instructions: &[u8]) -> Vec<Vec<u8>> {
    let mut display = display(controller, size);
    display.units[0].state.ddram = std::array::from_fn(|address| Some(address as u8));
    send(&mut display, instructions);
    display.screen().codes().into_iter().map(|row| row.into_iter().flatten().collect()).collect()
}

fn first_addresses(controller: &str, size: &str, instructions: &[u8]) -> Vec<u8> {
    address_map(controller, size, instructions).iter().map(|row| row[0]).collect()
}

#[test]
fn one_line_shift_table() {
    assert_eq!(address_map("hd44780", "8x1", &[0x30]), [[0, 1, 2, 3, 4, 5, 6, 7]]);
    assert_eq!(address_map("hd44780", "8x1", &[0x30, 0x18]), [[1, 2, 3, 4, 5, 6, 7, 8]]);
    assert_eq!(address_map("hd44780", "8x1", &[0x30, 0x1C]), [[0x4F, 0, 1, 2, 3, 4, 5, 6]]);
}

#[test]
fn two_line_shift_table() {
    assert_eq!(first_addresses("hd44780", "16x2", &[0x38, 0x18]), [0x01, 0x41]);
    assert_eq!(first_addresses("hd44780", "16x2", &[0x38, 0x1C]), [0x27, 0x67]);
    assert_eq!(first_addresses("hd44780", "16x2", &[0x38, 0x1C, 0x02]), [0x00, 0x40]);
}

#[test]
fn ws0010_lines_have_64_cells() {
    assert_eq!(first_addresses("ws0010", "20x2", &[0x38, 0x1C]), [0x3F, 0x7F]);
    assert_eq!(first_addresses("ws0010", "20x1", &[0x30, 0x1C]), [0x7F]);
}

#[test]
fn address_maps_of_each_glass() {
    assert_eq!(first_addresses("hd44780", "20x4", &[0x38]), [0x00, 0x40, 0x14, 0x54]);
    assert_eq!(first_addresses("hd44780", "16x4", &[0x38]), [0x00, 0x40, 0x10, 0x50]);
    assert_eq!(first_addresses("st7036", "16x3", &[0x38]), [0x00, 0x10, 0x20]);
    assert_eq!(address_map("hd44780", "16x1split", &[0x38])[0][7..9], [0x07, 0x40]);
}

#[test]
fn every_position_maps_back_to_itself() {
    for size in ["8x1", "16x1split", "16x2", "16x3", "16x4", "20x4", "40x2", "40x4"] {
        let glass: Glass = size.parse().unwrap();
        assert!(
            glass.positions().all(|position| glass.position_of(glass.cell_at(position)) == Some(position)),
            "{size}"
        );
    }
}

#[test]
fn the_address_counter_wraps_between_lines() {
    for (setup, from, to) in [
        ([0x38, 0x06], 0x27, 0x40),
        ([0x38, 0x06], 0x67, 0x00),
        ([0x38, 0x04], 0x40, 0x27),
        ([0x38, 0x04], 0x00, 0x67),
        ([0x30, 0x06], 0x4F, 0x00),
    ] {
        let mut display = display("hd44780", "16x2");
        send(&mut display, &[setup[0], setup[1], 0x80 | from]);
        write(&mut display, "x");
        assert_eq!(display.units[0].state.address_counter, Pointer::Ddram(to), "from {from:#x}");
    }
}

/// The HD44780U's "8-bit operation, 8-digit x 1-line" example.
#[test]
fn entry_mode_example() {
    let mut display = display("hd44780", "8x1");
    send(&mut display, &[0x30, 0x01, 0x0E, 0x06]);
    write(&mut display, "HITACHI");
    send(&mut display, &[0x07]);
    write(&mut display, " ");
    assert_eq!(display.screen().rows(), ["ITACHI  "]);
    write(&mut display, "MICROKO");
    assert_eq!(display.screen().rows(), ["MICROKO "]);
    send(&mut display, &[0x10, 0x10]);
    write(&mut display, "C");
    assert_eq!(display.screen().rows(), ["ICROCO  "]);
    send(&mut display, &[0x1C, 0x14]);
    write(&mut display, "M");
    assert_eq!(display.screen().rows(), ["ICROCOM "]);
    send(&mut display, &[0x02]);
    assert_eq!(display.screen().rows(), ["HITACHI "]);
}

#[test]
fn clear_restores_increment_and_keeps_the_shift_flag() {
    let mut display = display("hd44780", "8x1");
    send(&mut display, &[0x30, 0x05, 0x01]);
    write(&mut display, "ab");
    assert_eq!(
        (display.units[0].state.address_counter, display.units[0].state.shift),
        (Pointer::Ddram(2), 2)
    );
}

#[test]
fn glyph_codes_in_both_fonts() {
    let mut display = display("hd44780", "8x1");
    send(&mut display, &[0x34, 0x01, 0x50]);
    write(&mut display, [0x1F; 11]);
    send(&mut display, &[0x80]);
    write(&mut display, [2, 3, 0x0A]);
    let screen = display.screen();
    assert_eq!((screen.rows(), &screen.glyphs[2]), (vec!["①①①     ".to_owned()], &vec![Some(0x1F); 11]));
    send(&mut display, &[0x30]);
    assert_eq!(display.screen().rows(), ["②③②     "]);
}

#[test]
fn nothing_is_assumed_about_unset_cells() {
    let mut display = display("hd44780", "8x2");
    write(&mut display, "lost");
    send(&mut display, &[0xC1]);
    write(&mut display, "ok");
    assert_eq!(display.screen().rows(), ["░░░░░░░░", "░ok░░░░░"]);
    assert_eq!(display.screen().display_on(), None);
}

#[test]
fn graphic_columns_have_bit_0_on_top() {
    let mut display = display("ws0010", "20x2");
    send(&mut display, &[0x1F, 0x01, 0x80 + 99, 0x40]);
    write(&mut display, [0x01, 0x80]);
    let pixels = display.screen().pixels().unwrap();
    assert!(pixels[0].ends_with(".#") && pixels[15].starts_with("#."));
}

#[test]
fn extended_instructions_leave_cgram_and_the_cursor_alone() {
    let mut display = display("st7032", "8x2");
    send(&mut display, &[0x01, 0x39, 0x14, 0x70, 0x56, 0x6C]);
    assert_eq!(display.state(0).address_counter, Pointer::Ddram(0));
    send(&mut display, &[0x38, 0x70]);
    assert_eq!(display.state(0).address_counter, Pointer::Cgram(0x30));
}

#[test]
fn a_status_read_is_busy_for_the_execution_time() {
    let controller = &mut display("hd44780", "16x2").units[0];
    let set_address = transfer(false, 0xC5);
    let action = controller.take(&set_address);
    controller.busy.follow(&set_address, action);
    let answers = [36, 37].map(|microseconds| controller.status_at(Time::ZERO + Span::from_us(microseconds)));
    assert_eq!(answers, [0xC5, 0x45]);
}

/// A made-up set in which 0x81 takes the next instruction byte as its argument, and 0x71 the next data byte.
/// An odd argument gives it four lines that lie 0x20 apart.
#[derive(Debug, Clone, Default)]
struct WithArguments {
    awaits_argument: bool,
    four_lines: bool,
}

impl InstructionSet for WithArguments {
    fn decode(&mut self, byte: u8, state: &mut State) -> Instruction {
        if std::mem::take(&mut self.awaits_argument) {
            self.four_lines = bit(byte, 0);
        } else if matches!(byte, 0x71 | 0x81) {
            (self.awaits_argument, state.expects_argument) = (byte == 0x81, byte == 0x71);
        } else {
            return Instruction::basic(byte);
        }
        Instruction::Own { byte, describe: |byte| format!("Own {byte:02X}") }
    }

    fn take_argument(&mut self, byte: u8, state: &mut State) -> Instruction {
        self.awaits_argument = true;
        self.decode(byte, state)
    }

    fn lines(&self, two_lines: bool, glass: Glass) -> Lines {
        if self.four_lines { Lines::new(4, 0x20, 20).one_to_a_row() } else { Lines::usual(two_lines, glass) }
    }
}

#[test]
fn an_instruction_set_can_take_arguments_and_bring_its_own_geometry() {
    let mut display = display("hd44780", "20x4");
    let family = Family { instruction_set: || Box::<WithArguments>::default(), ..*display.family() };
    display.units[0] = Controller::new(Box::leak(Box::new(family)), display.glass, ExecutionTimes::default());
    let first_column =
        |display: &Display| display.screen().rows().iter().map(|row| &row[..1]).collect::<String>();
    send(&mut display, &[0x38, 0x01]);
    write(&mut display, "a");
    send(&mut display, &[0x81, 0x01, 0xA0]);
    write(&mut display, "b");
    send(&mut display, &[0xC0]);
    write(&mut display, "c");
    assert_eq!(first_column(&display), "abc ");
    send(&mut display, &[0x80, 0x71]);
    write(&mut display, "0");
    assert_eq!(first_column(&display), "ac  ");
}
