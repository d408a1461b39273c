//! How a display is connected, and the ways in which that goes wrong.

use crate::chip::{Address, Backpack, Bus, SpiFraming};
use crate::pin::{PinMap, Role};

/// How the display is connected to the capture's lines.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Wiring {
    pub bus: Bus,
    pub pins: PinMap,
    pub address: Option<Address>,
    pub backpack: Option<Backpack>,
    pub framing: Option<SpiFraming>,
}

impl Wiring {
    pub const fn new(bus: Bus, pins: PinMap) -> Self {
        Self { bus, pins, address: None, backpack: None, framing: None }
    }

    /// The display's own pins: the expander's bits if there is one.
    pub fn display_pins(&self) -> &PinMap {
        self.backpack.as_ref().map_or(&self.pins, |backpack| &backpack.pins)
    }

    pub fn sends_nibbles(&self) -> bool {
        !self.bus.is_serial() && self.display_pins()[Role::D0].is_none()
    }

    pub fn units(&self) -> usize {
        1 + usize::from(self.display_pins()[Role::E2].is_some())
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Miswiring {
    /// The named lines carry each other's signals.
    Swapped,
    Stuck(Vec<(Role, bool)>),
    /// The driver uses another board's pin map.
    OtherBackpack,
    /// Expander bytes go to a control-byte controller, or the reverse.
    OtherProtocol,
}
