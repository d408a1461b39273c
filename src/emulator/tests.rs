//! The datasheets' own worked examples.

use super::*;
use crate::chip::InstructionTable;

fn display(dialect: Dialect, size: &str) -> Display {
    Display::new(dialect, size.parse().unwrap(), Rom::A00, true)
}

fn send(display: &mut Display, bytes: &[u8]) {
    for &byte in bytes {
        let unit = &mut display.units[0];
        unit.apply(Action::Instruction(Instruction::decode(byte, unit.dialect, unit.table)));
    }
}

fn write(display: &mut Display, bytes: impl AsRef<[u8]>) {
    bytes.as_ref().iter().for_each(|&byte| display.units[0].apply(Action::Write(Some(byte))));
}

/// Each cell holds its own address, so the screen reads as the datasheet's address map.
fn address_map(dialect: Dialect, size: &str, instructions: &[u8]) -> Vec<Vec<u8>> {
    let mut display = display(dialect, size);
    display.units[0].ddram = std::array::from_fn(|address| Some(address as u8));
    send(&mut display, instructions);
    display.screen().codes().into_iter().map(|row| row.into_iter().flatten().collect()).collect()
}

fn first_addresses(dialect: Dialect, size: &str, instructions: &[u8]) -> Vec<u8> {
    address_map(dialect, size, instructions).iter().map(|row| row[0]).collect()
}

#[test]
fn one_line_shift_table() {
    assert_eq!(address_map(Dialect::Hd44780, "8x1", &[0x30]), [[0, 1, 2, 3, 4, 5, 6, 7]]);
    assert_eq!(address_map(Dialect::Hd44780, "8x1", &[0x30, 0x18]), [[1, 2, 3, 4, 5, 6, 7, 8]]);
    assert_eq!(address_map(Dialect::Hd44780, "8x1", &[0x30, 0x1C]), [[0x4F, 0, 1, 2, 3, 4, 5, 6]]);
}

#[test]
fn two_line_shift_table() {
    assert_eq!(first_addresses(Dialect::Hd44780, "16x2", &[0x38, 0x18]), [0x01, 0x41]);
    assert_eq!(first_addresses(Dialect::Hd44780, "16x2", &[0x38, 0x1C]), [0x27, 0x67]);
    assert_eq!(first_addresses(Dialect::Hd44780, "16x2", &[0x38, 0x1C, 0x02]), [0x00, 0x40]);
}

#[test]
fn ws0010_lines_have_64_cells() {
    assert_eq!(first_addresses(Dialect::Ws0010, "20x2", &[0x38, 0x1C]), [0x3F, 0x7F]);
    assert_eq!(first_addresses(Dialect::Ws0010, "20x1", &[0x30, 0x1C]), [0x7F]);
}

#[test]
fn address_maps_of_each_glass() {
    assert_eq!(first_addresses(Dialect::Hd44780, "20x4", &[0x38]), [0x00, 0x40, 0x14, 0x54]);
    assert_eq!(first_addresses(Dialect::Hd44780, "16x4", &[0x38]), [0x00, 0x40, 0x10, 0x50]);
    assert_eq!(first_addresses(Dialect::St7036, "16x3", &[0x38]), [0x00, 0x10, 0x20]);
    assert_eq!(address_map(Dialect::Hd44780, "16x1split", &[0x38])[0][7..9], [0x07, 0x40]);
}

#[test]
fn every_position_maps_back_to_itself() {
    for size in ["8x1", "16x1split", "16x2", "16x3", "16x4", "20x4", "40x2", "40x4"] {
        let glass: Glass = size.parse().unwrap();
        assert!(
            glass.positions().all(|position| glass.position(glass.tap(position)) == Some(position)),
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
        let mut display = display(Dialect::Hd44780, "16x2");
        send(&mut display, &[setup[0], setup[1], 0x80 | from]);
        write(&mut display, "x");
        assert_eq!(display.units[0].address_counter, Pointer::Ddram(to), "from {from:#x}");
    }
}

/// The HD44780U's "8-bit operation, 8-digit x 1-line" example.
#[test]
fn entry_mode_example() {
    let mut display = display(Dialect::Hd44780, "8x1");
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
    let mut display = display(Dialect::Hd44780, "8x1");
    send(&mut display, &[0x30, 0x05, 0x01]);
    write(&mut display, "ab");
    assert_eq!((display.units[0].address_counter, display.units[0].shift), (Pointer::Ddram(2), 2));
}

#[test]
fn glyph_codes_in_both_fonts() {
    let mut display = display(Dialect::Hd44780, "8x1");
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
    let mut display = display(Dialect::Hd44780, "8x2");
    write(&mut display, "lost");
    send(&mut display, &[0xC1]);
    write(&mut display, "ok");
    assert_eq!(display.screen().rows(), ["░░░░░░░░", "░ok░░░░░"]);
    assert_eq!(display.screen().display_on(), None);
}

#[test]
fn graphic_columns_have_bit_0_on_top() {
    let mut display = display(Dialect::Ws0010, "20x2");
    send(&mut display, &[0x1F, 0x01, 0x80 + 99, 0x40]);
    write(&mut display, [0x01, 0x80]);
    let pixels = display.screen().pixels().unwrap();
    assert!(pixels[0].ends_with(".#") && pixels[15].starts_with("#."));
}

#[test]
fn extended_instructions_leave_cgram_and_the_cursor_alone() {
    let mut display = display(Dialect::St7032, "8x2");
    send(&mut display, &[0x01, 0x39, 0x14, 0x70, 0x56, 0x6C]);
    assert_eq!(
        (display.units[0].table, display.units[0].address_counter),
        (InstructionTable::Extended, Pointer::Ddram(0))
    );
}
