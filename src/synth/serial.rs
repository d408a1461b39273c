//! Draws I2C and SPI frames.

use super::timeline::Timeline;
use crate::chip::{Address, Parameter};
use crate::pin::Role;
use crate::units::{Span, Time};

pub struct I2cFrame<'a> {
    pub address: Address,
    pub read: bool,
    pub acked: bool,
    pub bytes: &'a [u8],
    /// Without a stop, the next frame begins with a repeated start.
    pub stops: bool,
    /// The last byte breaks off halfway.
    pub is_cut: bool,
}

/// SCL is low before and after. Returns the rising edge.
fn i2c_bit(timeline: &mut Timeline, bit: bool, high_time: Parameter) -> Time {
    let (fell, low) = (timeline.now, timeline.span(Parameter::I2cLow));
    let hold = timeline
        .knob(Parameter::I2cDataSetup)
        .map_or(timeline.span(Parameter::I2cDataHold), |setup| low - setup);
    timeline.set(fell + hold.clamp(Span::ZERO, low), Role::Sda, bit);
    timeline.set(fell + low, Role::Scl, true);
    timeline.pass(low + timeline.span(high_time));
    if high_time == Parameter::I2cHigh {
        timeline.set(timeline.now, Role::Scl, false);
    }
    fell + low
}

/// Returns the time at which the last byte is acknowledged.
pub fn i2c_frame(timeline: &mut Timeline, frame: &I2cFrame) -> Time {
    timeline.set(timeline.now, Role::Sda, false);
    let fall = timeline.pass(timeline.span(Parameter::I2cStartHold));
    timeline.set(fall, Role::Scl, false);
    let (mut latch, payload) = (fall, if frame.acked { frame.bytes } else { &[] });
    for (index, &byte) in [frame.address.0 << 1 | u8::from(frame.read)].iter().chain(payload).enumerate() {
        let is_last = index == payload.len();
        let word = u16::from(byte) << 1 | u16::from(!frame.acked || (frame.read && is_last && index > 0));
        for bit in (0..9).rev().take(if frame.is_cut && is_last { 4 } else { 9 }) {
            latch = i2c_bit(timeline, word >> bit & 1 == 1, Parameter::I2cHigh);
        }
    }
    i2c_bit(
        timeline,
        !frame.stops,
        if frame.stops { Parameter::I2cStopSetup } else { Parameter::I2cStartSetup },
    );
    if frame.stops {
        timeline.set(timeline.now, Role::Sda, true);
        timeline.pass(timeline.span(Parameter::I2cBusFree));
    }
    latch
}

/// The bits of a word, most significant first.
pub fn bits(word: u16, count: usize) -> impl Iterator<Item = bool> {
    (0..count).rev().map(move |bit| word >> bit & 1 == 1)
}

/// `select` is chip select or a 74HC595's latch, with its level during the frame. `reply` is on MISO during the
/// last clocks. Returns the last rising edge.
pub fn spi_frame(
    timeline: &mut Timeline,
    select: Option<(Role, bool)>,
    idles_low: bool,
    sent: &[bool],
    reply: &[bool],
) -> Time {
    let (high, low) = (timeline.span(Parameter::SpiHigh), timeline.span(Parameter::SpiLow));
    let lead = timeline.knob(Parameter::SpiCsSetup).unwrap_or(low + Span::from_us(1));
    let mut rise = timeline.now + lead.max(low);
    if let Some((line, active)) = select {
        timeline.set(rise - lead, line, active);
    }
    for (index, &bit) in sent.iter().enumerate() {
        rise = rise + if index == 0 { Span::ZERO } else { high + low };
        let settles = match (
            timeline.knob(Parameter::SpiDataSetup),
            if index > 0 { timeline.knob(Parameter::SpiDataHold) } else { None },
        ) {
            (Some(setup), _) => rise - setup,
            (None, Some(hold)) => rise - high - low + hold,
            (None, None) => rise - low,
        };
        timeline.set(rise - low, Role::Sck, false);
        timeline.set(settles, Role::Mosi, bit);
        if let Some(at) = (index + reply.len()).checked_sub(sent.len()) {
            timeline.set(rise - low + timeline.span(Parameter::ReadDelay), Role::Miso, reply[at]);
        }
        timeline.set(rise, Role::Sck, true);
    }
    timeline.set(rise + high, Role::Sck, !idles_low);
    let released = rise + timeline.knob(Parameter::SpiCsHold).unwrap_or(high + Span::from_us(1));
    if let Some((line, active)) = select {
        timeline.set(released, line, !active);
    }
    timeline.now = released.max(rise + high) + Span::from_us(2);
    rise
}
