//! Logs that firmware prints: of bytes, and of I2C writes among other messages.

use super::*;
use crate::rules::Verdict;

const START: [u8; 4] = [0x28, 0x0C, 0x06, 0x01];

/// Each row comes `pause` microseconds after the one before, but the first letter `after_clear`.
fn timed(start: &[u8], pause: u32, after_clear: u32, text: &str) -> String {
    let bytes = start.iter().map(|&byte| (0, byte)).chain(text.bytes().map(|byte| (1, byte)));
    let mut time = 50_000;
    let row = |(rs, byte): (u8, u8)| {
        let row = format!("{time},{rs},{byte:X}\r\n");
        time += if (rs, byte) == (0, 1) { after_clear } else { pause };
        row
    };
    format!("time_us,rs,data\r\n{}", bytes.map(row).collect::<String>())
}

fn untimed(text: &str) -> String {
    timed(&START, 104, 2204, text)
        .lines()
        .map(|row| format!("{}\n", row.split_once(',').unwrap().1))
        .collect()
}

#[test]
fn it_gives_the_screen_and_claims_nothing_about_the_wires() {
    for log in [timed(&START, 104, 2204, "Hello"), untimed("Hello")] {
        let found = results(source(&log), "").unwrap();
        assert_eq!((found.first().text(), found.first().rules()), ("Hello".to_owned(), vec![]));
        assert!(found.doubt().is_some());
        assert!(found.first().timing.iter().all(|row| row.verdict == Verdict::NotMeasurable));
    }
}

#[test]
fn its_times_show_a_short_wait_unless_they_are_too_coarse() {
    assert_eq!(read(timed(&START, 104, 1404, "Hello"), "").unwrap().rules(), ["busy-write"]);
    let in_milliseconds = "time_ms,rs,data\n50,0,38\n50,0,C\n50,0,1\n51,1,48\n51,1,69\n";
    assert!(!read(in_milliseconds, "").unwrap().has_errors());
}

#[test]
fn each_way_to_log_a_4_bit_reset_is_healthy() {
    for reset in [&[3, 3, 3, 2][..], &[0x33, 0x32], &[0x30, 0x30, 0x30, 0x20]] {
        let outcome = read(timed(&[reset, &START].concat(), 204, 2204, "Hello"), "").unwrap();
        assert_eq!((outcome.text(), outcome.rules()), ("Hello".to_owned(), vec![]), "{reset:?}");
    }
}

#[test]
fn a_monitors_additions_are_skipped_and_counted() {
    let i2c = "address,data\n0x3E,00 38 0C 01\n0x3E,40 48\n0x3E,40 69\n";
    for (log, rows) in [(untimed("Hi"), 6), (i2c.to_owned(), 3)] {
        for stamp in ["12:00:01.250 -> ", "12:00:01.250 > ", "[2026-05-01 12:00:01] "] {
            let noisy = format!("boot v1.2\n{}", log.replacen("48\n", "48\nTemp: 21.5, humid\n", 1));
            let stamped: String = noisy.lines().map(|line| format!("{stamp}{line}\r\n")).collect();
            let found = results(source(stamped), "").unwrap();
            assert_eq!(found.first().text(), "Hi");
            let counts = format!("2 lines of other text, such as \"boot v1.2\", {} time stamps", rows + 1);
            assert!(found.remarks.iter().any(|remark| remark.contains(&counts)), "{:?}", found.remarks);
        }
    }
}

#[test]
fn a_damaged_row_is_refused_and_not_skipped() {
    for (row, cause) in
        [("1,4G", "not a hexadecimal byte"), ("ready1,48", "new line"), ("1,48 69", "2 bytes")]
    {
        let message = refusal(format!("{}{row}\n1,21\n", untimed("")), "");
        assert!(message.contains("line 6") && message.contains(cause), "{message}");
    }
}

#[test]
fn a_thousands_separator_is_not_taken_for_a_decimal_mark() {
    let log = |times: [&str; 3]| {
        format!("time_us;rs;data\n{};0;38\n{};0;C\n{};1;48\n", times[0], times[1], times[2])
    };
    for grouped in [["50.000", "50.104", "50.208"], ["50,000", "50,104", "50,208"]] {
        let message = refusal(log(grouped), "");
        assert!(message.contains("line 2") && message.contains("thousands separator"), "{message}");
    }
    assert!(!read(log(["850.000", "954.000", "1058.000"]), "").unwrap().rules().contains(&"busy-write"));
}

#[test]
fn a_log_with_a_further_column_is_told_which_it_may_have() {
    let with_time = "time_us,rs,rw,data\n50000,0,0,38\n50100,0,0,C\n50200,1,0,48\n";
    for log in [with_time, "rs,data,name\n0,0x38,set\n0,0x0C,on\n1,0x48,text\n"] {
        let message = refusal(log, "");
        assert!(message.contains("no columns but time, rs and data"), "{message}");
    }
}

#[test]
fn a_board_that_restarts_prints_its_header_again() {
    let log = timed(&START, 104, 2204, "First") + "boot\n" + &timed(&START, 104, 2204, "Second");
    let found = results(source(log), "").unwrap();
    assert_eq!((found.first().text(), found.first().rules()), ("Second".to_owned(), vec![]));
    assert!(found.remarks.iter().any(|remark| remark.contains("starts again 1 time")));
}

#[test]
fn a_capture_whose_channels_have_the_same_names_is_no_log() {
    let capture = csv(&synth("bus spi4; init; text \"On wires\"")).replace("MOSI", "data");
    assert_eq!(read(capture, "").unwrap().text(), "On wires");
}
