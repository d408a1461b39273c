//! Sorts writes into kinds by what they do to the controller. Firmware differs in its words, and much less
//! in how these kinds follow each other.

use serde::{Deserialize, Serialize};
use strum::{EnumCount, VariantArray};

/// Where rows begin on the usual sizes.
const ROW_STARTS: [u8; 6] = [0x00, 0x40, 0x14, 0x54, 0x10, 0x50];
/// A driver that skips unchanged cells mostly lands within half a row.
pub const FARTHEST_SKIP: u8 = 9;

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, EnumCount, VariantArray, Serialize, Deserialize,
)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// No operation, an address that does not exist, or a Function Set for another bus.
    Senseless,
    /// Part of what brings a 4-bit bus into a known state.
    Reset,
    FunctionSet,
    DisplayControl,
    Clear,
    Home,
    EntryMode,
    Shift,
    /// An instruction that the HD44780 does not have.
    Own,
    GlyphAddress,
    AddressInsideGlyph,
    /// Where the address counter is already.
    SameAddress,
    NextAddress,
    NearAddress,
    RowStart,
    FarAddress,
    GraphicColumn,
    GraphicPage,
    // The rest are data.
    Space,
    Digit,
    Vowel,
    Consonant,
    CapitalVowel,
    CapitalConsonant,
    /// What stands between digits.
    Separator,
    Sign,
    Glyph,
    Block,
    /// Katakana, Cyrillic and symbols.
    National,
    /// Blank in most ROMs.
    UnusedCode,
    GlyphRow,
    /// With bits set that a glyph has no dots for.
    WideGlyphRow,
    Dots,
}

/// How many bits at a time the controller must be told to take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Four,
    Eight,
    /// On a serial bus.
    Either,
}

/// What the next data byte goes to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// Text, at an address that the capture has not shown.
    Unknown,
    Cell(u8),
    GlyphRow(u8),
    Dots,
}

impl Target {
    /// A status read shows an address that nothing else has.
    pub const fn after_status(self, status: u8) -> Self {
        if matches!(self, Self::Unknown) { Self::Cell(status & 0x7F) } else { self }
    }

    /// As an HD44780 in two-line mode moves its address counter.
    #[inline]
    pub const fn after(self, rs: bool, byte: u8) -> Self {
        match (rs, byte, self) {
            (true, _, Self::Cell(address @ (0x27 | 0x67))) => Self::Cell(!address & 0x40),
            (true, _, Self::Cell(address)) => Self::Cell((address + 1) & 0x7F),
            (true, _, Self::GlyphRow(address)) => Self::GlyphRow((address + 1) & 0x3F),
            (false, 0x01..=0x03, _) => Self::Cell(0),
            (false, 0x10..=0x17, Self::Cell(_)) => Self::Unknown,
            (false, 0x40..=0x7F, _) => Self::GlyphRow(byte & 0x3F),
            (false, 0x80.., _) => Self::Cell(byte & 0x7F),
            _ => self,
        }
    }
}

/// One value for each kind.
pub type ByKind<T> = [T; Kind::COUNT];

static CHARACTERS: [Kind; 256] = {
    let (mut kinds, mut code) = ([Kind::UnusedCode; 256], 0);
    while code < kinds.len() {
        kinds[code] = Kind::of_character(code as u8);
        code += 1;
    }
    kinds
};

impl Kind {
    pub const fn is_data(self) -> bool {
        self as usize >= Self::Space as usize
    }

    /// Working firmware has no reason to send it.
    pub const fn is_odd(self) -> bool {
        matches!(self, Self::Senseless | Self::UnusedCode | Self::WideGlyphRow | Self::AddressInsideGlyph)
    }

    /// It moves the cursor to a cell that exists.
    pub const fn is_place(self) -> bool {
        matches!(
            self,
            Self::SameAddress | Self::NextAddress | Self::NearAddress | Self::RowStart | Self::FarAddress
        )
    }

    pub const fn is_picture(self) -> bool {
        matches!(self, Self::GlyphRow | Self::Dots)
    }

    /// A byte is of this kind only after certain others.
    pub const fn depends_on_state(self) -> bool {
        use Kind::{
            Dots, GlyphRow, GraphicColumn, GraphicPage, NearAddress, NextAddress, Own, SameAddress,
            WideGlyphRow,
        };
        matches!(
            self,
            Own | SameAddress
                | NextAddress
                | NearAddress
                | GraphicColumn
                | GraphicPage
                | GlyphRow
                | WideGlyphRow
                | Dots
        )
    }

    const fn of_character(code: u8) -> Self {
        match code {
            b' ' => Self::Space,
            b'0'..=b'9' => Self::Digit,
            b'a' | b'e' | b'i' | b'o' | b'u' | b'y' => Self::Vowel,
            b'A' | b'E' | b'I' | b'O' | b'U' | b'Y' => Self::CapitalVowel,
            b'a'..=b'z' => Self::Consonant,
            b'A'..=b'Z' => Self::CapitalConsonant,
            b'.' | b':' | b',' | b'-' | b'/' => Self::Separator,
            0x21..=0x7F => Self::Sign,
            0x00..=0x07 => Self::Glyph,
            0xFF => Self::Block,
            0xA0..=0xFE => Self::National,
            _ => Self::UnusedCode,
        }
    }

    /// `target` is the address counter before the write.
    #[inline]
    pub fn of(rs: bool, byte: u8, target: Target, width: Width) -> Self {
        match target {
            _ if !rs => Self::of_instruction(byte, target, width),
            Target::Cell(_) | Target::Unknown => CHARACTERS[usize::from(byte)],
            Target::GlyphRow(_) if byte < 0x20 => Self::GlyphRow,
            Target::GlyphRow(_) => Self::WideGlyphRow,
            Target::Dots => Self::Dots,
        }
    }

    #[inline]
    fn of_instruction(byte: u8, target: Target, width: Width) -> Self {
        match byte {
            0x00 | 0x30..=0x3F if width == Width::Four => Self::Reset,
            0x00 => Self::Senseless,
            0x01 => Self::Clear,
            0x02..=0x03 => Self::Home,
            0x04..=0x07 => Self::EntryMode,
            0x08..=0x0F => Self::DisplayControl,
            0x10..=0x1F => Self::Shift,
            0x20..=0x2F if width == Width::Eight => Self::Senseless,
            0x20..=0x3F => Self::FunctionSet,
            0x40..=0x7F if byte.is_multiple_of(8) => Self::GlyphAddress,
            0x40..=0x7F => Self::AddressInsideGlyph,
            0x80.. => Self::of_address(byte & 0x7F, target),
        }
    }

    #[inline]
    pub fn of_address(address: u8, target: Target) -> Self {
        let ahead = if let Target::Cell(counter) = target { address.checked_sub(counter) } else { None };
        match ahead {
            Some(0) => Self::SameAddress,
            _ if !is_in_ram(address) => Self::Senseless,
            Some(1) => Self::NextAddress,
            _ if ROW_STARTS.contains(&address) => Self::RowStart,
            Some(..=FARTHEST_SKIP) => Self::NearAddress,
            _ => Self::FarAddress,
        }
    }

    /// Whether a byte can be of this kind.
    pub fn has(self, byte: u8) -> bool {
        let instruction = || Self::of_instruction(byte, Target::Unknown, Width::Either);
        match self {
            Self::Senseless => instruction() == self || matches!(byte, 0x20..=0x2F),
            Self::Reset => matches!(byte, 0x00 | 0x30..=0x3F),
            Self::Own => matches!(byte, 0x10..=0x7F),
            Self::SameAddress | Self::NextAddress | Self::NearAddress | Self::GraphicColumn => byte >= 0x80,
            Self::GraphicPage => matches!(byte, 0x40..=0x7F),
            Self::GlyphRow => byte < 0x20,
            Self::WideGlyphRow => byte >= 0x20,
            Self::Dots => true,
            _ if self.is_data() => Self::of_character(byte) == self,
            _ => instruction() == self,
        }
    }
}

/// In two-line mode.
const fn is_in_ram(address: u8) -> bool {
    address & 0x3F < 40
}
