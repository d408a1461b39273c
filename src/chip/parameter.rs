//! The rows that a datasheet's timing tables can have.

use strum::{Display, IntoStaticStr, VariantArray};

use crate::names::spelled_by_name;
use crate::rule::Rule;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bound {
    Minimum,
    Maximum,
}

macro_rules! parameters {
    ($($variant:ident: $rule:ident, $bound:ident, $symbol:literal, $what:literal;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Display, IntoStaticStr, VariantArray)]
        #[strum(serialize_all = "kebab-case")]
        pub enum Parameter { $($variant,)* }

        spelled_by_name!(Parameter, "timing row");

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
    CycleTime: CycleTime, Minimum, "tcycE", "strobe cycle";
    ReadPulseWidth: PulseWidth, Minimum, "PWEH", "read strobe width";
    PulseWidth: PulseWidth, Minimum, "PWEH", "strobe width";
    PulseLow: PulseLow, Minimum, "PWEL", "rest between strobes";
    AddressSetup: AddressSetup, Minimum, "tAS", "RS and R/W set-up";
    AddressHold: AddressHold, Minimum, "tAH", "RS and R/W hold";
    DataSetup: DataSetup, Minimum, "tDSW", "data set-up";
    DataHold: DataHold, Minimum, "tH", "data hold";
    ReadDelay: ReadDelay, Maximum, "tDDR", "read data delay";
    ReadHold: ReadHold, Minimum, "tDHR", "read data hold";
    I2cClockRate: I2cClockRate, Minimum, "1/fSCL", "SCL period";
    I2cLow: I2cLow, Minimum, "tLOW", "SCL low time";
    I2cHigh: I2cHigh, Minimum, "tHIGH", "SCL high time";
    I2cDataSetup: I2cDataSetup, Minimum, "tSU;DAT", "SDA set-up";
    I2cDataHold: I2cDataHold, Maximum, "tHD;DAT", "SDA hold";
    I2cStartSetup: I2cStartSetup, Minimum, "tSU;STA", "repeated START set-up";
    I2cStartHold: I2cStartHold, Minimum, "tHD;STA", "START hold";
    I2cStopSetup: I2cStopSetup, Minimum, "tSU;STO", "STOP set-up";
    I2cBusFree: I2cBusFree, Minimum, "tBUF", "time from STOP to START";
    SpiCycle: SpiCycle, Minimum, "tCYS", "clock period";
    SpiHigh: SpiHigh, Minimum, "tWHS", "clock high time";
    SpiLow: SpiLow, Minimum, "tWLS", "clock low time";
    SpiCsSetup: SpiCsSetup, Minimum, "tCSS", "chip-select set-up";
    SpiCsHold: SpiCsHold, Minimum, "tCHS", "chip-select hold";
    SpiDataSetup: SpiDataSetup, Minimum, "tDSS", "serial data set-up";
    SpiDataHold: SpiDataHold, Minimum, "tDHS", "serial data hold";
    EdgeTime: EdgeTime, Maximum, "tr, tf", "rise or fall time";
}

impl Parameter {
    /// The interval starts at the latching edge it belongs to; all others end at theirs.
    #[inline(always)]
    pub const fn follows_its_edge(self) -> bool {
        use Parameter::*;
        matches!(self, AddressHold | DataHold | ReadHold | SpiCsHold | SpiDataHold | I2cStopSetup)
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
