//! The ST7920's text in words, and its graphics.

use super::four_lines::{ROWS, SHOWN};
use super::*;
use crate::report::picture::bitmap;

const GRAPHICS_ON: &str = "command 0x34 0x36";

fn serial(statements: &str, words: &str) -> Outcome {
    check(&format!("controller st7920; bus spi3; init; {statements}"), words)
}

/// The columns and rows of the lit dots.
fn lit(outcome: &Outcome) -> Vec<(usize, usize)> {
    let pixels = outcome.screen.pixels().unwrap();
    pixels.iter().enumerate().flat_map(|(y, row)| row.match_indices('#').map(move |(x, _)| (x, y))).collect()
}

#[test]
fn its_rows_are_recognised_on_every_bus() {
    for bus in ["spi3", "parallel8", "parallel4"] {
        let outcome = check(&format!("controller st7920; bus {bus}; init; {ROWS}"), "");
        assert_eq!(outcome.text(), SHOWN, "{bus}");
        assert_eq!((outcome.setup.chip.profile.name.as_str(), outcome.rules()), ("st7920", vec![]));
    }
}

#[test]
fn chinese_is_unicode_in_either_encoding() {
    let simplified = serial(r#"text "\xCE\xC2\xB6\xC8 21""#, "");
    assert!(
        simplified.text() == "温度 21"
            && simplified.rules().is_empty()
            && simplified.remarks_on("--rom big5")
    );
    assert_eq!(serial(r#"text "\xB7\xC5\xAB\xD7 21""#, "rom=big5").text(), "溫度 21");
    assert_eq!(serial(r#"text "模式 2""#, "").text(), "模式 2");
}

#[test]
fn utf_8_is_named_with_the_right_code() {
    let outcome = serial(r#"text "\xE6\xB8\xA9\xE5\xBA\xA6 21""#, "");
    assert_eq!(outcome.rules(), ["text-encoding"]);
    assert!(outcome.findings[0].help.contains("0xCE 0xC2"));
}

#[test]
fn the_lower_half_of_the_glass_is_the_right_half_of_a_row() {
    let outcome = serial(&format!("{GRAPHICS_ON} 0x83 0x87; data 0x00 0x01 0x80 0x00"), "");
    assert_eq!(lit(&outcome), [(127, 3), (0, 35)]);
}

#[test]
fn scrolling_brings_in_the_hidden_rows() {
    let outcome = serial(&format!("{GRAPHICS_ON} 0xA1 0x80; data 0x80 0x00; command 0x03 0x60"), "");
    assert_eq!(lit(&outcome), [(0, 1)]);
}

#[test]
fn text_turns_over_the_dots_under_it() {
    let glyph = format!("glyph 1{}", " 0xFF".repeat(32));
    let outcome =
        serial(&format!("{glyph}; goto 1 1; data 0 2; {GRAPHICS_ON} 0x80 0x80; data 0xF0 0x00"), "");
    let screen = &outcome.screen;
    assert_eq!(outcome.text(), "①");
    assert_eq!(bitmap(screen, screen.words.as_ref().unwrap())[0][..3], [Some(0x0F), Some(0xFF), Some(0)]);
}

#[test]
fn drawing_is_recognised_in_a_capture_that_starts_late() {
    let rows: Vec<String> = (1..9).map(|y| format!("command {} 0x80; data 0x80 0", 0x80 + y)).collect();
    for bus in ["spi3", "parallel8"] {
        let outcome = check(&format!("controller st7920; bus {bus}; {}", rows.join("; ")), "");
        assert_eq!(lit(&outcome), (1..9).map(|y| (0, y)).collect::<Vec<_>>(), "{bus}");
        assert!(outcome.screen.pixels().unwrap()[0].starts_with('?'));
    }
}

#[test]
fn fast_writes_are_measured_and_are_no_error() {
    let outcome =
        check(r#"controller st7920; bus parallel8; init; pace 20us; text "Tank level""#, "controller=st7920");
    assert!(outcome.rules() == ["fast-write"] && !outcome.has_errors() && outcome.says("72 us"));
    assert_eq!(serial(r#"clear; wait 100us; text "Tank level""#, "").rules(), ["busy-write"]);
}

#[test]
fn its_usual_mistakes_are_named() {
    let mistakes = [
        (r#"text "Tank"; command 0xC0; text "Pump""#, "invalid-address", "HD44780"),
        ("command 0x34 0x36 0x85; data 0xFF 0xFF", "instruction-table", "two instructions"),
        ("command 0x34 0x36 0x01 0x80 0x80; data 1 1", "instruction-table", "Standby"),
        ("command 0x34 0x80 0x80; data 1 1; wait 100ms", "instruction-table", "never switched on"),
    ];
    for (statements, rule, words) in mistakes {
        let outcome = serial(statements, "");
        assert!(outcome.rules() == [rule] && outcome.says(words), "{statements}: {:?}", outcome.findings);
    }
}

#[test]
fn unnamed_parallel_lines_give_the_right_picture_or_none() {
    let rows: Vec<String> =
        (0..32).map(|y| format!("command {} 0x80; data {} 0x5A", 0x80 + y, 3 * y + 1)).collect();
    let script = format!("controller st7920; bus parallel8; init; {GRAPHICS_ON}; {}", rows.join("; "));
    let (meant, numbers) = (check(&script, "").screen, std::cell::Cell::new(0));
    let in_order = renamed(&script, |_| format!("Channel {}", numbers.replace(numbers.get() + 1)));
    assert_eq!(read(csv(&in_order), "").unwrap().screen.pixels(), meant.pixels());
    for words in ["", "controller=st7920"] {
        assert!(
            read(unnamed(&script), words).map_or(true, |outcome| outcome.screen.pixels() == meant.pixels())
        );
    }
}

#[test]
fn an_hd44780_whose_driver_skips_cells_is_not_taken_for_one() {
    let fields: Vec<String> =
        (0..7).map(|at| format!("command {} {}; text \"{at}%\"", 0x80 + 2 * at, 0x81 + 2 * at)).collect();
    let outcome = check(&format!("bus parallel8; init; {}", fields.join("; ")), "");
    assert_eq!(
        (outcome.setup.chip.profile.name.as_str(), outcome.text().as_str()),
        ("hd44780", " 0%1%2%3%4%5%6%")
    );
}

#[test]
fn one_long_row_of_an_hd44780_is_not_taken_for_two_of_its_rows() {
    let script = |size, text| {
        format!(r#"bus parallel8; size {size}; init; text "Tank level"; goto 1 17; text "{text}""#)
    };
    assert_eq!(check(&script("20x1", "87%"), "").text(), "Tank level      87%");
    assert_eq!(check(&script("24x1", "87 litre"), "size=24x1").text(), "Tank level      87 litre");
}
