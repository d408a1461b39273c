//! I2C addresses, and those that displays have.

use std::str::FromStr;

use crate::error::{Error, Result, bail};
use crate::text::quote;
use crate::units::parse_integer;

/// A 7-bit I2C address.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize)]
#[serde(try_from = "u8")]
pub struct Address(pub u8);

impl FromStr for Address {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match parse_integer(text) {
            Some(address @ 0..=0x7F) => Ok(Self(address as u8)),
            _ => bail!("{} is not a 7-bit I2C address such as 0x27", quote(text)),
        }
    }
}

impl TryFrom<u8> for Address {
    type Error = Error;

    fn try_from(number: u8) -> Result<Self> {
        format!("{number:#04X}").parse()
    }
}

impl std::fmt::Display for Address {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "0x{:02X}", self.0)
    }
}

impl Address {
    /// Where controllers with their own I2C interface answer.
    pub const fn suits_a_controller(self) -> bool {
        matches!(self.0, 0x3C..=0x3F)
    }

    /// Where a controller or a backpack's expander answers.
    pub const fn suits_a_display(self) -> bool {
        matches!(self.0, 0x20..=0x27 | 0x38..=0x3F)
    }

    /// The display addresses that turn into this one if they are shifted once too often or too seldom.
    pub fn meant(self) -> impl Iterator<Item = Self> {
        let mut doubled = [Self(self.0 << 1), Self(self.0 << 1 | 1)];
        // Most backpacks are at one of these.
        doubled.sort_by_key(|meant| !matches!(meant.0, 0x27 | 0x3F));
        let halved = self.0.is_multiple_of(2).then_some(Self(self.0 >> 1));
        doubled
            .into_iter()
            .chain(halved)
            .filter(move |meant| meant.suits_a_display() && !self.suits_a_display())
    }
}

/// A set of 7-bit addresses.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Addresses(u128);

impl Addresses {
    pub const fn insert(&mut self, address: Address) {
        self.0 |= 1 << (address.0 & 0x7F);
    }

    pub const fn contains(self, address: Address) -> bool {
        self.0 >> (address.0 & 0x7F) & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = Address> {
        (0..0x80).map(Address).filter(move |&address| self.contains(address))
    }
}
