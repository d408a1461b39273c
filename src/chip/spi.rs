//! How a controller's own SPI frames its bytes and is selected.

use serde::Deserialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
pub enum SpiFraming {
    /// Bytes, with RS on its own line.
    #[serde(rename = "4-line")]
    FourLine,
    /// RS before every byte.
    #[serde(rename = "9-bit")]
    NineBit,
    /// RS and R/W before an instruction or a run of data.
    #[serde(rename = "10-bit")]
    TenBit,
    /// A start byte with R/W and RS, then each byte as two padded halves, highest bit first.
    #[serde(rename = "start-byte-msb-first")]
    StartByteMsbFirst,
    /// The same, lowest bit first.
    #[serde(rename = "start-byte-lsb-first")]
    StartByteLsbFirst,
}

/// The level of chip select at which a controller listens.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SelectLevel {
    #[default]
    Low,
    High,
    /// Its modules differ.
    Either,
}

impl SpiFraming {
    pub const START_BYTES: [Self; 2] = [Self::StartByteMsbFirst, Self::StartByteLsbFirst];

    pub const fn has_start_byte(self) -> bool {
        matches!(self, Self::StartByteMsbFirst | Self::StartByteLsbFirst)
    }

    /// They differ in the bit order at most.
    pub fn is_like(self, other: Self) -> bool {
        self == other || (self.has_start_byte() && other.has_start_byte())
    }

    /// Puts a byte's bits in the order of the wire, the first one highest, or back.
    pub const fn reorder(self, byte: u8) -> u8 {
        if matches!(self, Self::StartByteLsbFirst) { byte.reverse_bits() } else { byte }
    }

    pub const fn can_be_read(self) -> bool {
        matches!(self, Self::TenBit | Self::StartByteLsbFirst)
    }
}

impl SelectLevel {
    pub const fn allows(self, is_high: bool) -> bool {
        match self {
            Self::Low => !is_high,
            Self::High => is_high,
            Self::Either => true,
        }
    }
}
