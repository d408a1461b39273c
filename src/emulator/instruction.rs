//! The instructions that the rules and reports understand, whichever controller they go to.

use std::fmt;

use crate::chip::Work;

#[derive(Debug, Clone, Copy)]
pub enum Instruction {
    Nothing,
    Clear,
    Home,
    EntryMode {
        increment: bool,
        shift_display: bool,
    },
    DisplayControl {
        display: bool,
        cursor: bool,
        blink: bool,
    },
    ShiftCursor(Direction),
    ShiftDisplay(Direction),
    FunctionSet {
        eight_bit: bool,
        format: Option<Format>,
    },
    SetCgramAddress(u8),
    SetDdramAddress(u8),
    SetGraphicColumn(u8),
    SetGraphicPage(u8),
    SetIconAddress(u8),
    /// The ST7920's addresses, which count words.
    SetTextWord(u8),
    SetWideGlyphAddress(u8),
    /// The first half of its graphic address, and the second.
    SetGraphicRow(u8),
    SetGraphicWord {
        row: u8,
        word: u8,
    },
    Follower {
        on: bool,
        ratio: u8,
    },
    /// One that only its own instruction set carries out and can put into words.
    Own {
        byte: u8,
        describe: fn(u8) -> String,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Left,
    Right,
}

/// The low half of Function Set, which a lone nibble leaves unknown.
#[derive(Debug, Clone, Copy)]
pub struct Format {
    pub two_lines: bool,
    pub font: Font,
    pub extra: Extra,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Font {
    #[default]
    Dots5x8,
    Dots5x10,
    DoubleHeight,
}

/// What the lowest two bits of Function Set select.
#[derive(Debug, Clone, Copy)]
pub enum Extra {
    None,
    FontTable(u8),
    InstructionTable(u8),
    /// Function Set has no lines and no font, and this is all that it says.
    Only(&'static str),
    /// Bits that choose a table, in words. Where pins set the width, Function Set has no bit for it.
    Bits {
        note: &'static str,
        width_is_wired: bool,
    },
}

pub const fn bit(byte: u8, number: u8) -> bool {
    byte >> number & 1 == 1
}

pub const fn on_or_off(flag: bool) -> &'static str {
    if flag { "on" } else { "off" }
}

impl Instruction {
    /// What a byte means to the HD44780, which every other set starts from.
    #[inline]
    pub const fn basic(byte: u8) -> Self {
        let direction = if bit(byte, 2) { Direction::Right } else { Direction::Left };
        match byte {
            0x00 => Self::Nothing,
            0x01 => Self::Clear,
            0x02..=0x03 => Self::Home,
            0x04..=0x07 => Self::EntryMode { increment: bit(byte, 1), shift_display: bit(byte, 0) },
            0x08..=0x0F => {
                Self::DisplayControl { display: bit(byte, 2), cursor: bit(byte, 1), blink: bit(byte, 0) }
            }
            0x10..=0x17 => Self::ShiftCursor(direction),
            0x18..=0x1F => Self::ShiftDisplay(direction),
            0x20..=0x3F => Self::function_set(byte, Font::Dots5x10, Extra::None),
            0x40..=0x7F => Self::SetCgramAddress(byte & 0x3F),
            0x80..=0xFF => Self::SetDdramAddress(byte & 0x7F),
        }
    }

    /// `large_font` is what bit 2 selects on this controller.
    pub const fn function_set(byte: u8, large_font: Font, extra: Extra) -> Self {
        let font = if bit(byte, 2) { large_font } else { Font::Dots5x8 };
        Self::FunctionSet {
            eight_bit: bit(byte, 4),
            format: Some(Format { two_lines: bit(byte, 3), font, extra }),
        }
    }

    /// What the upper four bits say by themselves, when DB3-DB0 are open.
    pub fn decode_upper_nibble(byte: u8) -> Option<Self> {
        matches!(byte >> 4, 2 | 3).then_some(Self::FunctionSet { eight_bit: byte >> 4 == 3, format: None })
    }

    pub const fn work(self) -> Work {
        match self {
            Self::Clear => Work::Clear,
            Self::Home => Work::Home,
            _ => Work::Instruction,
        }
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Left { "left" } else { "right" })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match (self.two_lines, self.extra) {
            (_, Extra::Only(note)) => return f.write_str(note),
            // Another instruction doubles the number on these controllers.
            (true, Extra::Bits { .. }) => "N=1",
            (false, Extra::Bits { .. }) => "N=0",
            (true, _) => "2 lines",
            (false, _) => "1 line",
        })?;
        f.write_str(match self.font {
            Font::DoubleHeight => ", double height",
            Font::Dots5x10 if !self.two_lines => ", 5x10 dots",
            _ => ", 5x8 dots",
        })?;
        match self.extra {
            Extra::FontTable(bits) => write!(f, ", font table {bits:02b}"),
            Extra::Bits { note, .. } => write!(f, ", {note}"),
            Extra::InstructionTable(0) | Extra::Only(_) | Extra::None => Ok(()),
            Extra::InstructionTable(number) => write!(f, ", instruction table {number}"),
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Nothing => f.write_str("No operation"),
            Self::Clear => f.write_str("Clear display"),
            Self::Home => f.write_str("Return home"),
            Self::EntryMode { increment, shift_display } => {
                let step = if increment { "increment" } else { "decrement" };
                write!(
                    f,
                    "Entry mode: {step}, {}",
                    if shift_display { "shift the display" } else { "no shift" }
                )
            }
            Self::DisplayControl { display, cursor, blink } => {
                write!(
                    f,
                    "Display {}, cursor {}, blink {}",
                    on_or_off(display),
                    on_or_off(cursor),
                    on_or_off(blink)
                )
            }
            Self::ShiftCursor(direction) => write!(f, "Move cursor {direction}"),
            Self::ShiftDisplay(direction) => write!(f, "Shift display {direction}"),
            Self::FunctionSet {
                format: Some(format @ Format { extra: Extra::Bits { width_is_wired: true, .. }, .. }),
                ..
            } => write!(f, "Function set: {format}"),
            Self::FunctionSet { eight_bit, format } => {
                write!(f, "Function set: {}-bit", if eight_bit { 8 } else { 4 })?;
                format.map_or(Ok(()), |format| write!(f, ", {format}"))
            }
            Self::SetCgramAddress(address) | Self::SetWideGlyphAddress(address) => {
                write!(f, "Set CGRAM address 0x{address:02X}")
            }
            Self::SetDdramAddress(address) | Self::SetTextWord(address) => {
                write!(f, "Set DDRAM address 0x{address:02X}")
            }
            Self::SetGraphicColumn(x) => write!(f, "Set graphic column {x}"),
            Self::SetGraphicRow(row) => write!(f, "Set graphic row {row}"),
            Self::SetGraphicWord { word, .. } => write!(f, "Set graphic word {word}"),
            Self::SetGraphicPage(page) => write!(f, "Set graphic page {page}"),
            Self::SetIconAddress(address) => write!(f, "Set icon address 0x{address:X}"),
            Self::Follower { on: is_on, ratio } => write!(f, "Follower {}, ratio {ratio}", on_or_off(is_on)),
            Self::Own { byte, describe } => f.write_str(&describe(byte)),
        }
    }
}
