//! Finds the I2C lines, the display's address, and whether it is a controller or a backpack.

use std::collections::BTreeMap;

use super::candidate::Candidate;
use super::evidence::Evidence;
use super::expander::{Device, add_backpacks};
use super::tally::{Tally, tally};
use crate::bus::SpikeFilter;
use crate::capture::Sample;
use crate::chip::{Address, Backpack, Bus, ExpanderKind, Transport};
use crate::pin::{PinMap, Role};
use crate::setup::Wiring;
use crate::units::Span;

/// Every pair of lines is tried, so the search keeps to as many as the usual analyzer has.
const MOST_LINES: usize = 16;
/// Few boards have more I2C buses.
const MOST_BUSES: usize = 3;
/// Display addresses come first and then the busiest, so the rest are a scan's.
const MOST_ADDRESSES: usize = 6;
/// Enough edges of a would-be clock to tell I2C from anything else.
const EDGES_TRIED: usize = 3000;
/// A bus scan tries each address once.
const LEAST_UNANSWERED: usize = 3;

pub fn tallies(evidence: &Evidence, samples: &[Sample], pins: &PinMap) -> BTreeMap<Address, Tally> {
    tally(&evidence.byte_events(samples, Transport::I2c, pins, None))
}

pub fn on_lines(evidence: &Evidence, pins: &PinMap) -> Vec<Candidate> {
    let (pins, given) = (pins.only(&[Role::Scl, Role::Sda]), evidence.options.address);
    let mut tallies: Vec<(Address, Tally)> = tallies(evidence, evidence.samples, &pins).into_iter().collect();
    tallies.retain(|(address, _)| !evidence.is_claimed(&pins, *address));
    tallies.sort_by_key(|(address, tally)| {
        (!address.suits_a_display(), std::cmp::Reverse((tally.bytes, tally.unanswered)))
    });
    let has_given = tallies
        .iter()
        .any(|(address, tally)| Some(*address) == given && (tally.bytes > 0 || tally.unanswered > 1));
    let mut found = Vec::new();
    for &(address, ref tally) in
        tallies.iter().filter(|(address, _)| !has_given || Some(*address) == given).take(MOST_ADDRESSES)
    {
        let wiring = |bus| Wiring { address: Some(address), ..Wiring::new(bus, pins) };
        let is_wanted = given
            .map_or(address.suits_a_display() || evidence.options.bus.is_some(), |given| given == address);
        if tally.bytes > 0 && is_wanted {
            found.push(evidence.evaluate(wiring(Bus::I2c)));
            let device = Device { transport: Transport::I2c, pins, address: Some(address), tally };
            add_backpacks(evidence, evidence.samples, &device, &mut found);
        } else if tally.bytes == 0 && (tally.unanswered >= LEAST_UNANSWERED || (is_wanted && given.is_some()))
        {
            let meant = address.meant().find(|&meant| given.is_none_or(|given| given == meant));
            if let Some(meant) = meant.or((is_wanted || address.suits_a_display()).then_some(address)) {
                found.extend(unanswered(evidence, wiring(Bus::I2c), meant));
            }
        }
    }
    found
}

/// Nothing answers, so there are no bytes to go by: the address has to say what the device is.
fn unanswered(evidence: &Evidence, wiring: Wiring, meant: Address) -> Option<Candidate> {
    let behind = |bus| {
        let given = evidence.options.backpack.as_ref().and_then(|choice| choice.on(bus)).cloned();
        Wiring { bus, backpack: given.or_else(|| Backpack::usual(bus).ok()?), ..wiring.clone() }
    };
    let expanders = ExpanderKind::all().map(Bus::Expander).filter(|bus| bus.is_i2c());
    let mut wirings: Vec<Wiring> = expanders.map(behind).collect();
    wirings.insert(1, wiring.clone());
    if meant.suits_a_controller() {
        wirings.swap(0, 1);
    }
    wirings.into_iter().find(|wiring| evidence.allows(wiring)).map(|wiring| evidence.evaluate(wiring))
}

pub fn search(evidence: &Evidence, lines: u64, fixed: &PinMap) -> Vec<Candidate> {
    line_pairs(evidence, lines, fixed)
        .iter()
        .take(MOST_BUSES)
        .flat_map(|pins| on_lines(evidence, pins))
        .collect()
}

/// The pairs of lines that carry I2C frames, busiest first.
pub fn line_pairs(evidence: &Evidence, lines: u64, fixed: &PinMap) -> Vec<PinMap> {
    let busy = evidence.busy(lines, 6);
    let choices = |role: Role| {
        fixed[role].map_or_else(|| busy.iter().copied().take(MOST_LINES).collect(), |line| vec![line])
    };
    let mut pairs: Vec<(usize, PinMap)> = Vec::new();
    for scl in choices(Role::Scl) {
        let samples = super::stretch::until_edges(evidence.samples, scl, EDGES_TRIED);
        for sda in choices(Role::Sda).into_iter().filter(|&sda| sda != scl) {
            let pins = PinMap::default().with(Role::Scl, scl).with(Role::Sda, sda);
            let tallies = tallies(evidence, samples, &pins);
            let busiest = tallies.values().map(|tally| tally.bytes + tally.unanswered).max().unwrap_or(0);
            if busiest >= LEAST_UNANSWERED
                && is_well_framed(samples, &pins, evidence.conditions(&pins).spike_width())
            {
                pairs.push((busiest, pins));
            }
        }
    }
    pairs.sort_by_key(|(busiest, _)| std::cmp::Reverse(*busiest));
    pairs.into_iter().map(|(_, pins)| pins).collect()
}

/// On a real bus, nine clocks a byte and one more come between a start and the next start or stop.
fn is_well_framed(samples: &[Sample], pins: &PinMap, spike_width: Span) -> bool {
    let (scl, sda) = (pins.mask(Role::Scl), pins.mask(Role::Sda));
    let (mut clocks, mut whole, mut broken) = (0u32, 0u32, 0u32);
    let mut filtered = Vec::new();
    SpikeFilter::new(scl, sda, spike_width).feed(samples, |samples| filtered.extend_from_slice(samples));
    for pair in filtered.windows(2) {
        let (changed, levels) = (pair[0].high ^ pair[1].high, pair[1].high);
        clocks += u32::from(changed & levels & scl != 0);
        if changed & sda != 0 && changed & scl == 0 && levels & scl != 0 {
            whole += u32::from(clocks > 1 && clocks % 9 == 1);
            broken += u32::from(clocks > 0 && (clocks == 1 || clocks % 9 != 1));
            clocks = 0;
        }
    }
    whole > broken
}
