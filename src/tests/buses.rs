//! I2C, SPI and backpacks.

use super::*;
use crate::rules::Severity;
use crate::rules::Verdict;

#[test]
fn control_bytes_chain_and_run_past_other_devices() {
    let scan = "fault nack; i2c 0x3C; i2c 0x3D; fault nack; i2c 0x3E";
    let chain = "i2c 0x3D 0x80 0x80 0xC0 0x41 0x80 0xC0 0x40 0x42 0x43 no-stop; i2c 0x3D 0x40 0x44";
    let outcome = check(
        &format!(
            "bus i2c; address 0x3D; {scan}; init; set i2c-low 200ns; i2c 0x48 0x40 0x58; set i2c-low \
             default; {chain}"
        ),
        "",
    );
    assert_eq!((outcome.rules(), outcome.text().as_str()), (vec![], "A|BCD"));
}

#[test]
fn a_stretched_clock_is_no_fault() {
    let outcome = check("bus i2c; init; set i2c-low 700us; text \"Slow\"", "");
    assert_eq!((outcome.rules(), outcome.text().as_str()), (vec![], "Slow"));
}

#[test]
fn an_address_that_is_half_or_double_gets_a_hint() {
    for (address, hint) in [("0x1E", "half of 0x3C"), ("0x4E", "double 0x27"), ("0x13", "half of 0x27")] {
        let outcome =
            check(&format!("bus i2c; {}", format!("fault nack\ni2c {address} 0x00 0x38\n").repeat(5)), "");
        assert!(outcome.rules() == ["i2c-nack"] && outcome.says(hint), "{:?}", outcome.findings);
    }
}

#[test]
fn a_read_from_a_write_only_controller_is_unsupported() {
    assert_eq!(check("bus i2c; init; text \"Hello\"; i2c-read 0x3C", "").rules(), ["unsupported"]);
}

#[test]
fn a_broken_frame_costs_only_its_own_byte() {
    for bus in ["i2c", "spi4", "spi3"] {
        let outcome = check(
            &format!("bus {bus}; init; text \"Before\"; fault short-frame; text \"-\"; text \"After\""),
            "",
        );
        assert_eq!((outcome.rules(), outcome.text().as_str()), (vec!["short-frame"], "BeforeAfter"), "{bus}");
    }
}

#[test]
fn reads_work_on_every_bus_that_has_them() {
    for settings in [
        "bus parallel8",
        "bus parallel4",
        "bus i8080",
        "bus spi3",
        "bus pcf8574",
        "bus mcp23008; backpack widehk",
        "bus mcp23017",
        "bus mcp23s17",
    ] {
        let script = |answer| {
            format!("{settings}; init; text \"Read back\"; goto 1 1; poll; read; read {answer}; text \"A\"")
        };
        assert_eq!(
            (check(&script(""), "").rules(), check(&script(""), "").text().as_str()),
            (vec![], "ReAd back"),
            "{settings}"
        );
        assert_eq!(check(&script("0x21"), "").rules(), ["read-mismatch"], "{settings}");
    }
}

#[test]
fn every_known_backpack_is_recognised() {
    for (bus, board) in crate::chip::Backpack::known().unwrap() {
        let outcome = check(
            &format!("bus {bus}; backpack {board}; init; text \"Hello there\"; goto 2 1; text \"Backpack\""),
            "",
        );
        assert_eq!(
            (outcome.setup.wiring.bus, outcome.text().as_str()),
            (bus, "Hello there|Backpack"),
            "{board}"
        );
        assert_eq!(outcome.setup.wiring.display_pins(), &board.pins);
    }
}

#[test]
fn pins_that_change_with_e_in_one_write_are_one_warning() {
    let outcome = check("bus pcf8574; init; i2c 0x27 0x4D 0x49 0x8D 0x89; i2c 0x27 0x6D 0x69 0x9D 0x08", "");
    assert_eq!(
        (outcome.text().as_str(), outcome.findings.len(), outcome.findings[0].severity),
        ("Hi", 1, Severity::Warning)
    );
}

#[test]
fn i2c_is_judged_against_the_addressed_chip() {
    let script = |bus| format!("bus {bus}; set i2c-clock-rate 3us; init; pace 60us; text \"Hello\"");
    assert_eq!(check(&script("pcf8574"), "").row("i2c-clock-rate").verdict, Verdict::Fail);
    assert_eq!(check(&script("mcp23008"), "").rules(), [""; 0]);
}

#[test]
fn an_mcp23008_follows_its_register_pointer() {
    let streamed = "i2c 0x20 0x05 0x20; i2c 0x20 0x09 0xA2 0xA6 0xA2 0xC2 0xC6 0xC2";
    assert_eq!(check(&format!("bus mcp23008; init; {streamed}"), "").text(), "H");
    assert_eq!(
        check("bus mcp23008; init; text \"ok\"; i2c 0x20 0x06 0xFF 0xFF; text \"!\"", "").text(),
        "ok!"
    );
}

#[test]
fn a_capture_may_start_inside_a_glyph() {
    let outcome =
        check("bus mcp23008; data 17 17 14 27 0; goto 1 2; text \"MCP 8\"; goto 2 1; text \"On\"", "");
    assert_eq!((outcome.rules(), outcome.text().replace('░', "").as_str()), (vec![], "MCP 8|On"));
}

#[test]
fn a_40x4_has_two_controllers() {
    let outcome =
        check("size 40x4; init; text \"top\"; goto 3 1; poll; text \"third\"; goto 2 1; text \"second\"", "");
    assert_eq!((outcome.rules(), outcome.text().as_str()), (vec![], "top|second|third"));
}

#[test]
fn graphic_data_on_spi_is_not_taken_for_a_shift_register() {
    let columns: String = (0..60).map(|n| format!("data {}\n", n * 37 % 256)).collect();
    assert_eq!(check(&format!("bus spi3; {columns}"), "controller=ws0010").setup.wiring.bus.name(), "spi3");
}

#[test]
fn three_line_glass_and_icons() {
    let outcome = check(
        "bus spi4; controller st7036; size 16x3; init; text \"one\"; goto 2 1; text \"two\"; command 0x39 \
         0x40; data 0x10; goto 3 1; text \"three\"",
        "",
    );
    assert_eq!((outcome.rules(), outcome.text().as_str()), (vec![], "one|two|three"));
}

#[test]
fn the_ws0010_font_table_selects_the_rom() {
    let script = "bus spi3; init; command 0x3A; data 0xA8 0xB8";
    assert_eq!((check(script, "").text().as_str(), check(script, "rom=a00").text().as_str()), ("Пи", "ｨｸ"));
}

#[test]
fn strobes_on_the_8080_bus_count_only_while_the_chip_is_selected() {
    let mut waveform = synth("bus i8080; init; text \"Hello\"; wait 5ms; text \"other\"");
    let (select, deselected) = (1 << waveform.names.len(), waveform.end - crate::units::Span::from_ms(4));
    waveform.names.push("CS".to_owned());
    waveform.samples.iter_mut().filter(|sample| sample.time > deselected).for_each(|it| it.high |= select);
    assert_eq!(read(vcd(&waveform), "").unwrap().text(), "Hello");

    waveform.samples.iter_mut().for_each(|sample| sample.high |= select);
    assert_eq!(read(vcd(&waveform), "").unwrap().text(), "Helloother");
}

#[test]
fn the_st7032_and_st7036_have_their_own_rom() {
    for controller in ["st7032", "st7036"] {
        let outcome = check(&format!("bus i2c; controller {controller}; init; text \"Caf\\x82 \\xF2\""), "");
        assert_eq!(outcome.text(), "Café °");
    }
}
