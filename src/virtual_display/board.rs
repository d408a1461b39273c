//! A host whose wiring is not known. It records every pin that is used, and guesses what answers on its buses.

use super::chip::Chip;
use super::serial::{FASTEST_I2C_BYTE, FASTEST_SPI_BYTE, I2cPart, SpiFormat};
use super::simulation::Simulation;
use super::wires::{MOST_RECORDED, Wires};
use crate::chip::{Address, Addresses, Bus};
use crate::engine::usual_setup;
use crate::error::{Result, bail};
use crate::pin::{Line, PinMap, Role};
use crate::setup::{DELAY_CHANNEL, NibbleState, Options, Setup};
use crate::units::{Span, Time};

/// Most backpacks are here, so this is what a scan of the bus finds.
const USUAL_ADDRESS: Address = Address(0x27);

/// What is taken to be connected.
#[derive(Clone)]
pub struct Guess {
    /// Of the chip at each display's address that is used.
    pub i2c: Bus,
    /// Such an address answers also before anything has been sent to it.
    pub answers_every_scan: bool,
    /// The pins that the host has released have pull-up resistors.
    pub floats_high: bool,
    /// Displays that an earlier run has shown, and the names of that run's lines.
    pub displays: Vec<Setup>,
    pub names: Vec<String>,
}

/// The questions that the host has asked, whose answers depend on the guess.
#[derive(Clone, Copy, Default)]
pub struct Questions {
    /// It has looked for a display where none answers.
    pub has_scanned_in_vain: bool,
    pub read_addresses: Addresses,
    pub has_read_a_pin: bool,
}

pub struct Board<'a> {
    options: &'a Options,
    guess: &'a Guess,
    wires: Wires,
    /// Line n is `names[n]`.
    pub names: Vec<String>,
    pub questions: Questions,
}

impl<'a> Board<'a> {
    pub fn new(options: &'a Options, guess: &'a Guess) -> Result<Self> {
        let wires = Wires::new(PinMap::default(), Line::new(0), 0, Vec::new());
        let names = vec![DELAY_CHANNEL.to_owned()];
        let mut board = Self { options, guess, wires, names, questions: Questions::default() };
        for name in &guess.names {
            board.line(name)?;
        }
        for mut setup in guess.displays.iter().cloned() {
            let pins = &mut setup.wiring.pins;
            if pins[Role::Sck].is_some() && pins[Role::Miso].is_none() {
                pins[Role::Miso] = guess.names.iter().position(|name| name == "MISO").map(Line::new);
            }
            pins.only(&[Role::Scl, Role::Sda])
                .iter()
                .for_each(|(role, line)| board.wires.pins[role] = Some(line));
            board.wires.add_chip(Chip::new(&setup, &Simulation::new().backlight_transistor())?);
        }
        Ok(board)
    }

    /// Its first use adds it.
    fn line(&mut self, name: &str) -> Result<Line> {
        if let Some(index) = self.names.iter().position(|known| known == name) {
            return Ok(Line::new(index));
        } else if self.names.len() == Line::COUNT {
            bail!("the sketch uses more than {} pins, which is all that can be recorded", Line::COUNT - 1);
        }
        let line = Line::new(self.names.len());
        self.names.push(name.to_owned());
        let is_numbered = name.starts_with(|first: char| first.is_ascii_digit());
        if matches!(name, "SCL" | "SDA") || (is_numbered && self.guess.floats_high) {
            self.wires.add_high_lines(line.mask());
        }
        Ok(line)
    }

    fn use_bus(&mut self, roles: &[Role]) -> Result<()> {
        for &role in roles {
            self.wires.pins[role] = Some(self.line(&role.label())?);
        }
        Ok(())
    }

    pub const fn now(&self) -> Time {
        self.wires.now
    }

    pub const fn is_full(&self) -> bool {
        self.wires.recorded.len() > MOST_RECORDED
    }

    /// The host computes for a while, and then waits on purpose.
    pub fn pass(&mut self, work: Span, wait: Span) {
        if work > Span::ZERO {
            self.wires.hold(work);
        }
        self.wires.delay(wait);
    }

    /// `None` releases it.
    pub fn set_pin(&mut self, pin: u8, level: Option<bool>) -> Result<()> {
        let line = self.line(&pin.to_string())?;
        self.wires.set_lines(line.mask(), level.unwrap_or(self.guess.floats_high));
        Ok(())
    }

    /// Of a pin that is released. `None` if nothing is connected to it.
    pub fn get_pin(&mut self, pin: u8) -> Result<Option<bool>> {
        self.questions.has_read_a_pin = true;
        let line = self.line(&pin.to_string())?;
        let is_wired = self.guess.displays.iter().any(|setup| line.is_set(setup.wiring.pins.used()));
        Ok((is_wired || self.guess.floats_high).then_some(line.is_set(self.wires.levels)))
    }

    /// False if the address is refused.
    pub fn i2c(&mut self, address: Address, part: I2cPart, byte_cost: Span) -> Result<bool> {
        self.use_bus(&[Role::Scl, Role::Sda])?;
        if matches!(part, I2cPart::Read(_)) {
            self.questions.read_addresses.insert(address);
        }
        if self.wires.chip_at(address).is_none() && self.answers(address, matches!(part, I2cPart::Write([])))
        {
            self.add_device(address)?;
        }
        let is_answered = self.wires.i2c(address, &mut [part], byte_cost.max(FASTEST_I2C_BYTE));
        self.questions.has_scanned_in_vain |= !is_answered && address.suits_a_display();
        Ok(is_answered)
    }

    fn answers(&self, address: Address, is_a_scan: bool) -> bool {
        match self.options.address {
            Some(given) if given == address => true,
            // A display's address that is shifted by mistake must fail, as it does on a real board.
            _ if !address.suits_a_display() => !is_a_scan && address.meant().next().is_none(),
            Some(_) => false,
            None if !is_a_scan => true,
            None if self.guess.answers_every_scan => {
                self.guess.i2c.is_expander() || address.suits_a_controller()
            }
            None => address == USUAL_ADDRESS,
        }
    }

    fn add_device(&mut self, address: Address) -> Result<()> {
        let options = Options { bus: Some(self.guess.i2c), address: Some(address), ..self.options.clone() };
        match usual_setup(&options).ok().filter(|_| address.suits_a_display()) {
            Some(mut setup) => {
                setup.wiring.pins = self.wires.pins.only(&[Role::Scl, Role::Sda]);
                self.wires.add_chip(Chip::new(&setup, &Simulation::new().backlight_transistor())?);
            }
            None => self.wires.others.insert(address),
        }
        Ok(())
    }

    pub fn spi(&mut self, bytes: &mut [u8], format: SpiFormat, byte_cost: Span) -> Result<()> {
        self.use_bus(&[Role::Sck, Role::Mosi, Role::Miso])?;
        self.wires.spi_exchange(bytes, format, byte_cost.max(FASTEST_SPI_BYTE));
        Ok(())
    }

    pub fn vcd(&self) -> Result<Vec<u8>> {
        self.wires.vcd(self.names.clone(), NibbleState::EightBit)
    }
}
