//! Turns an expander's outputs into samples of the display's pins.

use super::model::{Expander, Levels, Outputs};
use super::model_of;
use super::strangers::Strangers;
use crate::bus::bytes::ByteEvent;
use crate::bus::traffic::{Traffic, Wire};
use crate::capture::Sample;
use crate::chip::{ExpanderKind, Transport};
use crate::pin::{PinMap, Role};
use crate::units::Time;

#[derive(Clone)]
pub struct ExpanderPins {
    model: Box<dyn Expander>,
    count: usize,
    is_reading: bool,
    rw: u16,
    strobes: u16,
    data: u16,
    /// What the host has read from the pins during this read strobe.
    read_back: Levels,
    /// All of the display's pins.
    used: u16,
    samples: Vec<Sample>,
    /// Only for an I2C expander without registers.
    strangers: Option<Strangers>,
}

impl ExpanderPins {
    pub fn new(kind: ExpanderKind, pins: &PinMap) -> Self {
        let is_plain_i2c =
            kind.facts().transport == Transport::I2c && model_of(kind).port_registers().is_empty();
        Self {
            model: model_of(kind),
            count: kind.facts().pins,
            is_reading: false,
            rw: pins.mask(Role::Rw) as u16,
            strobes: pins.only(&[Role::E, Role::E2]).used() as u16,
            data: pins.only(&Role::DATA).used() as u16,
            read_back: Levels::default(),
            used: pins.used() as u16,
            samples: Vec::new(),
            strangers: is_plain_i2c.then(Strangers::default),
        }
    }

    pub fn follow(&mut self, events: &[ByteEvent], traffic: &mut Traffic) -> &[Sample] {
        self.samples.clear();
        for event in events {
            if let Some(strangers) = &mut self.strangers {
                strangers.take(event, &mut traffic.faults);
            }
            match *event {
                ByteEvent::Frame { read, .. } => {
                    self.is_reading = read;
                    self.model.begin(read);
                }
                ByteEvent::Byte { start, byte, .. } if self.is_reading => {
                    // A read of another port, such as the one with the buttons, says nothing about the
                    // display.
                    if let Some(levels) = self.model.read(byte).filter(|levels| self.data & levels.pins != 0)
                    {
                        self.read_back = self.read_back.updated(levels);
                        self.emit(start, traffic);
                    }
                }
                ByteEvent::Byte { end, byte, .. } => {
                    traffic.has_answered = true;
                    if self.model.write(byte) {
                        self.emit(end, traffic);
                    }
                }
            }
        }
        &self.samples
    }

    #[inline]
    fn emit(&mut self, time: Time, traffic: &mut Traffic) {
        let Outputs { latch, inputs } = self.model.outputs();
        if latch.pins == 0 || self.used & !latch.pins != 0 {
            return;
        }
        // The display pulls up every open pin but E.
        let mut high = (latch.high & !inputs) | (inputs & !self.strobes);
        let mut unknown = !latch.pins;
        if high & self.rw != 0 && high & self.strobes != 0 {
            // The display drives the data lines now, and only a read of the port shows them.
            high = (high & !self.data) | (self.read_back.high & self.data);
            unknown |= self.data & !self.read_back.pins;
        } else {
            self.read_back = Levels::default();
        }
        self.samples.push(Sample { time, high: high.into(), unknown: unknown.into() });
        traffic.note(time, || Wire::ExpanderPins { high, count: self.count });
    }
}
