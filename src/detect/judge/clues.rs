//! What is measured of each reading, and the weights that add it up.

use std::collections::BTreeMap;
use std::ops::{Add, Index, IndexMut};

use serde::{Deserialize, Serialize};
use strum::{EnumCount, VariantArray};

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, EnumCount, VariantArray, Serialize, Deserialize,
)]
#[serde(rename_all = "kebab-case")]
pub enum Clue {
    /// The three parts of its `Content`, in bits.
    Instructions,
    Text,
    Counting,
    /// Different instructions that have no use and reads that disagree, as a logarithm.
    Mistakes,
    /// 1 if it has next to no different bytes, as a wrong pin map that misses the strobe has.
    Barren,
    /// 1 if it opens with Function Set, Display On, and Clear or Entry Mode.
    Initialisation,
    /// How unlikely this choice of lines or pin map was before the traffic was seen, in bits.
    Choices,
    /// Bits for data lines that the firmware sets one by one in this order.
    SettingOrder,
    /// How often RS changes just between two pairs of nibbles, as a logarithm.
    WholeBytes,
    /// The lost nibbles and broken frames that it has to assume, as a logarithm and as a share of all.
    Faults,
    FaultyShare,
    /// The share of strobes during which RS moves, or at whose end the data does.
    UnsteadyShare,
    /// The bursts of reads in which the data lines answer during the strobe, as a logarithm.
    AnsweredReads,
    /// Lines that move in step with the strobe and are given no role.
    SpareLines,
    /// Data lines that never move.
    IdleLines,
    /// The share of strobes that are much wider or narrower than the rest.
    UnevenShare,
    /// 1 if the strobe is active for most of the time.
    RestsActive,
    // The rest say how well some other device explains the same lines.
    /// Always 1.
    OtherDevice,
    /// Its `plainness`, in bits.
    Plainness,
    /// Other devices carry text too: the same as `Text`, if that is positive.
    OtherText,
    /// After an initialisation, odd text does not speak for another device: `Text`, if that is negative.
    ExcusedText,
    /// The share of writes that come faster than an LCD controller could take them.
    HurriedShare,
    /// 1 if it has no text, if nothing says where the text goes, or if more speaks against its
    /// instructions than for them.
    Aimless,
    /// 1 on a controller's own SPI, where any frames decode.
    BareSpi,
}

impl Clue {
    pub const fn is_for_another_device(self) -> bool {
        self as usize >= Self::OtherDevice as usize
    }
}

/// A count as a logarithm: the first few say the most.
pub fn damped(count: usize) -> f32 {
    (1.0 + count as f32).log2()
}

pub fn share(part: usize, whole: usize) -> f32 {
    part as f32 / whole.max(1) as f32
}

/// A value for each clue: what was measured, or its weight.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "BTreeMap<Clue, f32>", into = "BTreeMap<Clue, f32>")]
pub struct Clues([f32; Clue::COUNT]);

pub type Weights = Clues;

impl Clues {
    pub fn with(mut self, clue: Clue, value: impl Into<f64>) -> Self {
        self[clue] = value.into() as f32;
        self
    }

    fn sum(&self, weights: &Weights, is_for_another_device: bool) -> f32 {
        let clues =
            Clue::VARIANTS.iter().filter(|clue| clue.is_for_another_device() == is_for_another_device);
        clues.map(|&clue| self[clue] * weights[clue]).sum()
    }

    /// Bits for the reading.
    pub fn merit(&self, weights: &Weights) -> f32 {
        self.sum(weights, false)
    }

    /// Bits for the reading against some other device on the same lines.
    pub fn lead(&self, weights: &Weights) -> f32 {
        let rival = self.sum(weights, true);
        self.merit(weights) - rival
    }
}

impl Add for Clues {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at] + other.0[at]))
    }
}

impl Index<Clue> for Clues {
    type Output = f32;

    fn index(&self, clue: Clue) -> &f32 {
        &self.0[clue as usize]
    }
}

impl IndexMut<Clue> for Clues {
    fn index_mut(&mut self, clue: Clue) -> &mut f32 {
        &mut self.0[clue as usize]
    }
}

impl From<BTreeMap<Clue, f32>> for Clues {
    fn from(values: BTreeMap<Clue, f32>) -> Self {
        values.into_iter().fold(Self::default(), |clues, (clue, value)| clues.with(clue, value))
    }
}

impl From<Clues> for BTreeMap<Clue, f32> {
    fn from(clues: Clues) -> Self {
        Clue::VARIANTS.iter().map(|&clue| (clue, clues[clue])).collect()
    }
}
