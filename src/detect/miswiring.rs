//! Recognises traffic that makes sense only under another wiring than the one named.

use std::collections::BTreeSet;

use super::candidate::{Candidate, Evidence};
use super::choice::Choice;
use super::score::weight;
use super::strobed::{Strobed, Writes};
use super::{Origin, Selection, parallel};
use crate::chip::{Bus, Dialect, Instruction, InstructionTable};
use crate::pin::{Line, PinMap, Role};

/// How many bits better another wiring must fit.
const CLEAR_GAIN: f32 = 15.0;
/// So many different bytes that a working line would have moved.
const MANY_BYTES: usize = 14;
/// Bits gained by freeing a constant line, counting only bytes that are implausible as they stand.
const STUCK_GAIN: f32 = 12.0;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Miswiring {
    /// The named lines carry each other's signals.
    Swapped,
    Stuck(Vec<(Role, bool)>),
    /// The driver uses another board's pin map.
    OtherBackpack,
    /// Expander bytes go to a control-byte controller, or the reverse.
    OtherProtocol,
}

/// The fault, and the reading that corrects it if there is one.
pub fn diagnose(
    evidence: &Evidence,
    chosen: &Candidate,
    excluded: Option<Candidate>,
    is_named: bool,
) -> Option<(Miswiring, Option<Candidate>)> {
    let is_same_device = |other: &Candidate| {
        other.wiring.address == chosen.wiring.address && other.wiring.pins.used() == chosen.wiring.pins.used()
    };
    if let Some(other) = excluded
        .filter(|other| is_same_device(other) && other.score.total() > chosen.score.total() + CLEAR_GAIN)
    {
        match (chosen.wiring.bus, other.wiring.bus) {
            (given, fitting) if given == fitting && given.is_expander() => {
                return Some((Miswiring::OtherBackpack, Some(other)));
            }
            (given, fitting) if given.is_i2c() && fitting.is_i2c() => {
                return Some((Miswiring::OtherProtocol, Some(other)));
            }
            _ => {}
        }
    }
    if !is_named || !chosen.wiring.bus.is_parallel() {
        return None;
    }
    swapped(evidence, chosen)
        .map(|fixed| (Miswiring::Swapped, Some(fixed)))
        .or_else(|| stuck(evidence, chosen))
}

/// Named lines that move, with an E that never does.
pub fn without_strobes(evidence: &Evidence, selection: &Selection) -> Option<Choice> {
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
    (is_dead || corrected.is_some()).then_some(Choice {
        best,
        origin: Origin::FromFile,
        runner_up: None,
        miswiring: Some(miswiring),
        corrected,
    })
}

fn swapped(evidence: &Evidence, chosen: &Candidate) -> Option<Candidate> {
    let (named, is_nibbles) = (chosen.wiring.pins, chosen.wiring.sends_nibbles());
    let lines = named.without(&[Role::E2, Role::Rd]).used();
    let controls = named.without(&Role::DATA);
    // A proper initialisation could not get through crossed control lines.
    let instructions: Vec<(bool, u8)> =
        chosen.writes().take_while(|(rs, _)| !rs).filter_map(|(rs, byte)| Some((rs, byte?))).collect();
    let initialises = opens_with_initialisation(&instructions);
    let attempts = [
        Some(controls),
        (!chosen.score.is_clean() && !initialises).then(|| named.only(&[Role::E2, Role::Rd, Role::Wr])),
    ];
    let pin_maps = attempts.into_iter().flatten().flat_map(|fixed| {
        parallel::pin_maps(evidence.samples, &evidence.busy(lines, 8), lines, &fixed, &[is_nibbles])
            .into_iter()
            .take(1)
    });
    let completed = pin_maps
        .filter(|(pins, _)| pins[Role::E].is_some() == named[Role::E].is_some())
        .map(|(pins, _)| with_leftovers(pins, &named));
    let best = completed
        .filter(|pins| *pins != named)
        .map(|pins| evidence.evaluate(parallel::wiring(pins)))
        .max_by(|a, b| a.merit().total_cmp(&b.merit()))?;
    // Unusual text alone is no proof: the instructions must come out better too.
    let (gain, instruction_gain) =
        (best.score.total() - chosen.score.total(), best.score.instructions - chosen.score.instructions);
    let is_proven = (gain >= CLEAR_GAIN && instruction_gain >= 4.0)
        || (gain >= 4.0 * CLEAR_GAIN && instruction_gain >= 0.0 && chosen.score.text < 0.0);
    (is_proven && best.score.is_clean()).then_some(best)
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

fn stuck(evidence: &Evidence, chosen: &Candidate) -> Option<(Miswiring, Option<Candidate>)> {
    let (pins, is_nibbles) = (chosen.wiring.pins, chosen.wiring.sends_nibbles());
    let strobed = Strobed::new(evidence.samples, pins[Role::E].or(pins[Role::Wr])?, pins[Role::Wr].is_some());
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
            .then(|| (Miswiring::Stuck(vec![(Role::Rw, true)]), Some(as_writes)));
    } else if chosen.writes().any(|(_, byte)| byte.is_none()) {
        return None;
    }
    let data: Vec<(Role, Line)> = pins.only(&Role::DATA).iter().collect();
    let writes = Writes::new(&strobed, pins[Role::Rs]?, pins[Role::Rw], is_nibbles, pins.used());
    let bytes: Vec<(bool, u8)> = writes
        .rs
        .iter()
        .copied()
        .zip(writes.bytes(&data.iter().map(|(_, line)| *line).collect::<Vec<_>>()))
        .collect();
    // Text with line ends has the same bytes, but does not begin with control codes.
    let is_initialisation =
        opens_with_initialisation(&bytes) && bytes.iter().take(6).all(|(_, byte)| *byte < 0x40);
    if let Some(high) =
        level(Role::Rs).filter(|&high| if high { is_initialisation } else { holds_text(&bytes) })
    {
        return Some((Miswiring::Stuck(vec![(Role::Rs, high)]), None));
    }
    let constant = data.iter().enumerate().filter_map(|(bit, &(role, _))| {
        Some((role, level(role)?, if is_nibbles { 0x11 << bit } else { 1 << bit }))
    });
    let stuck: Vec<(Role, bool)> = constant
        .filter(|&(_, _, bits)| should_have_moved(&bytes, bits))
        .map(|(role, high, _)| (role, high))
        .collect();
    (!stuck.is_empty()).then_some((Miswiring::Stuck(stuck), None))
}

fn opens_with_initialisation(bytes: &[(bool, u8)]) -> bool {
    let opening = bytes
        .iter()
        .take(16)
        .map(|&(_, byte)| Instruction::decode(byte, Dialect::Hd44780, InstructionTable::Normal));
    opening.clone().take(6).any(|it| matches!(it, Instruction::FunctionSet { .. }))
        && opening.clone().any(|it| matches!(it, Instruction::DisplayControl { display: true, .. }))
        && opening.clone().any(|it| {
            matches!(
                it,
                Instruction::Clear | Instruction::EntryMode { increment: true, shift_display: false }
            )
        })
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
        if weight(rs, byte) < -2.0 && freed > 0.0 { freed - weight(rs, byte) } else { 0.0 }
    };
    let text_goes_to_glyphs = bits == 0x80
        && bytes
            .windows(4)
            .any(|run| run[0] == (false, 0x40) && run[1..].iter().all(|&(rs, byte)| rs && byte >= b'0'));
    let breaks_reset = bits & 0x0F != 0
        && matches!(bytes, [(false, first), (false, second), ..] if (first ^ 0x33) | (second ^ 0x32) != 0 && ((first ^ 0x33) | (second ^ 0x32)) & !bits == 0 && bits.count_ones() == 2);
    let total_gain: f32 = distinct.iter().map(gain).sum();
    (bits & 0x0F != 0 && distinct.len() >= MANY_BYTES)
        || total_gain >= STUCK_GAIN
        || breaks_reset
        || (text_goes_to_glyphs && total_gain > 0.0)
}
