//! What the first stretch of a capture suggests is revised by the rest.

use super::*;
use crate::units::Span;

/// More changes than a stretch holds.
fn filler() -> String {
    "goto 1 1; text \"Sixteen letters.\"; ".repeat(1400)
}

fn from_file(bytes: impl AsRef<[u8]>) -> Results {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    results(Source::Path(file.path().to_owned()), "").unwrap()
}

/// Every time is a whole number of microseconds, until one strobe of 100 ns.
fn finer_at_the_end(opening: &str) -> String {
    let on_the_grid = "set address-setup 1us; set pulse-low 2us; pace 3ms";
    let start = "nibble 3; wait 5ms; nibble 3 3 2; command 0x28 0x0C 0x01 0x06; pace 60us";
    csv(&synth(&format!("{on_the_grid}; {start}; {opening}; {}set pulse-width 100ns; text \"!\"", filler())))
}

#[test]
fn a_finer_grid_later_settles_a_short_strobe() {
    let capture = finer_at_the_end("text \"Hi\"");
    let (stored, piped) = (from_file(&capture), results(source(&capture), "").unwrap());
    for outcome in [stored.first(), piped.first()] {
        assert_eq!(
            (outcome.rules(), outcome.setup.recording.period),
            (vec!["pulse-width"], Span::from_ns(100))
        );
    }
    assert!(stored.remarks.is_empty() && piped.remarks[0].contains("cannot be read again"));
}

#[test]
fn and_also_an_earlier_wait_that_the_coarse_grid_left_open() {
    // With the 2 us to the next latching edge, this is 52 us against the 52.58 us of the slowest oscillator.
    let capture = finer_at_the_end("text \"H\"; wait 50us; text \"i\"");
    assert_eq!(from_file(capture).first().rules(), ["pulse-width", "busy-margin"]);
}

const TEXT: &str = "init; text \"Battery level 87\"; goto 2 1; text \"Charging now\"";

fn sensor(readings: usize) -> Waveform {
    synth(&format!("bus i2c; {}", "i2c 0x68 0x00 0x12 0x34 0x56\n".repeat(readings)))
}

#[test]
fn a_display_on_unnamed_lines_is_found_after_a_named_bus_that_is_busy_or_idle() {
    let late = renamed(&format!("wait 3s; {TEXT}"), |name| format!("x{name}x"));
    let long = renamed(&format!("init; {}{TEXT}", filler()), |name| format!("x{name}x"));
    for waveforms in [[sensor(3000), late], [sensor(1), long]] {
        let results = results(source(vcd(&together(&waveforms))), "").unwrap();
        assert_eq!(
            (results.first().text().as_str(), results.doubt()),
            ("Battery level 87|Charging now", None)
        );
    }
}

#[test]
fn busy_unnamed_lines_do_not_crowd_out_a_slow_named_display() {
    let other_bus = Waveform { names: vec!["a".to_owned(), "b".to_owned()], ..sensor(6000) };
    let results =
        results(source(vcd(&together(&[synth(&format!("pace 100ms; {TEXT}")), other_bus]))), "").unwrap();
    assert_eq!((results.first().text().as_str(), results.doubt()), ("Battery level 87|Charging now", None));
}
