//! How a display is connected, and the ways in which that goes wrong.

use super::options::Options;
use crate::chip::{Address, Backpack, Bus, Glass, Profile, SelectLevel, SpiFraming, Transport};
use crate::error::{Result, error};
use crate::judge::Width;
use crate::pin::{Line, PinMap, Role};

/// How the display is connected to the capture's lines.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Wiring {
    pub bus: Bus,
    pub pins: PinMap,
    pub address: Option<Address>,
    pub backpack: Option<Backpack>,
    pub framing: Option<SpiFraming>,
    /// Chip select is active high.
    pub selects_when_high: bool,
}

impl Wiring {
    pub const fn new(bus: Bus, pins: PinMap) -> Self {
        Self { bus, pins, address: None, backpack: None, framing: None, selects_when_high: false }
    }

    /// The parallel bus that has these pins.
    pub fn parallel(pins: PinMap) -> Self {
        let bus = match (pins[Role::Wr], pins[Role::D0]) {
            (Some(_), _) => Bus::I8080,
            (None, Some(_)) => Bus::Parallel8,
            (None, None) => Bus::Parallel4,
        };
        Self::new(bus, pins)
    }

    /// The lines that a bus has, in their usual order. `units` counts the E lines of a parallel bus.
    fn roles(bus: Bus, framing: Option<SpiFraming>, units: usize) -> Vec<Role> {
        let controls = &[Role::Rs, Role::Rw, Role::E, Role::E2][..2 + units];
        let spi = [Role::Cs, Role::Sck, Role::Mosi];
        match bus {
            Bus::Parallel8 => [controls, &Role::DATA].concat(),
            Bus::Parallel4 => [controls, &Role::HIGH_NIBBLE].concat(),
            Bus::I8080 => [&[Role::Rs, Role::Wr, Role::Rd][..], &Role::DATA].concat(),
            Bus::I2c => vec![Role::Scl, Role::Sda],
            Bus::Spi4 => [&spi[..], &[Role::Rs]].concat(),
            Bus::Spi3 if framing.is_some_and(SpiFraming::can_be_read) => [&spi[..], &[Role::Miso]].concat(),
            Bus::Spi3 => spi.to_vec(),
            Bus::Logged => Vec::new(),
            Bus::Expander(kind) => match kind.facts().transport {
                Transport::I2c => vec![Role::Scl, Role::Sda],
                Transport::Spi => [&spi[..], &[Role::Miso]].concat(),
                Transport::Latch => vec![Role::Sck, Role::Mosi, Role::Latch],
            },
        }
    }

    /// The usual way to connect this controller by this bus, with the address and backpack of the options.
    pub fn usual(bus: Bus, profile: &Profile, options: &Options) -> Result<Self> {
        let backpack = match &options.backpack {
            _ if !bus.is_expander() => None,
            Some(choice) => {
                Some(choice.on(bus).cloned().ok_or_else(|| error!("that backpack has no {bus}"))?)
            }
            None => Backpack::usual(bus)?,
        };
        let usual_address = match bus.expander() {
            Some(facts) => facts.address.map(Address),
            None => (bus == Bus::I2c).then(|| profile.usual_address()),
        };
        let framing = if matches!(bus, Bus::Spi3 | Bus::Spi4) { profile.spi } else { None };
        let roles = Self::roles(bus, framing, options.glass().map_or(1, Glass::units));
        let pins = roles.into_iter().zip((0..).map(Line::new)).collect();
        Ok(Self {
            bus,
            pins,
            address: usual_address.map(|usual| options.address.unwrap_or(usual)),
            backpack,
            framing,
            selects_when_high: framing.is_some() && profile.select == SelectLevel::High,
        })
    }

    /// The display's own pins: the expander's bits if there is one.
    pub fn display_pins(&self) -> &PinMap {
        self.backpack.as_ref().map_or(&self.pins, |backpack| &backpack.pins)
    }

    pub fn has_start_bytes(&self) -> bool {
        self.framing.is_some_and(SpiFraming::has_start_byte)
    }

    /// Whether that controller frames its serial bytes as this bus does. On other buses, any does.
    pub fn has_the_framing_of(&self, profile: &Profile) -> bool {
        self.framing.is_none_or(|framing| profile.spi == Some(framing))
    }

    pub fn width(&self) -> Width {
        match self.bus {
            _ if self.sends_nibbles() => Width::Four,
            Bus::Parallel8 | Bus::I8080 => Width::Eight,
            _ => Width::Either,
        }
    }

    /// The data lines of an 8-bit bus that the capture lacks.
    pub fn unrecorded(&self) -> Vec<Role> {
        Role::DATA
            .into_iter()
            .filter(|&role| self.bus == Bus::Parallel8 && self.pins[role].is_none())
            .collect()
    }

    /// RS is a wire that the probes are on. If the bus is parallel, so are the data lines.
    #[inline]
    pub fn has_rs(&self) -> bool {
        self.pins[Role::Rs].is_some()
    }

    pub fn has_rw(&self) -> bool {
        self.pins[Role::Rw].is_some()
    }

    pub fn sends_nibbles(&self) -> bool {
        !self.bus.is_serial() && self.bus != Bus::Parallel8 && self.display_pins()[Role::D0].is_none()
    }

    /// The lines that tell this display's traffic from another's that shares the rest: its strobes, its chip
    /// select, or failing that its clock.
    pub fn select_lines(&self) -> u64 {
        match self.pins.only(&[Role::E, Role::E2, Role::Wr, Role::Cs, Role::Latch]).used() {
            0 => self.pins.only(&[Role::Scl, Role::Sck]).used(),
            lines => lines,
        }
    }

    /// A wiring with two E lines as two displays with one each.
    pub fn split(&self) -> [Self; 2] {
        [Role::E, Role::E2].map(|strobe| {
            let mut wiring = self.clone();
            let pins = wiring.backpack.as_mut().map_or(&mut wiring.pins, |backpack| &mut backpack.pins);
            *pins = pins.with(Role::E, pins[strobe]).without(&[Role::E2]);
            wiring
        })
    }

    /// Such as "PCF8574 backpack at 0x27".
    pub fn title(&self) -> String {
        let address = self.address.map(|address| format!(" at {address}")).unwrap_or_default();
        let framing = if self.has_start_bytes() { " with start bytes" } else { "" };
        format!("{}{framing}{address}", self.bus.title())
    }

    pub fn units(&self) -> usize {
        1 + usize::from(self.display_pins()[Role::E2].is_some())
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Miswiring {
    /// The named lines carry each other's signals.
    Swapped,
    /// These lines stay at one level, which leaves nothing to decode.
    Dead(Vec<(Role, bool)>),
    /// The driver uses another board's pin map.
    OtherBackpack,
    /// Expander bytes go to a control-byte controller, or the reverse.
    OtherProtocol,
    /// On the start-byte bus, the driver sends the bits of each byte in the wrong order.
    BitOrder,
}
