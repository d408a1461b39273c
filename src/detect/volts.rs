//! Adds to a setup what the capture's analog channels say.

use crate::capture::Header;
use crate::pin::Role;
use crate::setup::{Detail, Origin, Probes, Setup};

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
