//! The size follows from where the text goes and what it does there.

use super::*;

/// The size, and the other one that a remark offers.
fn sizes(script: &str) -> (String, Option<String>) {
    let outcome = check(&format!("init; {script}"), "");
    let other = outcome.remarks.iter().find_map(|remark| Some(remark.split_once("--size ")?.1.to_owned()));
    (outcome.setup.glass.to_string(), other)
}

/// As drivers do that set the address again after each character.
fn cell_by_cell(fields: &[(u8, &str)]) -> String {
    let cells = fields.iter().flat_map(|&(start, text)| (0x80 + start..).zip(text.bytes()));
    cells.map(|(address, code)| format!("command {address}; data {code}; ")).collect::<String>() + "home"
}

#[test]
fn a_20x4_in_address_order_is_a_20x4() {
    let lines = "command 0x80; text \"Boiler         61.5CPump              on\"; \
                 command 0xC0; text \"Tank            48.0Valve         closed\"";
    assert_eq!(sizes(lines), ("20x4".to_owned(), Some("40x2".to_owned())));
}

#[test]
fn words_that_cross_the_seam_make_a_40x2() {
    let lines = "command 0x80; text \"Now playing: Moonlight Sonata, part one \"; \
                 command 0xC0; text \"Next: evening news and the weather      \"";
    assert_eq!(sizes(lines), ("40x2".to_owned(), Some("20x4".to_owned())));
}

#[test]
fn rows_that_are_addressed_leave_no_doubt() {
    assert_eq!(
        sizes("command 0x94; text \"Pump on\"; command 0xD4; text \"Valve\""),
        ("20x4".to_owned(), None)
    );
}

#[test]
fn an_address_for_every_character_does_not_start_a_row() {
    let two_rows = [(0x00, "Gain"), (0x0F, "<426>"), (0x40, "Limit"), (0x4F, "<376>")];
    assert_eq!(sizes(&cell_by_cell(&two_rows)).0, "20x2");
    let four_rows = [(0x00, "Gain"), (0x40, "Limit"), (0x10, "Offset 12"), (0x50, "Ramp 300")];
    assert_eq!(sizes(&cell_by_cell(&four_rows)).0, "16x4");
}
