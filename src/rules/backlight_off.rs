//! `backlight-off`: text behind a backpack whose backlight is never on.

use super::common::{Check, Draft, End, Example, Findings, Link, Rule, Severity, Words};

pub static RULE: Rule = Rule {
    name: "backlight-off",
    severity: Severity::Warning,
    checks: "A backpack's backlight is never on.",
    why: "Without it, a white-on-blue module seems to be off.",
    fix: "Switch it on in the driver, or name the board with --backpack if its backlight is on when the pin \
          is low.",
    example: Example::Script(&["bus pcf8574", "backlight off", "init", r#"text "Hi""#]),
    follows: &[Link::GARBLED, Link::LOST_NEARBY],
};

#[derive(Clone, Default)]
pub struct BacklightOff;

impl Check for BacklightOff {
    const RULES: &[&Rule] = &[&RULE];

    fn finish(&mut self, end: &End, findings: &mut Findings) {
        let stays_dark = end.display.backlight == Some(false) && !end.was_backlit;
        if let Some(time) = end.history.start.first_text
            && stays_dark
            && end.unit == 0
        {
            findings.add(Draft::new(&RULE, time), || {
                Words::new(
                    "text is written, but the backlight is never on, \
                     and many modules cannot be read without it",
                    "switch it on in the driver; if this board's backlight is on at the other pin level, \
                     name the board with --backpack",
                )
            });
        }
    }
}
