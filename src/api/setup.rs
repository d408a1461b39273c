//! The complete description of one display.

use super::options::Options;
use crate::chip::Bus;
use crate::engine::usual_setup;
use crate::error::Error;
use crate::pin::Role as Pin;
use crate::rules::Policy;
use crate::setup::Opening;
use crate::units::Time;

/// Everything that the analysis of one display needs to know: detected in a capture, or made from options.
///
/// ```
/// use lcdscope::{Bus, Capture, Options, Pin};
///
/// let analysis = Capture::open("captures/busy-after-clear.csv").analyze(&Options::new())?;
/// let setup = analysis.setup();
/// assert_eq!((setup.bus(), setup.controller(), setup.size()), (Bus::Parallel4, "hd44780", (16, 2)));
/// assert!(setup.channel(Pin::E).is_some() && setup.channel(Pin::D0).is_none());
/// # Ok::<(), lcdscope::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Setup {
    pub(super) inner: crate::setup::Setup,
    pub(super) policy: Policy,
}

impl Setup {
    /// A setup for an [`Analyzer`](crate::Analyzer) that sees all traffic from the firmware's start.
    ///
    /// What the options leave out is an HD44780 at 5 V on the 4-bit bus, or the usual controller, address and
    /// backpack of the bus that they give. Times are taken as exact unless they give a sample rate.
    ///
    /// # Errors
    /// If the options contradict each other.
    pub fn new(options: &Options) -> Result<Self, Error> {
        let mut inner = usual_setup(&options.0.options).map_err(Error::in_options)?;
        inner.recording.openings = [Opening::whole_since(Time::ZERO); 2];
        Ok(Self { inner, policy: options.0.policy.clone() })
    }

    /// The same for traffic that starts after the initialisation, so that what it never sets is not blamed.
    #[must_use]
    pub fn already_running(mut self) -> Self {
        self.inner.recording.openings = [Opening::RUNNING; 2];
        self
    }

    /// How the host reaches the display.
    pub fn bus(&self) -> Bus {
        self.inner.wiring.bus
    }

    /// The controller's name, as `--controller` takes it.
    pub fn controller(&self) -> &str {
        &self.inner.chip.profile.name
    }

    /// Columns and rows.
    pub fn size(&self) -> (u8, u8) {
        (self.inner.glass.columns, self.inner.glass.rows)
    }

    /// The 7-bit address, on a bus that has one.
    pub fn address(&self) -> Option<u8> {
        self.inner.wiring.address.map(|address| address.0)
    }

    /// The supply in volts.
    pub fn vdd(&self) -> f32 {
        self.inner.chip.vdd.0
    }

    /// The channel that carries a pin, if one does.
    pub fn channel(&self, pin: Pin) -> Option<&str> {
        self.inner.channels.iter().find(|(role, _)| *role == pin).map(|(_, channel)| channel.as_str())
    }

    /// The command-line options that would leave nothing to detect.
    pub fn command_line(&self) -> String {
        self.inner.as_options()
    }

    /// Another wiring that fits the capture about as well, if there is one.
    pub fn alternative(&self) -> Option<Self> {
        let other = self.inner.alternative.as_deref()?;
        Some(Self { inner: other.clone(), policy: self.policy.clone() })
    }
}
