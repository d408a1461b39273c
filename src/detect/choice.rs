//! Picks the reading of the capture: by names where they work, else by search.

use super::candidate::{Candidate, Evidence, rank};
use super::names::is_whole_bus;
use super::{Selection, i2c, miswiring, parallel, spi};
use crate::capture::Header;
use crate::error::{Error, error};
use crate::pin::{Line, PinMap, Role};
use crate::setup::{Miswiring, Origin, Wiring};
use crate::text::{counted, listed};

/// A search tries so many readings that the best needs this many bits to be believed.
const SEARCHED_PARALLEL: f32 = 35.0;
const SEARCHED_SPI: f32 = 22.0;
/// At the pace of a processor's or simulator's inner signals, some of which always spell a few letters.
const SEARCHED_HURRIED: f32 = 75.0;
/// No other bus needs to be tried.
const BEYOND_DOUBT: f32 = 60.0;
/// Named serial lines may carry only other devices' traffic.
const NAMED_SERIAL: f32 = 6.0;
/// Readings closer than this fit about equally.
const TIE: f32 = 2.0;
/// Eight lines have so many orders that text alone favours a wrong one by a few bits quite often.
const TIE_ON_TEXT_ALONE: f32 = 6.0;
/// How much better a search must do to overrule names.
const OVERRULES_NAMES: f32 = 25.0;

/// Looks for one kind of bus among some lines, keeping the pins that are fixed.
type Search = fn(&Evidence, u64, &PinMap) -> Vec<Candidate>;

pub struct Choice {
    pub best: Candidate,
    pub origin: Origin,
    pub runner_up: Option<Candidate>,
    pub miswiring: Option<Miswiring>,
    pub corrected: Option<Candidate>,
}

pub enum NoChoice {
    /// There is display traffic, but the options rule it out.
    Excluded(Box<Wiring>),
    NoTraffic,
}

pub fn choose(evidence: &Evidence, selection: &Selection) -> Result<Choice, NoChoice> {
    let mut named: Vec<Candidate> =
        selection.named.iter().flat_map(|pins| by_names(evidence, pins)).collect();
    rank(&mut named);
    let is_usable = |found: &Candidate| evidence.allows(&found.wiring) && is_believed(evidence, found);
    let best_named = named.iter().find(|found| is_usable(found));
    let named_bus = || {
        selection
            .named
            .iter()
            .flat_map(|pins| parallel::named(evidence, pins))
            .next()
            .map_or(0, |wiring| wiring.pins.used())
    };
    let named_lines = best_named.map_or_else(named_bus, |best| best.wiring.pins.used());
    let has_spare_lines = !evidence.busy(selection.lines() & !named_lines, 2).is_empty();
    let mut searched = Vec::new();
    if has_spare_lines && !best_named.is_some_and(|best| best.score.is_clean()) {
        searched = by_search(evidence, selection);
        // Another order of the named lines themselves is a wiring fault, not another setup.
        let bar = best_named.map_or(f32::MIN, |best| best.merit() + OVERRULES_NAMES);
        searched.retain(|found| found.merit() > bar && found.wiring.pins.used() & !named_lines != 0);
    }
    let uses_search = searched.iter().any(is_usable);
    let excluded = searched
        .iter()
        .chain(&named)
        .find(|found| found.score.is_clean() && !evidence.allows(&found.wiring))
        .cloned();
    let ranked = if uses_search { searched } else { named };
    let mut allowed = ranked.into_iter().filter(is_usable);
    let Some(best) = allowed.next() else {
        return miswiring::without_strobes(evidence, selection).ok_or_else(|| {
            excluded.map_or(NoChoice::NoTraffic, |found| NoChoice::Excluded(Box::new(found.wiring)))
        });
    };
    let rests_on_text = uses_search && best.wiring.pins[Role::D0].is_some() && !best.initialises();
    let tie = if rests_on_text { TIE_ON_TEXT_ALONE } else { TIE };
    let runner_up =
        allowed.find(|other| best.merit() - other.merit() < tie && !other.writes().eq(best.writes()));
    let origin = match best.wiring.pins {
        pins if pins.iter().all(|(role, line)| selection.given[role] == Some(line)) => Origin::Given,
        _ if uses_search => Origin::Inferred,
        _ => Origin::FromFile,
    };
    let (miswiring, corrected) = miswiring::diagnose(evidence, &best, excluded, !uses_search).unzip();
    Ok(Choice {
        runner_up: runner_up.filter(|_| miswiring.is_none()),
        best,
        origin,
        miswiring,
        corrected: corrected.flatten(),
    })
}

fn is_believed(evidence: &Evidence, candidate: &Candidate) -> bool {
    let options = evidence.options;
    let is_vouched_for = options.bus.is_some()
        || options.address.is_some()
        || options.backpack.is_some()
        || evidence.profile.is_some();
    candidate.wiring.bus.is_parallel()
        || is_vouched_for
        || candidate.merit() >= NAMED_SERIAL
        || candidate.transfers.is_empty()
}

fn by_names(evidence: &Evidence, pins: &PinMap) -> Vec<Candidate> {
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

/// Partial names are tried as fixed pins first, and dropped if that finds nothing.
fn by_search(evidence: &Evidence, selection: &Selection) -> Vec<Candidate> {
    let partly_named = selection.named.first().filter(|pins| **pins != selection.given);
    let lines = selection.lines() & !selection.supply_line().map_or(0, Line::mask);
    let mut found: Vec<Candidate> = Vec::new();
    for fixed in partly_named.into_iter().chain([&selection.given]) {
        // I2C framing proves its lines as well as names would.
        let searches: [(Search, f32); 3] =
            [(i2c::search, f32::MIN), (parallel::search, SEARCHED_PARALLEL), (spi::search, SEARCHED_SPI)];
        for (search, bar) in searches {
            let keeps_given = |found: &Candidate| {
                selection
                    .given
                    .without(&[Role::Vdd])
                    .iter()
                    .all(|(role, line)| found.wiring.pins[role] == Some(line))
            };
            let is_convincing = |found: &Candidate| {
                let is_suspect =
                    found.wiring.bus.is_parallel() && evidence.profile.is_none() && found.is_hurried();
                found.initialises()
                    || (found.merit() >= bar && (!is_suspect || found.score.total() >= SEARCHED_HURRIED))
            };
            found.extend(
                search(evidence, lines, fixed)
                    .into_iter()
                    .filter(|found| is_convincing(found) && keeps_given(found)),
            );
            if found.iter().any(|found| {
                found.score.is_clean() && found.merit() > BEYOND_DOUBT && evidence.allows(&found.wiring)
            }) {
                rank(&mut found);
                return found;
            }
        }
    }
    rank(&mut found);
    found
}

impl NoChoice {
    pub fn explain(self, evidence: &Evidence, selection: &Selection, header: &Header) -> Error {
        if let Self::Excluded(wiring) = self {
            let at = wiring.address.map(|address| format!(" at {address}")).unwrap_or_default();
            return error!(
                "the capture holds display traffic on {}{at}, which the options rule out: change or drop --bus, --controller, --module or --backpack",
                wiring.bus.title()
            );
        }
        let busy = evidence.busy(selection.lines(), 1);
        let describe = |line: &Line| {
            format!(
                "{} ({})",
                selection.label(*line, header),
                counted(evidence.edges[line.index()] as u64, "edge")
            )
        };
        let activity = match busy.len() {
            0 if !evidence.parts.is_empty() => "the table's bytes do not look like a display's".to_owned(),
            0 => "no channel changes level".to_owned(),
            count if count > 12 => {
                format!("the busiest channels are {}", listed(busy[..12].iter().map(describe)))
            }
            _ => format!("the channels that change are {}", listed(busy.iter().map(describe))),
        };
        let devices = selection
            .named
            .iter()
            .filter(|pins| pins.has(&[Role::Scl, Role::Sda]))
            .find_map(|pins| i2c::describe_devices(evidence, pins));
        let advice = match devices {
            Some(devices) => format!("I2C traffic goes to {devices}; if one of these is the display, give --address and --bus"),
            None if !evidence.parts.is_empty() => "give --bus and --controller, or export the raw data".to_owned(),
            None if busy.is_empty() => "check the probes and the ground lead, and capture while the firmware writes to the display".to_owned(),
            None if selection.named.iter().any(is_whole_bus) => {
                "capture while the firmware writes to the display, at a rate that catches every strobe; if the names mislead, give --pins and --bus".to_owned()
            }
            None => "name the display's lines with --pins, such as rs=0,e=1,d4=2,d5=3,d6=4,d7=5 or scl=0,sda=1".to_owned(),
        };
        let unread = match header.channels.len() - selection.channels.len() {
            0 => String::new(),
            count => format!(" ({count} more were not searched)"),
        };
        let notes: String = header.remarks.iter().map(|remark| format!("\nnote: {remark}")).collect();
        error!("no display traffic found: {activity}{unread}{notes}\nhelp: {advice}")
    }
}
