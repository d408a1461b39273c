//! `fast-write`: writes that come sooner than the datasheet allows, to a controller that is known to take them.

use super::common::{
    Check, Draft, End, Example, Findings, Link, Measured, Quoted, Repeats, Rule, Severity, Step, Weight,
    Words,
};

pub static RULE: Rule = Rule {
    name: "fast-write",
    severity: Severity::Warning,
    checks: "An ST7920 is written faster than its datasheet allows.",
    why: "The datasheet asks for 72 us. Klipper waits 20 us and U8g2 16 us, and both work, so the true \
          limit is not known. The finding gives the shortest wait.",
    fix: "Nothing, if the picture is right. If dots or letters are missing, wait longer between bytes.",
    example: Example::Script(&[
        "controller st7920",
        "bus parallel8",
        "init",
        "pace 20us",
        r#"text "Hi there""#,
    ]),
    follows: &[Link::GARBLED],
};

#[derive(Clone, Default)]
pub struct FastWrite(Option<Hurry>);

#[derive(Clone, Copy)]
struct Hurry {
    repeats: Repeats,
    shortest: Measured,
}

impl Check for FastWrite {
    const RULES: &[&Rule] = &[&RULE];
    const WEIGHT: Weight = Weight::Margin;

    #[inline]
    fn step(&mut self, step: &Step, _: &mut Findings) {
        let period = step.setup.recording.period;
        let Some(wait) =
            step.wait.filter(|wait| wait.is_tolerated && wait.is_surely_under(wait.needed, period))
        else {
            return;
        };
        let measured = Measured { from: wait.task.since, to: wait.until, limit: wait.needed };
        let new = Hurry { repeats: Repeats::once(wait.until), shortest: measured };
        match &mut self.0 {
            Some(Hurry { repeats, shortest }) => {
                repeats.join(new.repeats);
                if wait.length() < shortest.to - shortest.from {
                    *shortest = measured;
                }
            }
            None => self.0 = Some(new),
        }
    }

    fn finish(&mut self, _: &End, findings: &mut Findings) {
        let Some(Hurry { repeats, shortest: worst }) = self.0 else { return };
        let (shortest, needed) = (worst.to - worst.from, worst.limit);
        findings.add(Draft::repeated(&RULE, repeats), || {
            Words::new(
                format!(
                    "the shortest time between two writes is {shortest}, and the datasheet asks for \
                     {needed}; common drivers work with 16 to 20 us, so the screen is drawn as sent"
                ),
                "change nothing if the picture is right; if dots or letters are missing, wait longer \
                 between bytes",
            )
            .quoting(Quoted::Wait(worst))
        });
    }
}
