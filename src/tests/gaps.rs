//! A hole in a capture is the file's fault, and hides what the screen had before.

use super::*;
use crate::units::Span;

const TWO_ROWS: &str = "init; text \"Before the hole\"; goto 2 1; text \"After it\"; wait 1ms";

/// From just after one edge of E to just before another.
fn hole(waveform: &Waveform, edges: [usize; 2]) -> (Time, Time) {
    let [from, to] = edges.map(|edge| waveform.samples[waveform.edges("E")[edge]].time);
    (from + Span::from_ns(100), to - Span::from_ns(100))
}

fn as_saleae_csv(waveform: &Waveform, (from, to): (Time, Time), lines: u64) -> String {
    let mut samples = waveform.samples.clone();
    for time in [from, to] {
        let at = samples.partition_point(|sample| sample.time < time);
        samples.insert(at, Sample { time, ..samples[at - 1] });
    }
    samples
        .iter_mut()
        .filter(|sample| (from..to).contains(&sample.time))
        .for_each(|sample| sample.set(lines, Level::Unknown));
    csv(&Waveform { samples, ..waveform.clone() }).replace(",x", ",X")
}

#[test]
fn a_hole_of_any_number_of_nibbles_is_no_fault_of_the_firmware() {
    let waveform = synth(TWO_ROWS);
    for last in [40, 42, 44, 46] {
        let results =
            results(source(as_saleae_csv(&waveform, hole(&waveform, [37, last]), u64::MAX)), "size=16x2")
                .unwrap();
        let outcome = results.first();
        assert_eq!((outcome.rules(), results.is_partial), (vec!["capture-gap"], true), "{last}");
        assert_eq!(outcome.screen.rows(), ["░".repeat(16), format!("After it{}", "░".repeat(8))]);
    }
}

#[test]
fn a_last_row_without_data_is_only_the_end() {
    let capture = csv(&synth(TWO_ROWS)) + "9.0,X,X,X,X,X,X,X\n";
    let outcome = read(capture, "").unwrap();
    assert_eq!((outcome.rules(), outcome.text().as_str()), (vec![], "Before the hole|After it"));
}

#[test]
fn a_channel_that_stops_early_is_a_gap_to_the_end() {
    let waveform = synth(TWO_ROWS);
    let (from, _) = hole(&waveform, [71, 72]);
    let capture = as_saleae_csv(&waveform, (from, waveform.end + Span::from_ms(1)), waveform.mask("D5"));
    let outcome = read(&capture[..capture.trim_end().rfind('\n').unwrap() + 1], "").unwrap();
    assert!(outcome.rules() == ["capture-gap"] && outcome.says("no data"), "{:?}", outcome.findings);
}

#[test]
fn the_time_between_two_chunks_of_a_binary_export_is_a_gap() {
    let (folder, waveform) = (tempfile::tempdir().unwrap(), synth(TWO_ROWS));
    let (from, to) = hole(&waveform, [37, 42]);
    let chunk = |line: usize, start: Time, end: Time| {
        let [first, last] =
            [start, end].map(|time| waveform.samples.partition_point(|sample| sample.time <= time));
        let part = Waveform { samples: waveform.samples[first - 1..last].to_vec(), end, ..waveform.clone() };
        let mut bytes = encoders::saleae_binary(&part, line, 1)[24..].to_vec();
        bytes[12..20].copy_from_slice(&(start.ns() / 1e9).to_le_bytes());
        bytes
    };
    for (second_start, rules) in [(to, vec!["capture-gap"]), (from, vec![])] {
        for line in 0..waveform.names.len() {
            let chunks = [chunk(line, Time::ZERO, from), chunk(line, second_start, waveform.end)].concat();
            let bytes = [&b"<SALEAE>\x01\0\0\0\0\0\0\0"[..], &2u64.to_le_bytes(), &chunks].concat();
            std::fs::write(folder.path().join(format!("digital_{line}.bin")), bytes).unwrap();
        }
        assert_eq!(results(Source::Path(folder.path().to_owned()), "").unwrap().first().rules(), rules);
    }
}
