//! A transfer with its meaning.

use crate::bus::{Form, Transfer, Wire};
use crate::chip::Position;
use crate::emulator::{Action, Display, Instruction, Pointer, WordCell};
use crate::rules::Mark;
use crate::units::Time;

/// A transfer with its meaning, just after the emulator has carried it out.
pub struct Operation<'a> {
    /// Which of the capture's displays.
    pub index: usize,
    pub transfer: &'a Transfer,
    pub action: Action,
    /// The address counter before it.
    pub pointer: Pointer,
    /// As it was sent, with every write accepted.
    pub display: &'a Display,
    /// What a controller makes of the wires.
    #[cfg_attr(not(feature = "reports"), expect(dead_code))]
    pub shown: &'a Display,
    /// The controller pairs the nibbles as the host means them.
    #[cfg_attr(not(feature = "reports"), expect(dead_code))]
    pub is_in_step: bool,
    pub is_noise: bool,
    pub marks: &'a [Mark],
    pub wires: &'a [(Time, Wire)],
}

/// An operation that can be kept after the emulator has moved on.
#[derive(Debug, Clone)]
pub struct OwnedOperation {
    pub index: usize,
    pub transfer: Transfer,
    pub text: String,
    pub character: Option<char>,
    pub position: Option<Position>,
    pub marks: Vec<Mark>,
    pub wires: Vec<(Time, Wire)>,
}

impl Operation<'_> {
    pub fn owned(&self) -> OwnedOperation {
        let mut owned = OwnedOperation {
            index: self.index,
            transfer: *self.transfer,
            text: String::new(),
            character: None,
            position: None,
            marks: Vec::new(),
            wires: Vec::new(),
        };
        self.copy_into(&mut owned);
        owned
    }

    /// The same as `owned`, in memory that is already there.
    pub fn copy_into(&self, owned: &mut OwnedOperation) {
        (owned.index, owned.transfer) = (self.index, *self.transfer);
        (owned.character, owned.position) = (self.character(), self.position());
        self.marks.clone_into(&mut owned.marks);
        self.wires.clone_into(&mut owned.wires);
        owned.text.clear();
        self.write_text(owned.character, owned.position, &mut owned.text);
    }

    /// A read changes the screen only if the controller pairs its nibbles with those of a write.
    #[cfg(feature = "reports")]
    pub fn may_change_the_screen(&self) -> bool {
        !matches!(self.action, Action::Status(_) | Action::Read(_)) || !self.is_in_step
    }

    /// The character that it writes, unless it writes dots.
    pub fn character(&self) -> Option<char> {
        match (self.action, self.pointer) {
            (Action::Write(_), Pointer::Ddram(_)) if let Some((word, is_second)) = self.wide_word() => {
                word.text(self.display.rom()).chars().next().filter(|_| is_second)
            }
            (Action::Write(Some(code)), Pointer::Ddram(_) | Pointer::Unknown) => {
                Some(self.display.character(code))
            }
            _ => None,
        }
    }

    /// The word that it writes half of, if that is one character, and whether this is its second half.
    #[inline]
    fn wide_word(&self) -> Option<(WordCell, bool)> {
        let state = Some(self.display.state(self.transfer.unit)).filter(|state| state.words.is_some())?;
        let Pointer::Ddram(address) = self.pointer else { return None };
        let word = WordCell::of(&state.ddram[usize::from(address & !1)..][..2]);
        (!matches!(word, WordCell::Halves(_))).then_some((word, address % 2 == 1))
    }

    /// For a target that is not a cell of the screen.
    fn other_place(&self) -> Option<String> {
        let state = self.display.state(self.transfer.unit);
        match self.target() {
            Pointer::Ddram(_) => Some("not on the screen".to_owned()),
            Pointer::Cgram(address) => Some(format!(
                "glyph {}, row {}",
                address / state.rows_per_glyph(),
                address % state.rows_per_glyph() + 1
            )),
            Pointer::Icon(address) => Some(format!("icon address 0x{address:X}")),
            Pointer::WideGlyph(address) => {
                Some(format!("glyph {}, row {}", address / 32, address % 32 / 2 + 1))
            }
            Pointer::Graphic { column, page } if state.words.is_some() => {
                Some(format!("graphic row {page}, word {}", column / 2))
            }
            Pointer::Graphic { column, page } => Some(format!("graphic column {column}, page {page}")),
            Pointer::Unknown => None,
        }
    }

    fn value(&self, byte: Option<u8>) -> String {
        match (byte, self.pointer) {
            (None, _) => "an unknown byte".to_owned(),
            (Some(dots), Pointer::Cgram(_) | Pointer::Icon(_)) => {
                (0..5).rev().map(|bit| if dots >> bit & 1 == 1 { '#' } else { '.' }).collect()
            }
            (Some(dots), Pointer::Graphic { .. } | Pointer::WideGlyph(_)) => format!("0x{dots:02X}"),
            (Some(code), _) if self.wide_word().is_some() => match self.character() {
                Some(character) => format!("0x{code:02X}, which completes '{character}'"),
                None => format!("0x{code:02X}, half of a wide character"),
            },
            (Some(code), _) => format!("'{}'", self.display.character(code)),
        }
    }

    /// The cell that it writes, reads or moves to.
    pub fn position(&self) -> Option<Position> {
        match self.target() {
            Pointer::Ddram(address) => self.display.position(self.transfer.unit, address),
            _ => None,
        }
    }

    fn target(&self) -> Pointer {
        use Instruction::{SetCgramAddress, SetDdramAddress, SetTextWord, ShiftCursor};
        match self.action {
            Action::Write(_) | Action::Read(_) => self.pointer,
            Action::Instruction(
                SetDdramAddress(_) | SetTextWord(_) | SetCgramAddress(_) | ShiftCursor(_),
            ) => self.display.state(self.transfer.unit).address_counter,
            _ => Pointer::Unknown,
        }
    }

    /// What it does, without where: the same for any glass.
    pub fn meaning(&self) -> String {
        match (self.transfer.form, self.action) {
            (Form::Orphan, _) => {
                format!("Half a {}, with no partner", if self.transfer.read { "read" } else { "byte" })
            }
            (Form::Torn, _) => "Half a byte, cut off".to_owned(),
            (Form::Spike, _) => "Glitch".to_owned(),
            (Form::Sync, _) => "Zero nibble".to_owned(),
            (_, Action::Instruction(instruction)) => instruction.to_string(),
            (_, Action::Write(byte)) => format!("Write {}", self.value(byte)),
            (_, Action::Read(byte)) => format!("Read {}", self.value(byte)),
            (_, Action::Status(None)) => "Read status (answer not captured)".to_owned(),
            (form, Action::Status(Some(status))) => {
                let address = if form == Form::Lone {
                    String::new()
                } else {
                    format!(", address 0x{:02X}", status & 0x7F)
                };
                format!("Read status: {}{address}", if status >= 0x80 { "busy" } else { "ready" })
            }
            (Form::Lone, _) => "Single nibble in 8-bit mode".to_owned(),
            (_, Action::Unreadable | Action::Stray) => "Instruction with unknown bits".to_owned(),
        }
    }

    /// What it does in fewer words, for where there is little room.
    #[cfg(feature = "reports")]
    pub fn title(&self) -> String {
        match self.action {
            Action::Instruction(Instruction::FunctionSet { .. }) => "Function set".to_owned(),
            Action::Instruction(Instruction::EntryMode { .. }) => "Entry mode".to_owned(),
            Action::Status(_) => "Read status".to_owned(),
            _ => self.meaning(),
        }
    }

    /// Its fields and its effect, such as "Set DDRAM address 0x45: row 2, column 6".
    #[cfg(feature = "reports")]
    pub fn text(&self) -> String {
        let mut text = String::new();
        self.write_text(self.character(), self.position(), &mut text);
        text
    }

    /// A listing has millions of these, so the usual ones are put together without `format!`.
    fn write_text(&self, character: Option<char>, position: Option<Position>, text: &mut String) {
        if self.display.units.len() > 1 {
            text.push_str(if self.transfer.unit == 0 { "E1: " } else { "E2: " });
        }
        match character {
            Some(character) if !self.transfer.is_nibble() && self.wide_word().is_none() => {
                text.push_str("Write '");
                text.push(character);
                text.push('\'');
            }
            _ => text.push_str(&self.meaning()),
        }
        if let Some(position) = position {
            text.push_str(": ");
            position.write_to(text);
        } else if let Some(place) = self.other_place() {
            text.extend([": ", &place]);
        }
        if self.is_noise {
            text.push_str(" (start-up noise)");
        }
    }
}
