//! The controllers with an RE table: US2066, SSD1803A and KS0073.

use super::*;

pub const ROWS: &str = concat!(
    r#"text "Tank level 87"; goto 2 1; text "Pump running"; "#,
    r#"goto 3 3; text "Valve open"; goto 4 1; text "No alarm""#
);
pub const SHOWN: &str = "Tank level 87|Pump running|  Valve open|No alarm";

fn oled(statements: &str) -> Outcome {
    check(&format!("controller us2066; size 20x4; bus i2c; init; {statements}"), "")
}

#[test]
fn each_is_recognised_on_each_of_its_buses() {
    let buses: [(&str, &[&str]); 3] = [
        ("us2066", &["i2c", "spi3", "parallel8", "parallel4", "i8080"]),
        ("ssd1803a", &["i2c", "spi3", "parallel8", "parallel4"]),
        ("ks0073", &["spi3", "parallel8", "parallel4", "pcf8574"]),
    ];
    for (controller, bus) in buses.iter().flat_map(|(name, buses)| buses.iter().map(move |bus| (*name, bus)))
    {
        let script = format!("controller {controller}; size 20x4; bus {bus}; init; {ROWS}");
        let given = check(&script, &format!("controller={controller}"));
        // Its settings can hide the order of eight shuffled lines. A refusal is then right, and a guess is not.
        let shuffled = read(unnamed(&script), "").ok();
        assert!(shuffled.is_some() || (controller == "us2066" && bus.contains('8')), "{script}");
        for outcome in [given, check(&script, "")].into_iter().chain(shuffled) {
            let seen = (outcome.setup.chip.profile.name.as_str(), outcome.text(), outcome.rules());
            assert_eq!(seen, (controller, SHOWN.to_owned(), vec![]), "{script}");
        }
    }
}

#[test]
fn arguments_are_neither_text_nor_addresses() {
    let contrast = "command 0x2A 0x79 0x81 0xC0 0x78 0x28";
    let outcome = oled(&format!(
        r#"text "Tank "; {contrast}; command 0x2A 0x71; data 0x5C; command 0x28; text "full""#
    ));
    assert_eq!((outcome.text().as_str(), outcome.rules()), ("Tank full", vec![]));
}

#[test]
fn the_host_chooses_the_rom() {
    let shown =
        |rom: u8| oled(&format!("command 0x2A 0x72; data {rom}; command 0x28; data 0x41 0x5B 0x81")).text();
    assert_eq!([0, 4, 8].map(shown), ["AÄ¹", "A[Б", "A[ü"]);
}

#[test]
fn text_runs_on_into_the_next_row() {
    assert_eq!(oled(r#"goto 1 18; text "one two""#).text(), format!("{:17}one| two", ""));
}

#[test]
fn a_two_row_oled_may_stay_in_four_line_mode() {
    let outcome = oled(r#"text "Tank"; command 0xA0; text "Pump""#);
    assert_eq!((outcome.text().as_str(), outcome.setup.glass.to_string().as_str()), ("Tank|Pump", "16x2"));
}

#[test]
fn a_capture_that_starts_late_shows_its_four_lines() {
    let outcome = check(
        &format!("controller us2066; size 20x4; bus i2c; command 0x80; text \"Tank level 87\"; {LATER_ROWS}"),
        "",
    );
    assert_eq!(
        outcome.screen.rows().iter().map(|row| &row[..4]).collect::<Vec<_>>(),
        ["Tank", "Pump", "Valv", "Idle"]
    );
}

const LATER_ROWS: &str =
    r#"command 0xA0; text "Pump running"; command 0xC0; text "Valve open"; command 0xE0; text "Idle time""#;

#[test]
fn a_table_that_is_left_selected_is_named() {
    for (mistake, bit) in [("0x2A 0x79 0x81 0x40 0x78", "RE=1"), ("0x2A 0x79 0x81 0x40", "SD=1")] {
        let outcome = oled(&format!(r#"text "Tank"; command {mistake} 0xC0; text "Pump""#));
        assert_eq!((outcome.text().as_str(), outcome.rules()), ("TankPump", vec!["instruction-table"]));
        assert!(outcome.says(bit));
    }
}

#[test]
fn an_hd44780s_rows_are_named() {
    let outcome = oled(r#"text "Tank"; command 0x94; text "Pump""#);
    assert_eq!(outcome.rules(), ["invalid-address"]);
    assert!(outcome.findings[0].help.contains("0xA0"));
}

#[test]
fn a_limit_that_no_datasheet_gives_is_not_judged() {
    let hurried = r#"size 20x4; bus parallel8; init; pace 5us; clear; text "Tank level 87""#;
    let outcome = check(&format!("controller us2066; {hurried}"), "");
    assert!(
        outcome.rules().is_empty()
            && outcome.execution().is_empty()
            && outcome.remarks_on("no execution times")
    );
    assert!(check(&format!("controller ks0073; {hurried}"), "").says("an unconfirmed limit"));
}

#[test]
fn the_top_view_of_narrow_glass_starts_further_on() {
    let script =
        r#"controller ssd1803a; size 16x4; bus i2c; init; command 0x3A 0x05 0x38 0x84; text "Upside down""#;
    assert_eq!(check(script, "size=16x4").text(), "Upside down");
}

#[test]
fn a_pcf2119_is_named_and_not_drawn() {
    let set_up = "0x00 0x34 0x0C 0x06 0x35 0x04 0x10 0x42 0x9F 0x34 0x02";
    for script in [
        format!("bus i2c; i2c 0x3B {set_up}; i2c 0x3B 0x40 0xC8 0xE5 0xEC 0xEC 0xEF"),
        r#"bus i2c; address 0x3A; command 0x80; text "Tank level 87""#.to_owned(),
    ] {
        assert!(refusal(vcd(&synth(&script)), "").contains("PCF2119"), "{script}");
    }
}
