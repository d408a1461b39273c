//! Sends the firmware's transfers over whichever bus the script chose.

use super::parallel::{self, Strobe};
use super::script::{Fault, Script};
use super::serial::{self, I2cFrame, bits};
use super::timeline::Timeline;
use crate::chip::{Address, Backpack, Bus, Profile, SpiFraming};
use crate::error::{Result, bail, error};
use crate::pin::Role;
use crate::units::Time;

const MCP_IODIR: u8 = 0x00;
const MCP_GPIO: u8 = 0x09;

pub struct Link {
    pub bus: Bus,
    pub roles: Vec<Role>,
    pub timeline: Timeline,
    pub unit: u8,
    pub backlight: bool,
    pub address: Address,
    framing: Option<SpiFraming>,
    backpack: Option<Backpack>,
    clock_idles_low: bool,
    /// The MCP23008's pins that are set as inputs, once it has been told.
    inputs: Option<u8>,
    /// Strikes the next strobe or frame.
    pub pending_fault: Option<Fault>,
}

impl Link {
    pub fn new(script: &Script, bus: Bus, profile: &Profile, units: usize) -> Result<Self> {
        let options = &script.options;
        let backpack = match &options.backpack {
            _ if !bus.is_expander() => None,
            Some(choice) => {
                Some(choice.on(bus).cloned().ok_or_else(|| error!("that backpack has no {bus}"))?)
            }
            None => {
                Backpack::known()?.into_iter().find(|(expander, _)| *expander == bus).map(|(_, board)| board)
            }
        };
        let data: &[Role] =
            if bus == Bus::Parallel4 || script.four_lines { &Role::HIGH_NIBBLE } else { &Role::DATA };
        let mut roles = match bus {
            Bus::Parallel8 | Bus::Parallel4 => {
                [&[Role::Rs, Role::Rw, Role::E, Role::E2][..2 + units], data].concat()
            }
            Bus::I8080 => [&[Role::Rs, Role::Wr, Role::Rd], data].concat(),
            Bus::I2c | Bus::Pcf8574 | Bus::Mcp23008 => vec![Role::Scl, Role::Sda],
            Bus::Spi4 => vec![Role::Cs, Role::Sck, Role::Mosi, Role::Rs],
            Bus::Spi3 if profile.spi == Some(SpiFraming::TenBit) => {
                vec![Role::Cs, Role::Sck, Role::Mosi, Role::Miso]
            }
            Bus::Spi3 => vec![Role::Cs, Role::Sck, Role::Mosi],
            Bus::Hc595 => vec![Role::Sck, Role::Mosi, Role::Latch],
        };
        roles.retain(|&role| !(role == Role::Rw && script.without_rw));
        if units == 2
            && !roles.contains(&Role::E2)
            && backpack.as_ref().is_none_or(|board| board.pins[Role::E2].is_none())
        {
            bail!("glass of this size needs two E lines, which this bus has not");
        }
        let clock_idles_low = script.clock_idles_low || bus == Bus::Hc595;
        let mut timeline = Timeline { changes: Vec::new(), now: Time::ZERO, knobs: Default::default() };
        for &role in &roles {
            let rests_high =
                matches!(role, Role::Wr | Role::Rd | Role::Cs | Role::Scl | Role::Sda | Role::Latch)
                    || (role == Role::Sck && !clock_idles_low);
            timeline.set(Time::ZERO, role, rests_high);
        }
        let usual_address = match bus {
            Bus::I2c if ["st7032", "aip31068"].contains(&profile.name.as_str()) => 0x3E,
            Bus::I2c => 0x3C,
            Bus::Mcp23008 => 0x20,
            _ => 0x27,
        };
        let address = options.address.unwrap_or(Address(usual_address));
        Ok(Self {
            bus,
            roles,
            timeline,
            unit: 0,
            backlight: true,
            address,
            framing: profile.spi,
            backpack,
            clock_idles_low,
            inputs: None,
            pending_fault: None,
        })
    }

    pub fn sends_nibbles(&self) -> bool {
        !self.bus.is_serial() && !self.roles.contains(&Role::D0)
    }

    /// A run of data goes out in one frame, with no wait between its bytes.
    pub fn streams_data(&self) -> bool {
        self.bus == Bus::I2c || (self.bus == Bus::Spi3 && self.framing == Some(SpiFraming::TenBit))
    }

    pub fn can_read(&self) -> bool {
        let through_expander =
            self.bus.is_i2c() && self.backpack.as_ref().is_some_and(|board| board.pins[Role::Rw].is_some());
        through_expander || [Role::Rw, Role::Rd, Role::Miso].iter().any(|role| self.roles.contains(role))
    }

    fn strikes(&mut self, fault: Fault) -> bool {
        self.pending_fault.take_if(|pending| *pending == fault).is_some()
    }

    /// Returns the edge that latches the last byte. For a read, `bytes` is the answer.
    pub fn transfer(&mut self, rs: bool, read: bool, bytes: &[u8]) -> Time {
        let Some((&first, others)) = bytes.split_first() else { return self.timeline.now };
        let prefixed = u16::from(rs) << 9 | u16::from(read) << 8 | u16::from(if read { 0 } else { first });
        match (self.bus, self.framing) {
            (Bus::I2c, _) => self.i2c(self.address, false, &[&[u8::from(rs) << 6], bytes].concat(), true),
            (Bus::Spi4, _) => {
                self.timeline.set(self.timeline.now, Role::Rs, rs);
                self.spi(Role::Cs, bits(first.into(), 8).collect(), &[])
            }
            (Bus::Spi3, Some(SpiFraming::NineBit)) => {
                self.spi(Role::Cs, bits(u16::from(rs) << 8 | u16::from(first), 9).collect(), &[])
            }
            (Bus::Spi3, _) if read => self.spi(
                Role::Cs,
                bits(prefixed, 10).chain(bits(0, 8)).collect(),
                &bits(first.into(), 8).collect::<Vec<_>>(),
            ),
            (Bus::Spi3, _) => self.spi(
                Role::Cs,
                bits(prefixed, 10).chain(others.iter().flat_map(|&byte| bits(byte.into(), 8))).collect(),
                &[],
            ),
            _ => {
                let is_known = !self.strikes(Fault::UnknownData);
                let latch = self.strobe(rs, read, is_known.then_some(first));
                if self.sends_nibbles() {
                    self.strobe(rs, read, is_known.then_some(first << 4))
                } else {
                    latch
                }
            }
        }
    }

    pub fn strobe_line(&self, read: bool) -> Role {
        match self.bus {
            Bus::I8080 if read => Role::Rd,
            Bus::I8080 => Role::Wr,
            _ => [Role::E, Role::E2][usize::from(self.unit)],
        }
    }

    pub fn strobe(&mut self, rs: bool, read: bool, data: Option<u8>) -> Time {
        let line = Some(self.strobe_line(read)).filter(|_| !self.strikes(Fault::DropStrobe));
        match self.backpack.clone() {
            Some(board) => self.strobe_through(&board, Strobe { line, rs, read, data }),
            None => parallel::strobe(&mut self.timeline, Strobe { line, rs, read, data }),
        }
    }

    fn strobe_through(&mut self, board: &Backpack, Strobe { line, rs, read, data }: Strobe) -> Time {
        let pin = |role: Role, high: bool| board.pins.mask(role) as u8 * u8::from(high);
        let data_pins =
            |data: u8| (4..8).fold(0, |pins, bit| pins | pin(Role::DATA[bit], data >> bit & 1 == 1));
        let light = board
            .backlight
            .filter(|light| light.on_when_high == self.backlight)
            .map_or(0, |light| light.line.mask() as u8);
        let controls = light | pin(Role::Rs, rs) | pin(Role::Rw, read);
        let (idle, enable) = (
            controls | data_pins(if read { 0xF0 } else { data.unwrap_or(0) }),
            line.map_or(0, |line| pin(line, true)),
        );
        let inputs = if read { data_pins(0xF0) } else { 0 };
        if self.bus == Bus::Mcp23008 && self.inputs.replace(inputs) != Some(inputs) {
            self.i2c(self.address, false, &[MCP_IODIR, inputs], true);
        }
        if !read {
            return self.write_pins(&[idle, idle | enable, idle]);
        }
        self.write_pins(&[idle, idle | enable]);
        if self.bus == Bus::Mcp23008 {
            self.i2c(self.address, false, &[MCP_GPIO], false);
        }
        self.i2c(self.address, true, &[controls | enable | data_pins(data.unwrap_or(0))], true);
        self.write_pins(&[idle])
    }

    fn write_pins(&mut self, states: &[u8]) -> Time {
        if self.bus == Bus::Pcf8574 {
            return self.i2c(self.address, false, states, true);
        }
        let write = |&pins: &u8| match self.bus {
            Bus::Mcp23008 => self.i2c(self.address, false, &[MCP_GPIO, pins], true),
            _ => {
                self.spi(Role::Latch, bits(pins.into(), 8).collect(), &[]);
                self.timeline.now
            }
        };
        states.iter().map(write).max().unwrap_or(Time::ZERO)
    }

    pub fn i2c(&mut self, address: Address, read: bool, bytes: &[u8], stops: bool) -> Time {
        let (acked, is_cut) = (!self.strikes(Fault::Nack), self.strikes(Fault::ShortFrame));
        serial::i2c_frame(&mut self.timeline, &I2cFrame { address, read, acked, bytes, stops, is_cut })
    }

    fn spi(&mut self, select: Role, mut sent: Vec<bool>, reply: &[bool]) -> Time {
        if self.strikes(Fault::ShortFrame) {
            sent.truncate(sent.len() - 3);
        }
        serial::spi_frame(&mut self.timeline, select, self.clock_idles_low, &sent, reply)
    }
}
