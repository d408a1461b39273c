//! `text-in-cgram` and `undefined-glyph`, and CR or LF under `text-encoding`, since those codes show glyphs.

use std::collections::BTreeSet;

use super::{Check, Draft, End, Findings, Step};
use crate::chip::Rom;
use crate::emulator::{Action, Pointer};
use crate::rule::Rule;
use crate::units::Time;

const LONGEST_EXCERPT: usize = 20;

#[derive(Clone, Default)]
pub struct Glyphs {
    /// Rows with only their five dot bits set, since the last CGRAM address.
    clean_rows: u32,
    /// Printable bytes going into CGRAM, when they began, and whether that was just after a whole glyph.
    text: Vec<u8>,
    text_start: Option<(Time, bool)>,
    /// One bit a glyph.
    defined: u8,
    /// For each of the 16 codes: the first time it went to DDRAM, its glyph, and how often.
    shown: [Option<(Time, u8, u64)>; 16],
    previous: u8,
    /// The codes are shown in order, as a font test does, so 0x0A and 0x0D end no line.
    counts_up: bool,
    has_line_end: bool,
}

impl Glyphs {
    fn end_text(&mut self, findings: &mut Findings) {
        let Some((time, follows_glyph)) = self.text_start.take() else { return };
        let text = std::mem::take(&mut self.text);
        let distinct =
            |test: fn(&u8) -> bool| text.iter().filter(|byte| test(byte)).collect::<BTreeSet<_>>().len();
        // Some font tables set the same unused upper bits in every row; text mixes them.
        let mixes_upper_bits = text.iter().any(|byte| byte >> 5 != text[0] >> 5);
        if (follows_glyph && distinct(u8::is_ascii_alphanumeric) >= 2)
            || (mixes_upper_bits && distinct(u8::is_ascii_alphabetic) >= 3)
        {
            findings.add(Draft::new(Rule::TextInCgram, time), || {
                let message = format!(
                    "the text \"{}\" goes into CGRAM, where it is not shown and overwrites glyphs",
                    String::from_utf8_lossy(&text)
                );
                let help = match follows_glyph {
                    true => "set a DDRAM address (the cursor position), or Clear or Home, after defining a glyph",
                    false => "a DDRAM address needs bit 7 (row 2 is 0xC0, not 0x40): check the instruction before the text, and D7",
                };
                (message, help.to_owned())
            });
        }
    }

    fn write_row(&mut self, step: &Step, address: u8, byte: Option<u8>, findings: &mut Findings) {
        self.defined |= 1 << (address / step.state.rows_per_glyph());
        match byte {
            Some(byte @ b' '..=b'~') => {
                self.text_start
                    .get_or_insert((step.transfer.end, self.clean_rows >= 7 && matches!(address % 8, 0 | 7)));
                if self.text.len() < LONGEST_EXCERPT {
                    self.text.push(byte);
                }
            }
            _ => {
                self.end_text(findings);
                self.clean_rows += u32::from(byte.is_some_and(|byte| byte < b' '));
            }
        }
    }
}

impl Check for Glyphs {
    #[inline]
    fn step(&mut self, step: &Step, findings: &mut Findings) {
        match (step.action, step.pointer) {
            (Action::Write(byte), Pointer::Cgram(address)) => self.write_row(step, address, byte, findings),
            (Action::Write(Some(code)), Pointer::Ddram(_)) => {
                if Rom::is_user_glyph(code) {
                    self.shown[usize::from(code)]
                        .get_or_insert((step.transfer.end, step.state.glyph_of(code), 0))
                        .2 += 1;
                    self.has_line_end |= self.previous == b'\r' && code == b'\n';
                    self.counts_up |= code == self.previous.wrapping_add(1) && code == b'\n';
                }
                self.previous = code;
            }
            // The capture began somewhere inside a run that may be a glyph.
            (Action::Write(Some(..0x20)), Pointer::Unknown) => self.defined = u8::MAX,
            (Action::Instruction(_), _) => {
                self.end_text(findings);
                self.clean_rows = 0;
            }
            _ => {}
        }
    }

    fn finish(&mut self, end: &End, findings: &mut Findings) {
        self.end_text(findings);
        let mut shown: Vec<(Time, u8, u8, u64)> = (0..)
            .zip(self.shown)
            .filter_map(|(code, use_)| use_.map(|(time, glyph, count)| (time, code, glyph, count)))
            .collect();
        shown.sort_unstable();
        for (time, code, glyph, count) in shown {
            let (is_undefined, is_line_end) =
                (self.defined >> glyph & 1 == 0, matches!(code, b'\r' | b'\n') && !self.counts_up);
            if is_line_end
                && ((is_undefined && end.saw_start) || (self.has_line_end && self.defined != u8::MAX))
            {
                findings.add(Draft::new(Rule::TextEncoding, time).kind(2).times(count), || {
                    let name = if code == b'\r' { "carriage return" } else { "line feed" };
                    let message = format!("a {name} (0x{code:02X}) is sent as text; the controller has no control characters and shows user glyph {glyph}");
                    (message, "use print rather than println, and set the address to start a new row".to_owned())
                });
            } else if is_undefined && end.saw_start {
                findings.add(Draft::new(Rule::UndefinedGlyph, time).times(count), || {
                    let or_terminator = if code == 0 { ", or stop before the string's terminating zero" } else { "" };
                    (format!("code 0x{code:02X} shows user glyph {glyph}, which the capture never defines, so after power-on its dots are random"), format!("define the glyph in CGRAM first{or_terminator}"))
                });
            }
        }
    }
}
