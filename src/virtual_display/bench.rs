//! A virtual display with its host's side: pins, delays and what they cost.

use std::time::Duration;

use super::chip::Chip;
use super::simulation::Simulation;
use super::wires::Wires;
use crate::analysis::Settings;
use crate::engine::{Analyzer, Wants, usual_setup};
use crate::error::{Error, Result, bail, error};
use crate::pin::{Line, Role};
use crate::setup::{NibbleState, Opening, Origin, START_COMMENT, Setup};
use crate::units::{Span, Time};

/// A call to a pin on a microcontroller of some tens of megahertz.
const USUAL_PIN_COST: Span = Span::from_ns(500);
/// Nine clocks at 100 kHz, and at the 3.4 MHz of I2C's fastest mode.
const USUAL_I2C_BYTE: Span = Span::from_us(90);
const FASTEST_I2C_BYTE: Span = Span::from_ns(2600);
/// Eight clocks at 1 MHz, and at 100 MHz.
const USUAL_SPI_BYTE: Span = Span::from_us(8);
const FASTEST_SPI_BYTE: Span = Span::from_ns(80);

pub struct Bench {
    pub setup: Setup,
    pub wires: Wires,
    pin_cost: Span,
    pub(super) byte_cost: Span,
    /// The driver moves chip select or the latch as a pin of its own.
    pub(super) host_selects: bool,
}

fn span(duration: Duration) -> Result<Span> {
    Ok(Time::after(duration)? - Time::ZERO)
}

fn setup_for(settings: &Settings, simulation: &Simulation) -> Result<Setup> {
    if !settings.options.pins.is_empty() {
        bail!("a virtual display has no channels, so it takes no `pins`");
    }
    let mut setup = usual_setup(&settings.options)?;
    setup.recording.openings = [Opening::whole_since(Time::ZERO); 2];
    setup.recording.start = Some(simulation.start);
    // Its size is what it is, and no guess.
    setup.origins.size = Origin::Given;
    setup.channels = setup.wiring.pins.iter().map(|(role, _)| (role, role.name().to_uppercase())).collect();
    if simulation.is_slowest {
        let profile = &setup.chip.profile;
        let unknown =
            || error!("the {} has no slowest oscillator in its datasheet: set `fosc`", profile.title);
        (setup.chip.fosc, setup.origins.fosc) =
            (profile.oscillator.slowest.ok_or_else(unknown)?, Origin::Given);
    }
    if simulation.start != NibbleState::EightBit && !setup.wiring.sends_nibbles() {
        bail!("only a bus with four data lines has nibble states, and this is {}", setup.wiring.title());
    }
    if setup.glass.units() > setup.wiring.units() {
        bail!("a {} needs two E lines: give a backpack that has e2", setup.glass);
    }
    Ok(setup)
}

impl Bench {
    pub fn new(settings: &Settings, simulation: &Simulation) -> Result<Self> {
        let mut setup = setup_for(settings, simulation)?;
        let delay_line = Line::new(setup.wiring.pins.iter().count());
        setup.recording.delay_line = Some(delay_line);
        let analyzer = Analyzer::new(setup.clone(), 0, &settings.policy, Wants::default(), Time::ZERO)?;
        let mut bench = Self {
            wires: Wires::new(&setup, delay_line, Chip::new(&setup, simulation)?, analyzer),
            pin_cost: simulation.pin_cost.map_or(Ok(USUAL_PIN_COST), span)?,
            byte_cost: if setup.wiring.bus.is_i2c() { USUAL_I2C_BYTE } else { USUAL_SPI_BYTE },
            host_selects: false,
            setup,
        };
        simulation.byte_cost.map_or(Ok(()), |cost| bench.set_byte_cost(cost))?;
        Ok(bench)
    }

    pub fn set_byte_cost(&mut self, cost: Duration) -> Result<()> {
        let (cost, least) =
            (span(cost)?, if self.setup.wiring.bus.is_i2c() { FASTEST_I2C_BYTE } else { FASTEST_SPI_BYTE });
        if cost < least {
            bail!("a byte takes at least {least} on this bus, not {cost}");
        }
        self.byte_cost = cost;
        Ok(())
    }

    /// Drivers call a shift register's latch its chip select.
    fn connected(&self, pin: Role) -> Result<Role> {
        let pins = &self.setup.wiring.pins;
        match pin {
            Role::Cs if pins[Role::Latch].is_some() => Ok(Role::Latch),
            Role::Scl | Role::Sda if pins[pin].is_some() => {
                bail!("I2C cannot be driven pin by pin: use whole transfers")
            }
            _ if pins[pin].is_some() => Ok(pin),
            _ => bail!("this display ({}) has no {} pin", self.setup.wiring.title(), pin.label()),
        }
    }

    pub fn set_pin(&mut self, pin: Role, is_high: bool) -> Result<()> {
        let pin = self.connected(pin)?;
        if pin == Role::Miso {
            bail!("MISO is the display's output, so it can only be read");
        }
        self.host_selects |= matches!(pin, Role::Cs | Role::Latch);
        self.wires.set(pin, is_high);
        self.wires.hold(self.pin_cost);
        Ok(())
    }

    pub fn get_pin(&mut self, pin: Role) -> Result<bool> {
        let pin = self.connected(pin)?;
        self.wires.hold(self.pin_cost);
        Ok(self.wires.is_high(pin))
    }

    pub fn vcd(&self) -> Result<Vec<u8>> {
        let start = self.setup.recording.start.unwrap_or_default().name();
        let mut bytes = format!("$comment {START_COMMENT} {start} $end\n").into_bytes();
        self.wires.waveform()?.write_vcd(&mut bytes).map_err(Error::new)?;
        Ok(bytes)
    }

    pub fn sleep(&mut self, duration: Duration) -> Result<()> {
        let span = span(duration)?;
        if self.wires.now + span == Time::NEVER {
            return Err(Time::out_of_range());
        }
        self.wires.delay(span);
        Ok(())
    }
}
