//! Which user glyphs have been defined and shown since power-on.

use super::finding::Repeats;
use crate::chip::Rom;
use crate::emulator::{Action, Pointer, State};
use crate::units::Time;

#[derive(Debug, Clone, Default)]
pub struct GlyphUse {
    /// One bit a glyph.
    defined: u8,
    /// For each of the 16 codes that show glyphs.
    shown: [Option<Shown>; 16],
    previous: u8,
    /// The codes are shown in order, as a font test does, so 0x0A and 0x0D end no line.
    counts_up: bool,
    has_cr_lf: bool,
    /// Writes to icon RAM, which has the instruction of CGRAM while IS=1.
    icon_writes: u32,
}

#[derive(Debug, Clone, Copy)]
pub struct Shown {
    pub code: u8,
    pub glyph: u8,
    pub repeats: Repeats,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Misuse {
    /// CR or LF, meant as a control character.
    LineEnd,
    Undefined,
}

impl GlyphUse {
    /// `pointer` is the address counter before the action.
    #[inline(always)]
    pub fn observe(&mut self, time: Time, action: Action, pointer: Pointer, state: &State) {
        match (action, pointer) {
            // Low codes are characters there.
            _ if state.words.is_some() => {}
            (Action::Write(_), Pointer::Cgram(address)) => {
                self.defined |= 1 << (address / state.rows_per_glyph())
            }
            (Action::Write(Some(code)), Pointer::Ddram(_)) => {
                if Rom::is_user_glyph(code) {
                    self.show(time, code, state.glyph_of(code));
                }
                self.previous = code;
            }
            (Action::Write(_), Pointer::Icon(_)) => self.icon_writes = self.icon_writes.saturating_add(1),
            // The capture began somewhere inside a run that may be a glyph.
            (Action::Write(Some(..0x20)), Pointer::Unknown) => self.defined = u8::MAX,
            _ => {}
        }
    }

    /// Icon RAM has had a glyph's worth of rows, and CGRAM none.
    pub const fn may_be_in_icon_ram(&self) -> bool {
        self.icon_writes >= 7 && self.defined == 0
    }

    fn show(&mut self, time: Time, code: u8, glyph: u8) {
        match &mut self.shown[usize::from(code)] {
            Some(shown) => shown.repeats.join(Repeats::once(time)),
            unseen => *unseen = Some(Shown { code, glyph, repeats: Repeats::once(time) }),
        }
        self.has_cr_lf |= self.previous == b'\r' && code == b'\n';
        self.counts_up |= self.previous == b'\n' - 1 && code == b'\n';
    }

    /// In order of their first use. `is_whole` says that no definition can have been missed.
    pub fn misused_as(&self, wanted: Misuse, is_whole: bool) -> Vec<Shown> {
        let misuse = |shown: &Shown| {
            let is_undefined = is_whole && self.defined >> shown.glyph & 1 == 0;
            let may_end_a_line = matches!(shown.code, b'\r' | b'\n') && !self.counts_up;
            let prints_lines = self.has_cr_lf && self.defined != u8::MAX;
            if may_end_a_line && (is_undefined || prints_lines) {
                Some(Misuse::LineEnd)
            } else {
                is_undefined.then_some(Misuse::Undefined)
            }
        };
        let mut found: Vec<Shown> =
            self.shown.iter().flatten().copied().filter(|it| misuse(it) == Some(wanted)).collect();
        found.sort_by_key(|shown| shown.repeats.first);
        found
    }
}
