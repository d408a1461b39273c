//! Kinds of fault that people report: the cause comes first, with words that point to the fix.

use super::*;

const RESET: &str = "nibble 3; wait 5ms; nibble 3; wait 1ms; nibble 3";
const REST: &str = "command 0x0C 0x01 0x06; text \"Flow 12 l/min\"";
const PAGE: &str = "goto 1 1; text \"Boiler 64 rising\"; goto 2 1; text \"Valve two is shut\"";

fn assert_first(outcome: &Outcome, rule: &str, words: &str) {
    let first = outcome.findings.first();
    let says = |first: &Finding| format!("{} {}", first.message, first.help).contains(words);
    assert!(
        first.is_some_and(|first| first.rule.name == rule && says(first)),
        "{words}: {:#?}",
        outcome.findings
    );
}

#[test]
fn a_margin_comes_after_the_fault_and_only_once() {
    let outcome = check("init; clear; wait 2ms; pace 45us; goto 1 1; text \"Ready\\r\\n\"", "");
    assert_eq!(outcome.rules(), ["text-encoding", "busy-margin"]);
    assert!(outcome.findings[1].help.contains("other waits need 52.58 us"));
}

#[test]
fn a_fast_i2c_clock_is_one_finding() {
    let fast = "set i2c-clock-rate 2.5us; set i2c-low 1.3us; set i2c-high 1.2us; set i2c-start-hold 700ns";
    assert_eq!(
        check(&format!("bus pcf8574; init; {fast}; pace 100us; text \"Hi\""), "").rules(),
        ["i2c-clock-rate"]
    );
}

#[test]
fn a_lost_write_says_what_it_changes() {
    let effect = |rest| {
        check(&format!("init; clear; wait 1.49ms; text \"Temp\"; {rest}"), "").findings[0].effect.clone()
    };
    assert_eq!(effect("").unwrap(), "it changes row 1 in columns 1 to 4 of the final screen");
    assert_eq!(effect("clear; text \"Fan\"").unwrap(), "none on the final screen");
}

#[test]
fn a_second_kind_of_lost_write_is_not_called_harmless() {
    let script = "init; clear; wait 1.49ms; text \"Temp\"; goto 2 1; wait 1ms; pace 20us; text \"Fan 1200\"";
    let effects: Vec<_> = check(script, "").findings.into_iter().filter_map(|it| it.effect).collect();
    let both = "together with another fault, it changes row 1 in columns 1 to 4, row 2 in columns 2 to 8 of \
                the final screen";
    assert_eq!(effects, [both, both]);
}

#[test]
fn a_lost_write_that_shows_only_later_is_not_called_harmless() {
    let over_itself = "text \"Fan\"; home; wait 1.45ms; text \"F\"; wait 2ms; text \"an\"";
    let outcome = check(&format!("init; clear; {over_itself}; goto 2 1; wait 20us; text \"Temp\""), "");
    assert_first(&outcome, "busy-write", "Return home");
    assert!(outcome.findings[0].effect.as_ref().unwrap().contains("it changes row 1"));
}

#[test]
fn text_with_no_clear_and_no_address_starts_at_zero() {
    let outcome = check("bus parallel8; wait 50ms; command 0x38 0x0E 0x06; text \"Hello\"", "");
    assert!(outcome.screen.rows()[0] == "Hello           " && outcome.remarks[0].contains("address 0"));
}

#[test]
fn crossed_low_lines_are_found_by_their_words() {
    let outcome =
        check("bus parallel8; fault swap d1 d2; command 0x38 0x0E 0x06; text \"Water is warm\"", "");
    assert_first(&outcome, "swapped-lines", "D1 and D2");
}

#[test]
fn a_word_that_moves_to_the_other_row_is_no_stuck_line() {
    let first = "text \"Up\"; goto 1 6; text \"Ready\"";
    let second = "text \"Up\"; goto 2 6; text \"Ready\"; goto 2 15; text \"ok\"";
    let outcome = check(&format!("bus parallel8; init; {first}; clear; {second}"), "");
    assert_eq!((outcome.rules(), outcome.doubt), (vec![], None));
}

#[test]
fn a_line_that_sticks_part_way_is_named() {
    for (line, is_high) in ["D4", "D5", "D6", "D7"].into_iter().flat_map(|line| [(line, false), (line, true)])
    {
        let mut waveform = synth(&format!("init; {PAGE}; wait 1s; pace 3ms; {PAGE}; {PAGE}"));
        let mask = waveform.mask(line);
        let later = waveform.samples.iter_mut().filter(|sample| sample.time.ps() > 500_000_000_000);
        later.for_each(|sample| sample.set(mask, Level::of(is_high)));
        assert_first(&read(vcd(&waveform), "").unwrap(), "stuck-line", &format!("{line} stays"));
    }
}

#[test]
fn pins_that_stay_inputs_are_named() {
    let outcome = check("bus parallel8; init; poll; command 0xFF; poll; command 0xFF; data 0xFF 0xFF", "");
    assert_first(&outcome, "stuck-line", "back to outputs");
    assert_eq!(outcome.findings.len(), 1);
}

#[test]
fn a_stuck_line_is_found_without_names() {
    for (line, words) in [("rs low", "RS stays low"), ("d4 low", "D4 stays low")] {
        let outcome = read(unnamed(&format!("fault stuck {line}; init; {PAGE}")), "").unwrap();
        assert_first(&outcome, "stuck-line", words);
    }
}

#[test]
fn a_search_says_that_it_cannot_see_crossed_wires() {
    let outcome = read(unnamed(&format!("init; {PAGE}")), "").unwrap();
    assert!(outcome.remarks.iter().any(|remark| remark.contains("crossed wires")));
}

#[test]
fn the_missing_step_of_an_initialisation_is_named() {
    let bytes = "command 0x30; wait 5ms; command 0x30 0x30 0x20 0x28";
    for (start, rule, words) in [
        (format!("{RESET} 2"), "init-missing", "no full Function Set"),
        (
            format!("{RESET}; wait 2us; nibble 2; command 0x28"),
            "busy-write",
            "the switch to 4-bit mode is lost",
        ),
        (format!("{RESET}; fault half-read; command 0x28"), "init-missing", "R/W high"),
        (bytes.to_owned(), "init-missing", "as single nibbles"),
    ] {
        let outcome = check(&format!("wait 50ms; {start}; {REST}"), "");
        let finding = outcome.findings.iter().find(|finding| finding.rule.name == rule);
        assert!(finding.is_some() && outcome.says(words), "{start}: {:#?}", outcome.findings);
    }
}

#[test]
fn an_8_bit_driver_on_four_wires_is_named() {
    let mut waveform =
        synth(&format!("bus parallel8; init; {PAGE}; goto 1 2; text \"abc\"; goto 2 2; text \"xyz\""));
    waveform
        .names
        .iter_mut()
        .filter(|name| ["D0", "D1", "D2", "D3"].contains(&name.as_str()))
        .for_each(|name| name.insert(0, 'x'));
    let low_lines = ["xD0", "xD1", "xD2", "xD3"].iter().fold(0, |mask, name| mask | waveform.mask(name));
    waveform.samples.iter_mut().for_each(|sample| sample.high &= !low_lines);
    assert_first(&read(vcd(&waveform), "").unwrap(), "nibble-desync", "8-bit");
}

#[test]
fn lower_rows_overflow_into_upper_ones() {
    for (row, words) in [(3, "continues on row 2"), (4, "continues on row 1")] {
        let script = format!("size 20x4; init; goto {row} 10; text \"Pressure nominal\"");
        assert_first(&check(&script, "size=20x4"), "hidden-text", words);
    }
}

#[test]
fn a_driver_that_sends_changes_may_cross_the_seam() {
    let changes: String =
        (2..14).map(|column| format!("goto 2 {column}; text \"{}\"; ", column % 10)).collect();
    let script = format!("size 20x4; init; {changes}goto 1 17; text \"4.8 SD 4\"");
    assert_eq!(check(&script, "size=20x4").rules(), [""; 0]);
    let full_rows = "size 20x4; init; goto 4 1; text \"A row of just twenty\"; goto 1 1; text \"and more\"";
    assert_eq!(check(full_rows, "size=20x4").rules(), [""; 0]);
}

#[test]
fn only_a_cursor_change_that_switches_off_is_a_mistake() {
    assert_first(&check("init; text \"PIN\"; command 0x0A; text \"12\"", ""), "display-off", "send 0x0E");
    for sleep in ["command 0x08", "command 0x0E 0x0A"] {
        assert_eq!(check(&format!("init; text \"PIN\"; {sleep}; text \"12\"; wait 1s"), "").rules(), [""; 0]);
    }
}

#[test]
fn glyphs_in_the_wrong_place_are_named() {
    let rows = "data 0 10 31 31 14 4 0 0";
    let outcome = check(&format!("init; command 0x40; {rows}; command 0x42; {rows}; goto 1 1; data 0 2"), "");
    assert_first(&outcome, "glyph-address", "send 0x50");
    assert_eq!(outcome.findings.len(), 1);
    let icons = format!("bus i2c; controller st7032; init; command 0x39 0x40; {rows}; goto 1 1; data 0");
    assert_first(&check(&icons, ""), "undefined-glyph", "IS=1");
    assert_eq!(
        check(&format!("init; command 0x40; {rows}; command 0x43; data 4 4; goto 1 1; data 0"), "").rules(),
        [""; 0]
    );
}

#[test]
fn stale_text_needs_whole_fields() {
    let rules = |fields: &[(u8, &str)]| {
        let field = |(column, text): &(u8, &str)| format!("goto 1 {column}; text \"{text}\"; wait 200ms; ");
        check(&format!("init; {}", fields.iter().map(field).collect::<String>()), "").rules()
    };
    assert_eq!(rules(&[(1, "104"), (1, "63"), (1, "20")]), ["stale-text"]);
    assert_eq!(rules(&[(1, "Fan 100%"), (1, "Fan 95%")]), ["stale-text"]);
    assert_eq!(rules(&[(1, "Fan 100"), (1, "Fan 95 ")]), [""; 0]);
    assert_eq!(rules(&[(1, "104"), (1, "63"), (2, "45"), (1, "20")]), [""; 0]);
    assert_eq!(rules(&[(1, "100"), (1, "2"), (1, "3"), (1, "4")]), [""; 0]);
}

#[test]
fn faults_of_i2c_are_named() {
    let unshifted = format!("bus pcf8574; {}", "fault nack\ni2c 0x13 0x08\n".repeat(4));
    assert_first(&check(&unshifted, ""), "i2c-nack", "0x4E");
    assert_first(
        &check("bus pcf8574; init; text \"Hi\"; fault nack; text \"!\"", ""),
        "i2c-nack",
        "A0, A1 and A2",
    );
    let utf8 = "bus i2c; init; i2c 0x3C 0x80 0xC3 0x80; text \"Humidity\"";
    assert_first(&check(utf8, ""), "control-byte", "0xC0 is sent as UTF-8");
    let shared = "bus pcf8574; init; i2c 0x27 0x00 0xFF; i2c 0x27 0x09 0x00; goto 1 1; text \"Power 230 W\"";
    assert_first(&check(shared, ""), "control-byte", "MCP23008");
}
