//! The rows that a datasheet's timing tables can have.

use crate::rule::Rule;
use crate::text::named_enum;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bound {
    Minimum,
    Maximum,
}

macro_rules! parameters {
    ($($variant:ident = $name:literal, $rule:ident, $bound:ident, $symbol:literal, $what:literal;)*) => {
        named_enum! { pub enum Parameter: "timing row" { $($variant = $name,)* } }

        impl Parameter {
            pub const fn rule(self) -> Rule {
                match self { $(Self::$variant => Rule::$rule,)* }
            }

            #[inline(always)]
            pub const fn bound(self) -> Bound {
                match self { $(Self::$variant => Bound::$bound,)* }
            }

            pub const fn symbol(self) -> &'static str {
                match self { $(Self::$variant => $symbol,)* }
            }

            pub const fn description(self) -> &'static str {
                match self { $(Self::$variant => $what,)* }
            }
        }
    };
}

parameters! {
    CycleTime = "cycle-time", CycleTime, Minimum, "tcycE", "strobe cycle";
    ReadPulseWidth = "read-pulse-width", PulseWidth, Minimum, "PWEH", "read strobe width";
    PulseWidth = "pulse-width", PulseWidth, Minimum, "PWEH", "strobe width";
    PulseLow = "pulse-low", PulseLow, Minimum, "PWEL", "rest between strobes";
    AddressSetup = "address-setup", AddressSetup, Minimum, "tAS", "RS and R/W set-up";
    AddressHold = "address-hold", AddressHold, Minimum, "tAH", "RS and R/W hold";
    DataSetup = "data-setup", DataSetup, Minimum, "tDSW", "data set-up";
    DataHold = "data-hold", DataHold, Minimum, "tH", "data hold";
    ReadDelay = "read-delay", ReadDelay, Maximum, "tDDR", "read data delay";
    ReadHold = "read-hold", ReadHold, Minimum, "tDHR", "read data hold";
    I2cClockRate = "i2c-clock-rate", I2cClockRate, Minimum, "1/fSCL", "SCL period";
    I2cLow = "i2c-low", I2cLow, Minimum, "tLOW", "SCL low time";
    I2cHigh = "i2c-high", I2cHigh, Minimum, "tHIGH", "SCL high time";
    I2cDataSetup = "i2c-data-setup", I2cDataSetup, Minimum, "tSU;DAT", "SDA set-up";
    I2cDataHold = "i2c-data-hold", I2cDataHold, Maximum, "tHD;DAT", "SDA hold";
    I2cStartSetup = "i2c-start-setup", I2cStartSetup, Minimum, "tSU;STA", "repeated START set-up";
    I2cStartHold = "i2c-start-hold", I2cStartHold, Minimum, "tHD;STA", "START hold";
    I2cStopSetup = "i2c-stop-setup", I2cStopSetup, Minimum, "tSU;STO", "STOP set-up";
    I2cBusFree = "i2c-bus-free", I2cBusFree, Minimum, "tBUF", "time from STOP to START";
    SpiCycle = "spi-cycle", SpiCycle, Minimum, "tCYS", "clock period";
    SpiHigh = "spi-high", SpiHigh, Minimum, "tWHS", "clock high time";
    SpiLow = "spi-low", SpiLow, Minimum, "tWLS", "clock low time";
    SpiCsSetup = "spi-cs-setup", SpiCsSetup, Minimum, "tCSS", "chip-select set-up";
    SpiCsHold = "spi-cs-hold", SpiCsHold, Minimum, "tCHS", "chip-select hold";
    SpiDataSetup = "spi-data-setup", SpiDataSetup, Minimum, "tDSS", "serial data set-up";
    SpiDataHold = "spi-data-hold", SpiDataHold, Minimum, "tDHS", "serial data hold";
    EdgeTime = "edge-time", EdgeTime, Maximum, "tr, tf", "rise or fall time";
}

impl Parameter {
    /// The interval starts at the latching edge it belongs to; all others end at theirs.
    #[inline(always)]
    pub const fn follows_its_edge(self) -> bool {
        use Parameter::*;
        matches!(self, AddressHold | DataHold | ReadHold | SpiCsHold | SpiDataHold | I2cStopSetup)
    }

    pub const fn is_i2c(self) -> bool {
        (Self::I2cClockRate as usize) <= self as usize && self as usize <= Self::I2cBusFree as usize
    }
}

impl Bound {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Minimum => "min",
            Self::Maximum => "max",
        }
    }
}
