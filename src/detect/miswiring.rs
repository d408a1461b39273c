//! Recognises traffic that makes sense only under another wiring than the one named.

use std::collections::BTreeSet;

use super::candidate::{Candidate, Evidence};
use super::score::{opens_with_initialisation, weight, worth};
use super::strobed::{Strobed, Writes};
use super::{Selection, parallel};
use crate::chip::Bus;
use crate::pin::{Line, PinMap, Role};
use crate::setup::Miswiring;

/// How many bits better another wiring must fit.
const CLEAR_GAIN: f32 = 15.0;
/// One crossed pair is likelier than a shuffle that fits about as well.
const SIMPLE_FAULT_PRIOR: f32 = 6.0;
/// So many different bytes that a working line would have moved.
const MANY_BYTES: usize = 14;
/// Bits gained by freeing a constant line, counting only bytes that are implausible as they stand.
const STUCK_GAIN: f32 = 12.0;

pub struct Diagnosis {
    pub fault: Miswiring,
    /// The reading that corrects it, if there is one.
    pub corrected: Option<Candidate>,
}

impl Diagnosis {
    fn new(fault: Miswiring, corrected: impl Into<Option<Candidate>>) -> Self {
        Self { fault, corrected: corrected.into() }
    }
}

pub fn diagnose(
    evidence: &Evidence,
    chosen: &Candidate,
    excluded: Option<Candidate>,
    is_named: bool,
) -> Option<Diagnosis> {
    let is_same_device = |other: &Candidate| {
        other.wiring.address == chosen.wiring.address && other.wiring.pins.used() == chosen.wiring.pins.used()
    };
    if let Some(other) = excluded
        .filter(|other| is_same_device(other) && other.score.total() > chosen.score.total() + CLEAR_GAIN)
    {
        match (chosen.wiring.bus, other.wiring.bus) {
            (given, fitting) if given == fitting && given.is_expander() => {
                return Some(Diagnosis::new(Miswiring::OtherBackpack, Some(other)));
            }
            (given, fitting) if given.is_i2c() && fitting.is_i2c() => {
                return Some(Diagnosis::new(Miswiring::OtherProtocol, Some(other)));
            }
            _ => {}
        }
    }
    if !is_named || !chosen.wiring.bus.is_parallel() {
        return None;
    }
    // Moving a stuck line to where it does less harm corrects nothing.
    let corrected = swapped(evidence, chosen).filter(|fixed| stuck(evidence, fixed).is_none());
    let is_one_pair = |fixed: &Candidate| {
        chosen.wiring.pins.iter().filter(|&(role, line)| fixed.wiring.pins[role] != Some(line)).count() == 2
    };
    // One stuck line is a simpler story than many crossed ones.
    if !corrected.as_ref().is_some_and(is_one_pair)
        && let Some(stuck) = stuck(evidence, chosen)
    {
        return Some(stuck);
    }
    corrected.map(|fixed| Diagnosis::new(Miswiring::Swapped, fixed))
}

/// Named lines that move, with an E that never does.
pub fn without_strobes(evidence: &Evidence, selection: &Selection) -> Option<(Candidate, Diagnosis)> {
    let wiring = selection
        .named
        .iter()
        .flat_map(|pins| parallel::named(evidence, pins))
        .find(|wiring| evidence.allows(wiring))?;
    let strobe = if wiring.bus == Bus::I8080 { Role::Wr } else { Role::E };
    let (line, last) = (wiring.pins[strobe]?, evidence.samples.last()?);
    let is_dead = evidence.is_final
        && evidence.edges[line.index()] < 2
        && evidence.busy(wiring.pins.used(), 6).len() >= 3;
    let best = evidence.evaluate(wiring);
    let corrected = swapped(evidence, &best);
    let miswiring = if corrected.is_some() {
        Miswiring::Swapped
    } else {
        Miswiring::Stuck(vec![(strobe, line.is_set(last.high))])
    };
    (is_dead || corrected.is_some()).then_some((best, Diagnosis::new(miswiring, corrected)))
}

fn swapped(evidence: &Evidence, chosen: &Candidate) -> Option<Candidate> {
    let (named, is_nibbles) = (chosen.wiring.pins, chosen.wiring.sends_nibbles());
    let (instructions, has_text) = (chosen.opening(), chosen.has_text());
    // An initialisation and text could not both get through crossed control lines.
    let initialises = opens_with_initialisation(&instructions) && has_text;
    let is_sound = chosen.score.is_clean() && has_text;
    let lines = named.without(&[Role::E2, Role::Rd]).used();
    let search = |fixed: PinMap| {
        let (pins, _) =
            parallel::pin_maps(evidence.samples, &evidence.busy(lines, 8), lines, &fixed, &[is_nibbles])
                .into_iter()
                .next()?;
        (pins[Role::E].is_some() == named[Role::E].is_some()).then(|| (with_leftovers(pins, &named), 0.0))
    };
    let attempts = [
        simplest_crossing(evidence, chosen).map(|pins| (pins, SIMPLE_FAULT_PRIOR)),
        (!is_sound || !initialises).then(|| search(named.without(&Role::DATA))).flatten(),
        (!is_sound && !initialises).then(|| search(named.only(&[Role::E2, Role::Rd, Role::Wr]))).flatten(),
    ];
    let others = attempts.into_iter().flatten().filter(|(pins, _)| *pins != named);
    let candidates =
        others.map(|(pins, prior)| Candidate { prior, ..evidence.evaluate(parallel::wiring(pins)) });
    let best = candidates.max_by(|a, b| a.merit().total_cmp(&b.merit()))?;
    // Some order of the lines always fits a little better. An initialisation has to come out no worse, and
    // where it does not come out better, the text alone must make the case.
    let (gain, corrected) = (best.score.total() - chosen.score.total(), best.opening());
    let is_simple = best.prior > 0.0;
    let as_named = &instructions[..instructions.len().min(corrected.len())];
    let improvement = opens_with_initialisation(&corrected).then(|| worth(&corrected) - worth(as_named));
    let mends_initialisation = improvement.is_some() && !opens_with_initialisation(as_named);
    let is_proven = match improvement {
        Some(better) if better >= 4.0 || mends_initialisation => gain >= CLEAR_GAIN / 2.0,
        Some(0.0..) => gain >= CLEAR_GAIN && best.score.text >= 2.0 * CLEAR_GAIN,
        Some(_) => false,
        None => {
            gain >= 2.0 * CLEAR_GAIN
                && is_simple
                && best.score.text >= 3.0 * CLEAR_GAIN
                && best.score.instructions > 0.0
                && !chosen.score.is_clean()
                && !initialises
                && best.score.instructions >= chosen.score.instructions
        }
    };
    let reads_well = best.score.is_clean() && (is_simple || best.score.text >= CLEAR_GAIN);
    (is_proven && (reads_well || (is_simple && mends_initialisation))).then_some(best)
}

/// The exchange of two data lines, or the reversal of all, that fits best, if any fits better than the names.
fn simplest_crossing(evidence: &Evidence, chosen: &Candidate) -> Option<PinMap> {
    let pins = chosen.wiring.pins;
    let writes = writes(&strobed(evidence, &pins)?, chosen)?;
    let data: Vec<(Role, Line)> = pins.only(&Role::DATA).iter().collect();
    let crossed = data.iter().enumerate().flat_map(|(at, &(role, line))| {
        data[..at].iter().map(move |&(other, its_line)| pins.with(role, its_line).with(other, line))
    });
    let reversed =
        data.iter().zip(data.iter().rev()).fold(pins, |pins, (&(role, _), &(_, line))| pins.with(role, line));
    let scored = crossed.chain([reversed, pins]).map(|pins| (writes.score(&data_lines(&pins)).total(), pins));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, best)| best)
}

fn data_lines(pins: &PinMap) -> Vec<Line> {
    pins.only(&Role::DATA).iter().map(|(_, line)| line).collect()
}

fn strobed<'a>(evidence: &Evidence<'a>, pins: &PinMap) -> Option<Strobed<'a>> {
    Some(Strobed::new(evidence.samples, pins[Role::E].or(pins[Role::Wr])?, pins[Role::Wr].is_some()))
}

fn writes(strobed: &Strobed, chosen: &Candidate) -> Option<Writes> {
    let pins = &chosen.wiring.pins;
    Some(Writes::new(strobed, pins[Role::Rs]?, pins[Role::Rw], chosen.wiring.sends_nibbles(), pins.used()))
}

/// A line that never moves, such as an R/W that stays low, takes the role that is left.
fn with_leftovers(mut pins: PinMap, named: &PinMap) -> PinMap {
    for (role, line) in named.iter() {
        if pins[role].is_none() {
            pins[role] = std::iter::once(line)
                .chain(Line::each(named.used()))
                .find(|&line| pins.role_of(line).is_none());
        }
    }
    pins
}

fn stuck(evidence: &Evidence, chosen: &Candidate) -> Option<Diagnosis> {
    let (pins, is_nibbles) = (chosen.wiring.pins, chosen.wiring.sends_nibbles());
    let strobed = strobed(evidence, &pins)?;
    let level = |role: Role| {
        pins[role]
            .filter(|line| !line.is_set(strobed.varying()))
            .zip(strobed.words.first())
            .map(|(line, &word)| line.is_set(word))
    };
    if level(Role::Rw) == Some(true) {
        let as_writes = evidence.evaluate(parallel::wiring(pins.without(&[Role::Rw])));
        return as_writes
            .score
            .is_clean()
            .then(|| Diagnosis::new(Miswiring::Stuck(vec![(Role::Rw, true)]), Some(as_writes)));
    } else if chosen.writes().any(|(_, byte)| byte.is_none()) {
        return None;
    }
    let (data, writes) = (pins.only(&Role::DATA), writes(&strobed, chosen)?);
    let bytes: Vec<(bool, u8)> = writes.rs.iter().copied().zip(writes.bytes(&data_lines(&pins))).collect();
    // With no change of RS to go by, only the full decoder finds the nibble phase.
    let paired: Vec<(bool, u8)> = chosen.writes().filter_map(|(rs, byte)| Some((rs, byte?))).collect();
    // Text with line ends has the same bytes, but does not begin with control codes.
    let is_initialisation = [&bytes, &paired]
        .iter()
        .any(|bytes| opens_with_initialisation(bytes) && bytes.iter().take(4).all(|(_, byte)| *byte < 0x40));
    if let Some(high) = level(Role::Rs)
        .filter(|&high| if high { is_initialisation } else { holds_text(&bytes) || holds_text(&paired) })
    {
        return Some(Diagnosis::new(Miswiring::Stuck(vec![(Role::Rs, high)]), None));
    }
    let constant = data.iter().enumerate().filter_map(|(bit, (role, _))| {
        Some((role, level(role)?, if is_nibbles { 0x11 << bit } else { 1 << bit }))
    });
    let stuck: Vec<(Role, bool)> = constant
        .filter(|&(_, _, bits)| should_have_moved(&bytes, bits))
        .map(|(role, high, _)| (role, high))
        .collect();
    (!stuck.is_empty()).then_some(Diagnosis::new(Miswiring::Stuck(stuck), None))
}

fn holds_text(bytes: &[(bool, u8)]) -> bool {
    let words = bytes.split(|(_, byte)| !(b' '..=b'z').contains(byte));
    words.into_iter().any(|run| {
        run.len() >= 5
            && run.iter().filter(|(_, byte)| byte.is_ascii_alphabetic()).collect::<BTreeSet<_>>().len() >= 4
    })
}

/// `bits` are the bits of a byte that one constant line carries.
fn should_have_moved(bytes: &[(bool, u8)], bits: u8) -> bool {
    let mut writes_glyphs = false;
    let is_text_or_instruction = |&(rs, byte): &(bool, u8)| {
        writes_glyphs = if rs { writes_glyphs } else { byte & 0xC0 == 0x40 };
        !(rs && writes_glyphs && byte < 0x20)
    };
    let distinct: BTreeSet<(bool, u8)> = bytes.iter().copied().filter(is_text_or_instruction).collect();
    let gain = |&(rs, byte): &(bool, u8)| {
        let freed = [bits, bits & 0x0F, bits & 0xF0]
            .map(|flipped| weight(rs, byte ^ flipped))
            .into_iter()
            .fold(f32::MIN, f32::max);
        if weight(rs, byte) < -1.0 && freed > 0.0 { freed - weight(rs, byte) } else { 0.0 }
    };
    let text_goes_to_glyphs = bits == 0x80
        && bytes
            .windows(4)
            .any(|run| run[0] == (false, 0x40) && run[1..].iter().all(|&(rs, byte)| rs && byte >= b'0'));
    let breaks_reset = match *bytes {
        [(false, first), (false, second), ..] => {
            // The reset sequence pairs up as 0x33, 0x32.
            let wrong_bits = (first ^ 0x33) | (second ^ 0x32);
            let only_this_line_differs = wrong_bits != 0 && wrong_bits & !bits == 0;
            let carries_nibbles = bits.count_ones() == 2;
            carries_nibbles && only_this_line_differs
        }
        _ => false,
    };
    let narrows_bus =
        bits == 0x10 && matches!(bytes, [(false, 0x20..=0x2F), ..]) && distinct.len() >= MANY_BYTES;
    let total_gain: f32 = distinct.iter().map(gain).sum();
    (bits & 0x0F != 0 && distinct.len() >= MANY_BYTES)
        || total_gain >= STUCK_GAIN
        || breaks_reset
        || narrows_bus
        || (text_goes_to_glyphs && total_gain > 0.0)
}
