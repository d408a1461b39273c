//! Finds readings: on the lines that names point to, or among any.

use super::candidate::{Candidate, Evidence, rank};
use super::{i2c, parallel, spi};
use crate::pin::{PinMap, Role};
use crate::setup::Wiring;

/// A search tries so many readings that the best needs this many bits to be believed.
const SEARCHED_PARALLEL: f32 = 35.0;
/// Fewer readings are tried than on a parallel bus.
const SEARCHED_SPI: f32 = 22.0;
/// At the pace of a processor's or simulator's inner signals, some of which always spell a few letters.
const SEARCHED_HURRIED: f32 = 75.0;
/// No other bus needs to be tried: about a row of text more than a search needs.
const BEYOND_DOUBT: f32 = 60.0;

/// Looks for one kind of bus among some lines, keeping the pins that are fixed.
type Search = fn(&Evidence, u64, &PinMap) -> Vec<Candidate>;

pub fn by_names(evidence: &Evidence, pins: &PinMap) -> Vec<Candidate> {
    let mut found: Vec<Candidate> =
        parallel::named(evidence, pins).into_iter().map(|wiring| evidence.evaluate(wiring)).collect();
    // Some datasheets call the SPI clock SCL.
    let clocked = pins
        .with(Role::Sck, pins[Role::Sck].or(pins[Role::Scl]))
        .with(Role::Mosi, pins[Role::Mosi].or(pins[Role::Sda]));
    if pins.has(&[Role::Scl, Role::Sda]) {
        found.extend(i2c::on_lines(evidence, pins));
    }
    if pins.has(&[Role::Sck, Role::Mosi]) || clocked.has(&[Role::Sck, Role::Mosi, Role::Cs]) {
        found.extend(spi::on_lines(evidence, evidence.samples, &clocked));
    }
    found
}

/// Searches `lines`, keeping the `given` pins. `named` are tried as fixed pins first, and dropped if that
/// finds nothing.
pub fn by_search(evidence: &Evidence, lines: u64, given: &PinMap, named: Option<&PinMap>) -> Vec<Candidate> {
    // I2C framing proves its lines as well as names would.
    let searches: [(Search, f32); 3] =
        [(i2c::search, f32::MIN), (parallel::search, SEARCHED_PARALLEL), (spi::search, SEARCHED_SPI)];
    let settles_it = |found: &Candidate| {
        found.score.is_clean() && found.merit() > BEYOND_DOUBT && evidence.allows(&found.wiring)
    };
    let mut found: Vec<Candidate> = Vec::new();
    'search: for fixed in named.into_iter().chain([given]) {
        for (search, bar) in searches {
            let is_kept =
                |found: &Candidate| is_convincing(evidence, found, bar) && has_pins(&found.wiring, given);
            found.extend(search(evidence, lines, fixed).into_iter().filter(is_kept));
            if found.iter().any(settles_it) {
                break 'search;
            }
        }
    }
    rank(&mut found);
    found
}

pub fn has_pins(wiring: &Wiring, pins: &PinMap) -> bool {
    pins.without(&[Role::Vdd]).iter().all(|(role, line)| wiring.pins[role] == Some(line))
}

fn is_convincing(evidence: &Evidence, found: &Candidate, bar: f32) -> bool {
    let is_suspect = found.wiring.bus.is_parallel() && evidence.profile.is_none() && found.is_hurried();
    found.initialises() || (found.merit() >= bar && (!is_suspect || found.score.total() >= SEARCHED_HURRIED))
}
