//! The options of the command line, with types.

use std::time::Duration;

use crate::analysis::Settings;
use crate::chip::Bus;
use crate::error::Error;
use crate::pin::Role as Pin;
use crate::setup::PinList;
use crate::units::Time;

/// What is known about the setup. Whatever is left out is detected or assumed.
///
/// A method that returns a `Result` refuses a value that the command line would refuse, with an error of
/// the kind [`InvalidOption`](crate::ErrorKind::InvalidOption).
///
/// ```
/// use lcdscope::{Bus, Capture, Options};
///
/// let options = Options::new().bus(Bus::Parallel4).size(16, 2)?.vdd(3.3)?.allow("busy-write")?;
/// let analysis = Capture::open("captures/busy-after-clear.csv").analyze(&options)?;
/// assert!(!analysis.has_errors());
/// # Ok::<(), lcdscope::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Options(pub(super) Settings);

impl Options {
    /// No options: everything is detected or assumed.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets any option as the command line spells it, without the dashes: `with("backpack", "mjkdz")`.
    ///
    /// # Errors
    /// If the option is unknown or the value does not suit it.
    pub fn with(mut self, name: &str, value: &str) -> Result<Self, Error> {
        self.0.set(name, value).map_err(Error::in_options)?;
        Ok(self)
    }

    /// How the host reaches the display.
    #[must_use]
    pub fn bus(mut self, bus: Bus) -> Self {
        self.0.options.bus = Some(bus);
        self
    }

    /// The channel that carries a pin, by its name or its index.
    #[must_use]
    pub fn pin(mut self, pin: Pin, channel: impl ToString) -> Self {
        self.0.options.pins.push(PinList(vec![(pin, channel.to_string())]));
        self
    }

    /// The size of the display, in characters.
    pub fn size(self, columns: u8, rows: u8) -> Result<Self, Error> {
        self.with("size", &format!("{columns}x{rows}"))
    }

    /// The 7-bit address of the display or its backpack.
    pub fn address(self, address: u8) -> Result<Self, Error> {
        self.with("address", &format!("{address:#04x}"))
    }

    /// A built-in controller's name, or the path of a profile.
    pub fn controller(self, name: &str) -> Result<Self, Error> {
        let options = self.with("controller", name)?;
        options.0.options.profile().map_err(Error::in_options)?;
        Ok(options)
    }

    /// A module's part number, which gives its controller, size and ROM.
    pub fn module(self, part_number: &str) -> Result<Self, Error> {
        self.with("module", part_number)
    }

    /// The supply in volts, which selects the timing table.
    pub fn vdd(self, volts: f32) -> Result<Self, Error> {
        self.with("vdd", &volts.to_string())
    }

    /// The controller's oscillator, which sets how long it is busy.
    pub fn oscillator_hz(self, hertz: u64) -> Result<Self, Error> {
        self.with("fosc", &format!("{hertz}Hz"))
    }

    /// The analyzer's sample rate, for a file that does not state it.
    pub fn sample_rate_hz(self, hertz: u64) -> Result<Self, Error> {
        self.with("sample-rate", &format!("{hertz}Hz"))
    }

    /// When the supply came up, counted from time zero.
    pub fn power_on(mut self, time: Duration) -> Result<Self, Error> {
        self.0.options.power_on = Some(Time::after(time).map_err(Error::in_options)?);
        Ok(self)
    }

    /// Makes notes of a rule's findings.
    pub fn allow(self, rule: &str) -> Result<Self, Error> {
        self.with("allow", rule)
    }

    /// Makes errors of a rule's findings, or of all `"warnings"`.
    pub fn deny(self, rule: &str) -> Result<Self, Error> {
        self.with("deny", rule)
    }
}
