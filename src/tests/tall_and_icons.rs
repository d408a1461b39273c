//! Double height and icons.

use super::*;
use crate::report::picture::Dots;

#[test]
fn a_tall_letter_fills_two_rows() {
    let outcome = check(r#"controller st7032; bus i2c; init; command 0x34; text "L is tall""#, "");
    let cells = Dots::of(&outcome.screen).cells;
    assert_eq!((outcome.screen.tall_rows(), outcome.rules()), (vec![0], vec![]));
    assert_eq!(cells[0][..8], [Some(0x10); 8]);
    assert_eq!(cells[16][..8], [0x10, 0x10, 0x10, 0x10, 0x1F, 0x1F, 0, 0].map(Some));
}

#[test]
fn the_lines_after_a_tall_one_move_down() {
    let rows = r#"command 0x80; text "one"; command 0xA0; text "two"; command 0xC0; text "three""#;
    let shown = |place: u8| {
        let script = format!("controller ssd1803a; bus i2c; init; command 0x3A {place} 0x3C; {rows}");
        let outcome = check(&script, "");
        (outcome.text(), outcome.screen.tall_rows())
    };
    assert_eq!(shown(0x13), ("one|two|three".to_owned(), vec![2]));
    assert_eq!(shown(0x17), ("one|two||three".to_owned(), vec![1]));
    assert_eq!(shown(0x1B), ("one||two".to_owned(), vec![0, 2]));
    assert_eq!(shown(0x1F), ("one||two|three".to_owned(), vec![0]));
}

#[test]
fn icons_show_only_while_they_are_switched_on() {
    let with_power = |power: u8| {
        let script =
            format!(r#"controller st7032; bus i2c; init; text "Mail"; command 0x39 {power} 0x42; data 0x10"#);
        check(&script, "").screen
    };
    assert_eq!(with_power(0x56).icons(), None);
    assert_eq!(with_power(0x5E).icons().unwrap()[..4], [0, 0, 0x10, 0]);
    assert_eq!(Dots::of(&with_power(0x5E)).cells[32 + 2][3], Some(0x10));
}
