//! Draws one strobe of a parallel bus.

use super::timeline::Timeline;
use crate::capture::Level;
use crate::chip::Parameter;
use crate::pin::Role;
use crate::units::{Span, Time};

/// Well under the width that the decoder takes for a strobe.
const GLITCH: Span = Span::from_ns(20);

#[derive(Clone, Copy)]
pub struct Strobe {
    /// E, E2, WR or RD; `None` leaves the pulse out.
    pub line: Option<Role>,
    pub rs: bool,
    pub read: bool,
    /// A nibble is in the upper half.
    pub data: Option<u8>,
}

fn put_data(timeline: &mut Timeline, time: Time, data: Option<u8>) {
    let level = |bit: usize| data.map_or(Level::Unknown, |data| Level::of(data >> bit & 1 == 1));
    timeline.changes.extend(Role::DATA.into_iter().enumerate().map(|(bit, role)| (time, role, level(bit))));
}

fn pulse(timeline: &mut Timeline, line: Role, from: Time, to: Time) {
    let is_active_high = matches!(line, Role::E | Role::E2);
    timeline.set(from, line, is_active_high);
    timeline.set(to, line, !is_active_high);
}

/// Returns the latching edge.
pub fn strobe(timeline: &mut Timeline, Strobe { line, rs, read, data }: Strobe) -> Time {
    let (start, setup) = (timeline.now, timeline.span(Parameter::AddressSetup));
    let read_width = if read { timeline.knob(Parameter::ReadPulseWidth) } else { None };
    let width = read_width.unwrap_or(timeline.span(Parameter::PulseWidth));
    let (rise, fall) = (start + setup, start + setup + width);
    timeline.set(start, Role::Rs, rs);
    timeline.set(start, Role::Rw, read);
    let (settles, hold) = match read {
        true => (rise + timeline.span(Parameter::ReadDelay), Parameter::ReadHold),
        false => {
            (timeline.knob(Parameter::DataSetup).map_or(start, |setup| fall - setup), Parameter::DataHold)
        }
    };
    put_data(timeline, settles, data);
    line.into_iter().for_each(|line| pulse(timeline, line, rise, fall));
    // Lines otherwise stay as they are, so a hold time shows only if they are moved on purpose.
    if let Some(hold) = timeline.knob(hold) {
        put_data(timeline, fall + hold, data.map(|data| !data));
    }
    if let Some(hold) = timeline.knob(Parameter::AddressHold) {
        timeline.set(fall + hold, Role::Rs, !rs);
    }
    let next_rise = match (timeline.knob(Parameter::CycleTime), timeline.knob(Parameter::PulseLow)) {
        (Some(cycle), _) => rise + cycle,
        (None, rest) => fall + rest.unwrap_or(setup + Span::from_ns(1500)),
    };
    timeline.now = (next_rise - setup).max(fall + Span::from_ns(1));
    fall
}

pub fn glitch(timeline: &mut Timeline, line: Role) {
    let from = timeline.now;
    pulse(timeline, line, from, from + GLITCH);
    timeline.pass(Span::from_us(20));
}
