//! Whole I2C and SPI frames, for an [`Analyzer`](crate::Analyzer).

use crate::capture::{Content, SpiWord};
use crate::error::{Result, bail};

/// One I2C transfer, from START to STOP.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct I2cFrame<'a> {
    address: u8,
    is_read: bool,
    bytes: &'a [u8],
    is_answered: bool,
}

impl<'a> I2cFrame<'a> {
    /// The host writes these bytes to a 7-bit address.
    pub const fn write(address: u8, bytes: &'a [u8]) -> Self {
        Self { address, is_read: false, bytes, is_answered: true }
    }

    /// The host reads these bytes from a 7-bit address.
    pub const fn read(address: u8, bytes: &'a [u8]) -> Self {
        Self { is_read: true, ..Self::write(address, bytes) }
    }

    /// Nothing acknowledges the frame.
    #[must_use]
    pub const fn unanswered(self) -> Self {
        Self { is_answered: false, ..self }
    }

    pub(super) fn contents(self) -> Result<Vec<Content>> {
        if self.address > 0x7F {
            bail!("0x{:02X} is not a 7-bit I2C address such as 0x27", self.address);
        }
        let first = self.address << 1 | u8::from(self.is_read);
        let values = std::iter::once(first).chain(self.bytes.iter().copied());
        Ok(values.map(|value| Content::I2cByte { value, acked: self.is_answered }).collect())
    }
}

/// What is clocked while chip select is low, or between two pulses of a shift register's latch.
///
/// ```
/// use std::time::Duration;
/// use lcdscope::{Analyzer, Bus, Options, Setup, SpiFrame};
///
/// let mut analyzer = Analyzer::new(&Setup::new(&Options::new().bus(Bus::Spi4))?)?;
/// let ms = Duration::from_millis;
/// analyzer.push_spi(ms(100)..ms(120), SpiFrame::new(&[0x38, 0x0C, 0x01, 0x06]))?;
/// analyzer.push_spi(ms(120)..ms(121), SpiFrame::new(b"Hi").rs(true))?;
/// assert_eq!(analyzer.screen().rows()[0].trim_end(), "Hi");
/// # Ok::<(), lcdscope::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SpiFrame<'a> {
    sent: Sent<'a>,
    replies: &'a [u8],
    rs: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Sent<'a> {
    Bytes(&'a [u8]),
    Words { bits: u8, words: &'a [u16] },
}

impl<'a> SpiFrame<'a> {
    /// The host sends these bytes, the highest bit first.
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self { sent: Sent::Bytes(bytes), replies: &[], rs: false }
    }

    /// The host sends words of 1 to 16 bits, such as the 9 or 10 of a 3-line bus.
    pub const fn words(bits: u8, words: &'a [u16]) -> Self {
        Self { sent: Sent::Words { bits, words }, replies: &[], rs: false }
    }

    /// The level of a separate RS line. It is low unless this is called.
    #[must_use]
    pub const fn rs(self, high: bool) -> Self {
        Self { rs: high, ..self }
    }

    /// What MISO carries during each byte or word.
    #[must_use]
    pub const fn replies(self, replies: &'a [u8]) -> Self {
        Self { replies, ..self }
    }

    pub(super) fn contents(self) -> Result<Vec<Content>> {
        let (bits, words): (u8, Vec<u32>) = match self.sent {
            Sent::Bytes(bytes) => (8, bytes.iter().copied().map(u32::from).collect()),
            Sent::Words { bits: bits @ 1..=16, words } => {
                (bits, words.iter().copied().map(u32::from).collect())
            }
            Sent::Words { bits, .. } => bail!("an SPI word has 1 to 16 bits, not {bits}"),
        };
        if let Some(word) = words.iter().find(|&word| word >> bits != 0) {
            bail!("0x{word:X} does not fit in an SPI word of {bits} bits");
        }
        if !self.replies.is_empty() && self.replies.len() != words.len() {
            bail!("the SPI frame has {} words, but {} replies", words.len(), self.replies.len());
        }
        let word = |(index, sent)| {
            let reply = self.replies.get(index).copied().map(u32::from);
            Content::SpiWord(SpiWord { bits, sent, reply, rs: self.rs })
        };
        Ok(words.into_iter().enumerate().map(word).collect())
    }
}
