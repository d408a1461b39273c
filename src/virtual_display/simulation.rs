//! What a virtual display assumes about the host, and how unkind it is to the driver.

use std::time::Duration;

use crate::setup::NibbleState;

/// How a [`VirtualDisplay`](crate::VirtualDisplay) behaves.
///
/// ```
/// use lcdscope::{NibbleState, Options, Simulation, VirtualDisplay};
///
/// let worst_case = Simulation::new().lose_busy_writes().slowest_oscillator().start_in(NibbleState::HalfByte);
/// let display = VirtualDisplay::with(&Options::new(), worst_case)?;
/// assert!(display.findings().is_empty());
/// # Ok::<(), lcdscope::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default)]
#[must_use]
pub struct Simulation {
    pub(super) pin_cost: Option<Duration>,
    pub(super) byte_cost: Option<Duration>,
    pub(super) loses_busy_writes: bool,
    pub(super) is_slowest: bool,
    pub(super) has_transistor: bool,
    pub(super) start: NibbleState,
}

impl Simulation {
    /// A kind display, just powered, at its nominal oscillator.
    pub fn new() -> Self {
        Self::default()
    }

    /// The time that setting or reading a pin takes. It is 500 ns unless this is called, and at least 1 ns.
    pub const fn pin_cost(self, cost: Duration) -> Self {
        Self { pin_cost: Some(cost), ..self }
    }

    /// The time that a byte takes. It is 90 us on I2C (100 kHz) and 8 us on SPI (1 MHz) unless this is called.
    pub const fn byte_cost(self, cost: Duration) -> Self {
        Self { byte_cost: Some(cost), ..self }
    }

    /// A write to a busy controller is missing from the screen. It is a finding in any case.
    pub const fn lose_busy_writes(self) -> Self {
        Self { loses_busy_writes: true, ..self }
    }

    /// The controller runs at the slowest oscillator of its datasheet.
    pub const fn slowest_oscillator(self) -> Self {
        Self { is_slowest: true, ..self }
    }

    /// A PCF8574's backlight pin reads as low, as it does on backpacks that switch the light with an NPN transistor.
    /// Arduino's hd44780 library tells the kind of backpack by this.
    pub const fn backlight_transistor(self) -> Self {
        Self { has_transistor: true, ..self }
    }

    /// The state of a 4-bit bus before the driver's first write.
    pub const fn start_in(self, state: NibbleState) -> Self {
        Self { start: state, ..self }
    }
}
