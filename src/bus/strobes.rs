//! Takes the levels of a parallel bus; emits a single-strobe transfer for each pulse of E, WR or RD, and
//! the intervals round it.

use std::collections::BTreeMap;

use super::{Conditions, Fault, Form, Meter, Traffic, Transfer, Wire};
use crate::capture::Sample;
use crate::chip::Parameter;
use crate::pin::{Line, PinMap, Role};
use crate::units::{Span, Time};

pub const GLITCH_WIDTH: Span = Span::from_ns(50);
/// Drivers set the data lines one by one, but with no pause this long.
const SETUP_PAUSE: Span = Span::from_us(30);
/// A status read that changes later than this shows the busy flag falling, not a slow output.
const LONGEST_ACCESS: Span = Span::from_us(2);

/// What the whole capture shows of its lines, for telling bad wiring from bad sampling.
#[derive(Debug, Clone, Copy, Default)]
pub struct LineRecord {
    pub pulses: u64,
    pub one_sample_pulses: u64,
    /// Values that were put on the data lines and replaced without a strobe.
    pub unstrobed_values: u64,
    pub first_unstrobed: Option<Time>,
    pub latched_high: u64,
    pub latched_low: u64,
}

struct StrobeLine {
    mask: u64,
    unit: u8,
    /// Fixed for WR and RD; for E it is up to R/W.
    read: Option<bool>,
    rise: Time,
    fall: Time,
    /// The rise of the last strobe that was not a glitch.
    last_real_rise: Time,
}

pub struct Strobes {
    lines: Vec<StrobeLine>,
    strobe_mask: u64,
    /// WR and RD are active low.
    inverted: u64,
    rs: u64,
    rw: u64,
    /// The data lines, as runs that keep their order: each run's mask, and the rotation that puts it in the byte.
    data: Vec<(u64, u32)>,
    data_mask: u64,
    busy_flag: u64,
    is_nibble: bool,
    only_short_strobes: bool,
    /// Pulses below these widths are glitches, and one sample wide, respectively.
    glitch_width: Span,
    over_one_sample: Span,
    previous: Sample,
    active: u64,
    latest_rise: Time,
    latest_fall: Time,
    control_changed: Time,
    data_changed: Time,
    /// A change of RS or R/W while the strobe was active.
    control_slipped: Option<Time>,
    read_answered: Option<Time>,
    awaits_control_hold: bool,
    awaits_data_hold: Option<Parameter>,
    /// The data lines were set a while after the last strobe and have not been strobed yet.
    value_waits: bool,
    pub record: LineRecord,
}

fn data_runs(pins: &PinMap) -> Vec<(u64, u32)> {
    let mut runs: BTreeMap<u32, u64> = BTreeMap::new();
    for (bit, line) in Role::DATA.into_iter().enumerate().filter_map(|(bit, role)| Some((bit, pins[role]?))) {
        *runs.entry((line.index().wrapping_sub(bit) % Line::COUNT) as u32).or_default() |= line.mask();
    }
    runs.into_iter().map(|(turn, mask)| (mask, turn)).collect()
}

impl Strobes {
    pub fn new(pins: &PinMap, conditions: Conditions) -> Self {
        let kinds =
            [(Role::E, 0, None), (Role::E2, 1, None), (Role::Wr, 0, Some(false)), (Role::Rd, 0, Some(true))];
        let line = |(role, unit, read)| {
            let never = Time::LONG_AGO;
            Some(StrobeLine {
                mask: pins[role]?.mask(),
                unit,
                read,
                rise: never,
                fall: never,
                last_real_rise: never,
            })
        };
        let lines: Vec<StrobeLine> = kinds.into_iter().filter_map(line).collect();
        Self {
            strobe_mask: lines.iter().fold(0, |all, line| all | line.mask),
            lines,
            inverted: pins.only(&[Role::Wr, Role::Rd]).used(),
            rs: pins.mask(Role::Rs),
            rw: pins.mask(Role::Rw),
            data: data_runs(pins),
            data_mask: pins.only(&Role::DATA).used(),
            busy_flag: pins.mask(Role::D7),
            is_nibble: pins[Role::D0].is_none(),
            only_short_strobes: conditions.only_short_strobes,
            // At a low sample rate, a pulse that measures short may not be.
            glitch_width: GLITCH_WIDTH.min(GLITCH_WIDTH * 2 - conditions.period + Span::from_ps(1)),
            over_one_sample: conditions.period * 3 / 2,
            previous: Sample::BLANK,
            active: 0,
            latest_rise: Time::LONG_AGO,
            latest_fall: Time::LONG_AGO,
            control_changed: Time::LONG_AGO,
            data_changed: Time::LONG_AGO,
            control_slipped: None,
            read_answered: None,
            awaits_control_hold: false,
            awaits_data_hold: None,
            value_waits: false,
            record: LineRecord::default(),
        }
    }

    pub fn feed(
        &mut self,
        mut samples: &[Sample],
        strobes: &mut Vec<Transfer>,
        traffic: &mut Traffic,
        meter: &mut impl Meter,
    ) {
        if self.previous.time == Time::LONG_AGO
            && let Some((first, rest)) = samples.split_first()
        {
            (self.previous, self.active, samples) = (*first, self.active_lines(first), rest);
        }
        for sample in samples {
            let (time, changed, active) =
                (sample.time, sample.changes_from(&self.previous), self.active_lines(sample));
            let (ended, begun) = (self.active & !active, active & !self.active);
            if ended != 0 {
                self.end_strobes(ended, time, strobes, traffic, meter);
            }
            self.active &= active;
            if changed & (self.rs | self.rw) != 0 {
                self.control_change(time, meter);
            }
            if changed & self.data_mask != 0 {
                self.data_change(time, changed, meter);
            }
            if begun != 0 {
                self.lines.iter_mut().filter(|line| line.mask & begun != 0).for_each(|line| line.rise = time);
                self.latest_rise = time;
            }
            (self.previous, self.active) = (*sample, active);
        }
    }

    /// A strobe line keeps its state while it is unknown.
    #[inline(always)]
    fn active_lines(&self, sample: &Sample) -> u64 {
        (sample.held(self.active ^ self.inverted) ^ self.inverted) & self.strobe_mask
    }

    #[inline]
    fn control_change(&mut self, time: Time, meter: &mut impl Meter) {
        if self.active != 0 {
            self.control_slipped = Some(time);
            return;
        }
        if std::mem::take(&mut self.awaits_control_hold) {
            meter.record(Parameter::AddressHold, self.latest_fall, time);
        }
        self.control_changed = time;
    }

    #[inline]
    fn data_change(&mut self, time: Time, changed: u64, meter: &mut impl Meter) {
        if let Some(parameter) = self.awaits_data_hold.take() {
            meter.record(parameter, self.latest_fall, time);
        }
        if self.active != 0 {
            let is_status = self.previous.high & self.rs == 0;
            let flag_falls = is_status
                && (changed & self.data_mask == self.busy_flag || time - self.latest_rise > LONGEST_ACCESS);
            self.read_answered = self.read_answered.or((!flag_falls).then_some(time));
        } else if time - self.data_changed.max(self.latest_fall) > SETUP_PAUSE {
            if self.value_waits && self.record.pulses > 0 {
                self.record.unstrobed_values += 1;
                self.record.first_unstrobed.get_or_insert(time);
            }
            self.value_waits = true;
        }
        self.data_changed = time;
    }

    /// The levels from just before the edge are the ones latched.
    #[inline]
    fn end_strobes(
        &mut self,
        ended: u64,
        fall: Time,
        strobes: &mut Vec<Transfer>,
        traffic: &mut Traffic,
        meter: &mut impl Meter,
    ) {
        let Sample { high, unknown, time: settled } = self.previous;
        let bits =
            self.data.iter().fold(0, |byte, &(mask, turn)| byte | (high & mask).rotate_right(turn) as u8);
        let mut is_timed = false;
        for index in 0..self.lines.len() {
            let line = &mut self.lines[index];
            if line.mask & ended == 0 {
                continue;
            }
            let (rise, rest) = (line.rise, line.rise - line.fall);
            let (rs, read) =
                (high & self.rs & !unknown != 0, line.read.unwrap_or(high & self.rw & !unknown != 0));
            let undriven = unknown & (self.rs | self.rw | if read { 0 } else { self.data_mask });
            let byte = (undriven == 0 && unknown & self.data_mask == 0).then_some(bits);
            let is_short = |span: Span| span < self.glitch_width;
            let is_glitch = rise != Time::LONG_AGO && (is_short(fall - rise) || is_short(rest));
            let form = if is_glitch && !self.only_short_strobes { Form::Spike } else { Form::Byte };
            let start = if rise == Time::LONG_AGO { settled } else { rise };
            strobes.push(Transfer { unit: line.unit, form, ..Transfer::whole(start, fall, rs, read, byte) });
            let width = (rise != Time::LONG_AGO).then(|| fall - rise);
            traffic.note(fall, || Wire::Strobe { rs, read, bits: byte, is_nibble: self.is_nibble, width });
            if is_glitch {
                let is_dip = !is_short(fall - rise);
                traffic
                    .faults
                    .push((rise, Fault::Glitch { width: if is_dip { rest } else { fall - rise }, is_dip }));
            }
            if undriven != 0 {
                traffic.faults.push((fall, Fault::UnknownLevel { lines: undriven }));
            }
            let last_fall = std::mem::replace(&mut line.fall, fall);
            if form == Form::Spike {
                continue;
            }
            let last_rise = std::mem::replace(&mut line.last_real_rise, rise);
            if last_rise != Time::LONG_AGO {
                meter.record(Parameter::CycleTime, last_rise, rise);
                meter.record(Parameter::PulseLow, last_fall, rise);
            }
            if width.is_some() && !std::mem::replace(&mut is_timed, true) {
                self.time_strobe(rise, fall, read, meter);
            }
        }
        (self.control_slipped, self.read_answered) = (None, None);
        if is_timed {
            (self.latest_fall, self.value_waits) = (fall, false);
            self.record.latched_high |= high;
            self.record.latched_low |= !high;
        }
    }

    #[inline]
    fn time_strobe(&mut self, rise: Time, fall: Time, read: bool, meter: &mut impl Meter) {
        self.record.pulses += 1;
        self.record.one_sample_pulses += u64::from(fall - rise < self.over_one_sample);
        meter.record(if read { Parameter::ReadPulseWidth } else { Parameter::PulseWidth }, rise, fall);
        let is_new = |change: Time| change >= self.latest_fall && change != Time::LONG_AGO;
        // A change inside the strobe is a negative set-up or hold, whichever edge it is nearer to.
        match self.control_slipped {
            Some(change) if change - rise < fall - change => {
                meter.record(Parameter::AddressSetup, change, rise)
            }
            Some(change) => meter.record(Parameter::AddressHold, fall, change),
            None if is_new(self.control_changed) => {
                meter.record(Parameter::AddressSetup, self.control_changed, rise)
            }
            None => {}
        }
        match self.read_answered {
            Some(answer) if read => meter.record(Parameter::ReadDelay, rise, answer),
            _ if !read && is_new(self.data_changed) => {
                meter.record(Parameter::DataSetup, self.data_changed, fall)
            }
            _ => {}
        }
        self.awaits_control_hold = true;
        self.awaits_data_hold = Some(if read { Parameter::ReadHold } else { Parameter::DataHold });
    }
}

impl LineRecord {
    /// The level that a line had at every strobe, if it never had the other.
    pub fn constant_level(&self, line: Line) -> Option<bool> {
        (line.is_set(self.latched_high) != line.is_set(self.latched_low))
            .then(|| line.is_set(self.latched_high))
    }
}
