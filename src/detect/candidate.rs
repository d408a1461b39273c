//! One way of reading the capture, decoded and scored.

use super::score::{OPENING_LENGTH, Score, Scorer, opens_with_initialisation, worth};
use super::stretch::usual_phase;
use crate::bus::{ByteEvent, ByteLink, Conditions, Decoder, Fault, Form, Stop, Traffic, Transfer, Unmetered};
use crate::capture::{FramePart, Sample, Signals};
use crate::chip::{Address, Bus, Profile, Transport};
use crate::pin::{Line, PinMap, Role};
use crate::setup::{Options, Wiring};
use crate::units::{Span, Time};

/// Beyond this many, broken frames say no more against a reading.
const MOST_FAULTS_COUNTED: usize = 12;
/// About two full rows of text with their addresses; a wrong pin map has not been seen to reach it.
const BEYOND_DOUBT: f32 = 100.0;
/// As much as a score needs to be clean, which an initialisation is whatever follows it.
const INITIALISATION_FLOOR: f32 = 20.0;
/// Seven times faster than the 37 us that an LCD controller needs for a write.
const HURRIED_PACE: Span = Span::from_us(5);
/// Decoding stops after the piece in which enough writes have been seen.
const SAMPLES_AT_ONCE: usize = 8192;
/// A byte counts three times at most, so further writes add next to nothing.
const MOST_WRITES_SCORED: usize = 1000;

/// What every search works from.
#[derive(Clone, Copy)]
pub struct Evidence<'a> {
    pub samples: &'a [Sample],
    pub parts: &'a [FramePart],
    pub edges: [usize; Line::COUNT],
    /// Nothing follows these samples.
    pub is_final: bool,
    /// Since then, the lines have been watched without a break.
    pub watched_since: Time,
    pub period: Span,
    pub options: &'a Options,
    pub profile: Option<&'a Profile>,
    /// The displays that have been found already.
    pub claimed: &'a [Wiring],
}

#[derive(Debug, Clone)]
pub struct Candidate {
    pub wiring: Wiring,
    pub transfers: Vec<Transfer>,
    pub score: Score,
    /// Bits in its favour before any byte is seen, such as being a known board.
    pub prior: f32,
    pub nacks: usize,
}

impl Candidate {
    /// Good enough that no other reading of the same device needs to be tried.
    pub fn is_beyond_doubt(&self) -> bool {
        self.score.is_clean() && self.score.total() > BEYOND_DOUBT
    }

    /// However odd the rest, a proper initialisation keeps a reading above those that decode next to nothing.
    pub fn merit(&self) -> f32 {
        let opening = Some(self.opening()).filter(|opening| opens_with_initialisation(opening));
        self.score.total().max(opening.map_or(f32::MIN, |opening| worth(&opening).min(INITIALISATION_FLOOR)))
            + self.prior
    }

    /// The two can both be true, as two displays: they differ in their address or in what selects them.
    pub fn is_beside(&self, other: &Self) -> bool {
        let (one, other) = (&self.wiring, &other.wiring);
        let has_other_address = one.address.zip(other.address).is_some_and(|(one, other)| one != other);
        has_other_address
            || (one.select_lines() & other.pins.used() == 0 && other.select_lines() & one.pins.used() == 0)
    }

    pub fn starts_properly(&self) -> bool {
        opens_with_initialisation(&self.opening())
    }

    /// An initialisation, then text, and more for it than against.
    pub fn initialises(&self) -> bool {
        self.starts_properly() && self.has_text() && self.score.total() > self.score.against
    }

    /// Most writes follow each other faster than a controller with a busy time could take them.
    pub fn is_hurried(&self) -> bool {
        let starts: Vec<Time> =
            self.transfers.iter().filter(|transfer| !transfer.read).map(|transfer| transfer.start).collect();
        2 * starts.windows(2).filter(|pair| pair[1] - pair[0] < HURRIED_PACE).count() > starts.len()
    }

    /// The first instructions, before any text.
    pub fn opening(&self) -> Vec<(bool, u8)> {
        self.writes()
            .take_while(|(rs, _)| !rs)
            .filter_map(|(rs, byte)| Some((rs, byte?)))
            .take(OPENING_LENGTH)
            .collect()
    }

    pub fn writes(&self) -> impl Iterator<Item = (bool, Option<u8>)> {
        self.transfers.iter().filter(|transfer| !transfer.read).map(|transfer| (transfer.rs, transfer.byte))
    }

    pub fn has_text(&self) -> bool {
        self.writes().any(|(rs, _)| rs)
    }

    pub fn has_traffic(&self) -> bool {
        !self.transfers.is_empty() || self.nacks > 0
    }
}

impl Evidence<'_> {
    /// Whether a display that has been found is at this address on these lines.
    pub fn is_claimed(&self, pins: &PinMap, address: Address) -> bool {
        self.claimed
            .iter()
            .any(|known| known.address == Some(address) && known.select_lines() & pins.used() != 0)
    }

    /// Those of `lines` that have at least so many edges, busiest first.
    pub fn busy(&self, lines: u64, least_edges: usize) -> Vec<Line> {
        let mut busy: Vec<Line> =
            Line::each(lines).filter(|line| self.edges[line.index()] >= least_edges).collect();
        busy.sort_by_key(|line| std::cmp::Reverse(self.edges[line.index()]));
        busy
    }

    /// Whether the options leave room for this wiring.
    pub fn allows(&self, wiring: &Wiring) -> bool {
        let bus = wiring.bus;
        let suits = |profile: &Profile| {
            // A controller with its own I2C is not looked for behind a backpack at one of its own addresses.
            let is_own_address =
                profile.speaks(Bus::I2c) && wiring.address.is_some_and(Address::suits_a_controller);
            profile.speaks(bus)
                && wiring.framing.is_none_or(|framing| profile.spi == Some(framing))
                && !(bus.is_expander()
                    && is_own_address
                    && self.options.bus.is_none()
                    && self.options.backpack.is_none())
        };
        self.options.bus.is_none_or(|given| given == bus)
            && self
                .options
                .backpack
                .as_ref()
                .is_none_or(|given| given.on(bus).is_some() && given.on(bus) == wiring.backpack.as_ref())
            && (self.options.address.is_none() || bus.has_address())
            && self.profile.is_none_or(suits)
    }

    /// The bytes that these pins carry to one device, or to all.
    pub fn byte_events(
        &self,
        samples: &[Sample],
        transport: Transport,
        pins: &PinMap,
        address: Option<Address>,
    ) -> Vec<ByteEvent> {
        let mut link = ByteLink::new(transport, pins, address, self.conditions(pins));
        let traffic = &mut Traffic::default();
        let mut events: Vec<ByteEvent> =
            link.feed(Signals { samples, parts: self.parts }, traffic, &mut Unmetered).collect();
        link.flush(traffic, &mut Unmetered);
        events.extend(link.feed(Signals { samples: &[], parts: &[] }, traffic, &mut Unmetered));
        events
    }

    pub fn conditions(&self, pins: &PinMap) -> Conditions {
        let clock_phase = pins[Role::Scl].and_then(|scl| usual_phase(self.samples, scl));
        Conditions { period: self.period, cold: false, only_short_strobes: false, clock_phase }
    }

    pub fn evaluate(&self, wiring: Wiring) -> Candidate {
        self.evaluate_on(self.samples, wiring)
    }

    pub fn evaluate_on(&self, samples: &[Sample], wiring: Wiring) -> Candidate {
        let mut decoder = Decoder::new(&wiring, self.conditions(&wiring.pins));
        let mut traffic = Traffic::default();
        for chunk in (Signals { samples, parts: self.parts }).chunks(SAMPLES_AT_ONCE) {
            decoder.feed(chunk, &mut traffic, &mut Unmetered);
            if traffic.transfers.iter().filter(|transfer| !transfer.read).count() >= MOST_WRITES_SCORED {
                break;
            }
        }
        decoder.flush(&mut traffic, Stop::Cut, &mut Unmetered);
        let mut scorer = Scorer::new();
        for transfer in traffic.transfers.iter().filter(|transfer| !transfer.read).take(MOST_WRITES_SCORED) {
            match (transfer.form, transfer.byte) {
                (Form::Byte | Form::Pair | Form::Spike, Some(byte)) => scorer.add(transfer.rs, byte),
                (Form::Lone, Some(byte @ (0x20 | 0x30))) if !transfer.rs => scorer.add(false, byte),
                _ => {}
            }
        }
        let slips = traffic.transfers.iter().filter(|transfer| transfer.form == Form::Orphan).count();
        let is_broken = |fault: &Fault| {
            matches!(fault, Fault::ShortFrame { .. } | Fault::ControlByte(_) | Fault::LeftInEightBitMode)
        };
        let broken = traffic.faults.iter().filter(|(_, fault)| is_broken(fault)).count();
        scorer.count(false, -4.0 * (slips + broken).min(MOST_FAULTS_COUNTED) as f32);
        let nacks = traffic.faults.iter().filter(|(_, fault)| matches!(fault, Fault::Nack { .. })).count();
        Candidate { wiring, transfers: traffic.transfers, score: scorer.score, prior: 0.0, nacks }
    }
}

/// Best first; equals keep their order.
pub fn rank(candidates: &mut Vec<Candidate>) {
    candidates.retain(Candidate::has_traffic);
    candidates.sort_by(|a, b| b.merit().total_cmp(&a.merit()));
}
