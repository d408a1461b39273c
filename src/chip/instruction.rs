//! Instruction bytes, decoded once. Nothing else tests their bits.

use std::fmt;

use strum::{Display, IntoStaticStr, VariantArray};

use crate::names::{deserialize_from_str, spelled_by_name};

/// The instruction sets that differ from one another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Dialect {
    Hd44780,
    Rw1063,
    Ws0010,
    St7032,
    St7036,
}

spelled_by_name!(Dialect, "instruction set");

deserialize_from_str!(Dialect);

/// What keeps the controller busy; each kind has its own execution time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Work {
    Clear,
    Home,
    Instruction,
    Data,
}

spelled_by_name!(Work, "kind of work");

impl Work {
    pub const fn title(self) -> &'static str {
        match self {
            Self::Clear => "Clear display",
            Self::Home => "Return home",
            Self::Instruction => "Other instructions",
            Self::Data => "RAM write or read",
        }
    }
}

/// The state that changes what a byte means.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum InstructionTable {
    #[default]
    Normal,
    /// ST7032 and ST7036, IS = 1.
    Extended,
    /// ST7036, IS = 2 or 3.
    DoubleHeight,
    /// WS0010 in graphic mode.
    Graphic,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Left,
    Right,
}

/// The low half of Function Set, which a lone nibble leaves unknown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Format {
    pub two_lines: bool,
    /// 5x10 dots, or double height on the ST7032 and ST7036.
    pub tall_font: bool,
    pub extra: Extra,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extra {
    None,
    FontTable(u8),
    Table(InstructionTable),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Instruction {
    Nothing,
    Clear,
    Home,
    EntryMode { increment: bool, shift_display: bool },
    DisplayControl { display: bool, cursor: bool, blink: bool },
    ShiftCursor(Direction),
    ShiftDisplay(Direction),
    FunctionSet { eight_bit: bool, format: Option<Format> },
    SetCgramAddress(u8),
    SetDdramAddress(u8),
    ModeAndPower { graphic: bool, power: bool },
    SetGraphicColumn(u8),
    SetGraphicPage(u8),
    Bias { quarter: bool, low_bits: u8 },
    SetIconAddress(u8),
    Power { icons: bool, booster: bool, contrast_high: u8 },
    Follower { on: bool, ratio: u8 },
    ContrastLow(u8),
    DoubleHeightPosition { upper: bool },
    Reserved,
}

impl Instruction {
    #[inline]
    pub fn decode(byte: u8, dialect: Dialect, table: InstructionTable) -> Self {
        use InstructionTable::{DoubleHeight, Extended, Graphic};
        let bit = |n: u8| byte >> n & 1 == 1;
        let direction = if bit(2) { Direction::Right } else { Direction::Left };
        match (byte, table) {
            (0x00, _) => Self::Nothing,
            (0x01, _) => Self::Clear,
            (0x02..=0x03, _) => Self::Home,
            (0x04..=0x07, _) => Self::EntryMode { increment: bit(1), shift_display: bit(0) },
            (0x08..=0x0F, _) => Self::DisplayControl { display: bit(2), cursor: bit(1), blink: bit(0) },
            (0x10..=0x1F, Extended) => Self::Bias { quarter: bit(3), low_bits: byte & 7 },
            (0x10..=0x1F, DoubleHeight) => Self::DoubleHeightPosition { upper: bit(3) },
            (0x13 | 0x17 | 0x1B | 0x1F, _) if dialect == Dialect::Ws0010 => {
                Self::ModeAndPower { graphic: bit(3), power: bit(2) }
            }
            (0x10..=0x17, _) => Self::ShiftCursor(direction),
            (0x18..=0x1F, _) => Self::ShiftDisplay(direction),
            (0x20..=0x3F, _) => {
                let extra = match dialect {
                    Dialect::Ws0010 => Extra::FontTable(byte & 3),
                    Dialect::St7036 if bit(1) => Extra::Table(DoubleHeight),
                    Dialect::St7032 | Dialect::St7036 => {
                        Extra::Table(if bit(0) { Extended } else { InstructionTable::Normal })
                    }
                    Dialect::Hd44780 | Dialect::Rw1063 => Extra::None,
                };
                Self::FunctionSet {
                    eight_bit: bit(4),
                    format: Some(Format { two_lines: bit(3), tall_font: bit(2), extra }),
                }
            }
            (0x40..=0x4F, Extended) => Self::SetIconAddress(byte & 0x0F),
            (0x50..=0x5F, Extended) => {
                Self::Power { icons: bit(3), booster: bit(2), contrast_high: byte & 3 }
            }
            (0x60..=0x6F, Extended) => Self::Follower { on: bit(3), ratio: byte & 7 },
            (0x70..=0x7F, Extended) => Self::ContrastLow(byte & 0x0F),
            (0x40..=0x7F, DoubleHeight) => Self::Reserved,
            (0x40..=0x7F, Graphic) => Self::SetGraphicPage(byte & 1),
            (0x40..=0x7F, _) => Self::SetCgramAddress(byte & 0x3F),
            (0x80..=0xFF, Graphic) => Self::SetGraphicColumn(byte & 0x7F),
            (0x80..=0xFF, _) => Self::SetDdramAddress(byte & 0x7F),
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
        f.write_str(if self.two_lines { "2 lines" } else { "1 line" })?;
        match (self.extra, self.tall_font) {
            (Extra::Table(_), true) => f.write_str(", double height")?,
            (_, true) if !self.two_lines => f.write_str(", 5x10 dots")?,
            _ => f.write_str(", 5x8 dots")?,
        }
        match self.extra {
            Extra::FontTable(bits) => write!(f, ", font table {bits:02b}"),
            Extra::Table(InstructionTable::Extended) => f.write_str(", instruction table 1"),
            Extra::Table(InstructionTable::DoubleHeight) => f.write_str(", instruction table 2"),
            Extra::Table(_) | Extra::None => Ok(()),
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let on = |flag: bool| if flag { "on" } else { "off" };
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
                write!(f, "Display {}, cursor {}, blink {}", on(display), on(cursor), on(blink))
            }
            Self::ShiftCursor(direction) => write!(f, "Move cursor {direction}"),
            Self::ShiftDisplay(direction) => write!(f, "Shift display {direction}"),
            Self::FunctionSet { eight_bit, format } => {
                write!(f, "Function set: {}-bit", if eight_bit { 8 } else { 4 })?;
                format.map_or(Ok(()), |format| write!(f, ", {format}"))
            }
            Self::SetCgramAddress(address) => write!(f, "Set CGRAM address 0x{address:02X}"),
            Self::SetDdramAddress(address) => write!(f, "Set DDRAM address 0x{address:02X}"),
            Self::ModeAndPower { graphic, power } => {
                write!(f, "{} mode, power {}", if graphic { "Graphic" } else { "Character" }, on(power))
            }
            Self::SetGraphicColumn(x) => write!(f, "Set graphic column {x}"),
            Self::SetGraphicPage(page) => write!(f, "Set graphic page {page}"),
            Self::Bias { quarter, low_bits } => {
                write!(f, "Bias 1/{}, oscillator bits {low_bits:03b}", if quarter { 4 } else { 5 })
            }
            Self::SetIconAddress(address) => write!(f, "Set icon address 0x{address:X}"),
            Self::Power { icons, booster, contrast_high } => {
                write!(
                    f,
                    "Icons {}, booster {}, contrast high bits {contrast_high:02b}",
                    on(icons),
                    on(booster)
                )
            }
            Self::Follower { on: is_on, ratio } => write!(f, "Follower {}, ratio {ratio}", on(is_on)),
            Self::ContrastLow(bits) => write!(f, "Contrast low bits {bits:04b}"),
            Self::DoubleHeightPosition { upper } => {
                write!(f, "Double height on the {} lines", if upper { "upper" } else { "lower" })
            }
            Self::Reserved => f.write_str("Reserved instruction"),
        }
    }
}
