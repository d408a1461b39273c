//! Where the decoders send the intervals that they measure.

use crate::chip::Parameter;
use crate::units::Time;

/// Receives the intervals that a datasheet has limits for.
pub trait Meter {
    fn record(&mut self, parameter: Parameter, from: Time, to: Time);
}

/// For decoding without checking.
pub struct Unmetered;

impl Meter for Unmetered {
    #[inline(always)]
    fn record(&mut self, _: Parameter, _: Time, _: Time) {}
}
