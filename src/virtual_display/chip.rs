//! The display as the driver meets it. Unlike the analysis, it has no hindsight: it takes each nibble as it
//! comes, and answers at once.

use super::simulation::Simulation;
use crate::bus::{Conditions, Decoder, Form, Interface, Traffic, Transfer, Unmetered};
use crate::capture::{Sample, Signals};
use crate::chip::Address;
use crate::emulator::{Display, NibbleReset};
use crate::error::Result;
use crate::pin::{PinMap, Role};
use crate::setup::{NibbleState, Setup};
use crate::units::{Span, Time};

/// So many zero nibbles in a row put a WS0010 in step.
const ZEROS_OF_A_SYNC: u8 = 5;

pub struct Chip {
    pub display: Display,
    decoder: Decoder,
    traffic: Traffic,
    /// The display's own pins: the expander's bits if there is one.
    pins: PinMap,
    /// Those that lead to the host.
    lines: PinMap,
    is_parallel: bool,
    transistor_bases: u64,
    pub i2c_address: Option<Address>,
    pub answers_on_i2c: bool,
    /// One for each controller; none unless the bus has four data lines.
    ports: Vec<NibblePort>,
    loses_busy_writes: bool,
    width_is_wired: bool,
}

#[derive(Clone, Copy)]
struct NibblePort {
    interface: Interface,
    last_latch: Time,
    zeros: u8,
}

impl Chip {
    pub fn new(setup: &Setup, simulation: &Simulation) -> Result<Self> {
        // Without a filter for spikes, the decoders hold nothing back.
        let conditions =
            Conditions { leaves_nibbles: true, clock_phase: Some(Span::ZERO), ..Conditions::of(setup, true) };
        let (mut decoder, mut display) = (Decoder::new(&setup.wiring, conditions), Display::new(setup)?);
        decoder.reset_expander();
        display.power_on();
        let width_is_wired = setup.chip.profile.width_is_wired;
        let interface = match simulation.start {
            NibbleState::EightBit if width_is_wired => Interface::FourBit,
            NibbleState::EightBit => Interface::EightBit,
            NibbleState::FourBit => Interface::FourBit,
            // With the driver's first 3 this makes Return Home, which takes longest.
            NibbleState::HalfByte => Interface::HalfByte(Some(0)),
        };
        let backlight = setup.wiring.backpack.as_ref().and_then(|backpack| backpack.backlight);
        let port = NibblePort { interface, last_latch: Time::ZERO, zeros: 0 };
        Ok(Self {
            ports: vec![port; if setup.wiring.sends_nibbles() { display.units.len() } else { 0 }],
            pins: *setup.wiring.display_pins(),
            lines: setup.wiring.pins,
            transistor_bases: backlight
                .filter(|it| it.on_when_high && simulation.has_transistor)
                .map_or(0, |it| it.lines),
            is_parallel: setup.wiring.bus.is_parallel(),
            i2c_address: setup.wiring.address.filter(|_| setup.wiring.bus.is_i2c()),
            answers_on_i2c: setup.wiring.bus.is_expander() || setup.chip.profile.answers_on_i2c,
            loses_busy_writes: simulation.loses_busy_writes,
            width_is_wired,
            traffic: Traffic::default(),
            decoder,
            display,
        })
    }

    pub fn follow(&mut self, sample: Sample) {
        self.decoder.feed(Signals { samples: &[sample], parts: &[] }, &mut self.traffic, &mut Unmetered);
        self.traffic.faults.clear();
        if let Some((_, is_on)) = self.traffic.backlight.drain(..).next_back() {
            self.display.backlight = Some(is_on);
        }
        for transfer in std::mem::take(&mut self.traffic.transfers) {
            if self.ports.is_empty() {
                self.carry_out(&transfer);
            } else {
                self.take_nibble(transfer);
            }
        }
    }

    fn take_nibble(&mut self, strobe: Transfer) {
        let unit = usize::from(strobe.unit);
        let mut port = self.ports[unit];
        let upper_latch = std::mem::replace(&mut port.last_latch, strobe.end);
        if let Some((form, byte)) = port.interface.take(strobe.nibble(), strobe.is_instruction_write()) {
            let first_latch = if form == Form::Pair { upper_latch } else { strobe.end };
            if !self.carry_out(&Transfer { form, byte, first_latch, ..strobe }) {
                // A Function Set that is lost does not change the mode.
                port.interface = if form == Form::Pair { Interface::FourBit } else { Interface::EightBit };
            }
        }
        let is_zero = strobe.is_instruction_write() && strobe.nibble() == Some(0);
        port.zeros = if is_zero { port.zeros.saturating_add(1) } else { 0 };
        if port.zeros >= ZEROS_OF_A_SYNC && self.display.family().nibble_reset == NibbleReset::Zeros {
            port.interface = Interface::EightBit;
        }
        if self.width_is_wired && port.interface == Interface::EightBit {
            port.interface = Interface::FourBit;
        }
        self.ports[unit] = port;
    }

    /// False if it is lost.
    fn carry_out(&mut self, transfer: &Transfer) -> bool {
        let controller = &mut self.display.units[usize::from(transfer.unit)];
        let is_too_soon =
            controller.busy.wait_before(transfer).is_some_and(|wait| wait.loses_the_write(Span::ZERO));
        if is_too_soon && self.loses_busy_writes {
            return false;
        }
        let action = controller.take(transfer);
        if !is_too_soon {
            controller.busy.follow(transfer, action);
        }
        true
    }

    fn answer(&self, unit: usize, rs: bool, now: Time) -> u8 {
        let controller = &self.display.units[unit];
        if rs { controller.next_data().unwrap_or(0) } else { controller.status_at(now) }
    }

    /// The host's `levels` with the display's answer, on the data lines or on MISO.
    pub fn drive(&self, levels: u64, before: u64, now: Time) -> u64 {
        if self.is_parallel {
            return self.with_answer(levels, now).unwrap_or(levels);
        }
        let Some(miso) = self.lines[Role::Miso] else { return levels };
        let is_clock_high = levels & self.lines.mask(Role::Sck) != 0;
        let is_high = if is_clock_high { miso.is_set(before) } else { self.miso(now) };
        levels | if is_high { miso.mask() } else { 0 }
    }

    /// The levels of the display's pins once it drives the data lines, if these levels make a read.
    fn with_answer(&self, levels: u64, now: Time) -> Option<u64> {
        let is_high = |role| levels & self.pins.mask(role) != 0;
        let unit = match self.pins[Role::Rd] {
            Some(line) => (!line.is_set(levels)).then_some(0)?,
            None => {
                [Role::E, Role::E2].into_iter().position(|strobe| is_high(strobe) && is_high(Role::Rw))?
            }
        };
        let is_second_half =
            self.ports.get(unit).is_some_and(|port| matches!(port.interface, Interface::HalfByte(_)));
        let byte = self.answer(unit, is_high(Role::Rs), now) << if is_second_half { 4 } else { 0 };
        let high_bits = Role::DATA.into_iter().enumerate().filter(|(bit, _)| byte >> bit & 1 == 1);
        let others = levels & !self.pins.only(&Role::DATA).used();
        Some(high_bits.fold(others, |levels, (_, role)| levels | self.pins.mask(role)))
    }

    /// What an expander answers next. Its open pins are pulled up, but for that of a backlight's NPN transistor.
    fn expander_answer(&self, now: Time) -> Option<u8> {
        let expander = self.decoder.expander()?;
        let (driven, data) = (expander.outputs().levels(0), self.pins.only(&Role::DATA).used());
        let outside = self.with_answer(driven.into(), now).map_or(u64::MAX, |levels| levels | !data);
        Some(expander.answer((outside & !self.transistor_bases) as u16))
    }

    /// The next byte that the expander or the controller gives on I2C or SPI.
    pub fn serial_answer(&self, now: Time) -> Option<u8> {
        self.expander_answer(now).or_else(|| Some(self.answer(0, self.decoder.reply_due()?.rs, now)))
    }

    /// The level that it puts on MISO for the next clock.
    fn miso(&self, now: Time) -> bool {
        let Some(bit) = self.decoder.reply_due() else { return false };
        self.serial_answer(now).unwrap_or(0) << bit.index & 0x80 != 0
    }
}
