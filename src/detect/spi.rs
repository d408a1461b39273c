//! Finds a clocked serial interface: a controller's own, or a 74HC595.

use super::candidate::{Candidate, Evidence, rank};
use super::expander::backpacks;
use super::stretch::until_edges;
use crate::bus::{ShiftRegister, Traffic};
use crate::capture::Sample;
use crate::chip::{Bus, SpiFraming};
use crate::pin::{Line, PinMap, Role};
use crate::setup::Wiring;

const MOST_CLOCKS: usize = 5;
const MOST_LINES: usize = 16;
const EDGES_TRIED: usize = 4000;

fn framed(bus: Bus, framing: SpiFraming, pins: PinMap) -> Wiring {
    Wiring { framing: Some(framing), ..Wiring::new(bus, pins) }
}

/// Every interface that these pins could be.
pub fn on_lines(evidence: &Evidence, samples: &[Sample], pins: &PinMap) -> Vec<Candidate> {
    let mut found = Vec::new();
    if pins[Role::Latch].is_none() {
        let three = pins.only(&[Role::Cs, Role::Sck, Role::Mosi]);
        found.extend(
            pins[Role::Rs].map(|rs| framed(Bus::Spi4, SpiFraming::FourLine, three.with(Role::Rs, rs))),
        );
        found.push(framed(Bus::Spi3, SpiFraming::TenBit, three.with(Role::Miso, pins[Role::Miso])));
        found.push(framed(Bus::Spi3, SpiFraming::NineBit, three));
    }
    let mut found: Vec<Candidate> =
        found.into_iter().map(|wiring| evidence.evaluate_on(samples, wiring)).collect();
    let is_settled =
        found.iter().any(|candidate| candidate.score.is_clean() && evidence.allows(&candidate.wiring));
    // A 74HC595 on an SPI port is latched by chip select.
    if let Some(latch) = pins[Role::Latch].or(pins[Role::Cs]).filter(|_| !is_settled) {
        let wiring = Wiring::new(Bus::Hc595, pins.only(&[Role::Sck, Role::Mosi]).with(Role::Latch, latch));
        found.extend(backpacks(evidence, samples, &wiring, || {
            ShiftRegister::new(&wiring.pins).pins(samples, &mut Traffic::default()).to_vec()
        }));
        // Any frames make some pin levels, so chip select counts as a latch only if they make sense.
        found.retain(|candidate| {
            candidate.wiring.bus != Bus::Hc595
                || pins[Role::Latch].is_some()
                || candidate.score.is_clean()
                || evidence.options.bus.is_some()
        });
    }
    found
}

/// Most of `select`'s rising edges come after a whole number of words.
fn frames_words(samples: &[Sample], clock: Line, select: Line) -> bool {
    let (mut since_rise, mut while_low, mut whole, mut frames) = (0u32, 0u32, 0u32, 0u32);
    for pair in samples.windows(2) {
        let risen = pair[1].high & !pair[0].high;
        since_rise += u32::from(clock.is_set(risen));
        while_low += u32::from(clock.is_set(risen) && !select.is_set(pair[0].high));
        if select.is_set(risen) && since_rise > 0 {
            let is_words = while_low >= 8
                && (while_low % 8 == 0 || while_low % 9 == 0 || while_low % 10 == 0 || while_low % 8 == 2);
            (whole, frames) = (whole + u32::from(is_words || since_rise == 8), frames + 1);
            (since_rise, while_low) = (0, 0);
        }
    }
    frames >= 2 && 4 * whole >= 3 * frames
}

pub fn search(evidence: &Evidence, lines: u64, fixed: &PinMap) -> Vec<Candidate> {
    let free: Vec<Line> = evidence.busy(lines & !fixed.used(), 1).into_iter().take(MOST_LINES).collect();
    let choices = |role: Role, taken: u64| {
        fixed[role].map_or_else(
            || free.iter().copied().filter(|line| !line.is_set(taken)).collect(),
            |line| vec![line],
        )
    };
    let mut found: Vec<Candidate> = Vec::new();
    for clock in
        choices(Role::Sck, 0).into_iter().take(MOST_CLOCKS).filter(|line| evidence.edges[line.index()] >= 64)
    {
        let samples = until_edges(evidence.samples, clock, EDGES_TRIED);
        let select_role = if fixed[Role::Latch].is_some() { Role::Latch } else { Role::Cs };
        let selects = choices(select_role, clock.mask())
            .into_iter()
            .filter(|&line| fixed[select_role].is_some() || frames_words(samples, clock, line));
        for select in selects.take(4) {
            for mosi in choices(Role::Mosi, clock.mask() | select.mask())
                .into_iter()
                .filter(|line| evidence.edges[line.index()] >= 16)
            {
                let pins = fixed.with(Role::Sck, clock).with(select_role, select).with(Role::Mosi, mosi);
                found.extend(on_lines(evidence, samples, &pins));
                let four_line = |rs| {
                    framed(
                        Bus::Spi4,
                        SpiFraming::FourLine,
                        pins.only(&[Role::Cs, Role::Sck, Role::Mosi]).with(Role::Rs, rs),
                    )
                };
                found.extend(
                    choices(Role::Rs, pins.used())
                        .into_iter()
                        .map(|rs| evidence.evaluate_on(samples, four_line(rs))),
                );
                rank(&mut found);
                found.truncate(6);
            }
        }
    }
    let whole_stretch = |brief: Candidate| Candidate {
        prior: brief.prior,
        ..evidence.evaluate(with_replies(evidence, &brief, &free))
    };
    found.into_iter().map(whole_stretch).collect()
}

/// MISO is the spare line that moves only while the display answers.
fn with_replies(evidence: &Evidence, candidate: &Candidate, free: &[Line]) -> Wiring {
    let reads: Vec<_> = candidate.transfers.iter().filter(|transfer| transfer.read).collect();
    let (pins, last) = (candidate.wiring.pins, candidate.transfers.last().map(|transfer| transfer.end));
    let answers = |line: &Line| {
        let rises = evidence
            .samples
            .windows(2)
            .filter(|pair| line.is_set(pair[1].high & !pair[0].high) && Some(pair[1].time) <= last);
        let is_in_read = |pair: &&[Sample]| {
            reads
                .get(reads.partition_point(|read| read.end < pair[1].time))
                .is_some_and(|read| read.start <= pair[1].time)
        };
        pins.role_of(*line).is_none() && 2 * rises.clone().filter(is_in_read).count() > rises.count()
    };
    let miso = || free.iter().copied().find(answers).filter(|_| candidate.wiring.bus == Bus::Spi3);
    Wiring { pins: pins.with(Role::Miso, pins[Role::Miso].or_else(miso)), ..candidate.wiring.clone() }
}
