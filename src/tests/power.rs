//! What one supply cycle has set does not count in the next.

use super::*;

const GOOD: &str = "power-on; init; glyph 1 4 14 31 4 4 4 4 0; goto 1 1; text \"Level ①\"";
const DARK: &str =
    "power-on; nibble 3; wait 5ms; nibble 3; wait 1ms; nibble 3 2; command 0x28 0x01 0x06; text \"Dark\"";

#[test]
fn a_start_that_stays_dark_is_found_before_or_after_a_good_one() {
    assert_eq!(check(&format!("{GOOD}; {GOOD}"), "").rules(), [""; 0]);
    for script in [format!("{GOOD}; {DARK}"), format!("{DARK}; {GOOD}")] {
        assert_eq!(check(&script, "").rules(), ["display-off"], "{script}");
    }
}

#[test]
fn a_glyph_is_lost_with_the_supply_but_not_with_an_initialisation() {
    assert_eq!(check(&format!("{GOOD}; init; text \"①\""), "").rules(), [""; 0]);
    assert_eq!(check(&format!("{GOOD}; power-on; init; text \"①\""), "").rules(), ["undefined-glyph"]);
    assert_eq!(check(&format!("power-on; init; text \"Level ①\"; {GOOD}"), "").rules(), ["undefined-glyph"]);
}

#[test]
fn a_backlight_has_to_be_switched_on_after_each_power_on() {
    let script = "bus pcf8574; power-on; init; text \"Lit\"; backlight off; power-on; init; text \"Unlit\"";
    assert_eq!(check(script, "").rules(), ["backlight-off"]);
}
