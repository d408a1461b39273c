//! Looks for an unnamed parallel bus of which one line is dead. The usual search needs every line to move.

use super::candidate::Candidate;
use super::evidence::Evidence;
use super::miswiring::Diagnosis;
use super::parallel::LEAST_STROBE_EDGES;
use super::pin_maps::Field;
use super::stuck::{Stuck, stuck};
use crate::chip::Bus;
use crate::pin::{Line, PinMap, Role};
use crate::setup::{Miswiring, Wiring};
use crate::units::Span;

/// Bits: about an initialisation and a word. A fault is assumed, so it takes more than for a sound bus.
const CONVINCING: f32 = 25.0;

pub fn search(evidence: &Evidence, lines: u64, given: &PinMap) -> Option<(Candidate, Diagnosis)> {
    let (busy, levels) = (&evidence.busy(lines, LEAST_STROBE_EDGES), evidence.samples.last()?.high);
    // Idle lines at one level all read the same, so one of each level stands for them.
    let idle = lines
        & !given.used()
        & evidence.busy(lines, 2).iter().fold(u64::MAX, |idle, line| idle & !line.mask());
    let dead_lines = [idle & !levels, idle & levels].into_iter().filter_map(|lines| Line::each(lines).next());
    let roles = || [Role::Rs].into_iter().chain(Role::HIGH_NIBBLE).filter(|&role| given[role].is_none());
    let field = |fixed| Field::new(evidence, lines, busy, fixed);
    // There are up to ten searches, so they share one strobe.
    let (strobe, strobe_line) = dead_lines.clone().next().and_then(|_| field(*given).likeliest_strobe())?;
    let search = |(role, line): (Role, Line)| {
        let field = field(given.with(strobe, strobe_line).with(role, line));
        let widths: &[bool] = if role == Role::Rs { &[true, false] } else { &[true] };
        field.pin_maps(widths).into_iter().next().map(|proposal| (role, proposal))
    };
    let mut found: Vec<_> =
        dead_lines.flat_map(|line| roles().map(move |role| (role, line))).filter_map(search).collect();
    // One dead line is the fault that is looked for. D7 of eight may rest as well.
    let has_no_other = |dead: Role, pins: &PinMap| {
        let others = pins.only(&Role::DATA).without(&[dead, Role::D7]).used();
        evidence.busy(others, LEAST_STROBE_EDGES).len() == others.count_ones() as usize
    };
    found.retain(|(role, proposal)| proposal.merit > CONVINCING && has_no_other(*role, &proposal.pins));
    found.sort_by(|a, b| b.1.merit.total_cmp(&a.1.merit));
    // Guessing RS for each byte flatters a reading, so a dead data line comes first.
    found.sort_by_key(|&(role, _)| role == Role::Rs);
    found.into_iter().find_map(|(role, proposal)| {
        let reading = evidence.evaluate(Wiring::parallel(proposal.pins));
        let Stuck { lines, .. } =
            stuck(evidence, &reading).filter(|it| it.lines.iter().any(|line| line.0 == role))?;
        // Without RS, any text on a parallel port would do.
        let is_a_display = has_a_start(&reading) || (role != Role::Rs && reading.is_clean());
        let is_possible = evidence.allows(&reading.wiring) && !reading.is_hurried() && is_a_display;
        is_possible.then_some((reading, Diagnosis { fault: Miswiring::Stuck(lines), corrected: None }))
    })
}

/// Whichever line is dead, the reset sequence and Clear leave their long waits among the first few writes.
fn has_a_start(reading: &Candidate) -> bool {
    /// Any driver waits for longer than this after Clear.
    const LONG_WAIT: Span = Span::from_us(1400);
    /// The writes of an initialisation.
    const OPENING: usize = 12;
    let opening = &reading.transfers[..reading.transfers.len().min(OPENING)];
    opening.windows(2).any(|pair| pair[1].start - pair[0].end > LONG_WAIT)
}

/// An unrelated line that seldom moves has been taken for a data line of a 4-bit bus.
pub fn has_a_stand_in(evidence: &Evidence, reading: &Candidate) -> bool {
    /// A true data line carries half of each byte, and moves far more often than once in this many
    /// different ones.
    const BYTES_A_CHANGE: usize = 5;
    let is_quiet = |(_, line): (Role, Line)| {
        evidence.edges[line.index()] * BYTES_A_CHANGE < reading.content.bytes as usize
    };
    reading.wiring.bus == Bus::Parallel4 && reading.wiring.pins.only(&Role::DATA).iter().any(is_quiet)
}
