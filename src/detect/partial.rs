//! Reads an oscilloscope's few channels by what another capture of the same board has shown.

use super::names::named_pins;
use super::selection::Selection;
use super::volts;
use crate::capture::Header;
use crate::error::Result;
use crate::judge::Verdict;
use crate::pin::{Line, PinMap, Role};
use crate::setup::{Opening, Options, Origin, Probes, Recording, Setup};

/// `None` unless the capture is in volts, and names or `--pins` show the strobe or clock of the `lead`, or
/// nothing but its supply. `has_reads` if its strobes may be reads although it does not show R/W.
pub fn partial_setup(
    header: &Header,
    options: &Options,
    lead: &Setup,
    has_reads: bool,
) -> Result<Option<Setup>> {
    let Some(period) = header.period.filter(|_| !header.analog.is_empty()) else { return Ok(None) };
    let selection = Selection::new(header, options)?;
    let wanted = lead.wiring.pins.without(&[Role::Vdd]);
    let pins = recorded_pins(header, &selection, lead);
    let unrecorded: Vec<Role> =
        wanted.iter().map(|(role, _)| role).filter(|&role| pins[role].is_none()).collect();
    let lacks_a_clock =
        unrecorded.iter().any(|role| [Role::E, Role::Wr, Role::Scl, Role::Sda, Role::Sck].contains(role));
    if lacks_a_clock && !pins.has_only_the_supply() {
        return Ok(None);
    }

    let mut setup = Setup {
        miswiring: None,
        verdict: Verdict::Sound,
        corrected: None,
        alternative: None,
        ..lead.clone()
    };
    setup.wiring.pins = pins;
    setup.channels = pins.iter().map(|(role, line)| (role, selection.label(line, header))).collect();
    setup.other_channels.clear();
    setup.recording = Recording {
        period,
        detail: header.detail,
        may_have_gaps: header.may_have_gaps,
        probes: Probes::default(),
        unrecorded,
        hides_reads: has_reads && pins[Role::Rw].is_none() && lead.wiring.bus.is_parallel(),
        delay_line: None,
        is_untimed: false,
        longest_spike: None,
        misreads_acks: false,
        power_on: options.power_on,
        start: None,
        openings: [Opening::RUNNING; 2],
        ..lead.recording
    };
    setup.origins.sample_rate = Origin::FromFile;
    setup.origins.pins = if options.pins.is_empty() { Origin::FromFile } else { Origin::Given };
    volts::measure_supply(&mut setup, header);
    volts::add_probes(&mut setup, header);
    Ok(Some(setup))
}

/// The given pins, and those that are named after their role. Only the lead's pins and VDD count.
fn recorded_pins(header: &Header, selection: &Selection, lead: &Setup) -> PinMap {
    let mut pins = selection.given;
    for (role, id) in named_pins(&header.channels).iter() {
        let line = Line::new(id.0);
        if pins.role_of(line).is_none() {
            pins[role].get_or_insert(line);
        }
    }
    pins.iter().filter(|&(role, _)| role == Role::Vdd || lead.wiring.pins[role].is_some()).collect()
}
