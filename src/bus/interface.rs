//! How a controller itself joins nibbles, with no hindsight.

use super::traffic::Form;

/// The state of a controller's bus interface, as the chip itself sees it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Interface {
    EightBit,
    FourBit,
    /// 4-bit mode, with this upper nibble received.
    HalfByte(Option<u8>),
}

impl Interface {
    /// Takes one strobe, with no second thoughts, and returns the byte that it completes.
    pub fn take(&mut self, nibble: Option<u8>, is_instruction: bool) -> Option<(Form, Option<u8>)> {
        let (form, upper, lower) = match *self {
            Self::EightBit => (Form::Lone, nibble, Some(0)),
            Self::HalfByte(upper) => (Form::Pair, upper, nibble),
            Self::FourBit => {
                *self = Self::HalfByte(nibble);
                return None;
            }
        };
        let eight_bit = match upper {
            Some(2) if is_instruction => false,
            Some(3) if is_instruction => true,
            _ => form == Form::Lone,
        };
        *self = if eight_bit { Self::EightBit } else { Self::FourBit };
        Some((form, upper.zip(lower).map(|(upper, lower)| upper << 4 | lower)))
    }
}
