//! How much likelier a replay is from display firmware than from random bytes, in bits.

use strum::EnumCount;

use super::clues::{Clue, Clues, damped};
use super::habits::Habits;
use super::kind::{ByKind, Kind};
use super::replay::{Answer, Observation, Stage, replay};
use crate::bus::Transfer;

/// Each program has its own mix of kinds: digits, glyphs, katakana. The usual mix counts as this many
/// observations, and then the capture's own takes over.
const WEIGHT_OF_HABIT: f32 = 12.0;
/// The same for reads and digits, which a program treats in one way throughout.
const WEIGHT_OF_TENDENCY: f32 = 2.0;
/// A random byte is the right answer once in 256 times.
const ANSWERS_BY_CHANCE: [f32; 3] = [1.0 / 256.0, 1.0, 1.0];
/// A byte that has no use halves the odds in each new place where it comes.
const COST_OF_A_MISTAKE: f32 = 0.5;
/// A digit can turn into nine others.
const COUNTS_BY_CHANCE: [f32; 3] = [1.0 / 9.0, 1.0 / 9.0, 7.0 / 9.0];
/// Even firmware that never pauses in a capture might have.
const LEAST_SHARE_OF_LONG_WAITS: f32 = 0.1;

/// An address and a word have more different bytes.
const FEW_BYTES: u32 = 4;
/// Bits: about an initialisation and a screen's addresses. Any counter looks like hundreds of addresses.
const INSTRUCTIONS_IN_FULL: f32 = 40.0;
/// Bits: however odd the rest, an initialisation keeps a reading above those that decode next to nothing.
const ODDNESS_IN_FULL: f32 = 4.0;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Content {
    /// Instructions and addresses, the waits after them, and what is read back.
    pub instructions: f32,
    pub text: f32,
    /// Digits that count up or down.
    pub counting: f32,
    /// Different bytes that were written, and those of them that working firmware has no reason to send.
    pub bytes: u32,
    pub odd_bytes: u32,
    /// The odd ones that are instructions, and the reads that disagree.
    mistakes: usize,
}

impl Content {
    pub fn of(transfers: &[Transfer], stage: Stage, habits: &Habits) -> Self {
        let mut judge = Judge::new(habits);
        replay(transfers, stage, |observation| judge.take(observation));
        let bits = |odds: Odds| odds.bits();
        let [instructions, text] = judge.writes.map(bits);
        Self { instructions, text, counting: bits(judge.counting), ..judge.content }
    }

    pub fn laid_over(&self, clues: Clues) -> Clues {
        let initialises = clues[Clue::Initialisation] > 0.0;
        let bounded = |bits: f32| if initialises { -tapered(-bits, ODDNESS_IN_FULL) } else { bits };
        let (instructions, text) = (bounded(self.instructions), bounded(self.text));
        clues
            .with(Clue::Instructions, tapered(instructions, INSTRUCTIONS_IN_FULL))
            .with(Clue::Mistakes, damped(self.mistakes))
            .with(Clue::Text, text)
            .with(Clue::Barren, self.bytes < FEW_BYTES)
            .with(Clue::Counting, self.counting)
            .with(Clue::OtherText, self.text.max(0.0))
            .with(Clue::ExcusedText, clues[Clue::Initialisation] * text.min(0.0))
    }
}

/// Counts bits in full up to `limit`, and ever less beyond it.
fn tapered(bits: f32, limit: f32) -> f32 {
    if bits > limit { limit * (1.0 + (bits / limit).ln()) } else { bits }
}

/// A product of ratios, which is far quicker to keep than a sum of their logarithms.
#[derive(Clone, Copy)]
struct Odds {
    product: f64,
    bits: f32,
}

impl Odds {
    const EVEN: Self = Self { product: 1.0, bits: 0.0 };

    #[inline]
    fn multiply(&mut self, ratio: f32) {
        self.product *= f64::from(ratio);
        if !(1e-200..1e200).contains(&self.product) {
            *self = Self { product: 1.0, bits: self.bits() };
        }
    }

    fn bits(self) -> f32 {
        self.bits + self.product.log2() as f32
    }
}

/// How often each kind has come in this capture, on top of the habit.
struct Mix {
    counts: ByKind<f32>,
    /// Of instructions, and of data.
    totals: [f32; 2],
}

impl Mix {
    fn new(shares: &ByKind<f32>) -> Self {
        let counts = shares.map(|share| share * WEIGHT_OF_HABIT);
        let (instructions, data) = counts.split_at(Kind::Space as usize);
        Self { counts, totals: [instructions.iter().sum(), data.iter().sum()] }
    }

    /// How much likelier the kind before makes this one than the mix alone would.
    #[inline]
    fn fit(&self, kind: Kind, affinities: &ByKind<f32>) -> f32 {
        // Summing in lanes lets the compiler use vector instructions.
        const LANES: usize = 4;
        let (counts, rest) = self.counts.as_chunks::<LANES>();
        let mut sums = [0.0; LANES];
        for (counts, affinities) in counts.iter().zip(affinities.as_chunks::<LANES>().0) {
            (0..LANES).for_each(|lane| sums[lane] += counts[lane] * affinities[lane]);
        }
        let last = rest.iter().zip(&affinities[Kind::COUNT - rest.len()..]).map(|(count, it)| count * it);
        let expected = (sums.iter().sum::<f32>() + last.sum::<f32>()) / (self.totals[0] + self.totals[1]);
        affinities[kind as usize] / expected
    }

    /// Among instructions, or among data.
    #[inline]
    fn share(&self, kind: Kind) -> f32 {
        match kind {
            // Graphic mode leaves little else to send.
            Kind::Dots => 1.0,
            Kind::GraphicColumn | Kind::GraphicPage => 0.5,
            _ => self.counts[kind as usize] / self.totals[usize::from(kind.is_data())],
        }
    }

    /// Mistakes do not become a habit.
    #[inline]
    fn add(&mut self, kind: Kind) {
        if !kind.is_odd() {
            self.counts[kind as usize] += 1.0;
            self.totals[usize::from(kind.is_data())] += 1.0;
        }
    }
}

/// The same for one of three outcomes.
struct Tendency([f32; 3]);

impl Tendency {
    fn new(shares: [f32; 3]) -> Self {
        Self(shares.map(|share| share * WEIGHT_OF_TENDENCY))
    }

    /// The share that the outcome had until now.
    fn add(&mut self, outcome: usize) -> f32 {
        let share = self.0[outcome] / self.0.iter().sum::<f32>();
        self.0[outcome] += 1.0;
        share
    }
}

struct Judge<'a> {
    habits: &'a Habits,
    new_bytes: Mix,
    new_pairs: Mix,
    answers: Tendency,
    digits: Tendency,
    /// Of instructions, and of data.
    writes: [Odds; 2],
    counting: Odds,
    content: Content,
}

impl<'a> Judge<'a> {
    fn new(habits: &'a Habits) -> Self {
        Self {
            habits,
            new_bytes: Mix::new(&habits.shares),
            new_pairs: Mix::new(&habits.shares_in_pairs),
            answers: Tendency::new(habits.answers),
            digits: Tendency::new(habits.digits),
            writes: [Odds::EVEN; 2],
            counting: Odds::EVEN,
            content: Content::default(),
        }
    }

    #[inline]
    fn take(&mut self, observation: Observation) {
        match observation {
            Observation::Write { kind, byte, after, is_new_byte } => {
                self.take_write(kind, byte, after, is_new_byte)
            }
            Observation::Answer(answer) => self.take_answer(answer),
            Observation::Count(count) => {
                self.counting.multiply(self.digits.add(count as usize) / COUNTS_BY_CHANCE[count as usize]);
            }
            Observation::ClearWait { is_long, share } => {
                // Where most waits are long anyway, this one says nothing.
                let usual = self.habits.long_clear_wait;
                let by_chance = share.clamp(LEAST_SHARE_OF_LONG_WAITS, usual.max(LEAST_SHARE_OF_LONG_WAITS));
                self.writes[0].multiply(if is_long {
                    usual / by_chance
                } else {
                    (1.0 - usual) / (1.0 - by_chance)
                });
            }
        }
    }

    #[inline]
    fn take_write(&mut self, kind: Kind, byte: u8, after: Option<Kind>, is_new_byte: bool) {
        let mix = if is_new_byte { &self.new_bytes } else { &self.new_pairs };
        let place = match after {
            Some(_) if kind.is_odd() => COST_OF_A_MISTAKE,
            // The instruction before them decides that rows follow rows.
            Some(after) if after.is_odd() || kind.is_picture() => 1.0,
            Some(after) => mix.fit(kind, &self.habits.affinities[after as usize]),
            None => 1.0,
        };
        if is_new_byte {
            let chance = mix.share(kind) * self.habits.bytes[kind as usize][usize::from(byte)];
            self.writes[usize::from(kind.is_data())].multiply(chance * 256.0);
            self.new_bytes.add(kind);
            self.content.bytes += 1;
            self.content.odd_bytes += u32::from(kind.is_odd());
            self.content.mistakes += usize::from(kind.is_odd() && !kind.is_data());
        }
        self.new_pairs.add(kind);
        self.writes[usize::from(kind.is_data() && after.is_some_and(Kind::is_data))].multiply(place);
    }

    fn take_answer(&mut self, answer: Answer) {
        self.content.mistakes += usize::from(matches!(answer, Answer::Disagrees));
        self.writes[0].multiply(self.answers.add(answer as usize) / ANSWERS_BY_CHANCE[answer as usize]);
    }
}
