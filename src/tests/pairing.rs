//! Nibble pairing: resets, late starts and slips.

use super::programs::joined_late;
use super::*;
use crate::engine::Alternative;

const SCREEN: &str = "goto 1 1; text \"Tank level 45%\"; goto 2 1; text \"Pump is off\"";

#[test]
fn a_reset_is_followed_from_every_state() {
    for before in [
        "",
        "init; text \"Old text\"",
        "init; text \"Old text\"; nibble 8",
        "init; text \"Old text\"; nibble 3",
    ] {
        for controller in ["hd44780", "ws0010"] {
            let outcome = check(&format!("controller {controller}; {before}; wait 80ms; init; {SCREEN}"), "");
            assert_eq!(
                (outcome.rules(), outcome.text().as_str()),
                (vec![], "Tank level 45%|Pump is off"),
                "{controller}: {before}"
            );
        }
    }
}

#[test]
fn lone_nibbles_and_fields_are_annotated() {
    let (_, log) = decode(source(vcd(&synth("init; goto 2 6; text \"x\""))), "").unwrap();
    assert_eq!(
        log.texts[2..5],
        ["Function set: 8-bit", "Function set: 4-bit", "Function set: 4-bit, 2 lines, 5x8 dots"]
    );
    assert_eq!(log.texts[8..], ["Set DDRAM address 0x45: row 2, column 6", "Write 'x': row 2, column 6"]);
}

#[test]
fn the_st7066u_flow_chart_pairs_correctly() {
    let outcome = check(&format!("nibble 3; command 0x28 0x28 0x0C 0x01 0x06; {SCREEN}"), "module=wh1602a");
    assert!(
        !outcome.has_errors() && outcome.text() == "Tank level 45%|Pump is off",
        "{:?}",
        outcome.findings
    );
}

#[test]
fn a_capture_may_start_at_any_change() {
    let waveform = synth(&format!("init; {SCREEN}; {SCREEN}"));
    let first = synth("init").samples.len();
    for skip in first..first + 120 {
        let outcome = read(vcd(&joined_late(&waveform, skip)), "size=16x2").unwrap();
        assert_eq!(
            (outcome.rules(), outcome.text().as_str()),
            (vec![], "Tank level 45%░░|Pump is off░░░░░"),
            "from change {skip}"
        );
    }
}

#[test]
fn a_capture_may_start_in_a_long_run_of_polls() {
    let polled = format!("init; {}{SCREEN}", "poll; ".repeat(40));
    for skip in 0..8 {
        let outcome =
            read(vcd(&joined_late(&synth(&polled), synth("init").samples.len() + skip)), "").unwrap();
        assert_eq!(
            (outcome.rules(), &outcome.text()[..14]),
            (vec![], "Tank level 45%"),
            "from change {skip}"
        );
    }
}

#[test]
fn a_capture_may_end_at_any_change() {
    let whole = synth(&format!("init; {SCREEN}"));
    for length in synth("init").samples.len()..whole.samples.len() {
        let waveform = Waveform { samples: whole.samples[..length].to_vec(), ..whole.clone() };
        assert_eq!(read(vcd(&waveform), "").unwrap().rules(), [""; 0], "up to change {length}");
    }
}

#[test]
fn floating_lines_before_the_initialisation_are_noise() {
    let outcome = check(
        &format!(
            "set pulse-width 30ns; pace 1us; nibble 15 7; set pulse-width default; pace auto; wait 5ms; \
             init; {SCREEN}"
        ),
        "",
    );
    assert_eq!((outcome.rules(), outcome.counts.noise), (vec![], 2));
}

#[test]
fn a_slip_is_placed_and_re_paired_even_without_gaps() {
    for pace in ["pace auto", "set cycle-time 100us; pace 60us"] {
        let outcome = check(
            &format!(
                "init; {pace}; text \"Water \"; fault drop-strobe; text \"pressure low\"; goto 2 1; \
                 text \"ok\""
            ),
            "size=20x2",
        );
        assert_eq!(
            (outcome.rules(), outcome.text().as_str()),
            (vec!["nibble-desync"], "Water ░ressure low|ok"),
            "{pace}"
        );
        assert_ne!(outcome.alternative(Alternative::Unpaired).unwrap().rows()[1].trim_end(), "ok");
    }
}

#[test]
fn a_slip_in_the_last_run_shows_by_its_gaps() {
    assert_eq!(
        check("init; text \"Water \"; fault drop-strobe; text \"pressure\"", "").rules(),
        ["nibble-desync"]
    );
}

#[test]
fn half_a_byte_is_a_slip_if_the_bus_then_stays_idle() {
    let script =
        "init; set cycle-time 100us; pace 60us; text \"Water \"; fault drop-strobe; text \"pressure\"";
    assert_eq!(check(&format!("{script}; wait 100ms"), "").rules(), ["nibble-desync"]);
}

#[test]
fn a_capture_that_starts_inside_the_initialisation_is_not_blamed_for_it() {
    let waveform = synth(&format!("init; {SCREEN}; text \"③\""));
    for skip in 1..synth("init").samples.len() {
        assert_eq!(
            read(vcd(&joined_late(&waveform, skip + 2)), "").unwrap().rules(),
            [""; 0],
            "from change {skip}"
        );
    }
}

#[test]
fn half_a_read_is_named() {
    let outcome = check("init; text \"ab\"; fault half-read; text \"cd\"; goto 2 1", "");
    assert!(
        outcome.rules() == ["nibble-desync"]
            && outcome.says("a read has one strobe")
            && outcome.text() == "abcd"
    );
}

#[test]
fn an_interrupt_between_two_nibbles_is_no_slip() {
    let outcome = check(
        "init; text \"Tank \"; set cycle-time 900us; text \"l\"; set cycle-time default; text \"evel 45%\"",
        "",
    );
    assert_eq!((outcome.rules(), outcome.text().as_str()), (vec![], "Tank level 45%"));
}

#[test]
fn a_run_longer_than_the_lookahead_stays_paired() {
    let outcome = check(
        &format!("size 40x2; init; {}", "text \"0123456789abcdefghijklmnopqrstuvwxyzABCD\"\n".repeat(30)),
        "",
    );
    assert_eq!((outcome.rules(), outcome.counts.data_writes), (vec![], 1200));
    assert!(outcome.text().ends_with("|0123456789abcdefghijklmnopqrstuvwxyzABCD"));
}

#[test]
fn the_wrong_data_length_is_a_desync() {
    assert!(
        check("nibble 3; wait 5ms; nibble 3; wait 1ms; nibble 3; text \"Hello\"; goto 2 1", "")
            .says("8-bit mode")
    );
    assert!(check(&format!("bus parallel8; init; command 0x28; {SCREEN}"), "").says("selects the 4-bit bus"));
}

#[test]
fn an_initialisation_must_work_from_all_three_states() {
    let rest = "command 0x28 0x0C 0x01 0x06; text \"Hi\"";
    assert!(check(&format!("nibble 2; {rest}"), "").says("starts in 4-bit mode"));
    assert!(check(&format!("nibble 3; wait 5ms; nibble 3 2; {rest}"), "").says("halfway through a byte"));
    assert!(check("init; text \"Hi\"", "controller=ws0010 allow=busy-write").says("five 0 nibbles"));
}

#[test]
fn a_reset_sequence_in_whole_bytes_is_not_four_homes() {
    let reset = "nibble 0 3; wait 4.5ms; nibble 0 3; wait 4.5ms; nibble 0 3; wait 200us; nibble 0 2";
    let outcome = check(&format!("{reset}; command 0x28 0x0C 0x01 0x06; text \"Hello\""), "");
    assert_eq!((outcome.rules(), outcome.text().as_str()), (vec![], "Hello"));
}
