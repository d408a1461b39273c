//! Adds to a setup what the capture's analog channels say.

use std::ops::RangeInclusive;

use crate::capture::Header;
use crate::pin::Role;
use crate::setup::{Detail, Origin, Probes, Setup};
use crate::units::Volts;

/// No controller here runs outside this. Such a channel is not connected, or its probe is set wrongly.
const PLAUSIBLE_SUPPLY: RangeInclusive<f32> = 1.5..=7.5;
/// A supply may be this far from its nominal value: 5%, as USB allows.
const SUPPLY_TOLERANCE: f32 = 0.05;

/// Takes VDD from its channel, if it has one in volts.
pub fn measure_supply(setup: &mut Setup, header: &Header) {
    let channel = header.analog.iter().find(|channel| setup.wiring.pins[Role::Vdd] == Some(channel.line));
    let Some(high) = channel.and_then(|it| it.high).filter(|high| PLAUSIBLE_SUPPLY.contains(&high.0)) else {
        return;
    };
    let (given, measured) = (setup.chip.vdd, Volts((high.0 * 100.0).round() / 100.0));
    if setup.origins.vdd == Origin::Given && (measured - given).0.abs() > SUPPLY_TOLERANCE * given.0 {
        setup.chip.overruled_vdd = Some(given);
    }
    setup.chip.set_vdd(measured);
    setup.origins.vdd = Origin::FromFile;
}

pub fn add_probes(setup: &mut Setup, header: &Header) {
    let (pins, mut probes) = (setup.wiring.pins, Probes::default());
    for channel in header.analog.iter().filter(|channel| channel.line.is_set(pins.used())) {
        probes.lines |= channel.line.mask();
        probes.digitised |= channel.line.mask() & header.lines_from_volts();
        if pins[Role::Vdd] != Some(channel.line) {
            probes.blur = probes.blur.max(channel.blur());
            if !channel.has_logic_twin && header.has_two_clocks && setup.origins.sample_rate != Origin::Given
            {
                probes.period = probes.period.max(channel.period);
            }
        }
    }
    let recording = &mut setup.recording;
    (recording.probes, recording.period) = (probes, recording.period.max(probes.period));
    if recording.detail == Detail::Analog && probes.lines & !pins.mask(Role::Vdd) == 0 {
        recording.detail = Detail::Logic;
    }
}
