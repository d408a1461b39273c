//! Finds a parallel bus: by its names, or among unnamed lines by the regular pulses of its strobe.

use super::candidate::{Candidate, Evidence};
use super::pin_order::{MOST_BUS_LINES, Search, attached_lines};
use super::strobed::{PAIRED, Strobed};
use crate::capture::Sample;
use crate::chip::Bus;
use crate::pin::{Line, PinMap, Role};
use crate::setup::Wiring;

/// Each gets a whole search. The true strobe is among the most regular lines.
const MOST_STROBE_LINES: usize = 6;
/// Bits: about a row of text, which no other line gives as the strobe.
const CONVINCING: f32 = 50.0;
/// A strobe's pulses are alike, apart from a few that an interrupt stretches.
const REGULAR: f32 = 0.85;
/// Bits for explaining one more line, so that a 40x4 ranks above either of its halves.
const SECOND_STROBE_PRIOR: f32 = 10.0;

/// The wirings that a set of named pins stands for.
pub fn named(evidence: &Evidence, pins: &PinMap) -> Vec<Wiring> {
    let buses = [
        (Role::E, &[Role::Rs, Role::Rw, Role::E, Role::E2][..]),
        (Role::Wr, &[Role::Rs, Role::Wr, Role::Rd]),
    ];
    let whole = buses
        .into_iter()
        .filter(|&(strobe, _)| pins.has(&[Role::Rs, strobe]) && pins.has(&Role::HIGH_NIBBLE));
    let choose_width = |(strobe, controls): (Role, &[Role])| {
        let [narrow, wide] =
            [&Role::HIGH_NIBBLE[..], &Role::DATA].map(|data| wiring(pins.only(&[controls, data].concat())));
        let is_narrow = match evidence.options.bus {
            _ if !pins.has(&Role::DATA) => true,
            Some(bus @ (Bus::Parallel4 | Bus::Parallel8)) => bus == Bus::Parallel4,
            _ if evidence.busy(pins.only(&Role::LOW_NIBBLE).used(), 2).is_empty() => {
                is_paired(evidence, pins, strobe)
            }
            // The lower lines may serve something else while the display runs on the upper four.
            _ => {
                let score = evidence.evaluate(narrow.clone()).score;
                score.is_clean() && score.total() > evidence.evaluate(wide.clone()).score.total()
            }
        };
        if is_narrow { narrow } else { wide }
    };
    whole.map(choose_width).collect()
}

fn is_paired(evidence: &Evidence, pins: &PinMap, strobe: Role) -> bool {
    let (Some(line), Some(rs)) = (pins[strobe], pins[Role::Rs]) else { return false };
    Strobed::new(evidence.samples, line, strobe == Role::Wr).evenness(rs) >= PAIRED
}

pub fn wiring(pins: PinMap) -> Wiring {
    let bus = match (pins[Role::Wr], pins[Role::D0]) {
        (Some(_), _) => Bus::I8080,
        (None, Some(_)) => Bus::Parallel8,
        (None, None) => Bus::Parallel4,
    };
    Wiring::new(bus, pins)
}

pub fn search(evidence: &Evidence, lines: u64, fixed: &PinMap) -> Vec<Candidate> {
    let widths: &[bool] = match evidence.options.bus {
        Some(Bus::Parallel4) => &[true],
        Some(Bus::Parallel8) => &[false],
        _ if fixed[Role::D0].is_some() => &[false],
        _ => &[true, false],
    };
    let mut found = Vec::new();
    for (pins, prior) in pin_maps(evidence.samples, &evidence.busy(lines, 8), lines, fixed, widths) {
        let plain = Candidate { prior, ..evidence.evaluate(wiring(pins)) };
        found.push(with_second_strobe(evidence, &plain, lines, fixed).unwrap_or(plain));
    }
    found
}

/// Adds the E of a 40x4's other controller, or the RD of an 8080 bus, if a spare line behaves like one.
fn with_second_strobe(
    evidence: &Evidence,
    plain: &Candidate,
    lines: u64,
    fixed: &PinMap,
) -> Option<Candidate> {
    let (pins, is_8080) = (plain.wiring.pins, plain.wiring.bus == Bus::I8080);
    let role = if is_8080 { Role::Rd } else { Role::E2 };
    let with =
        |line: Line| Candidate { prior: plain.prior, ..evidence.evaluate(wiring(pins.with(role, line))) };
    if let Some(line) = fixed[role] {
        return Some(with(line));
    }
    let rises =
        |line: Line| evidence.samples.windows(2).position(|pair| line.is_set(pair[1].high & !pair[0].high));
    let is_sound = |reading: &Candidate| reading.score.is_clean() || reading.starts_properly();
    if !is_sound(plain) {
        return None;
    }
    // RD may pulse once, but a second controller needs an initialisation.
    let spare = evidence.busy(lines & !pins.used(), if is_8080 { 2 } else { 12 });
    spare.into_iter().take(MOST_STROBE_LINES).find_map(|line| {
        if is_8080 {
            let overlaps =
                evidence.samples.iter().any(|sample| sample.high & (line.mask() | pins.mask(Role::Wr)) == 0);
            let strobed = Strobed::new(evidence.samples, line, true);
            return (!overlaps && strobed.is_pulsed && strobed.regularity > REGULAR).then(|| with(line));
        }
        let [first, other] =
            [pins[Role::E]?, line].map(|strobe| Strobed::new(evidence.samples, strobe, false));
        if first.regularity.min(other.regularity) < REGULAR
            || (other.typical_width - first.typical_width).abs() > first.typical_width
        {
            return None;
        }
        let alone = evidence.evaluate(wiring(pins.with(Role::E, line)));
        if !is_sound(&alone)
            || alone
                .transfers
                .iter()
                .map(|transfer| transfer.end)
                .eq(plain.transfers.iter().map(|transfer| transfer.end))
        {
            return None;
        }
        // Drivers initialise the upper controller first.
        let (first, second) = if rises(line) < rises(pins[Role::E]?) && fixed[Role::E].is_none() {
            (line, pins[Role::E]?)
        } else {
            (pins[Role::E]?, line)
        };
        Some(Candidate {
            prior: plain.prior + SECOND_STROBE_PRIOR,
            ..evidence.evaluate(wiring(pins.with(Role::E, first).with(Role::E2, second)))
        })
    })
}

/// The most promising pin maps, each with its prior. `widths` says whether to try nibbles, bytes or both.
pub fn pin_maps(
    samples: &[Sample],
    busy: &[Line],
    lines: u64,
    fixed: &PinMap,
    widths: &[bool],
) -> Vec<(PinMap, f32)> {
    let free = busy.iter().filter(|line| fixed.role_of(**line).is_none());
    let choices: Vec<(Role, Line)> = match (fixed[Role::E], fixed[Role::Wr]) {
        (Some(line), _) => vec![(Role::E, line)],
        (None, Some(line)) => vec![(Role::Wr, line)],
        (None, None) => free
            .take(MOST_BUS_LINES + MOST_STROBE_LINES)
            .flat_map(|&line| [(Role::E, line), (Role::Wr, line)])
            .collect(),
    };
    let is_fixed = choices.len() == 1;
    let mut found: Vec<(PinMap, f32, f32)> = Vec::new();
    let strobes =
        choices.into_iter().map(|(role, line)| (role, line, Strobed::new(samples, line, role == Role::Wr)));
    let plausible = strobes.filter(|(role, line, strobed)| {
        let has_bus =
            (strobed.varying() & lines & !line.mask()).count_ones() >= 4 && strobed.words.len() >= 6;
        has_bus && (is_fixed || (strobed.regularity >= 0.6 && (strobed.is_pulsed || *role == Role::E)))
    });
    let mut plausible: Vec<_> = plausible.collect();
    // A line that rests high and pulses low is WR rather than an E that is left high.
    plausible.sort_by_key(|(.., strobed)| (strobed.regularity < REGULAR, !strobed.is_pulsed));
    for (role, line, strobed) in plausible.iter().take(MOST_STROBE_LINES) {
        let attached = attached_lines(strobed, lines & !line.mask());
        for &is_nibbles in widths {
            found.extend(
                Search::new(strobed, &attached, lines & !line.mask(), fixed.with(*role, *line), is_nibbles)
                    .run(),
            );
        }
        if found.iter().any(|&(_, merit, _)| merit > CONVINCING) {
            break;
        }
    }
    found.sort_by(|a, b| b.1.total_cmp(&a.1));
    found.into_iter().take(5).map(|(pins, _, prior)| (pins, prior)).collect()
}
