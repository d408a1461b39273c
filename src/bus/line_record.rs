//! What the whole capture shows of its lines, for telling bad wiring from bad sampling.

use crate::pin::Line;
use crate::units::{Span, Time};

#[derive(Debug, Clone, Copy, Default)]
pub struct LineRecord {
    pub pulses: u64,
    pub one_sample_pulses: u64,
    /// Between one strobe and the next.
    pub one_sample_rests: u64,
    /// Values that were put on the data lines and replaced without a strobe.
    pub unstrobed_values: u64,
    pub first_unstrobed: Option<Time>,
    pub latched_high: u64,
    pub latched_low: u64,
    /// On I2C lines. The chip's inputs filter them out, and so does the decoder.
    pub spikes: u64,
    pub first_spike: Option<Time>,
}

impl LineRecord {
    /// The level that a line had at every strobe, if it never had the other.
    pub fn constant_level(&self, line: Line) -> Option<bool> {
        (line.is_set(self.latched_high) != line.is_set(self.latched_low))
            .then(|| line.is_set(self.latched_high))
    }

    pub const fn has_only_one_sample_pulses(&self) -> bool {
        self.pulses > 0 && self.one_sample_pulses == self.pulses
    }

    #[inline]
    pub(super) fn count_pulse(&mut self, width: Span, period: Span) {
        self.pulses += 1;
        self.one_sample_pulses += u64::from(width.is_one_sample(period));
    }

    #[inline]
    pub(super) fn count_latched(&mut self, high: u64) {
        self.latched_high |= high;
        self.latched_low |= !high;
    }

    #[inline]
    pub(super) fn count_rest(&mut self, length: Span, period: Span) {
        self.one_sample_rests += u64::from(length.is_one_sample(period));
    }
}
