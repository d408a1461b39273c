//! Sends the firmware's transfers over whichever bus the script chose.

use super::parallel::{self, Strobe};
use super::script::{Injection, Script};
use super::serial::{self, I2cFrame, bits};
use super::timeline::Timeline;
use crate::bus::{Expander, Message, model_of, padded_halves, start_byte};
use crate::chip::{Address, Backpack, Bus, SpiFraming, Transport};
use crate::error::{Result, bail};
use crate::pin::{Line, Role};
use crate::setup::Setup;
use crate::units::Time;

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
    selects_when_high: bool,
    expander: Option<Box<dyn Expander>>,
    /// The expander's pins that are set as inputs, once it has been told.
    inputs: Option<u16>,
    /// Strikes the next strobe or frame.
    pub pending_fault: Option<Injection>,
}

impl Link {
    pub fn new(script: &Script, setup: &Setup) -> Result<Self> {
        let (wiring, bus) = (&setup.wiring, setup.wiring.bus);
        if setup.glass.units() > wiring.units() {
            bail!("a display of this size needs two E lines, which this bus has not");
        }
        let changes_the_frames =
            script.bit_order.is_some() || script.selects_when_high.is_some() || script.without_select;
        if changes_the_frames && !wiring.has_start_bytes() {
            bail!("`bit-order` and `select` need `bus spi3` and a controller that has start bytes");
        }
        let mut lines: Vec<(Role, Line)> = wiring.pins.iter().collect();
        lines.sort_by_key(|&(_, line)| line);
        let is_left_out = |role: &Role| {
            (*role == Role::Rw && script.without_rw)
                || (*role == Role::Cs && script.without_select)
                || (script.four_lines && Role::LOW_NIBBLE.contains(role))
        };
        let roles: Vec<Role> =
            lines.into_iter().map(|(role, _)| role).filter(|role| !is_left_out(role)).collect();
        let clock_idles_low = script.clock_idles_low || bus.is_expander();
        let selects_when_high = script.selects_when_high.unwrap_or(wiring.selects_when_high);
        let mut timeline = Timeline { changes: Vec::new(), now: Time::ZERO, knobs: Default::default() };
        for &role in &roles {
            let rests_high = matches!(role, Role::Wr | Role::Rd | Role::Scl | Role::Sda | Role::Latch)
                || (role == Role::Cs && !selects_when_high)
                || (role == Role::Sck && !clock_idles_low);
            timeline.set(Time::ZERO, role, rests_high);
        }
        Ok(Self {
            bus,
            roles,
            timeline,
            unit: 0,
            backlight: true,
            address: wiring.address.unwrap_or(Address(0)),
            framing: script.bit_order.or(wiring.framing),
            backpack: wiring.backpack.clone(),
            expander: match bus {
                Bus::Expander(kind) => Some(model_of(kind)),
                _ => None,
            },
            clock_idles_low,
            selects_when_high,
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
        match &self.backpack {
            Some(board) => board.pins[Role::Rw].is_some() && !self.roles.contains(&Role::Latch),
            None => [Role::Rw, Role::Rd, Role::Miso].iter().any(|role| self.roles.contains(role)),
        }
    }

    fn strikes(&mut self, fault: Injection) -> bool {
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
            (Bus::Spi3, Some(framing)) if framing.has_start_byte() => {
                let (payload, reply) = match read {
                    true => (vec![0], vec![framing.reorder(first)]),
                    false => (padded_halves(first, framing).to_vec(), Vec::new()),
                };
                self.spi(
                    Role::Cs,
                    bits_of(&[&[start_byte(rs, read)], &payload[..]].concat()),
                    &bits_of(&reply),
                )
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
                let is_known = !self.strikes(Injection::UnknownData);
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
        let line = if self.strikes(Injection::DropStrobe) { None } else { Some(self.strobe_line(read)) };
        match (self.backpack.clone(), self.expander.clone()) {
            (Some(board), Some(expander)) => {
                self.strobe_through(&board, &*expander, Strobe { line, rs, read, data })
            }
            _ => parallel::strobe(&mut self.timeline, Strobe { line, rs, read, data }),
        }
    }

    fn strobe_through(&mut self, board: &Backpack, expander: &dyn Expander, strobe: Strobe) -> Time {
        let pin = |role: Role, high: bool| if high { board.pins.mask(role) as u16 } else { 0 };
        let data_pins =
            |data: u8| (4..8).fold(0, |pins, bit| pins | pin(Role::DATA[bit], data >> bit & 1 == 1));
        let light = board.backlight.filter(|light| light.on_when_high == self.backlight);
        let controls = light.map_or(0, |light| light.lines as u16)
            | pin(Role::Rs, strobe.rs)
            | pin(Role::Rw, strobe.read);
        let (data, enable) =
            (data_pins(strobe.data.unwrap_or(0)), strobe.line.map_or(0, |line| pin(line, true)));
        // For a read the data pins are inputs, or high where the expander has no directions.
        let inputs = if strobe.read { data_pins(0xF0) } else { 0 };
        let mut messages = Vec::new();
        if self.inputs.replace(inputs) != Some(inputs) {
            messages = expander.to_set_inputs(inputs);
        }
        if strobe.read {
            let idle = controls | inputs;
            messages.extend(expander.to_write(&[idle, idle | enable]));
            messages.push(expander.to_read(controls | enable | data));
            messages.extend(expander.to_write(&[idle]));
        } else {
            let idle = controls | data;
            messages.extend(expander.to_write(&[idle, idle | enable, idle]));
        }
        messages.iter().map(|message| self.exchange(message)).max().unwrap_or(self.timeline.now)
    }

    /// Returns the time at which the expander has its last byte.
    fn exchange(&mut self, message: &Message) -> Time {
        let transport = self.bus.expander().map_or(Transport::I2c, |facts| facts.transport);
        let opcode = self.address.0 << 1;
        match (transport, message) {
            (Transport::I2c, Message::Write(bytes)) => self.i2c(self.address, false, bytes, true),
            (Transport::I2c, Message::Read { register, answer }) => {
                if let Some(register) = register {
                    self.i2c(self.address, false, &[*register], false);
                }
                self.i2c(self.address, true, answer, true)
            }
            (Transport::Spi, Message::Write(bytes)) => {
                self.spi(Role::Cs, bits_of(&[&[opcode], &bytes[..]].concat()), &[])
            }
            (Transport::Spi, Message::Read { register, answer }) => {
                let sent = [&[opcode | 1], register.as_slice(), &vec![0; answer.len()]].concat();
                self.spi(Role::Cs, bits_of(&sent), &bits_of(answer))
            }
            (Transport::Latch, Message::Write(bytes)) => {
                for &byte in bytes {
                    self.spi(Role::Latch, bits_of(&[byte]), &[]);
                }
                self.timeline.now
            }
            (Transport::Latch, Message::Read { .. }) => self.timeline.now,
        }
    }

    pub fn i2c(&mut self, address: Address, read: bool, bytes: &[u8], stops: bool) -> Time {
        let (acked, is_cut) = (!self.strikes(Injection::Nack), self.strikes(Injection::ShortFrame));
        serial::i2c_frame(&mut self.timeline, &I2cFrame { address, read, acked, bytes, stops, is_cut })
    }

    fn spi(&mut self, select: Role, mut sent: Vec<bool>, reply: &[bool]) -> Time {
        if self.strikes(Injection::ShortFrame) {
            // The last four bits of a start-byte frame are only padding.
            let padding = if self.framing.is_some_and(SpiFraming::has_start_byte) { 4 } else { 0 };
            sent.truncate(sent.len() - padding - 3);
        }
        let select = self.roles.contains(&select).then_some((select, self.selects_when_high));
        serial::spi_frame(&mut self.timeline, select, self.clock_idles_low, &sent, reply)
    }
}

fn bits_of(bytes: &[u8]) -> Vec<bool> {
    bytes.iter().flat_map(|&byte| bits(byte.into(), 8)).collect()
}
