//! `text-in-cgram`: text that is written while the address counter is still in CGRAM.

use std::collections::BTreeSet;

use super::common::{Check, Draft, End, Example, Findings, Link, Rule, Severity, Step, Words};
use crate::emulator::{Action, Pointer};
use crate::units::Time;

pub static RULE: Rule = Rule {
    name: "text-in-cgram",
    severity: Severity::Warning,
    checks: "Text is written straight after a glyph definition.",
    why: "The address counter still points into CGRAM, so the text is not shown and overwrites the next \
          glyphs.",
    fix: "Set the cursor position after defining a glyph.",
    example: Example::Script(&["init", "glyph 0 0 10 31 31 14 4 0 0", r#"text "Hello""#]),
    follows: &[Link::GARBLED, Link::LOST_NEARBY],
};

/// One row of a 20x4 is enough to recognise the text by.
const LONGEST_EXCERPT: usize = 20;
/// Some drivers leave out a glyph's eighth row, which is the cursor's.
const LEAST_GLYPH_ROWS: u32 = 7;

#[derive(Clone, Default)]
pub struct TextInCgram {
    /// Rows with only their five dot bits set, since the last CGRAM address.
    clean_rows: u32,
    text: Option<Text>,
}

/// Printable bytes that are going into CGRAM.
#[derive(Clone)]
struct Text {
    start: Time,
    follows_glyph: bool,
    bytes: Vec<u8>,
}

impl Check for TextInCgram {
    const RULES: &[&Rule] = &[&RULE];

    #[inline]
    fn step(&mut self, step: &Step, findings: &mut Findings) {
        match (step.action, step.pointer) {
            // If graphic mode was switched on before the capture, these are columns of dots.
            (Action::Write(_), Pointer::Cgram(_)) if may_be_drawing(step) => {}
            (Action::Write(Some(byte @ b' '..=b'~')), Pointer::Cgram(address)) => {
                let follows_glyph = self.clean_rows >= LEAST_GLYPH_ROWS && matches!(address % 8, 0 | 7);
                let text = self.text.get_or_insert(Text {
                    start: step.transfer.end,
                    follows_glyph,
                    bytes: Vec::new(),
                });
                if text.bytes.len() < LONGEST_EXCERPT {
                    text.bytes.push(byte);
                }
            }
            (Action::Write(byte), Pointer::Cgram(_)) => {
                self.end_text(findings);
                self.clean_rows = self.clean_rows.saturating_add(byte.is_some_and(|byte| byte < b' ').into());
            }
            (Action::Instruction(_), _) => {
                self.end_text(findings);
                self.clean_rows = 0;
            }
            _ => {}
        }
    }

    fn finish(&mut self, _: &End, findings: &mut Findings) {
        self.end_text(findings);
    }
}

fn may_be_drawing(step: &Step) -> bool {
    step.display.family().graphic_mode.is_some() && !step.start.is_seen()
}

impl TextInCgram {
    #[inline]
    fn end_text(&mut self, findings: &mut Findings) {
        if let Some(text) = self.text.take().filter(Text::is_no_glyph) {
            findings.add(Draft::new(&RULE, text.start), || text.describe());
        }
    }
}

impl Text {
    fn is_no_glyph(&self) -> bool {
        let distinct = |test: fn(&u8) -> bool| {
            self.bytes.iter().filter(|byte| test(byte)).collect::<BTreeSet<_>>().len()
        };
        // Some font tables set the same unused upper bits in every row; text mixes them.
        let mixes_upper_bits = self.bytes.iter().any(|byte| byte >> 5 != self.bytes[0] >> 5);
        // A chequered glyph has two different rows, so only the end of a glyph lets two be enough.
        (self.follows_glyph && distinct(u8::is_ascii_alphanumeric) >= 2)
            || (mixes_upper_bits && distinct(u8::is_ascii_alphabetic) >= 3)
    }

    fn describe(&self) -> Words {
        let help = if self.follows_glyph {
            "set a DDRAM address (the cursor position), or Clear or Home, after defining a glyph"
        } else {
            "a DDRAM address needs bit 7 (row 2 is 0xC0, not 0x40): \
             check the instruction before the text, and D7"
        };
        let text = String::from_utf8_lossy(&self.bytes);
        Words::new(
            format!("the text \"{text}\" goes into CGRAM, where it is not shown and overwrites glyphs"),
            help,
        )
    }
}
