//! Takes intervals, transfers and the emulator's state; gives findings and the timing table.

mod addresses;
mod busy;
mod encoding;
mod faults;
mod findings;
mod glyphs;
mod hidden_text;
mod initialisation;
mod pairing;
mod reads;
mod root_cause;
mod timing;
mod visibility;

pub use busy::{Busy, ExecutionRow, execution_table, slowest_tolerated};
pub use faults::report_fault;
pub use findings::{Draft, Finding, Findings, Mark};
pub use root_cause::name_root_causes;
pub use timing::{Gauges, Row, Verdict, timing_table};

use crate::bus::Transfer;
use crate::emulator::{Action, Display, Footprint, Pointer, State};
use crate::setup::Setup;
use crate::units::Time;

/// One transfer, just after the emulator has carried it out.
pub struct Step<'a> {
    pub setup: &'a Setup,
    pub transfer: &'a Transfer,
    pub action: Action,
    /// The address counter as the transfer found it.
    pub pointer: Pointer,
    pub state: &'a State,
    pub display: &'a Display,
}

/// The state at the end of the capture.
pub struct End<'a> {
    pub setup: &'a Setup,
    pub display: &'a Display,
    pub footprint: &'a Footprint,
    pub unit: u8,
    /// The capture opens with power-on or an initialisation.
    pub saw_initialisation: bool,
    /// And nothing can have come before that, so what it never set was never set.
    pub saw_start: bool,
    /// A backpack's backlight was on at some time.
    pub was_backlit: bool,
}

/// A rule that watches one controller's transfers.
pub trait Check {
    fn step(&mut self, step: &Step, findings: &mut Findings);

    fn finish(&mut self, _end: &End, _findings: &mut Findings) {}
}

macro_rules! checks {
    ($($name:ident: $check:ty,)*) => {
        /// Every check, for one controller. A struct rather than a list, so that the calls are inlined.
        #[derive(Clone, Default)]
        pub struct Checks { $($name: $check,)* }

        impl Check for Checks {
            #[inline]
            fn step(&mut self, step: &Step, findings: &mut Findings) {
                $(self.$name.step(step, findings);)*
            }

            fn finish(&mut self, end: &End, findings: &mut Findings) {
                $(self.$name.finish(end, findings);)*
            }
        }
    };
}

checks! {
    initialisation: initialisation::Initialisation,
    pairing: pairing::Pairing,
    addresses: addresses::InvalidAddress,
    reads: reads::Reads,
    hidden_text: hidden_text::HiddenText,
    glyphs: glyphs::Glyphs,
    encoding: encoding::Encoding,
    visibility: visibility::Visibility,
}

impl Checks {
    /// Start-up noise is not judged, but a WS0010's resynchronisation looks like it and must count.
    pub fn hear_noise(&mut self, transfer: &Transfer) {
        self.initialisation.note_strobes(transfer);
    }

    pub fn power_on(&mut self, time: Time) {
        self.initialisation = initialisation::Initialisation::after_power_on(time);
    }
}
