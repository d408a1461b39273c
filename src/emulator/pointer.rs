//! Where the next read or write goes.

/// The address counter, with the RAM it points into.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Pointer {
    Unknown,
    Ddram(u8),
    Cgram(u8),
    Icon(u8),
    /// A byte of the ST7920's glyphs.
    WideGlyph(u8),
    /// On an ST7920: a byte of a row of dots, and that row.
    Graphic {
        column: u8,
        page: u8,
    },
}

impl Pointer {
    /// The address as a status read gives it, where the datasheets define that.
    pub const fn address(self) -> Option<u8> {
        match self {
            Self::Ddram(address) | Self::Cgram(address) => Some(address),
            _ => None,
        }
    }
}
