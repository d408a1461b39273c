//! What became of a text that is never on the screen.

use crate::rules::Words;
use crate::text::printable;
use crate::units::Span;

/// From the least telling to the most.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fate {
    NeverSent,
    /// Something like it was sent, with this many characters right.
    Garbled {
        right: usize,
        sent: String,
    },
    Miswired,
    OutOfStep,
    NoAddress,
    InCgram,
    OffScreen {
        address: u8,
    },
    /// It was sent to cells that are not side by side.
    Scattered,
    DisplayOff,
    LostWhileBusy,
    Replaced {
        after: Span,
        by: String,
    },
}

impl Fate {
    pub fn describe(&self, text: &str) -> Words {
        let (what, help) = match self {
            Self::NeverSent => {
                ("it is never sent".to_owned(), "capture for longer, or check that the code is reached")
            }
            Self::Garbled { sent, .. } => (
                format!("it is garbled, and the most similar text that is sent is \"{}\"", printable(sent)),
                "compare the two, and see any other finding",
            ),
            Self::Miswired => ("it is garbled by the wiring".to_owned(), "see the finding about the wiring"),
            Self::OutOfStep => (
                "it is garbled, because nibble alignment is lost before it".to_owned(),
                "see the nibble-desync finding",
            ),
            Self::NoAddress => {
                ("it is sent before the capture shows any address".to_owned(), "start the capture earlier")
            }
            Self::InCgram => {
                ("it goes into CGRAM".to_owned(), "set the cursor position after defining a glyph")
            }
            Self::OffScreen { address } => (
                format!("it goes off the screen, to address 0x{address:02X}"),
                "check the cursor position, the display shift and the display's size",
            ),
            Self::Scattered => (
                "its characters are not written side by side, from left to right".to_owned(),
                "check the length of the row, the entry mode and the addresses between the characters",
            ),
            Self::DisplayOff => {
                ("it is written, but the display is off".to_owned(), "send Display On (0x0C)")
            }
            Self::LostWhileBusy => (
                "it is lost, in whole or in part, while the controller is busy".to_owned(),
                "see the busy-write finding",
            ),
            Self::Replaced { after, by } => (
                format!("it stays for only {after}, and then it is {by}"),
                "wait before the next update, or write that somewhere else",
            ),
        };
        Words::new(format!("\"{}\" is never on the screen: {what}", printable(text)), help)
    }
}
