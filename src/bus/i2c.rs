//! Takes SCL and SDA; emits the frames addressed to the display, and times only those.

use super::{Fault, Meter, Traffic, Wire};
use crate::capture::Sample;
use crate::chip::{Address, Parameter};
use crate::pin::{PinMap, Role};
use crate::units::Time;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum I2cEvent {
    Frame {
        start: Time,
        address: Address,
        read: bool,
        acked: bool,
    },
    /// A byte that was read, or written and acknowledged. It ends as SCL rises for the acknowledge.
    Byte {
        start: Time,
        end: Time,
        byte: u8,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Phase {
    Idle,
    Address,
    Ours {
        read: bool,
    },
    /// The display did not answer, so whatever follows is lost.
    Refused,
    Foreign,
}

pub struct I2cDecoder {
    scl: u64,
    sda: u64,
    /// `None` takes every frame.
    address: Option<Address>,
    levels: Option<u64>,
    phase: Phase,
    bits: u32,
    shifted: u32,
    frame_start: Time,
    byte_start: Time,
    rose: Time,
    fell: Time,
    sda_changed: Time,
    stopped: Time,
    nack: Option<(Time, bool, u32)>,
    /// Intervals of the address byte, which count only if the address turns out to be the display's.
    undecided: Vec<(Parameter, Time, Time)>,
    events: Vec<I2cEvent>,
}

impl I2cDecoder {
    pub fn new(pins: &PinMap, address: Option<Address>) -> Self {
        let never = Time::LONG_AGO;
        Self {
            scl: pins.mask(Role::Scl),
            sda: pins.mask(Role::Sda),
            address,
            levels: None,
            phase: Phase::Idle,
            bits: 0,
            shifted: 0,
            frame_start: never,
            byte_start: never,
            rose: never,
            fell: never,
            sda_changed: never,
            stopped: never,
            nack: None,
            undecided: Vec::new(),
            events: Vec::new(),
        }
    }

    pub fn feed(&mut self, samples: &[Sample], traffic: &mut Traffic, meter: &mut impl Meter) -> &[I2cEvent] {
        self.events.clear();
        let (scl, sda) = (self.scl, self.sda);
        let Some(mut before) = self.levels.or(samples.first().map(|first| first.high)) else {
            return &self.events;
        };
        for sample in samples {
            // A released line floats high; x keeps the level it had.
            let levels = sample.high | (before & sample.unknown);
            let (changed, time) = (levels ^ before, sample.time);
            before = levels;
            // SDA moving in the same sample as SCL is data, not a start or stop.
            if changed & scl != 0 && levels & scl == 0 {
                self.clock_falls(time, meter);
            }
            if changed & sda != 0 {
                match (changed & scl == 0 && levels & scl != 0, levels & sda != 0) {
                    (true, false) => self.start(time, traffic),
                    (true, true) => self.stop(time, traffic, meter),
                    (false, _) => self.data_changes(time, meter),
                }
            }
            if changed & levels & scl != 0 {
                self.clock_rises(time, levels & sda != 0, traffic, meter);
            }
        }
        self.levels = Some(before);
        &self.events
    }

    #[inline(always)]
    fn record(&mut self, meter: &mut impl Meter, parameter: Parameter, from: Time, to: Time) {
        match self.phase {
            Phase::Ours { .. } => meter.record(parameter, from, to),
            Phase::Address => self.undecided.push((parameter, from, to)),
            Phase::Idle | Phase::Refused | Phase::Foreign => {}
        }
    }

    /// The bit being sent is the controlling side's to set, not the display's.
    #[inline(always)]
    fn host_drives(&self) -> bool {
        (self.bits < 8) != (self.phase == Phase::Ours { read: true })
    }

    #[inline(always)]
    fn clock_falls(&mut self, time: Time, meter: &mut impl Meter) {
        if self.rose > self.frame_start {
            self.record(meter, Parameter::I2cHigh, self.rose, time);
        } else {
            self.record(meter, Parameter::I2cStartHold, self.frame_start, time);
        }
        self.fell = time;
    }

    #[inline(always)]
    fn data_changes(&mut self, time: Time, meter: &mut impl Meter) {
        // Between bytes the host may hold SCL low for as long as it likes, and the limit does not apply.
        if self.sda_changed < self.fell && (1..8).contains(&self.bits) && self.host_drives() {
            self.record(meter, Parameter::I2cDataHold, self.fell, time);
        }
        self.sda_changed = time;
    }

    #[inline(always)]
    fn clock_rises(&mut self, time: Time, bit: bool, traffic: &mut Traffic, meter: &mut impl Meter) {
        self.record(meter, Parameter::I2cLow, self.fell, time);
        if self.rose > self.frame_start {
            self.record(meter, Parameter::I2cClockRate, self.rose, time);
        }
        if self.sda_changed >= self.fell && self.host_drives() {
            self.record(meter, Parameter::I2cDataSetup, self.sda_changed, time);
        }
        if self.bits == 0 {
            self.byte_start = time;
        }
        (self.rose, self.bits, self.shifted) = (time, self.bits + 1, self.shifted << 1 | u32::from(bit));
        if self.bits == 9 {
            self.bits = 0;
            self.finish_byte((self.shifted >> 1) as u8, !bit, time, traffic, meter);
        }
    }

    fn finish_byte(
        &mut self,
        byte: u8,
        acked: bool,
        end: Time,
        traffic: &mut Traffic,
        meter: &mut impl Meter,
    ) {
        match self.phase {
            Phase::Address => {
                let (address, read) = (Address(byte >> 1), byte & 1 == 1);
                if self.address.is_some_and(|ours| ours != address) {
                    traffic.other_devices |= u128::from(acked) << address.0;
                    self.phase = Phase::Foreign;
                    return;
                }
                self.undecided.drain(..).for_each(|(parameter, from, to)| meter.record(parameter, from, to));
                self.events.push(I2cEvent::Frame { start: self.frame_start, address, read, acked });
                traffic.note(end, || Wire::I2cAddress { address, read, acked });
                self.phase = if acked { Phase::Ours { read } } else { Phase::Refused };
                // A write-only controller does not answer reads; `control_byte` reports those.
                self.nack = (!acked && !read).then_some((end, true, 0));
            }
            Phase::Ours { read } if acked || read => {
                self.events.push(I2cEvent::Byte { start: self.byte_start, end, byte });
                traffic.note(end, || Wire::I2cByte { byte, acked });
            }
            Phase::Ours { .. } => {
                self.nack.get_or_insert((end, false, 0)).2 += 1;
                traffic.note(end, || Wire::I2cByte { byte, acked });
            }
            Phase::Refused => self.nack.iter_mut().for_each(|(.., lost)| *lost = lost.saturating_add(1)),
            Phase::Idle | Phase::Foreign => {}
        }
    }

    fn end_frame(&mut self, time: Time, traffic: &mut Traffic) {
        if let Some((at, of_address, bytes_lost)) = self.nack.take() {
            traffic.faults.push((at, Fault::Nack { of_address, bytes_lost }));
        }
        // A stop or repeated start needs one clock of its own.
        if self.bits > 1 && matches!(self.phase, Phase::Ours { .. }) {
            traffic.faults.push((time, Fault::ShortFrame { clocks: self.bits - 1, needed: 9 }));
        }
        self.bits = 0;
        self.undecided.clear();
    }

    fn start(&mut self, time: Time, traffic: &mut Traffic) {
        self.end_frame(time, traffic);
        let (parameter, since) = if self.phase == Phase::Idle {
            (Parameter::I2cBusFree, self.stopped)
        } else {
            (Parameter::I2cStartSetup, self.rose)
        };
        if since != Time::LONG_AGO {
            self.undecided.push((parameter, since, time));
        }
        (self.phase, self.frame_start) = (Phase::Address, time);
    }

    fn stop(&mut self, time: Time, traffic: &mut Traffic, meter: &mut impl Meter) {
        if matches!(self.phase, Phase::Ours { .. } | Phase::Refused) {
            meter.record(Parameter::I2cStopSetup, self.rose, time);
            traffic.note(self.rose, || Wire::I2cStop);
        }
        self.end_frame(time, traffic);
        (self.phase, self.stopped) = (Phase::Idle, time);
    }
}
