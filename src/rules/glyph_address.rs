//! `glyph-address`: a whole glyph that is written from the middle of another.

use super::common::{Check, Draft, Example, Findings, Link, Rule, Severity, Step, Words};
use crate::emulator::{Action, Instruction, Pointer};
use crate::units::Time;

pub static RULE: Rule = Rule {
    name: "glyph-address",
    severity: Severity::Warning,
    checks: "A whole glyph is written from a CGRAM address that is no multiple of 8.",
    why: "Each glyph takes eight addresses. Glyphs that are loaded at 0, 1, 2 and so on overwrite each other, \
          and the others stay random.",
    fix: "Send 0x40 + 8 * the glyph's number.",
    example: Example::Script(&[
        "init",
        "command 0x41",
        "data 0 10 31 31 14 4 0 0",
        "goto 1 1",
        r#"text "A\x01""#,
    ]),
    follows: &[Link::GARBLED, Link::LOST_NEARBY],
};

/// Seven rows from row 2 on still end inside their glyph, and fewer are a change to one.
const WHOLE_GLYPH: u8 = 8;

#[derive(Clone, Default)]
pub struct GlyphAddress {
    load: Option<Load>,
}

/// Rows that are written from an address inside a glyph.
#[derive(Clone, Copy)]
struct Load {
    time: Time,
    address: u8,
    rows: u8,
}

impl Check for GlyphAddress {
    const RULES: &[&Rule] = &[&RULE];

    #[inline]
    fn step(&mut self, step: &Step, findings: &mut Findings) {
        match (step.action, &mut self.load) {
            (Action::Instruction(Instruction::SetCgramAddress(address)), _) if address % 8 != 0 => {
                self.load = Some(Load { time: step.transfer.end, address, rows: 0 });
            }
            (Action::Write(Some(..0x20)), Some(load)) if matches!(step.pointer, Pointer::Cgram(_)) => {
                load.rows += 1;
                // In graphic mode, which a running capture may not show, the address is a page.
                let may_be_drawing = step.display.family().graphic_mode.is_some() && !step.start.is_seen();
                if let Some(load) =
                    self.load.take_if(|load| load.rows == WHOLE_GLYPH).filter(|_| !may_be_drawing)
                {
                    findings.add(Draft::new(&RULE, load.time), || describe(load.address));
                }
            }
            (Action::Instruction(_) | Action::Write(_), _) => self.load = None,
            _ => {}
        }
    }
}

fn describe(address: u8) -> Words {
    let (glyph, row) = (address / 8, address % 8 + 1);
    let message = format!(
        "a glyph is written from CGRAM address {address}, which is row {row} of glyph {glyph}, \
         so it is split between glyphs {glyph} and {}",
        (glyph + 1) % 8
    );
    let (instead, meant) =
        if address < 8 { (0x40 + 8 * address, address) } else { (0x40 + 8 * glyph, glyph) };
    Words::new(message, format!("multiply the glyph's number by 8: for glyph {meant}, send 0x{instead:02X}"))
}
