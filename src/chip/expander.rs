//! The port expanders on backpacks, as `data/expanders.toml` describes them.

use std::sync::LazyLock;

use serde::Deserialize;

use super::levels::InputLevels;
use super::limits::TimingTable;

/// How bytes reach an expander.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Transport {
    I2c,
    /// SPI frames that begin with an address and a read bit, then a register.
    Spi,
    /// Bits are shifted in, and a pulse on a third line takes the last eight.
    Latch,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Facts {
    pub name: String,
    /// The part number, as its maker writes it.
    pub title: String,
    pub transport: Transport,
    pub pins: usize,
    /// The usual one on backpacks.
    pub address: Option<u8>,
    #[serde(default)]
    pub timing: TimingTable,
    pub levels: Option<InputLevels>,
}

static EXPANDERS: LazyLock<Vec<Facts>> = LazyLock::new(|| {
    #[derive(Deserialize)]
    struct File {
        expander: Vec<Facts>,
    }
    let file: File =
        toml::from_str(include_str!("../../data/expanders.toml")).expect("the built-in data is valid");
    file.expander
});

/// A kind of port expander, such as the PCF8574.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ExpanderKind(usize);

impl ExpanderKind {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..EXPANDERS.len()).map(Self)
    }

    pub(crate) fn facts(self) -> &'static Facts {
        &EXPANDERS[self.0]
    }
}
