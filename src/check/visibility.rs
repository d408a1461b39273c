//! `line-mode`, `display-off` and `backlight-off`: text that is in the right place and still cannot be seen.

use super::{Check, Draft, End, Findings, Step};
use crate::emulator::{Action, Font, Pointer};
use crate::rule::Rule;
use crate::units::Time;

#[derive(Clone, Default)]
pub struct Visibility {
    first_text: Option<Time>,
    /// The first text in one-line mode, unless two-line mode has been selected since.
    one_line_text: Option<Time>,
    was_lit_with_text: bool,
}

impl Check for Visibility {
    #[inline]
    fn step(&mut self, step: &Step, _: &mut Findings) {
        let state = step.state;
        if let (Action::Write(_), Pointer::Ddram(_) | Pointer::Graphic { .. }) = (step.action, step.pointer) {
            self.first_text.get_or_insert(step.transfer.end);
            let is_double_height = state.font == Font::DoubleHeight;
            if state.two_lines == Some(false)
                && !is_double_height
                && matches!(step.pointer, Pointer::Ddram(_))
            {
                self.one_line_text.get_or_insert(step.transfer.end);
            }
        }
        if state.two_lines == Some(true) {
            self.one_line_text = None;
        }
        self.was_lit_with_text |= self.first_text.is_some() && state.is_lit() == Some(true);
    }

    fn finish(&mut self, end: &End, findings: &mut Findings) {
        let (glass, state) = (end.display.glass, end.display.state(end.unit));
        if let Some(time) = self.one_line_text.filter(|_| glass.needs_two_lines()) {
            findings.add(Draft::new(Rule::LineMode, time), || {
                let dark = if glass.split {
                    "the right half"
                } else if glass.rows == 2 {
                    "the second row"
                } else {
                    "every second row"
                };
                (
                    format!(
                        "text is written in one-line mode (N=0), which leaves {dark} of a {glass} undriven"
                    ),
                    "set N=1 in Function Set: 0x38 on eight lines or a serial bus, 0x28 on four".to_owned(),
                )
            });
        }
        let Some(time) = self.first_text else { return };
        // A capture that begins with the display off may end before a long update does.
        if !self.was_lit_with_text && end.saw_initialisation {
            findings.add(Draft::new(Rule::DisplayOff, time), || match state.powered {
                true => (
                    "text is written, but the display is never switched on".to_owned(),
                    "send Display On (0x0C) at the end of the initialisation".to_owned(),
                ),
                false => (
                    "text is written, but the internal power is off".to_owned(),
                    "send 0x17 to switch it on".to_owned(),
                ),
            });
        }
        if end.display.backlight == Some(false) && !end.was_backlit && end.unit == 0 {
            findings.add(Draft::new(Rule::BacklightOff, time), || {
                let help = "switch it on in the driver; if this board's backlight works the other way round, say so with --backpack";
                ("text is written, but the backlight is never on, and many modules cannot be read without it".to_owned(), help.to_owned())
            });
        }
    }
}
