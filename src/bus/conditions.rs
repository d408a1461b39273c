//! What the decoders are told about the capture.

use crate::chip::Profile;
use crate::setup::{NibbleState, Recording, Setup};
use crate::units::{Span, Time};

/// I2C inputs suppress shorter pulses (NXP UM10204, tSP).
pub const I2C_FILTER_TIME: Span = Span::from_ns(50);

/// What a decoder needs to know besides the wiring.
#[derive(Debug, Clone, Copy, Default)]
pub struct Conditions {
    pub period: Span,
    /// The controller has just been powered, so it is in 8-bit mode.
    pub cold: bool,
    /// A virtual display's state before the first strobe, which then need not be guessed.
    pub start: Option<NibbleState>,
    /// Every strobe is as short as a glitch, so none can be dropped as one.
    pub only_short_strobes: bool,
    /// A shorter pulse on E is noise, although it is too long to be a glitch on any bus.
    pub longest_spike: Option<Span>,
    /// The analyzer reads a refusal after many bytes that end in 1, so those are taken to have arrived.
    pub misreads_acks: bool,
    /// How long SCL usually stays at one level, if that is known.
    pub clock_phase: Option<Span>,
    /// R/W has no set-up or hold time. It must only keep still during a strobe.
    pub address_is_rs_only: bool,
    /// Nibbles are passed on at once, for a caller that pairs them itself.
    pub leaves_nibbles: bool,
    pub answers_on_i2c: bool,
}

impl Conditions {
    pub fn of(setup: &Setup, cold: bool) -> Self {
        let Recording { period, only_short_strobes, longest_spike, misreads_acks, clock_phase, .. } =
            setup.recording;
        let Profile { address_is_rs_only, answers_on_i2c, width_is_wired, .. } = setup.chip.profile;
        // These controllers do not take the first nibble after power-on for a whole instruction.
        let cold = cold && !width_is_wired && !setup.chip.profile.initialisation.starts_with_pairs;
        // A virtual display's strobes are as short as its user has set them.
        let only_short_strobes = only_short_strobes || setup.recording.delay_line.is_some();
        Self {
            period,
            cold,
            start: setup.recording.start,
            only_short_strobes,
            longest_spike: longest_spike.filter(|_| !only_short_strobes),
            misreads_acks,
            clock_phase,
            address_is_rs_only,
            leaves_nibbles: false,
            answers_on_i2c,
        }
    }

    /// Shorter pulses on I2C lines may be under the filter time, given the sampling. Zero if there are none.
    pub fn spike_width(&self) -> Span {
        // A real phase of the clock is never a quarter of the usual one, even in a simulation that is sped up.
        let plainly_no_clock = self.clock_phase.map_or(I2C_FILTER_TIME, |phase| phase / 4);
        let width = (I2C_FILTER_TIME + self.period).min(plainly_no_clock);
        if width <= self.period { Span::ZERO } else { width }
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
