//! The setup in words, with what was assumed.

use crate::analysis::Results;
use crate::engine::Outcome;
use crate::pin::Role;
use crate::setup::{Detail, Origin, Setup};
use crate::text::listed;
use crate::units::{Frequency, Span};

pub fn resolution(period: Span, detail: Detail) -> String {
    match Frequency::of_period(period) {
        _ if detail == Detail::Decoded => "no bit timing".to_owned(),
        _ if period == Span::ZERO => "exact times".to_owned(),
        Some(rate) => rate.to_string(),
        None => format!("a sample every {period}"),
    }
}

pub fn capture_line(results: &Results) -> String {
    let (capture, setup) = (&results.capture, &results.first().setup);
    format!(
        "{}: {}, {}, {}",
        capture.name,
        capture.format,
        resolution(setup.recording.period, setup.recording.detail),
        capture.end - capture.start
    )
}

fn marked(text: String, origin: Origin) -> String {
    if matches!(origin, Origin::Inferred | Origin::Assumed) {
        format!("{text} ({})", origin.name())
    } else {
        text
    }
}

/// The pins whose channels are not simply named after them. Consecutive data channels are run together.
fn pins(setup: &Setup) -> Vec<String> {
    let numbered = |name: &str| {
        let stem = name.trim_end_matches(']').trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem.to_owned(), name[stem.len()..].trim_end_matches(']').parse::<u64>().ok()?))
    };
    let data: Vec<&(Role, String)> =
        setup.channels.iter().filter(|(role, _)| Role::DATA.contains(role)).collect();
    let numbers: Option<Vec<(String, u64)>> = data.iter().map(|(_, name)| numbered(name)).collect();
    let is_run = numbers.as_ref().is_some_and(|all| {
        all.len() > 1
            && all
                .windows(2)
                .all(|pair| pair[0].0 == pair[1].0 && pair[0].1.checked_add(1) == Some(pair[1].1))
    });
    let is_obvious =
        |role: Role, name: &str| name.to_lowercase().replace("db", "d").replace('/', "") == role.name();
    let describe = |(role, name): &(Role, String)| match (data.first(), data.last()) {
        _ if is_obvious(*role, name) => None,
        (Some((first, _)), Some((_, last))) if is_run && role == first => {
            Some(format!("{}-D7={name} to {last}", role.label()))
        }
        _ if is_run && Role::DATA.contains(role) => None,
        _ => Some(format!("{}={name}", role.label())),
    };
    setup.channels.iter().filter_map(describe).collect()
}

pub fn bus(setup: &Setup) -> String {
    let wiring = &setup.wiring;
    let board = wiring.backpack.as_ref().map(|board| format!(", pin map {board}")).unwrap_or_default();
    format!("{}{board}", wiring.title())
}

pub fn setup_line(setup: &Setup) -> String {
    let wiring = listed([bus(setup)].into_iter().chain(pins(setup)));
    let module = setup
        .chip
        .module
        .as_ref()
        .map(|module| module.title())
        .filter(|module| *module != setup.chip.profile.title);
    let name = module.map_or_else(
        || setup.chip.profile.title.clone(),
        |module| format!("{module} ({})", setup.chip.profile.title),
    );
    let controller = match (setup.origins.controller, setup.origins.vdd) {
        (Origin::Assumed, Origin::Assumed) => format!("{name} at {} (assumed)", setup.chip.vdd),
        (controller, vdd) => {
            format!("{}, {}", marked(name, controller), marked(setup.chip.vdd.to_string(), vdd))
        }
    };
    format!("{wiring}; {controller}; {}", marked(setup.glass.to_string(), setup.origins.size))
}

/// Each part of the setup: its name, its value and where that came from.
pub fn parts(outcome: &Outcome) -> Vec<(&'static str, String, Origin)> {
    let (setup, origins) = (&outcome.setup, outcome.setup.origins);
    let all_pins = listed(setup.channels.iter().map(|(role, name)| format!("{}={name}", role.label())));
    let mut parts = vec![("Bus", setup.wiring.bus.title(), origins.bus), ("Pins", all_pins, origins.pins)];
    let address_name = if setup.wiring.bus.is_i2c() { "I2C address" } else { "Address" };
    parts.extend(setup.wiring.address.map(|address| (address_name, address.to_string(), origins.address)));
    parts.extend(
        setup.wiring.backpack.as_ref().map(|board| ("Backpack", board.to_string(), origins.backpack)),
    );
    parts.extend(setup.chip.module.as_ref().map(|module| ("Module", module.title(), Origin::Given)));
    parts.extend([
        ("Controller", setup.chip.profile.title.clone(), origins.controller),
        ("Supply", setup.chip.vdd.to_string(), origins.vdd),
        ("Oscillator", setup.chip.fosc.to_string(), origins.fosc),
        ("Size", setup.glass.to_string(), origins.size),
        ("Character ROM", outcome.screen.rom.name().to_uppercase(), origins.rom),
        ("Sample rate", resolution(setup.recording.period, setup.recording.detail), origins.sample_rate),
    ]);
    parts
}
