//! Facts about controllers, modules and backpacks: limits with their sources, pin maps, ROMs and sizes.

mod address;
mod backpack;
mod glass;
mod module;
mod parameter;
mod profile;
mod rom;
mod work;

pub use address::Address;
pub use backpack::{Backlight, Backpack, BackpackChoice};
pub use glass::{Glass, Position, RamCell};
pub use module::Module;
pub use parameter::{Bound, Parameter};
pub use profile::{Limit, Profile, SpiFraming, Supply, TimingTable, expander_timing};
pub use rom::Rom;
pub use work::Work;

use strum::{Display, IntoStaticStr, VariantArray};

use crate::names::{deserialize_from_str, spelled_by_name};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Bus {
    Parallel8,
    Parallel4,
    I8080,
    I2c,
    Spi4,
    Spi3,
    Pcf8574,
    Mcp23008,
    Hc595,
}

spelled_by_name!(Bus, "bus");

deserialize_from_str!(Bus);

impl Bus {
    pub const fn is_expander(self) -> bool {
        matches!(self, Self::Pcf8574 | Self::Mcp23008 | Self::Hc595)
    }

    pub const fn is_i2c(self) -> bool {
        matches!(self, Self::I2c | Self::Pcf8574 | Self::Mcp23008)
    }

    /// The probes are on the display's own strobe and data lines.
    pub const fn is_parallel(self) -> bool {
        matches!(self, Self::Parallel8 | Self::Parallel4 | Self::I8080)
    }

    /// The controller itself is the serial device.
    pub const fn is_serial(self) -> bool {
        matches!(self, Self::I2c | Self::Spi4 | Self::Spi3)
    }

    pub const fn title(self) -> &'static str {
        match self {
            Self::Parallel8 => "8-bit parallel",
            Self::Parallel4 => "4-bit parallel",
            Self::I8080 => "8080 parallel",
            Self::I2c => "I2C",
            Self::Spi4 => "4-line SPI",
            Self::Spi3 => "3-line SPI",
            Self::Pcf8574 => "PCF8574 backpack",
            Self::Mcp23008 => "MCP23008 backpack",
            Self::Hc595 => "74HC595 backpack",
        }
    }
}
