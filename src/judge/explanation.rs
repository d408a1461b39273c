//! Weighs the explanations of some accesses against sound wires, and ranks them.

use std::collections::BTreeMap;

use super::access::{Accesses, Word};
use super::faults::LineFault;
use super::likelihood::{Onset, Reading};
use crate::units::Time;

/// Bits: four to one. Explanations that are closer than this are a tie.
const CLEAR_LEAD: f32 = 2.0;
/// Bits against a fault that begins during the capture: few do, and it may begin at any access.
const RARITY_OF_AN_ONSET: f32 = 8.0;
/// Bits for each stuck line after the first. One cause, such as a port in another mode, often takes several.
const FURTHER_STUCK_LINE: f32 = 5.0;
/// Bits: the most that each new pair of characters proves. Real screens hold text that the model does not
/// expect, so a line or two of it must never make a fault.
const PROOF_PER_CHARACTER: f32 = 0.6;
/// The same for a code that is seldom text, which another ROM or another screen may yet explain.
const PROOF_PER_ODD_CHARACTER: f32 = 4.0;
/// The same for the address of a cell, because text may go anywhere. With less, real faults are missed.
const PROOF_PER_PLACE: f32 = 6.0;
/// Bits: an access that is at least this likely on sound wires counts as plain text, whatever it is.
const EXPECTED: f32 = -5.0;
/// Lines that go still within this many accesses of each other may have one cause.
const SAME_ONSET: usize = 16;

/// Some faults that begin together.
#[derive(Debug, Clone, PartialEq)]
pub struct Explanation {
    pub faults: Vec<LineFault>,
    /// `None` if they are there from the start.
    pub since: Option<Time>,
    /// Bits for it against sound wires, with its prior.
    pub proof: f32,
    /// The same with all of the text trusted, which is safe when it is only compared with other faults.
    pub merit: f32,
}

impl Explanation {
    /// None of the accesses since it began shows that it is wrong.
    pub fn holds_for(&self, accesses: &Accesses) -> bool {
        let mut since = accesses.list.iter().filter(|access| Some(access.time) >= self.since);
        since.all(|access| self.faults.iter().all(|fault| fault.allows(access.word)))
    }

    pub fn blames_other_lines_than(&self, other: &Self) -> bool {
        !self.faults.iter().any(|fault| other.faults.contains(fault))
    }

    /// What the firmware most likely meant by each access.
    pub fn mend(&self, accesses: &Accesses) -> Vec<Word> {
        let at = accesses.list.partition_point(|access| Some(access.time) < self.since);
        let before = accesses.list[..at].iter().map(|access| access.word);
        before.chain(Onset::new(accesses, at).read(&self.faults).meant).collect()
    }
}

/// Of explanations, or of anything that has one.
#[derive(Debug, Clone, Default, PartialEq)]
pub enum Verdict<T = Explanation> {
    #[default]
    Sound,
    /// The wires cannot decide between this and no fault.
    Tie(T),
    /// With another fault that fits about as well, if there is one.
    Faulty(T, Option<T>),
}

impl AsRef<Self> for Explanation {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl<T: AsRef<Explanation>> Verdict<T> {
    /// The one ranking of explanations.
    pub fn of(mut explanations: Vec<T>) -> Self {
        let proof = explanations.iter().map(|it| it.as_ref().proof).fold(f32::MIN, f32::max);
        explanations.sort_by(|a, b| b.as_ref().merit.total_cmp(&a.as_ref().merit));
        let mut ranked = explanations.into_iter().filter(|it| it.as_ref().proof > -CLEAR_LEAD);
        match ranked.next() {
            None => Self::Sound,
            Some(best) if proof < CLEAR_LEAD => Self::Tie(best),
            Some(best) => {
                let least = best.as_ref().merit - CLEAR_LEAD;
                let mut near = ranked.take_while(|other| other.as_ref().merit > least);
                let rival = near.find(|other| other.as_ref().blames_other_lines_than(best.as_ref()));
                Self::Faulty(best, rival)
            }
        }
    }

    pub const fn fault(&self) -> Option<&T> {
        if let Self::Faulty(best, _) = self { Some(best) } else { None }
    }

    pub const fn suspicion(&self) -> Option<&T> {
        match self {
            Self::Sound => None,
            Self::Tie(best) | Self::Faulty(best, _) => Some(best),
        }
    }

    pub fn explanations(&self) -> Verdict {
        let own = |it: &T| it.as_ref().clone();
        match self {
            Self::Sound => Verdict::Sound,
            Self::Tie(best) => Verdict::Tie(own(best)),
            Self::Faulty(best, rival) => Verdict::Faulty(own(best), rival.as_ref().map(own)),
        }
    }
}

/// Bits by which a fault explains the accesses better than sound wires do.
struct Gain {
    structure: f32,
    text: f32,
    /// The most that the text can prove.
    allowance: f32,
}

impl Gain {
    fn of(faulty: &Reading, sound: &Reading) -> Self {
        let mut gain =
            Self { structure: faulty.as_a_whole() - sound.as_a_whole(), text: 0.0, allowance: 0.0 };
        for (faulty, sound) in faulty.surprises.iter().zip(&sound.surprises) {
            let bits = sound.weight * (faulty.bits - sound.bits);
            let of_structure = if sound.bits > EXPECTED || (faulty.is_plain_text && sound.is_plain_text) {
                gain.allowance += if sound.is_data { PROOF_PER_CHARACTER } else { 0.0 };
                0.0
            } else if sound.is_data {
                bits.min(PROOF_PER_ODD_CHARACTER)
            } else if sound.is_place {
                bits.min(PROOF_PER_PLACE)
            } else {
                bits
            };
            gain.structure += of_structure;
            gain.text += bits - of_structure;
        }
        gain
    }

    fn proven(&self) -> f32 {
        self.structure + self.text.min(self.allowance)
    }
}

pub struct Judge<'a> {
    accesses: &'a Accesses,
    /// With the reading of sound wires from each.
    onsets: BTreeMap<usize, (Onset<'a>, Reading)>,
}

impl<'a> Judge<'a> {
    pub const fn new(accesses: &'a Accesses) -> Self {
        Self { accesses, onsets: BTreeMap::new() }
    }

    fn onset(&mut self, at: usize) -> &(Onset<'a>, Reading) {
        self.onsets.entry(at).or_insert_with(|| {
            let onset = Onset::new(self.accesses, at);
            let sound = onset.read(&[]);
            (onset, sound)
        })
    }

    /// Bits for the accesses on sound wires, against random words.
    pub fn worth(&mut self) -> f32 {
        self.onset(0).1.worth()
    }

    /// How many accesses that rests on, with repeats left out.
    pub fn news(&mut self) -> f32 {
        self.onset(0).1.surprises.iter().map(|surprise| surprise.weight).sum()
    }

    /// The worth with a fault wherever the lines allow it, and without its prior. It is for searches.
    pub fn worth_with(&self, fault: LineFault) -> f32 {
        Onset::new(self.accesses, 0).read(&[fault]).worth()
    }

    /// The accesses are really `other`, and only look as they do because the wiring is not the one assumed.
    pub fn weigh_rewiring(&mut self, other: &Accesses, rarity: f32) -> Explanation {
        let (own, rewired) = (self.worth(), Judge::new(other).worth() - rarity);
        // It has to do better than random words too, which firmware may send on sound wires.
        Explanation { faults: Vec::new(), since: None, proof: rewired - own.max(0.0), merit: rewired - own }
    }

    /// From the earliest access at which all of them can have begun.
    pub fn weigh(&mut self, faults: Vec<LineFault>) -> Explanation {
        let accesses = self.accesses;
        let at = faults.iter().map(|fault| fault.earliest_onset(accesses)).max().unwrap_or(0);
        let is_late = at > 0 || !accesses.is_from_start;
        let first = faults.iter().map(|fault| fault.rarity(&accesses.list[at..])).fold(f32::MAX, f32::min);
        let rarity = first
            + FURTHER_STUCK_LINE * (faults.len() - 1) as f32
            + if is_late { RARITY_OF_AN_ONSET } else { 0.0 };
        let (onset, sound) = self.onset(at);
        let faulty = onset.read(&faults);
        let gain = Gain::of(&faulty, sound);
        // It has to do better than random accesses too, which firmware may send on sound wires.
        let proof = gain.proven().min(faulty.worth()) - rarity;
        let since = accesses.list.get(at).filter(|_| is_late).map(|access| access.time);
        Explanation { faults, since, proof, merit: gain.structure + gain.text - rarity }
    }

    /// The explanations by lines that go still, or that become equal.
    pub fn still_lines(&mut self) -> Vec<Explanation> {
        let proposed = LineFault::proposed(self.accesses);
        let mut found = Vec::new();
        for &(_, fault) in &proposed {
            let variants = fault.variants().into_iter().map(|variant| self.weigh(vec![variant]));
            found.extend(variants.max_by(|a, b| a.merit.total_cmp(&b.merit)));
        }
        let stuck = proposed.iter().filter(|(_, fault)| matches!(fault, LineFault::Stuck(_)));
        if let Some(first) = stuck.clone().map(|&(at, _)| at).min() {
            let last = if first == 0 { 0 } else { first + SAME_ONSET };
            found.extend(
                self.several(stuck.filter(|&&(at, _)| at <= last).map(|&(_, fault)| fault).collect()),
            );
        }
        found
    }

    /// Begins with all of the lines, because each may show only once the others are allowed for, and leaves
    /// out those that do not earn their rarity.
    fn several(&mut self, faults: Vec<LineFault>) -> Option<Explanation> {
        let mut best = (faults.len() > 1).then(|| self.weigh(faults.clone()))?;
        for fault in faults {
            let rest: Vec<LineFault> = best.faults.iter().copied().filter(|&other| other != fault).collect();
            let without = self.weigh(rest);
            if without.proof >= best.proof {
                best = Some(without).filter(|it| it.faults.len() > 1)?;
            }
        }
        Some(best)
    }
}
