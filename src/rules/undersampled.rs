//! `undersampled`: pulses that are never seen wider than one sample may be narrower, and then some fall
//! between samples.

use super::common::{
    Cause, Check, Draft, Example, Findings, Harm, Link, Reach, Repeats, Rule, Severity, Whole, Words,
};
use super::{nibble_desync, short_frame};
use crate::bus::LineRecord;
use crate::units::{Frequency, Span};

pub static RULE: Rule = Rule {
    name: "undersampled",
    severity: Severity::Error,
    checks: "The capture evidently misses strobes or clocks.",
    why: "The analyzer is at fault, not the board. What is decoded from such a capture cannot be trusted, \
          so findings about the bytes are withheld.",
    fix: "Capture again at a higher rate.",
    example: Example::Script(&[
        "sample-rate 1MHz",
        "set pulse-width 450ns",
        "init",
        r#"text "Pump 3 running""#,
        "goto 2 1",
        r#"text "Flow 12 l/min""#,
    ]),
    follows: &[],
};

/// What looks like bad wiring may be the missed pulses.
pub const MISSED_PULSES: Link = Link(Cause::Rule(&RULE), Reach::WholeCapture);

/// One or two values without a strobe may be another use of the port.
const LEAST_UNSTROBED: u64 = 3;
/// Two samples in the shortest strobe that the datasheets allow.
const ENOUGH_FOR_ANY_STROBE: Span = Span::from_ns(100);

#[derive(Clone, Default)]
pub struct Undersampled;

impl Check for Undersampled {
    const RULES: &[&Rule] = &[&RULE];

    fn conclude(whole: &Whole, findings: &mut Findings) {
        let period = whole.setup.recording.period;
        if period == Span::ZERO || !is_at_the_limit(whole) {
            return;
        }
        let Some(missed) = signs_of_missed_pulses(whole, findings) else { return };
        findings.add(Draft::repeated(&RULE, missed).harms(&[Harm::GarblesBytes]), || {
            let rate =
                Frequency::of_period(period).map_or_else(|| "this rate".to_owned(), |rate| rate.to_string());
            let enough = Frequency::of_period((period / 4).min(ENOUGH_FOR_ANY_STROBE));
            Words::new(
                format!(
                    "at {rate} the pulses are one sample wide and some are missing, \
                     so the decoded bytes are wrong; the board may well be fine"
                ),
                enough.map_or_else(
                    || "capture again".to_owned(),
                    |rate| format!("capture again at {rate} or more"),
                ),
            )
        });
    }
}

/// Nineteen pulses in twenty are one sample wide, which leaves room for those that an interrupt stretches.
fn is_at_the_limit(whole: &Whole) -> bool {
    let LineRecord { pulses, one_sample_pulses, .. } = whole.lines;
    // A serial clock counts twice a cycle, and it is enough that one of its halves is short.
    let halves = if whole.setup.wiring.bus.is_serial() { 2 } else { 1 };
    pulses > 0 && one_sample_pulses * halves >= pulses * 19 / 20
}

fn signs_of_missed_pulses(whole: &Whole, findings: &Findings) -> Option<Repeats> {
    let (wiring, lines) = (&whole.setup.wiring, &whole.lines);
    let broken =
        findings.occurrences(if wiring.bus.is_serial() { &short_frame::RULE } else { &nibble_desync::RULE });
    // On eight lines nothing breaks, but values are put on the lines and never strobed.
    if broken.is_none() && !wiring.sends_nibbles() && lines.unstrobed_values >= LEAST_UNSTROBED {
        return Some(Repeats { count: lines.unstrobed_values, ..Repeats::once(lines.first_unstrobed?) });
    }
    broken
}
