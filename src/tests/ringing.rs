//! Spikes and ringing do not change what is decoded.

use super::*;
use crate::units::Span;

const TEXT: &str = "init; text \"Pump 3 running\"; goto 2 1; text \"Flow 12 l/min\"";
const SCREEN: &str = "Pump 3 running|Flow 12 l/min";

/// A line flips for `width`, so long after every seventh of its edges.
fn with_spikes(mut waveform: Waveform, name: &str, delay: i64, width: i64) -> Waveform {
    let mask = waveform.mask(name);
    for at in waveform.edges(name).into_iter().skip(40).step_by(7).rev() {
        let edge = waveform.samples[at];
        let (start, end) = (edge.time + Span::from_ns(delay), edge.time + Span::from_ns(delay + width));
        if waveform.samples.get(at + 1).is_some_and(|next| next.time > end) {
            let spike = [Sample::known(start, edge.high ^ mask), Sample::known(end, edge.high)];
            waveform.samples.splice(at + 1..at + 1, spike);
        }
    }
    waveform
}

#[test]
fn ringing_on_e_is_a_glitch_and_the_screen_survives() {
    for bus in ["parallel4", "parallel8"] {
        let waveform = synth(&format!("bus {bus}; set pulse-width 1us; set data-hold 200ns; {TEXT}"));
        let outcome = read(vcd(&with_spikes(waveform, "E", 20, 20)), "").unwrap();
        assert_eq!((outcome.text().as_str(), outcome.rules()), (SCREEN, vec!["glitch"]), "{bus}");
    }
}

#[test]
fn short_spikes_on_i2c_are_filtered_and_mentioned_once() {
    for (bus, line, delay) in
        [("pcf8574", "SCL", 30), ("pcf8574", "SCL", 150), ("i2c", "SCL", 30), ("pcf8574", "SDA", 30)]
    {
        let capture = vcd(&with_spikes(synth(&format!("bus {bus}; {TEXT}")), line, delay, 40));
        for source in [source(&capture), Source::Pipe(Box::new(Trickle(Cursor::new(capture.clone()), 13)))] {
            let outcome = decode(source, "").unwrap().0;
            assert_eq!((outcome.text().as_str(), outcome.rules()), (SCREEN, vec![]), "{bus} {line}");
            assert_eq!(outcome.remarks.iter().filter(|remark| remark.contains("spike")).count(), 1);
        }
    }
}

#[test]
fn a_pulse_that_gets_through_the_filter_is_not_ignored() {
    let waveform = with_spikes(synth(&format!("bus pcf8574; {TEXT}")), "SCL", 100, 150);
    assert!(read(vcd(&waveform), "bus=pcf8574").unwrap().has_errors());
}

#[test]
fn a_simulated_clock_that_is_faster_than_the_filter_is_still_a_clock() {
    let mut waveform = synth(&format!("bus pcf8574; {TEXT}"));
    waveform.samples.iter_mut().for_each(|it| it.time = Time::ZERO + Span::from_ns(it.time.ps() / 200_000));
    assert_eq!(read(vcd(&waveform), "").unwrap().text(), SCREEN);
}
