//! A virtual display with its host's side: pins, delays and what they cost.

use std::time::Duration;

use super::chip::Chip;
use super::serial::{FASTEST_I2C_BYTE, FASTEST_SPI_BYTE, I2cPart, SpiFormat};
use super::simulation::Simulation;
use super::wires::{MOST_RECORDED, Wires};
use crate::analysis::Settings;
use crate::bus::Stop;
use crate::capture::{Batch, Signals};
use crate::chip::Address;
use crate::engine::{Analyzer, Outcome, Unobserved, Wants, usual_setup};
use crate::error::{ErrorKind, Result, bail, error};
use crate::pin::{Line, Role};
use crate::setup::{DELAY_CHANNEL, NibbleState, Opening, Origin, Setup};
use crate::units::{Span, Time};

/// A call to a pin on a microcontroller of some tens of megahertz.
const USUAL_PIN_COST: Span = Span::from_ns(500);
/// Nine clocks at 100 kHz.
const USUAL_I2C_BYTE: Span = Span::from_us(90);
/// Eight clocks at 1 MHz.
const USUAL_SPI_BYTE: Span = Span::from_us(8);

pub struct Bench {
    pub setup: Setup,
    pub wires: Wires,
    analyzer: Analyzer,
    /// How many of the recorded samples the analyzer has had.
    analysed: usize,
    /// A run that is too long to keep is still analysed, but can no longer be saved.
    is_whole: bool,
    pin_cost: Span,
    byte_cost: Span,
    spi_format: SpiFormat,
    /// The driver moves chip select or the latch as a pin of its own.
    host_selects: bool,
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
        let pins = setup.wiring.pins;
        let resting_select = if setup.wiring.selects_when_high { 0 } else { pins.mask(Role::Cs) };
        let resting = pins.only(&[Role::Wr, Role::Rd, Role::Scl, Role::Sda]).used() | resting_select;
        let mut bench = Self {
            wires: Wires::new(pins, delay_line, resting, vec![Chip::new(&setup, simulation)?]),
            analyzer: Analyzer::new(setup.clone(), 0, &settings.policy, Wants::default(), Time::ZERO)?,
            analysed: 0,
            is_whole: true,
            spi_format: SpiFormat::default(),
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
        self.keep_up();
        Ok(())
    }

    pub fn get_pin(&mut self, pin: Role) -> Result<bool> {
        let pin = self.connected(pin)?;
        self.wires.hold(self.pin_cost);
        Ok(self.wires.is_high(pin))
    }

    pub fn sleep(&mut self, duration: Duration) -> Result<()> {
        let span = span(duration)?;
        if self.wires.now + span == Time::NEVER {
            return Err(Time::out_of_range());
        }
        self.wires.delay(span);
        self.keep_up();
        Ok(())
    }

    pub fn add_i2c_device(&mut self, address: u8) -> Result<()> {
        let address = Address::try_from(address)?;
        if address == self.own_address()? {
            bail!("{address} is the display's own address");
        }
        self.wires.others.insert(address);
        Ok(())
    }

    fn own_address(&self) -> Result<Address> {
        self.wires.chips[0]
            .i2c_address
            .ok_or_else(|| error!("this display ({}) is not on I2C", self.setup.wiring.title()))
    }

    pub fn i2c(&mut self, address: u8, parts: &mut [I2cPart]) -> Result<()> {
        let (address, own) = (Address::try_from(address)?, self.own_address()?);
        let is_answered = self.wires.i2c(address, parts, self.byte_cost);
        self.keep_up();
        let refusal = match is_answered {
            true => return Ok(()),
            false if address == own => error!("the {} cannot be read on I2C", self.setup.chip.profile.title),
            false => error!("nothing answers at {address}: the display is at {own}"),
        };
        Err(refusal.of_kind(ErrorKind::NoAnswer))
    }

    fn require_spi(&self) -> Result<()> {
        if self.setup.wiring.pins[Role::Sck].is_none() {
            bail!("this display ({}) is not on SPI", self.setup.wiring.title());
        }
        Ok(())
    }

    pub fn set_spi_format(&mut self, format: SpiFormat) -> Result<()> {
        self.require_spi()?;
        if std::mem::replace(&mut self.spi_format, format) != format {
            self.wires.rest_spi_clock(format);
        }
        Ok(())
    }

    /// Runs `transfers` with the display selected, unless the driver selects it by a pin.
    pub fn spi_frame<T>(&mut self, transfers: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.require_spi()?;
        self.spi_select(true);
        let result = transfers(self);
        self.spi_select(false);
        self.keep_up();
        result
    }

    fn spi_select(&mut self, is_selected: bool) {
        if !self.host_selects {
            let is_high = is_selected == self.setup.wiring.selects_when_high;
            [Role::Cs, Role::Latch].into_iter().for_each(|line| self.wires.set(line, is_high));
            self.wires.hold(self.byte_cost / 8);
        }
    }

    pub fn spi_exchange(&mut self, bytes: &mut [u8]) {
        self.wires.spi_exchange(bytes, self.spi_format, self.byte_cost);
    }

    fn keep_up(&mut self) {
        if self.wires.recorded.len() - self.analysed >= Batch::TARGET {
            self.analyse();
        }
    }

    fn analyse(&mut self) {
        let recorded = &mut self.wires.recorded;
        self.analyzer.push(Signals { samples: &recorded[self.analysed..], parts: &[] }, &mut Unobserved);
        if !self.is_whole || recorded.len() > MOST_RECORDED {
            (*recorded, self.is_whole) = (Vec::new(), false);
        }
        self.analysed = recorded.len();
    }

    /// As if the traffic ended now.
    pub fn outcome(&mut self) -> Outcome {
        self.analyse();
        let mut finished = self.analyzer.clone();
        finished.flush(Stop::End(self.wires.now), &mut Unobserved);
        finished.outcome(self.wires.now, None)
    }

    pub fn vcd(&self) -> Result<Vec<u8>> {
        if !self.is_whole {
            bail!("the run has more than {MOST_RECORDED} changes, so it was not kept: test a shorter one");
        }
        let mut pins = self.setup.channels.clone();
        pins.sort_by_key(|&(role, _)| self.setup.wiring.pins.mask(role));
        let names = pins.into_iter().map(|(_, name)| name).chain([DELAY_CHANNEL.to_owned()]);
        self.wires.vcd(names.collect(), self.setup.recording.start.unwrap_or_default())
    }
}
