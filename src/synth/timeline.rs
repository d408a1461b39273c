//! Level changes at exact times, and the knobs that space them.

use std::collections::BTreeMap;

use crate::capture::Level;
use crate::chip::Parameter;
use crate::pin::Role;
use crate::units::{Span, Time};

pub struct Timeline {
    /// Not in order: a hold or an answer may be drawn after what follows it.
    pub changes: Vec<(Time, Role, Level)>,
    /// When the bus is free for the next step.
    pub now: Time,
    /// Values that the script has set.
    pub knobs: BTreeMap<Parameter, Span>,
}

impl Timeline {
    pub fn set(&mut self, time: Time, role: Role, high: bool) {
        self.changes.push((time, role, Level::of(high)));
    }

    /// Lets `span` pass, and returns the time then.
    pub fn pass(&mut self, span: Span) -> Time {
        self.now = self.now + span;
        self.now
    }

    pub fn knob(&self, parameter: Parameter) -> Option<Span> {
        self.knobs.get(&parameter).copied()
    }

    /// The script's value, or a default that every built-in controller accepts at every supply.
    pub fn span(&self, parameter: Parameter) -> Span {
        use Parameter::*;
        let half_period = |clock| self.knob(clock).map(|period| period / 2);
        self.knob(parameter).unwrap_or_else(|| match parameter {
            I2cLow | I2cHigh => half_period(I2cClockRate).unwrap_or(Span::from_ns(5500)),
            SpiHigh | SpiLow => half_period(SpiCycle).unwrap_or(Span::from_us(1)),
            I2cStartSetup | I2cStartHold | I2cStopSetup | I2cBusFree => Span::from_us(6),
            I2cDataHold => Span::from_ns(300),
            ReadDelay => Span::from_ns(50),
            AddressSetup => Span::from_ns(500),
            _ => Span::from_us(1),
        })
    }
}
