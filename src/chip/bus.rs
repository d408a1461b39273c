//! The ways in which a host can reach a display.

use std::fmt;
use std::str::FromStr;

use super::expander::{ExpanderKind, Facts, Transport};
use crate::error::{Error, Result};
use crate::names::{choose, deserialize_from_str};

/// How the host reaches the display. It also parses from the names that `--bus` takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Bus {
    /// RS, R/W, E and eight data lines.
    Parallel8,
    /// RS, R/W, E and D4 to D7.
    Parallel4,
    /// RS, WR, RD and four or eight data lines.
    I8080,
    /// The controller's own I2C, with control bytes.
    I2c,
    /// The controller's own SPI, with RS on a line of its own.
    Spi4,
    /// The controller's own SPI, with RS in each frame.
    Spi3,
    /// A backpack, whose expander drives the 4-bit bus: `"pcf8574".parse()`.
    Expander(ExpanderKind),
    /// Not known, because the capture is a log of the bytes that the driver sends. It is no choice of `--bus`.
    Logged,
}

impl Bus {
    pub(crate) const DIRECT: [Self; 6] =
        [Self::Parallel8, Self::Parallel4, Self::I8080, Self::I2c, Self::Spi4, Self::Spi3];

    pub(crate) fn all() -> Vec<Self> {
        Self::DIRECT.into_iter().chain(ExpanderKind::all().map(Self::Expander)).collect()
    }

    pub(crate) fn expander(self) -> Option<&'static Facts> {
        match self {
            Self::Expander(kind) => Some(kind.facts()),
            _ => None,
        }
    }

    pub(crate) const fn is_expander(self) -> bool {
        matches!(self, Self::Expander(_))
    }

    pub(crate) fn is_i2c(self) -> bool {
        self == Self::I2c || self.expander().is_some_and(|facts| facts.transport == Transport::I2c)
    }

    pub(crate) fn has_address(self) -> bool {
        self == Self::I2c || self.expander().is_some_and(|facts| facts.address.is_some())
    }

    /// The probes are on the display's own strobe and data lines.
    pub(crate) const fn is_parallel(self) -> bool {
        matches!(self, Self::Parallel8 | Self::Parallel4 | Self::I8080)
    }

    /// The controller gets whole bytes with no strobes: it is the serial device itself, or they are logged.
    pub(crate) const fn is_serial(self) -> bool {
        matches!(self, Self::I2c | Self::Spi4 | Self::Spi3 | Self::Logged)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Parallel8 => "parallel8",
            Self::Parallel4 => "parallel4",
            Self::I8080 => "i8080",
            Self::I2c => "i2c",
            Self::Spi4 => "spi4",
            Self::Spi3 => "spi3",
            Self::Logged => "logged",
            Self::Expander(kind) => &kind.facts().name,
        }
    }

    pub(crate) fn title(self) -> String {
        let title = match self {
            Self::Parallel8 => "8-bit parallel",
            Self::Parallel4 => "4-bit parallel",
            Self::I8080 => "8080 parallel",
            Self::I2c => "I2C",
            Self::Spi4 => "4-line SPI",
            Self::Spi3 => "3-line SPI",
            Self::Logged => "logged bytes",
            Self::Expander(kind) => return format!("{} backpack", kind.facts().title),
        };
        title.to_owned()
    }
}

impl fmt::Display for Bus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Bus {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        choose(text, "bus", &Self::all(), Self::name)
    }
}

deserialize_from_str!(Bus);
