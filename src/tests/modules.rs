//! What the datasheets of particular modules ask for.

use super::*;

#[test]
fn what_the_ws0010_forbids_without_harm_is_a_remark() {
    let sending = |bus, bytes| {
        check(
            &format!("controller ws0010; bus {bus}; init; command {bytes}; text \"Hi\""),
            "controller=ws0010",
        )
    };
    let forbidden = sending("parallel4", "0x29 0x03");
    assert!(
        forbidden.rules().is_empty() && forbidden.remarks_on("0x03") && forbidden.remarks_on("font table")
    );
    for allowed in [sending("parallel4", "0x2A 0x02"), sending("parallel8", "0x39")] {
        assert!(!allowed.remarks_on("WS0010"), "{:?}", allowed.remarks);
    }
}

#[test]
fn the_font_code_of_a_part_number_selects_the_rom() {
    let outcome = |part| check("init; text \"21\\xB1\"", &format!("module={part}"));
    assert_eq!(outcome("WH1602A-NGG-JW#").text(), "21ｱ");
    assert_eq!(outcome("wh1602anggjt").text(), "21ｱ");
    assert_eq!(outcome("WH0802A1-TMI-CT").text(), "21Я");
    assert_eq!(outcome("WH1602A-NGG").text(), "21Я");
    assert!(outcome("WH1602A-NGG-HP").remarks_on("font code HP"));
}

#[test]
fn a_bus_that_the_module_does_not_bring_out_is_a_remark() {
    let outcome = |bus| check(&format!("module wh4002a2; bus {bus}; init; text \"Hi\""), "module=wh4002a2");
    assert!(outcome("spi4").remarks_on("only for I2C") && outcome("spi4").rules().is_empty());
    assert!(!outcome("i2c").remarks_on("only for I2C"));
}

#[test]
fn a_profile_in_format_1_keeps_its_wait_after_clear() {
    let text = r#"
        format = 1
        name = "old"
        title = "Old"
        instructions = "rw1063"
        rom = "a00"
        execution = { source = "p. 1", clear = "1ms", home = "1ms", instruction = "20us", data = "20us" }
        oscillator = { source = "p. 1", nominal = "500kHz" }
        initialisation.serial-clear = { limit = "12ms", source = "p. 2" }
        supply = [{ volts = [3, 5], power-on = { limit = "40ms", source = "p. 2" } }]
    "#;
    let profile = crate::chip::Profile::parse(text).unwrap();
    let waits: Vec<_> =
        profile.initialisation.waits().map(|(what, wait)| format!("{} {what}", wait.limit)).collect();
    assert_eq!(waits, ["12 ms after the first Clear, on I2C or SPI"]);
    assert!(profile.supplies[0].levels.is_none());
}

#[test]
fn a_controller_answers_only_at_its_own_addresses() {
    let rules =
        |address, words| check(&format!("bus i2c; address {address}; init; text \"Hello\""), words).rules();
    assert_eq!(rules("0x3A", "module=wh2004a2"), ["unsupported"]);
    assert_eq!((rules("0x3F", "module=wh2004a2"), rules("0x39", "")), (vec![], vec![]));
}

#[test]
fn a_ws0010_has_no_set_up_time_for_rw() {
    let script = "controller ws0010; init; text \"A\"; goto 1 1; set address-setup 0ns; poll; command 0x80";
    let waveform = vcd(&synth(script));
    let rules =
        |controller| read(&waveform, &format!("controller={controller} sample-rate=exact")).unwrap().rules();
    assert!(!rules("ws0010").contains(&"address-setup") && rules("hd44780").contains(&"address-setup"));
}

#[test]
fn the_wh1602as_own_flow_on_four_lines_is_an_initialisation() {
    let script = "nibble 3; command 0x28 0x28 0x0C 0x01 0x06; text \"Hello\"";
    assert_eq!(check(script, "module=wh1602a").rules(), [""; 0]);
    assert_eq!(check(script, "controller=hd44780").rules(), ["init-missing"]);
    assert!(check(script, "").rules().is_empty() && check(script, "").remarks_on("ST7066U"));
}

#[test]
fn the_wh1602a_may_be_initialised_at_the_pace_of_its_flow_chart() {
    let rules = |rest| {
        let script = format!(
            "bus parallel8; command 0x38; wait 40us; command 0x38; wait 36us; command 0x0C; wait 36us; {rest}"
        );
        check(&script, "module=wh1602a fosc=270kHz sample-rate=exact").rules()
    };
    assert_eq!(rules("command 0x01 0x06; text \"Hi\""), [""; 0]);
    assert_eq!(rules("command 0x01 0x06; wait 36us; text \"Hi\""), ["busy-write"]);
}

#[test]
fn the_rw1063_needs_100_us_between_the_steps_of_its_serial_flow() {
    let hasty = "bus spi4; command 0x38 0x0C 0x01; wait 11ms; command 0x06; text \"Hello\"";
    let given = check(hasty, "controller=rw1063");
    assert_eq!(given.rules(), ["init-wait"; 3]);
    assert!(given.says("100 us") && given.findings.iter().all(crate::rules::is_of_a_later_release));

    let assumed = check(hasty, "");
    assert!(assumed.rules().is_empty() && assumed.start_waits.iter().any(|row| row.is_only_guessed));
    assert_eq!(check("bus spi4; init; text \"Hello\"", "controller=rw1063").rules(), [""; 0]);
}
