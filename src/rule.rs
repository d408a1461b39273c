//! The rules that findings are filed under. Their explanations are in `data/rules.toml`.

use strum::{Display, IntoStaticStr, VariantArray};

use crate::names::{deserialize_from_str, spelled_by_name};

/// How much a finding matters. Only errors change the exit status.
#[non_exhaustive]
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Severity {
    /// Breaks the datasheet or garbles the screen.
    Error,
    /// Works on some modules or by luck.
    Warning,
    /// Allowed by the user.
    Note,
}

spelled_by_name!(Severity, "severity");

macro_rules! rules {
    ($($severity:ident { $($variant:ident = $name:literal,)* })*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum Rule { $($(#[strum(serialize = $name)] $variant,)*)* }

        spelled_by_name!(Rule, "rule");

        impl Rule {
            pub const fn severity(self) -> Severity {
                match self { $($(Self::$variant => Severity::$severity,)*)* }
            }
        }
    };
}

rules! {
    Error {
        CycleTime = "cycle-time", PulseWidth = "pulse-width", PulseLow = "pulse-low",
        AddressSetup = "address-setup", AddressHold = "address-hold",
        DataSetup = "data-setup", DataHold = "data-hold", EdgeTime = "edge-time",
        I2cClockRate = "i2c-clock-rate", I2cLow = "i2c-low", I2cHigh = "i2c-high",
        I2cDataSetup = "i2c-data-setup", I2cStartSetup = "i2c-start-setup", I2cStartHold = "i2c-start-hold",
        I2cStopSetup = "i2c-stop-setup", I2cBusFree = "i2c-bus-free",
        SpiCycle = "spi-cycle", SpiHigh = "spi-high", SpiLow = "spi-low",
        SpiCsSetup = "spi-cs-setup", SpiCsHold = "spi-cs-hold",
        SpiDataSetup = "spi-data-setup", SpiDataHold = "spi-data-hold",
        BusyWrite = "busy-write", PowerOnWait = "power-on-wait", I2cNack = "i2c-nack", ShortFrame = "short-frame",
        NibbleDesync = "nibble-desync", Glitch = "glitch", StuckLine = "stuck-line", SwappedLines = "swapped-lines",
        UnknownLevel = "unknown-level", Undersampled = "undersampled",
    }
    Warning {
        BusyMargin = "busy-margin", InitWait = "init-wait", InitMissing = "init-missing",
        InvalidAddress = "invalid-address", ReadMismatch = "read-mismatch",
        ReadDelay = "read-delay", ReadHold = "read-hold", I2cDataHold = "i2c-data-hold",
        ControlByte = "control-byte", Unsupported = "unsupported",
        HiddenText = "hidden-text", TextInCgram = "text-in-cgram", UndefinedGlyph = "undefined-glyph",
        TextEncoding = "text-encoding", LineMode = "line-mode",
        DisplayOff = "display-off", BacklightOff = "backlight-off", Truncated = "truncated",
    }
}

deserialize_from_str!(Rule);

impl Rule {
    /// Judges what the bytes mean, so it misfires once the bytes themselves are wrong.
    pub const fn reads_content(self) -> bool {
        use Rule::*;
        matches!(
            self,
            InitWait
                | InitMissing
                | InvalidAddress
                | ReadMismatch
                | Unsupported
                | HiddenText
                | TextInCgram
                | UndefinedGlyph
                | TextEncoding
                | LineMode
                | DisplayOff
                | BacklightOff
        )
    }

    /// Depends on every strobe being seen and read from the right lines.
    pub const fn needs_true_bytes(self) -> bool {
        use Rule::*;
        self.reads_content()
            || matches!(self, BusyWrite | BusyMargin | NibbleDesync | ShortFrame | ReadDelay | ReadHold)
    }
}
