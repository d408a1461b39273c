//! The stack of decoders that a wiring calls for.

use super::conditions::{Conditions, Stop};
use super::control_byte::ControlBytes;
use super::expander::{Expander, ExpanderPins};
use super::line_record::LineRecord;
use super::link::ByteLink;
use super::logged_bytes::LoggedBytes;
use super::meter::Meter;
use super::port::Port;
use super::spi::{ReplyBit, SpiDecoder};
use super::spi_words::SpiWords;
use super::start_byte::StartBytes;
use super::traffic::Traffic;
use crate::capture::Signals;
use crate::chip::{Bus, Transport};
use crate::setup::Wiring;
use crate::units::{Span, Time};

#[derive(Clone)]
pub struct Decoder(Stack);

#[derive(Clone)]
enum Stack {
    Parallel(Port),
    ControlBytes(ByteLink, ControlBytes),
    Expander(ByteLink, ExpanderPins, Box<Port>),
    Spi(SpiDecoder<SpiWords>),
    StartBytes(SpiDecoder<StartBytes>),
    Logged(LoggedBytes),
}

impl Decoder {
    pub fn new(wiring: &Wiring, conditions: Conditions) -> Self {
        let link = |transport| ByteLink::new(transport, &wiring.pins, wiring.address, conditions);
        Self(match wiring.bus {
            Bus::Parallel8 | Bus::Parallel4 | Bus::I8080 => Stack::Parallel(Port::new(wiring, conditions)),
            Bus::I2c => {
                Stack::ControlBytes(link(Transport::I2c), ControlBytes::new(conditions.answers_on_i2c))
            }
            Bus::Spi3 if let Some(framing) = wiring.framing.filter(|framing| framing.has_start_byte()) => {
                let spi =
                    SpiDecoder::new(&wiring.pins, conditions.period, StartBytes::new(&wiring.pins, framing));
                Stack::StartBytes(spi.selected_when(wiring.selects_when_high))
            }
            Bus::Spi4 | Bus::Spi3 => {
                Stack::Spi(SpiDecoder::new(&wiring.pins, conditions.period, SpiWords::new(wiring)))
            }
            Bus::Logged => Stack::Logged(LoggedBytes::default()),
            Bus::Expander(kind) => {
                let pins = ExpanderPins::new(kind, wiring.display_pins());
                Stack::Expander(link(kind.facts().transport), pins, Box::new(Port::new(wiring, conditions)))
            }
        })
    }

    /// An expander's supply comes up, and nothing that is sent to it after that is missed.
    pub fn reset_expander(&mut self) {
        if let Stack::Expander(_, pins, _) = &mut self.0 {
            pins.power_on();
        }
    }

    pub fn feed(&mut self, signals: Signals, traffic: &mut Traffic, meter: &mut impl Meter) {
        match &mut self.0 {
            Stack::Logged(bytes) => bytes.feed(signals.parts, traffic),
            Stack::Parallel(port) => port.feed(signals.samples, traffic, meter),
            Stack::ControlBytes(link, bytes) => {
                link.feed(signals, traffic, meter).for_each(|event| bytes.take(&event, traffic));
            }
            Stack::Expander(link, pins, port) => {
                let events = link.feed(signals, traffic, meter);
                port.feed(pins.follow(events.as_slice(), traffic), traffic, meter);
            }
            Stack::Spi(spi) => {
                spi.feed(signals.samples, traffic, meter);
                spi.feed_parts(signals.parts, traffic);
            }
            Stack::StartBytes(spi) => {
                spi.feed(signals.samples, traffic, meter);
                spi.feed_parts(signals.parts, traffic);
            }
        }
    }

    /// Gives up the strobes held for lookahead: those that pair up if the input only pauses, else all.
    pub fn flush(&mut self, traffic: &mut Traffic, stop: Stop, meter: &mut impl Meter) {
        if let Stack::ControlBytes(link, _) | Stack::Expander(link, ..) = &mut self.0 {
            link.flush(traffic, meter);
            self.feed(Signals { samples: &[], parts: &[] }, traffic, meter);
        }
        match &mut self.0 {
            Stack::Parallel(port) => port.flush(traffic, stop),
            Stack::Expander(.., port) => port.flush(traffic, stop),
            Stack::ControlBytes(..) | Stack::Spi(_) | Stack::StartBytes(_) | Stack::Logged(_) => {}
        }
    }

    pub fn expander(&self) -> Option<&dyn Expander> {
        if let Stack::Expander(_, pins, _) = &self.0 { Some(&*pins.model) } else { None }
    }

    pub fn reply_due(&self) -> Option<ReplyBit> {
        match &self.0 {
            Stack::Spi(spi) => spi.device.reply_due(),
            Stack::StartBytes(spi) => spi.device.reply_due(),
            Stack::ControlBytes(_, bytes) => bytes.reply_due(),
            Stack::Expander(ByteLink::Spi(spi), ..) => spi.device.reply_due(),
            _ => None,
        }
    }

    pub fn earliest_held(&self) -> Option<Time> {
        match &self.0 {
            Stack::Parallel(port) => port.earliest_held(),
            Stack::Expander(link, _, port) => port.earliest_held().or(link.earliest_held()),
            Stack::ControlBytes(link, _) => link.earliest_held(),
            Stack::Spi(_) | Stack::StartBytes(_) | Stack::Logged(_) => None,
        }
    }

    pub fn set_period(&mut self, period: Span) {
        match &mut self.0 {
            Stack::Parallel(port) => port.strobes.set_period(period),
            Stack::Spi(spi) => spi.period = period,
            Stack::StartBytes(spi) => spi.period = period,
            Stack::ControlBytes(..) | Stack::Expander(..) | Stack::Logged(_) => {}
        }
    }

    pub fn line_record(&self) -> LineRecord {
        match &self.0 {
            Stack::Parallel(port) => port.line_record(),
            Stack::Spi(spi) => spi.record,
            Stack::StartBytes(spi) => spi.record,
            Stack::ControlBytes(link, _) | Stack::Expander(link, ..) => link.line_record(),
            Stack::Logged(_) => LineRecord::default(),
        }
    }
}
