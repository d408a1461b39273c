//! What is known about how a display's traffic was recorded.

use std::str::FromStr;

use crate::error::{Error, Result};
use crate::names::choose;
use crate::pin::{Line, Role};
use crate::units::{Span, Time};

/// How much of the waveform a file keeps.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Detail {
    #[default]
    Logic,
    /// Volts, so edges have a duration.
    Analog,
    /// Whole I2C or SPI frames, with no edges to time.
    Decoded,
}

/// The state in which a controller on four data lines meets the driver. It also parses from `8-bit`,
/// `4-bit` and `half-byte`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum NibbleState {
    /// 8-bit mode, as after power-on.
    #[default]
    EightBit,
    /// 4-bit mode, as after a reset of the host alone.
    FourBit,
    /// 4-bit mode with half a byte received, as after a reset in the middle of a write.
    HalfByte,
}

impl NibbleState {
    /// A driver's initialisation should work from each of these.
    pub const ALL: [Self; 3] = [Self::EightBit, Self::FourBit, Self::HalfByte];

    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::EightBit => "8-bit",
            Self::FourBit => "4-bit",
            Self::HalfByte => "half-byte",
        }
    }
}

impl FromStr for NibbleState {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        choose(text, "nibble state", &Self::ALL, Self::name)
    }
}

/// In a VCD's comment, the name of `Recording::start` follows this word.
pub const START_COMMENT: &str = "lcdscope_start";
/// The name of `Recording::delay_line` in a file.
pub const DELAY_CHANNEL: &str = "lcdscope_delay";

#[derive(Debug, Clone)]
pub struct Recording {
    /// The time between samples; zero if times are exact.
    pub period: Span,
    pub detail: Detail,
    /// An unknown level means that the file has no data, and is not a simulator's x.
    pub may_have_gaps: bool,
    /// Only the order of the traffic is known, and its times are made up.
    pub is_untimed: bool,
    /// A virtual display's own line, which is high while the driver waits. All other time is assumed.
    pub delay_line: Option<Line>,
    pub probes: Probes,
    /// The display's pins that the capture lacks, if it has too few to be decoded.
    pub unrecorded: Vec<Role>,
    /// Some strobes may be reads, whose data would be taken for a late write.
    pub hides_reads: bool,
    /// When the supply came up, if the user says so.
    pub power_on: Option<Time>,
    /// A virtual display's state at time zero. In 8-bit mode it is fresh from a power-on at some earlier time.
    pub start: Option<NibbleState>,
    /// One for each of a 40x4's controllers.
    pub openings: [Opening; 2],
    /// Every strobe is as short as a glitch, so none can be dropped as one.
    pub only_short_strobes: bool,
    /// A shorter pulse on E is noise, going by the host's own strobes.
    pub longest_spike: Option<Span>,
    /// The analyzer reads a refusal after many bytes that end in 1, so those are taken to have arrived.
    pub misreads_acks: bool,
    /// How long SCL usually stays at the level at which it stays less, if that is known.
    pub clock_phase: Option<Span>,
}

/// The display's lines that are recorded in volts.
#[derive(Debug, Clone, Copy, Default)]
pub struct Probes {
    pub lines: u64,
    /// Those whose logic level comes from the volts too, and not from a logic channel on the same wire.
    pub digitised: u64,
    /// How far the duration of an edge may be off.
    pub blur: Span,
    /// Of the digitised lines. The logic channels beside them may be faster.
    pub period: Span,
}

/// How one controller's traffic begins.
#[derive(Debug, Clone, Copy)]
pub struct Opening {
    /// When the first Function Set of the first initialisation starts.
    pub initialisation: Option<Time>,
    /// Until then, what happens on the bus is start-up noise.
    pub quiet_until: Time,
    /// The bus is idle for so long first that the capture cannot have missed part of the start-up.
    pub is_whole: bool,
    /// The controller is in graphic mode already.
    pub is_graphic: bool,
}

impl Opening {
    /// The capture holds no initialisation.
    pub const RUNNING: Self =
        Self { initialisation: None, quiet_until: Time::LONG_AGO, is_whole: false, is_graphic: false };

    /// The traffic is known to be all that the firmware has sent since `start`.
    pub const fn whole_since(start: Time) -> Self {
        Self { initialisation: Some(start), quiet_until: start, is_whole: true, is_graphic: false }
    }

    /// Nothing but noise comes before the initialisation.
    pub fn starts_capture(&self) -> bool {
        self.quiet_until != Time::LONG_AGO
    }

    pub fn is_noise(&self, start: Time, end: Time) -> bool {
        end < self.quiet_until && self.initialisation.is_some_and(|initialisation| start < initialisation)
    }
}
