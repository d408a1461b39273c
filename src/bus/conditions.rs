//! What the decoders are told about the capture.

use crate::setup::Recording;
use crate::units::{Span, Time};

/// What a decoder needs to know besides the wiring.
#[derive(Debug, Clone, Copy, Default)]
pub struct Conditions {
    pub period: Span,
    /// The controller has just been powered, so it is in 8-bit mode.
    pub cold: bool,
    /// Every strobe is as short as a glitch, so none can be dropped as one.
    pub only_short_strobes: bool,
}

impl Conditions {
    pub const fn of(recording: &Recording, cold: bool) -> Self {
        Self { period: recording.period, cold, only_short_strobes: recording.only_short_strobes }
    }
}

/// Why no more samples are coming.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// A live source may go on.
    Pause,
    /// The traffic may have been cut anywhere.
    Cut,
    /// The capture ends at this time.
    End(Time),
}
