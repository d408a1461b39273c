//! What the whole capture shows of its lines, for telling bad wiring from bad sampling.

use crate::pin::Line;
use crate::units::{Span, Time};

#[derive(Debug, Clone, Copy, Default)]
pub struct LineRecord {
    pub pulses: u64,
    pub one_sample_pulses: u64,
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

    /// A pulse that measures less than one and a half periods was seen in one sample only.
    #[inline]
    pub(super) fn count_pulse(&mut self, width: Span, period: Span) {
        self.pulses += 1;
        self.one_sample_pulses += u64::from(width.ps() < period.ps() + period.ps() / 2);
    }
}
