//! What a command sees of a capture while it is read.

use std::collections::VecDeque;

use super::results::Results;
use crate::capture::{Reading, Sample};
use crate::engine::{Listener, Operation, OwnedOperation, Unobserved, Wants};
use crate::setup::Setup;
use crate::units::Time;

pub trait Observer: Listener {
    fn wants(&self) -> Wants {
        Wants::OPERATIONS
    }

    /// A display has been found. They come in the order of their indices.
    fn begin(&mut self, _setup: &Setup) {}

    fn samples(&mut self, _samples: &[Sample]) {}

    /// Only in a replay.
    fn readings(&mut self, _readings: &[Reading]) {}

    /// No display has an operation to come that ends before this time.
    fn complete_until(&mut self, _time: Time) {}

    /// Whether a live view wants an update now.
    fn is_due(&self) -> bool {
        false
    }

    fn update(&mut self, _so_far: &Results) {}

    /// Ends the analysis early.
    fn has_enough(&self) -> bool {
        false
    }
}

impl Observer for Unobserved {
    fn wants(&self) -> Wants {
        Wants::default()
    }
}

/// Puts the operations of several displays in order of time. Each display gives its own a batch at a time.
#[derive(Default)]
pub struct InOrder {
    waiting: VecDeque<OwnedOperation>,
}

impl InOrder {
    /// A display that falls silent holds its last strobes, and so all later operations of the others, for as
    /// long as it likes. This many take about 20 MB.
    const MOST_WAITING: usize = 100_000;

    pub fn add(&mut self, operation: &Operation) {
        self.waiting.push_back(operation.owned());
    }

    pub fn take_until(&mut self, time: Time) -> Vec<OwnedOperation> {
        self.waiting.make_contiguous().sort_by_key(|operation| operation.transfer.end);
        let complete = self.waiting.partition_point(|operation| operation.transfer.end < time);
        self.waiting.drain(..complete.max(self.waiting.len().saturating_sub(Self::MOST_WAITING))).collect()
    }
}
