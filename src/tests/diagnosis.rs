//! Causes are named, and healthy traffic that resembles them stays quiet.

use super::*;

const SCREEN: &str = "init; goto 1 1; text \"Battery 87%\"; goto 2 1; text \"Charging now\"";

fn only(outcome: &Outcome, rule: &str, words: &str) {
    assert!(
        outcome.rules() == [rule] && outcome.says(words),
        "wanted {rule} with {words:?}: {:#?}",
        outcome.findings
    );
}

#[test]
fn every_crossed_pair_of_data_lines_is_named() {
    for (bus, lines) in [("parallel4", 4..8), ("parallel8", 0..8)] {
        for (one, other) in lines.clone().flat_map(|one| (one + 1..lines.end).map(move |other| (one, other)))
        {
            let outcome = check(&format!("bus {bus}; fault swap d{one} d{other}; {SCREEN}"), "");
            only(
                &outcome,
                "swapped-lines",
                &format!("D{one} and D{other} are crossed; corrected, the screen reads \"Battery 87%\""),
            );
        }
    }
}

#[test]
fn reversed_and_crossed_control_lines_are_named() {
    only(
        &check(&format!("fault swap d4 d7; fault swap d5 d6; {SCREEN}"), ""),
        "swapped-lines",
        "reverse order",
    );
    for (one, other, words) in [("rs", "e", "RS and E"), ("rs", "rw", "RS and R/W"), ("rw", "e", "R/W and E")]
    {
        only(&check(&format!("fault swap {one} {other}; {SCREEN}"), ""), "swapped-lines", words);
    }
}

#[test]
fn every_stuck_line_is_named() {
    for (bus, lines) in [("parallel4", "rs e d4 d5 d6 d7"), ("parallel8", "rs e d0 d1 d2 d3 d4 d5 d6 d7")] {
        for (line, level) in lines.split(' ').flat_map(|line| [(line, "low"), (line, "high")]) {
            only(
                &check(&format!("bus {bus}; fault stuck {line} {level}; {SCREEN}"), ""),
                "stuck-line",
                &format!("{} stays {level}", line.to_uppercase()),
            );
        }
        only(&check(&format!("bus {bus}; fault stuck rw high; {SCREEN}"), ""), "stuck-line", "Battery 87%");
    }
}

#[test]
fn lines_that_healthy_traffic_leaves_alone_are_not_stuck() {
    for bus in ["parallel4", "parallel8"] {
        for script in [
            "init",
            "init; text \"HELLO WORLD\"",
            "init; text \"0123\"",
            "goto 1 1; text \"12.01\"; goto 1 1; text \"12.02\"",
            "text \"only some data here\"",
            &(0..32)
                .map(|cell| format!("command {}; data {}; ", 0x80 + cell / 16 * 0x40 + cell % 16, cell % 8))
                .collect::<String>(),
        ] {
            assert_eq!(check(&format!("bus {bus}; {script}"), "").rules(), [""; 0], "{bus}: {script}");
        }
    }
}

#[test]
fn text_from_the_upper_half_of_a_rom_is_no_fault() {
    let scripts = [
        ("bus parallel8", "ｺﾝﾆﾁﾊ ﾕｳｷ ﾃｽﾄ ﾃｱ"),
        ("bus parallel4", "5μs 4kΩ Zähler"),
        ("bus parallel8; rom ct", "Выбрыв жизнь Эх"),
        ("bus parallel4; rom a02", "Größe 21°C"),
    ];
    for (settings, text) in scripts {
        let rom = settings.split_once("rom ").map_or("a00", |(_, rom)| rom);
        assert_eq!(
            check(
                &format!("{settings}; init; text \"{text}\"; poll; goto 2 1; text \"{text}\""),
                &format!("rom={rom}")
            )
            .rules(),
            [""; 0],
            "{text}"
        );
    }
}

#[test]
fn host_encodings_get_the_roms_code() {
    only(&check("init; text \"M\\xC3\\xBCnchen\"", ""), "text-encoding", "send 0xF5");
    only(&check("init; text \"21\\xB0C\"", ""), "text-encoding", "send 0xDF");
    only(&check("init; text \"5 \\xE2\\x82\\xAC\"", ""), "text-encoding", "has no '€'");
    only(&check("init; text \"Ready\\r\\n\"", ""), "text-encoding", "println");
}

#[test]
fn a_font_test_ends_no_line() {
    assert_eq!(check("init; data 8 9 10 11 12 13", "").rules(), ["undefined-glyph"]);
}

#[test]
fn glyph_habits_are_not_text() {
    for rows in [
        "0xFF 0 0xFF 0 0xFF 0 0xFF 0",
        "0x15 0x2A 0x15 0x2A 0x15 0x2A 0x15 0x2A",
        "0x4E 0x51 0x51 0x5F 0x51 0x51 0x44 0x40",
    ] {
        assert_eq!(
            check(&format!("init; glyph 2 {rows}; goto 1 1; text \"②\""), "").rules(),
            [""; 0],
            "{rows}"
        );
    }
    assert_eq!(check("init; text \"③\"; glyph 3 1 2 3 4 5 6 7 8", "").rules(), [""; 0]);
    assert_eq!(check("goto 1 1; text \"defined earlier③\"", "").rules(), [""; 0]);
}

#[test]
fn hidden_text_names_the_size_that_fits() {
    only(
        &check("size 20x4; init; goto 3 1; text \"Sixteen letters.\"", "size=16x4"),
        "hidden-text",
        "fit a 20x4",
    );
    only(
        &check("size 16x1split; init; text \"Left hal\"; goto 1 9; text \"f, right\"", "size=16x1"),
        "hidden-text",
        "fit a 16x1split",
    );
    only(
        &check("size 20x4; init; text \"This line runs into the third\"", "size=20x4"),
        "hidden-text",
        "continues on row 3",
    );
    only(
        &check(
            "size 20x4; init; text \"a\"; goto 2 1; text \"b\"; goto 3 1; text \"c\"; goto 4 1; text \"d\"",
            "size=16x4",
        ),
        "hidden-text",
        "as on a 20x4",
    );
}

#[test]
fn scrolled_text_padding_and_whole_frames_are_not_hidden() {
    let frame = format!("text \"{}\"", "x".repeat(80));
    for (size, script) in [
        ("16x2", "text \"A message that is too long\"; command 0x18 0x18"),
        ("16x2", "text \"Padded              \""),
        ("20x4", &frame),
    ] {
        assert_eq!(
            check(&format!("size {size}; init; {script}"), &format!("size={size}")).rules(),
            [""; 0],
            "{script}"
        );
    }
}

#[test]
fn a_display_switched_off_on_purpose_is_no_fault() {
    assert_eq!(check("init; text \"Bye\"; command 0x08", "").rules(), [""; 0]);
    assert_eq!(check("bus pcf8574; init; text \"Bye\"; backlight off; command 0x08", "").rules(), [""; 0]);
}

#[test]
fn another_boards_pin_map_is_named() {
    only(
        &check(&format!("bus pcf8574; backpack mjkdz; {SCREEN}"), "backpack=ywrobot"),
        "swapped-lines",
        "pin map mjkdz",
    );
    only(&check(&format!("bus pcf8574; {SCREEN}"), "backpack=mjkdz"), "swapped-lines", "Battery 87%");
}

#[test]
fn expander_bytes_to_a_control_byte_controller_are_named() {
    only(
        &check(&format!("bus pcf8574; address 0x3F; {SCREEN}"), "module=wh2004a2"),
        "control-byte",
        "written for a PCF8574 backpack",
    );
}

#[test]
fn missed_strobes_are_blamed_on_the_sample_rate_on_eight_lines_too() {
    only(
        &check(&format!("bus parallel8; sample-rate 1MHz; set pulse-width 450ns; {SCREEN}"), ""),
        "undersampled",
        "10 MHz",
    );
}
