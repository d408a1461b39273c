//! Each controller's cursor blinks in its own way.

use super::*;
use crate::report::picture::{Dots, Look, gif};

fn blinking(controller: &str) -> crate::Screen {
    let script = format!("controller {controller}; init; text \"A\"; goto 1 1; command 0x0D");
    check(&script, &format!("controller={controller}")).screen
}

#[test]
fn an_lcd_hides_the_character_behind_a_block_and_a_ws0010_blanks_it() {
    let top_row = |controller| Dots::of(&blinking(controller)).cells[0][0];
    assert_eq!((top_row("hd44780"), top_row("ws0010")), (Some(0x1F), Some(0)));
}

#[test]
fn an_rw1063_blinks_about_twice_as_fast() {
    let centiseconds = |controller| {
        let mut bytes = Vec::new();
        gif(&[(Time::ZERO, vec![blinking(controller)])], Look::Lcd, &mut bytes).unwrap();
        gif::Decoder::new(&bytes[..]).unwrap().read_next_frame().unwrap().unwrap().delay
    };
    assert_eq!((centiseconds("hd44780"), centiseconds("rw1063")), (42, 18));
}
