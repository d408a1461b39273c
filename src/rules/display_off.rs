//! `display-off`: text on a display that is never switched on.

use super::common::{Check, Draft, End, Example, Findings, Link, Rule, Severity, Step, Words};

pub static RULE: Rule = Rule {
    name: "display-off",
    severity: Severity::Warning,
    checks: "Text is written but the display is never switched on.",
    why: "The datasheet's flow chart ends with the display off, and firmware that copies it shows \
          nothing.",
    fix: "Send 0x0C.",
    example: Example::Script(&["init", "command 0x08", r#"text "Hi""#]),
    follows: &[Link::GARBLED, Link::LOST_SINCE_START, Link::UNINITIALISED],
};

#[derive(Clone, Default)]
pub struct DisplayOff {
    was_lit_with_text: bool,
}

impl Check for DisplayOff {
    const RULES: &[&Rule] = &[&RULE];

    #[inline]
    fn step(&mut self, step: &Step, _: &mut Findings) {
        if !self.was_lit_with_text {
            self.was_lit_with_text = step.start.first_text.is_some() && step.state.is_lit() == Some(true);
        }
    }

    fn finish(&mut self, end: &End, findings: &mut Findings) {
        let start = &end.history.start;
        // A capture that begins with the display off may end before a long update does.
        if let Some(time) = start.first_text
            && start.is_seen()
            && !self.was_lit_with_text
        {
            findings.add(Draft::new(&RULE, time), || {
                let since =
                    start.powered_on.map(|time| format!(" after the power-on at {time}")).unwrap_or_default();
                if end.display.state(end.unit).powered {
                    Words::new(
                        format!("text is written, but the display is never switched on{since}"),
                        "send Display On (0x0C) at the end of the initialisation",
                    )
                } else {
                    Words::new("text is written, but the internal power is off", "send 0x17 to switch it on")
                }
            });
        }
    }
}
