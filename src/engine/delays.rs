//! On a virtual display, pins and buses take an assumed time. Only an interval that holds one of the driver's
//! own delays says something about the driver.

use crate::bus::Meter;
use crate::capture::Sample;
use crate::chip::{Bound, Parameter};
use crate::pin::Line;
use crate::rules::Gauges;
use crate::setup::Setup;
use crate::units::{Span, Time};

/// An interval is recorded at most a strobe after its end, and a strobe has only a few delays.
const DELAYS_KEPT: usize = 16;

#[derive(Clone)]
pub struct Delays {
    line: Line,
    is_behind_an_expander: bool,
    /// A time within each delay, in order.
    times: Vec<Time>,
}

/// Stands between a decoder and the gauges.
pub struct DriversOwn<'a> {
    pub delays: &'a Delays,
    pub gauges: &'a mut Gauges,
}

impl Delays {
    pub fn new(setup: &Setup) -> Option<Self> {
        Some(Self {
            line: setup.recording.delay_line?,
            is_behind_an_expander: setup.wiring.bus.is_expander(),
            times: Vec::new(),
        })
    }

    /// Before these samples are decoded.
    pub fn add(&mut self, samples: &[Sample]) {
        self.times.drain(..self.times.len().saturating_sub(DELAYS_KEPT));
        self.times
            .extend(samples.iter().filter(|sample| self.line.is_set(sample.high)).map(|sample| sample.time));
    }
}

impl Meter for DriversOwn<'_> {
    fn record(&mut self, parameter: Parameter, from: Time, to: Time) {
        let Delays { times, is_behind_an_expander, .. } = self.delays;
        let has_a_delay =
            times.get(times.partition_point(|&time| time < from)).is_some_and(|&time| time <= to);
        // No cost puts two changes in the wrong order, or into one write to an expander.
        let is_out_of_order = to < from || (to == from && *is_behind_an_expander);
        // In SPI modes 1 and 2 the data moves with the clock, at any speed.
        let is_of_spi_data = matches!(parameter, Parameter::SpiDataSetup | Parameter::SpiDataHold);
        let is_on_the_edge = is_of_spi_data && to - from <= Span::from_ns(1);
        if parameter.bound() == Bound::Minimum && (has_a_delay || is_out_of_order || is_on_the_edge) {
            self.gauges.record(parameter, from, to);
        }
    }
}
