//! Carries out a script's statements as well-behaved firmware would, waiting long enough after each.

use super::link::Link;
use super::output::Waveform;
use super::parallel;
use super::script::{Fault, Piece, Script, Statement};
use crate::bus::Transfer;
use crate::chip::{Bus, Dialect, Glass, Parameter, Position, Profile, Supply, Work};
use crate::emulator::{Display, Pointer};
use crate::error::{Result, bail, error};
use crate::pin::Role;
use crate::units::{Frequency, Span, Time, Volts};

const LEAD_IN: Span = Span::from_ms(50);
const MOST_CHANGES: usize = 20_000_000;
const MOST_POLLS: usize = 100_000;

pub struct Firmware<'a> {
    script: &'a Script,
    link: Link,
    profile: Profile,
    supply: Supply,
    fosc: Frequency,
    /// Gives true answers to reads.
    display: Display,
    pace: Option<Span>,
    /// The last latching edge, and the wait that is still to follow it.
    latched: Time,
    wait: Span,
    is_wait_scripted: bool,
    busy_until: Time,
    miswiring: Vec<Fault>,
}

impl<'a> Firmware<'a> {
    pub fn new(script: &'a Script) -> Result<Self> {
        let (options, module) = (&script.options, script.options.module.as_ref());
        let usual = match options.bus {
            Some(Bus::I2c | Bus::Spi4) => "rw1063",
            Some(Bus::Spi3 | Bus::I8080) => "ws0010",
            _ => "hd44780",
        };
        let profile = Profile::load(
            options
                .controller
                .as_deref()
                .or(module.map(|module| module.controller.as_str()))
                .unwrap_or(usual),
            &options.folder,
        )?;
        let bus =
            options.bus.unwrap_or(if profile.speaks(Bus::Parallel4) { Bus::Parallel4 } else { Bus::I2c });
        if !profile.speaks(bus) {
            bail!("the {} has no {} interface", profile.title, bus.title());
        }
        let glass = options.size.or(module.map(|module| module.size)).unwrap_or(Glass::new(16, 2));
        let rom = options.rom.or(module.and_then(|module| module.rom));
        let mut display = Display::new(profile.dialect, glass, rom.unwrap_or(profile.rom), rom.is_none());
        display.units.iter_mut().for_each(|unit| unit.power_on());
        Ok(Self {
            script,
            link: Link::new(script, bus, &profile, glass.units())?,
            supply: profile.supply(options.vdd.unwrap_or(Volts(5.0)))?.clone(),
            fosc: options.fosc.unwrap_or(profile.oscillator.nominal),
            profile,
            display,
            pace: None,
            latched: Time::ZERO,
            wait: LEAD_IN,
            is_wait_scripted: false,
            busy_until: Time::ZERO,
            miswiring: Vec::new(),
        })
    }

    pub fn run(&mut self, statement: &Statement) -> Result<()> {
        let bus = self.link.bus;
        match statement {
            Statement::Init => self.initialise(),
            Statement::Instructions(bytes) => self.instructions(bytes),
            Statement::Data(bytes) => self.data(bytes),
            Statement::Text(pieces) => self.data(&self.encode(pieces)?),
            Statement::Nibbles(nibbles) if self.link.sends_nibbles() => self.nibbles(nibbles),
            Statement::Goto { row, column } => self.go_to(*row, *column)?,
            Statement::Glyph(index, rows) => {
                self.instructions(&[0x40 | index << 3]);
                self.data(rows);
            }
            Statement::Wait(span) => {
                self.wait = *span + if self.is_wait_scripted { self.wait } else { Span::ZERO };
                self.is_wait_scripted = true;
            }
            Statement::Pace(pace) => self.pace = *pace,
            Statement::Poll if self.link.can_read() => self.poll(),
            Statement::Read(answer) if self.link.can_read() => {
                let controller = &self.display.units[usize::from(self.link.unit)];
                self.transfer(
                    true,
                    true,
                    &[answer.or(controller.stored(controller.address_counter)).unwrap_or(0)],
                );
            }
            Statement::Set(Parameter::EdgeTime, _) => bail!("a logic capture has no edge time to set"),
            Statement::Set(parameter, Some(span)) => drop(self.link.timeline.knobs.insert(*parameter, *span)),
            Statement::Set(parameter, None) => drop(self.link.timeline.knobs.remove(parameter)),
            Statement::Unit(unit) if usize::from(*unit) < self.display.units.len() => self.link.unit = *unit,
            Statement::Backlight(on) if bus.is_expander() => self.link.backlight = *on,
            Statement::PowerOn => self.power_on(),
            Statement::I2cWrite { address, bytes, stops } if bus.is_i2c() => {
                self.raw(|link| link.i2c(*address, false, bytes, *stops), *stops)
            }
            Statement::I2cRead(address) if bus.is_i2c() => {
                self.raw(|link| link.i2c(*address, true, &[0xFF], true), true)
            }
            Statement::Fault(fault) => self.inject(*fault)?,
            _ => bail!("this statement is not possible on this bus and display ({})", bus.title()),
        }
        if self.link.timeline.changes.len() > MOST_CHANGES
            || self.latched + self.wait == Time::NEVER
            || self.link.timeline.now == Time::NEVER
        {
            bail!("the capture would exceed the limit of {MOST_CHANGES} changes or 40 days");
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Waveform> {
        if let Some(fault) = self.link.pending_fault {
            bail!("the script ends before the fault {fault:?} could strike");
        }
        let end = self.catch_up() + Span::from_ms(1);
        Ok(Waveform::new(
            &self.link.roles,
            self.link.timeline.changes,
            &self.miswiring,
            self.script.options.rate(),
            end,
        ))
    }

    fn catch_up(&mut self) -> Time {
        let timeline = &mut self.link.timeline;
        timeline.now = timeline.now.max(self.latched + std::mem::take(&mut self.wait));
        self.is_wait_scripted = false;
        timeline.now
    }

    /// Notes a latching edge that leaves the controller with this work.
    fn occupy(&mut self, latched: Time, work: Work) {
        let slowest = self.profile.execution_time(
            work,
            self.profile.oscillator.slowest.map_or(self.fosc, |slowest| slowest.min(self.fosc)),
        );
        (self.latched, self.busy_until) = (latched, latched + self.profile.execution_time(work, self.fosc));
        self.wait = self.pace.unwrap_or(slowest + slowest / 8 + Span::from_us(10));
    }

    fn raw(&mut self, send: impl FnOnce(&mut Link) -> Time, stops: bool) {
        self.catch_up();
        let latched = send(&mut self.link);
        if stops {
            self.occupy(latched, Work::Data);
        }
    }

    fn transfer(&mut self, rs: bool, read: bool, bytes: &[u8]) {
        self.catch_up();
        let latched = self.link.transfer(rs, read, bytes);
        for &byte in bytes {
            let controller = &mut self.display.units[usize::from(self.link.unit)];
            let action = controller.interpret(&Transfer::whole(latched, latched, rs, read, Some(byte)));
            controller.apply(action);
            action.work().into_iter().for_each(|work| self.occupy(latched, work));
        }
    }

    fn instructions(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.transfer(false, false, &[byte]));
    }

    fn data(&mut self, bytes: &[u8]) {
        let at_once = if self.link.streams_data() && self.pace.is_none() { bytes.len().max(1) } else { 1 };
        bytes.chunks(at_once).for_each(|run| self.transfer(true, false, run));
    }

    fn nibbles(&mut self, nibbles: &[u8]) {
        for nibble in nibbles {
            self.catch_up();
            let latched = self.link.strobe(false, false, Some(nibble << 4));
            self.occupy(latched, Work::Instruction);
        }
    }

    fn encode(&self, pieces: &[Piece]) -> Result<Vec<u8>> {
        let rom = self.display.rom();
        let code = |piece: &Piece| match *piece {
            Piece::Code(code) => Ok(code),
            Piece::Character(character) => rom
                .code(character)
                .ok_or_else(|| error!("ROM {rom} has no {character:?}: write its code as \\xNN")),
        };
        pieces.iter().map(code).collect()
    }

    fn go_to(&mut self, row: u8, column: u8) -> Result<()> {
        let glass = self.display.glass;
        if !(1..=glass.rows).contains(&row) || !(1..=glass.columns).contains(&column) {
            bail!("a {glass} has no row {row}, column {column}; both count from 1");
        }
        let tap = glass.tap(Position { row: row - 1, column: column - 1 });
        self.link.unit = tap.unit;
        self.instructions(&[0x80 | (tap.line * if glass.rows == 3 { 0x10 } else { 0x40 } + tap.offset)]);
        Ok(())
    }

    fn poll(&mut self) {
        if !self.is_wait_scripted {
            self.wait = Span::ZERO;
        }
        for _ in 0..MOST_POLLS {
            let is_busy = self.catch_up() < self.busy_until;
            let address = match self.display.units[usize::from(self.link.unit)].address_counter {
                Pointer::Ddram(address) | Pointer::Cgram(address) => address,
                _ => 0,
            };
            self.link.transfer(false, true, &[u8::from(is_busy) << 7 | address]);
            if !is_busy {
                break;
            }
            self.link.timeline.pass((self.busy_until - self.latched) / 4);
        }
    }

    fn power_on(&mut self) {
        let now = self.catch_up();
        if !self.link.roles.contains(&Role::Vdd) {
            self.link.roles.push(Role::Vdd);
            self.link.timeline.set(Time::ZERO, Role::Vdd, self.latched > Time::ZERO);
        }
        self.link.timeline.set(now, Role::Vdd, false);
        self.latched = self.link.timeline.pass(Span::from_ms(2));
        self.link.timeline.set(self.latched, Role::Vdd, true);
        let needed =
            self.profile.initialisation.advised_power_on.as_ref().unwrap_or(&self.supply.power_on).limit;
        self.wait = needed + needed / 4;
        self.display.units.iter_mut().for_each(|unit| unit.power_on());
    }

    fn initialise(&mut self) {
        for unit in 0..self.display.units.len() as u8 {
            self.link.unit = unit;
            self.reset_interface();
            let function_set = if self.link.sends_nibbles() { 0x20 } else { 0x30 }
                | u8::from(self.display.glass.needs_two_lines()) << 3;
            self.instructions(&[function_set]);
            if matches!(self.profile.dialect, Dialect::St7032 | Dialect::St7036) {
                let bias = if self.display.glass.rows == 3 { 0x15 } else { 0x14 };
                self.instructions(&[function_set | 1, bias, 0x70, 0x56, 0x6C]);
                self.wait = Span::from_ms(210);
                self.instructions(&[function_set]);
            } else if self.profile.dialect == Dialect::Ws0010 {
                self.instructions(&[0x17]);
            }
            self.instructions(&[0x0C, 0x01]);
            if let Some(wait) =
                self.profile.initialisation.serial_clear.as_ref().filter(|_| self.link.bus.is_serial())
            {
                self.wait = wait.limit + wait.limit / 8;
            }
            self.instructions(&[0x06]);
        }
        self.link.unit = 0;
    }

    fn reset_interface(&mut self) {
        match (self.profile.dialect == Dialect::Ws0010, self.link.sends_nibbles()) {
            (true, true) => self.nibbles(&[0, 0, 0, 0, 0, 2]),
            (false, nibbles) if !self.link.bus.is_serial() => {
                for wait in [Span::from_ms(5), Span::from_us(200), Span::from_us(200)] {
                    if nibbles {
                        self.nibbles(&[3])
                    } else {
                        self.instructions(&[0x30])
                    }
                    self.wait = self.wait.max(wait);
                }
                self.nibbles(if nibbles { &[2] } else { &[] });
            }
            _ => {}
        }
    }

    fn inject(&mut self, fault: Fault) -> Result<()> {
        let (bus, has) = (self.link.bus, |role| self.link.roles.contains(&role));
        match fault {
            Fault::Swap(one, other) if has(one) && has(other) => self.miswiring.push(fault),
            Fault::Stuck(role, _) if has(role) => self.miswiring.push(fault),
            Fault::Glitch if bus.is_parallel() => {
                self.catch_up();
                let line = self.link.strobe_line(false);
                parallel::glitch(&mut self.link.timeline, line);
            }
            Fault::HalfRead if self.link.can_read() && self.link.sends_nibbles() => {
                self.raw(|link| link.strobe(false, true, Some(0)), true)
            }
            Fault::DropStrobe if !bus.is_serial() => self.link.pending_fault = Some(fault),
            Fault::UnknownData if bus.is_parallel() => self.link.pending_fault = Some(fault),
            Fault::Nack if bus.is_i2c() => self.link.pending_fault = Some(fault),
            Fault::ShortFrame if !bus.is_parallel() => self.link.pending_fault = Some(fault),
            _ => bail!("this fault is not possible on this bus ({})", bus.title()),
        }
        Ok(())
    }
}
