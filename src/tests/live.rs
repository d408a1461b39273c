//! Signals that are pushed piece by piece, with a pause after each strobe, as a plug-in does it.

use super::*;
use crate::units::Span;
use crate::{Capture, LiveAnalyzer, Options};

const MENU: &str = r#"goto 1 1; text "Battery 87%"; goto 2 1; text "Charging at 1.5A"; wait 30ms
    clear; text "Supply: mains"; goto 2 1; text "Next check 12:40""#;

/// The first finding at the last pause, and the end of each operation.
fn pushed(waveform: &Waveform) -> (Option<String>, Vec<f64>) {
    let mut analyzer = LiveAnalyzer::of_levels(&waveform.names, &Options::new()).unwrap();
    let strobe = 1 << waveform.names.iter().position(|name| name == "E").unwrap();
    let mut ends = Vec::new();
    for sample in &waveform.samples {
        analyzer.push_levels(sample.time.ns(), sample.high).unwrap();
        if sample.high & strobe == 0 {
            analyzer.pause(sample.time.ns()).unwrap();
            ends.extend(analyzer.take_operations().unwrap().iter().map(crate::Operation::end_ns));
        }
    }
    let first = analyzer.analysis().unwrap().findings().first().map(|it| it.rule().to_owned());
    (first, ends)
}

#[test]
fn crossed_lines_are_named_although_the_first_bytes_do_not_show_them() {
    let after_the_start = Time::ZERO + Span::from_ms(62);
    for lines in ["d4 d5", "d5 d6", "d6 d7"] {
        let mut waveform = synth(&format!("fault swap {lines}; init; wait 10ms; {MENU}"));
        waveform.samples.retain(|sample| sample.time > after_the_start);
        assert_eq!(pushed(&waveform).0.as_deref(), Some("swapped-lines"), "{lines}");
    }
}

#[test]
fn a_second_look_neither_repeats_nor_loses_an_operation() {
    let waveform = synth(&format!("init; {MENU}"));
    let of_the_file = Capture::from_reader(Cursor::new(vcd(&waveform))).operations(&Options::new()).unwrap();
    assert_eq!(pushed(&waveform), (None, of_the_file.map(|it| it.unwrap().end_ns()).collect()));
}
