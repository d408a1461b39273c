//! The start of a channel's file in a .sal, which is alike for digital and analog channels.

use crate::capture::fields::{Fields, seconds};
use crate::capture::saleae_binary::MAGIC;
use crate::error::{Error, Result, bail, error};
use crate::units::{Frequency, Span, Time};

pub const DIGITAL_RUNS: u32 = 100;
pub const ANALOG_READINGS: u32 = 101;
pub const HOW_TO_EXPORT: &str = "in Logic 2, export it as CSV or binary (File > Export Raw Data)";

pub struct Head {
    pub version: u32,
    pub rate: Frequency,
    /// When sample 0 was taken: whole milliseconds of Unix time, and a fraction.
    started: (u64, f64),
    /// The first and last sample that a trimmed capture keeps.
    pub kept: [Option<u64>; 2],
    pub chunks: u64,
}

pub fn unexpected(what: &str) -> Error {
    error!("this .sal is damaged or laid out in an unknown way ({what}): {HOW_TO_EXPORT}")
}

impl Head {
    pub fn read(fields: &mut Fields, wanted_kind: u32) -> Result<Self> {
        let (magic, version, kind) = (fields.bytes()?, fields.u32()?, fields.u32()?);
        if &magic == MAGIC && !(1..=3).contains(&version) {
            bail!(
                "this .sal has inner version {version}, and only versions 1 to 3 can be read: {HOW_TO_EXPORT}"
            );
        } else if &magic != MAGIC || kind != wanted_kind {
            let is_digital = wanted_kind == DIGITAL_RUNS;
            return Err(unexpected(if is_digital {
                "not a digital channel"
            } else {
                "not an analog channel"
            }));
        }
        fields.bytes::<1>()?;
        let rate = Frequency::from_hz(fields.f64()?).ok_or_else(|| unexpected("no sample rate"))?;
        let started = (fields.u64()?, fields.f64()?);
        let mut bound = || match fields.bytes()? {
            [0] => Ok(None),
            _ => fields.u64().map(Some),
        };
        let kept = [bound()?, bound()?];
        Ok(Self { version, rate, started, kept, chunks: fields.u64()? })
    }

    /// How much later than the other channel this one takes its sample 0.
    pub fn delay_after(&self, other: &Self) -> Result<Span> {
        let whole = (i128::from(self.started.0) - i128::from(other.started.0)) as f64;
        Ok(seconds((whole + self.started.1 - other.started.1) / 1e3)? - Time::ZERO)
    }

    /// The part that is kept, with times counted from `origin`.
    pub fn kept_times(&self, origin: Span) -> Result<(Time, Time)> {
        let time = |bound: Option<u64>, otherwise| match bound {
            Some(sample) => {
                self.rate.tick().time(sample).map(|time| time - origin).ok_or_else(Time::out_of_range)
            }
            None => Ok(otherwise),
        };
        Ok((time(self.kept[0], Time::LONG_AGO)?, time(self.kept[1], Time::NEVER)?))
    }
}
