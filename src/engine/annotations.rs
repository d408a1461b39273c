//! Keeps occurrences and wire steps until the transfer that they belong to is carried out.

use std::collections::VecDeque;

use crate::bus::{Traffic, Wire};
use crate::rules::Draft;
use crate::units::Time;

/// That transfer may never come. This is far more than the longest lookahead holds back.
pub const MOST_WAITING: usize = 100_000;

#[derive(Clone, Default)]
pub struct Annotations {
    occurrences: VecDeque<Draft>,
    wires: VecDeque<(Time, Wire)>,
}

impl Annotations {
    pub fn add(&mut self, occurrences: impl Iterator<Item = Draft>, traffic: &mut Traffic) {
        self.occurrences.drain(..self.occurrences.len().saturating_sub(MOST_WAITING));
        self.occurrences.extend(occurrences);
        self.occurrences.make_contiguous().sort_by_key(Draft::time);
        self.wires.drain(..self.wires.len().saturating_sub(MOST_WAITING));
        self.wires.extend(traffic.wires.iter_mut().flat_map(|wires| wires.drain(..)));
        self.wires.make_contiguous().sort_by_key(|(time, _)| *time);
    }

    pub fn is_empty(&self) -> bool {
        self.occurrences.is_empty() && self.wires.is_empty()
    }

    pub fn occurrences_until(&mut self, end: Time) -> Vec<Draft> {
        std::iter::from_fn(|| self.occurrences.pop_front_if(|draft| draft.time() <= end)).collect()
    }

    pub fn wires_until(&mut self, end: Time) -> Vec<(Time, Wire)> {
        std::iter::from_fn(|| self.wires.pop_front_if(|(time, _)| *time <= end)).collect()
    }
}
