//! What a driver owns: pins, buses and a delay, each a handle to the same virtual display.

use std::time::Duration;

use crate::api::virtual_display::VirtualDisplay;
use crate::pin::Role as Pin;

/// A pin of a [`VirtualDisplay`]. Using one that the bus lacks is an error.
#[derive(Clone)]
pub struct VirtualPin(pub(super) VirtualDisplay, pub(super) Pin);

/// The I2C bus of a [`VirtualDisplay`].
#[derive(Clone)]
pub struct VirtualI2c(pub(super) VirtualDisplay);

/// The SPI bus of a [`VirtualDisplay`]. It drives chip select, unless the driver does that with a pin.
#[derive(Clone)]
pub struct VirtualSpi(pub(super) VirtualDisplay);

/// Advances the clock of a [`VirtualDisplay`], and returns at once.
#[derive(Clone)]
pub struct VirtualDelay(VirtualDisplay);

/// With the feature `embedded-hal`. These have the traits of embedded-hal 1.0, its async form, and 0.2.
impl VirtualDisplay {
    /// An output and input pin.
    pub fn pin(&self, pin: Pin) -> VirtualPin {
        VirtualPin(self.clone(), pin)
    }

    /// The I2C bus.
    pub fn i2c(&self) -> VirtualI2c {
        VirtualI2c(self.clone())
    }

    /// The SPI bus or device.
    pub fn spi(&self) -> VirtualSpi {
        VirtualSpi(self.clone())
    }

    /// A source of delays.
    pub fn delay(&self) -> VirtualDelay {
        VirtualDelay(self.clone())
    }
}

impl VirtualDelay {
    /// The traits cannot fail. A delay that would pass the clock's 40 days is left out, and then shows as a
    /// missing wait.
    pub(super) fn pass(&self, duration: Duration) {
        let _ = self.0.sleep(duration);
    }
}
