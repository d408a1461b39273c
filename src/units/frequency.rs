//! Rates, and the conversion of sample numbers to times.

use std::fmt;
use std::str::FromStr;

use super::{Decimal, Span, Time, trimmed};
use crate::error::{Error, Result, error};
use crate::names::deserialize_from_str;
use crate::text::quote;

const PS_PER_SECOND: u64 = 1_000_000_000_000;

/// Whole hertz, from 1 Hz to 1 THz.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Frequency(u64);

impl Frequency {
    pub fn from_hz(hertz: f64) -> Option<Self> {
        (1.0..=PS_PER_SECOND as f64).contains(&hertz.round()).then(|| Self(hertz.round() as u64))
    }

    pub fn of_period(period: Span) -> Option<Self> {
        Self::from_hz(PS_PER_SECOND as f64 / period.ps() as f64)
    }

    pub const fn hz(self) -> u64 {
        self.0
    }

    pub const fn period(self) -> Span {
        Span::from_ps(((PS_PER_SECOND + self.0 / 2) / self.0) as i64)
    }

    pub fn tick(self) -> Tick {
        Tick::new(PS_PER_SECOND, self.0)
    }

    /// How long something that takes `span` at this clock takes at `other`.
    pub fn rescale(self, span: Span, other: Self) -> Span {
        let scaled = i128::from(span.ps()) * i128::from(self.0) / i128::from(other.0);
        Span::from_ps(scaled.min(Span::FOREVER.ps().into()) as i64)
    }
}

impl FromStr for Frequency {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse = || {
            let (number, unit) = Decimal::with_unit(text)?;
            let unit = unit.to_lowercase();
            let prefix = ["hz", "sa/s", "s/s", "sps", ""].iter().find_map(|name| unit.strip_suffix(name))?;
            let power = 3 * ["", "k", "m", "g"].iter().position(|known| *known == prefix)?;
            Self::from_hz(number.scaled(power as i32)? as f64)
        };
        parse().ok_or_else(|| error!("{} is not a frequency such as 24MHz or 270kHz", quote(text)))
    }
}

deserialize_from_str!(Frequency);

impl fmt::Display for Frequency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(1e12, "THz"), (1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")];
        let (size, unit) = units.into_iter().find(|(size, _)| self.0 as f64 >= *size).unwrap_or((1.0, "Hz"));
        let value = self.0 as f64 / size;
        f.pad(&format!("{} {unit}", trimmed(value, if value < 100.0 { 2 } else { 0 })))
    }
}

/// The length of one count on a file's time axis: an exact fraction of picoseconds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tick {
    picoseconds: u64,
    per: u64,
}

impl Tick {
    pub fn new(picoseconds: u64, per: u64) -> Self {
        let common = greatest_common_divisor(picoseconds, per).max(1);
        Self { picoseconds: picoseconds / common, per: (per / common).max(1) }
    }

    #[inline(always)]
    pub fn time(self, count: u64) -> Option<Time> {
        match count.checked_mul(self.picoseconds) {
            Some(product) if self.per == 1 => Time::from_ps(product.into()),
            Some(product) => Time::from_ps((product.saturating_add(self.per / 2) / self.per).into()),
            None => self.time_of_fraction(count.into(), 1),
        }
    }

    /// Its length, if that is a whole number of picoseconds.
    pub fn exact_span(self) -> Option<Span> {
        (self.per == 1).then_some(Span::from_ps(self.picoseconds.try_into().ok()?))
    }

    /// The time of `count / per` ticks.
    pub fn time_of_fraction(self, count: i128, per: u32) -> Option<Time> {
        let per = i128::from(self.per) * i128::from(per);
        let product = count.checked_mul(self.picoseconds.into())?.checked_add(per / 2)?;
        Time::from_ps(product.div_euclid(per))
    }
}

pub fn greatest_common_divisor(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sample_numbers_do_not_drift_at_24_mhz() {
        let tick = "24MHz".parse::<Frequency>().unwrap().tick();
        assert_eq!(tick.time(24_000_000 * 3600), Time::from_ps(3600 * 10i128.pow(12)));
        assert_eq!(tick.time(1), Time::from_ps(41_667));
    }

    #[test]
    fn parses_rates_as_tools_write_them() {
        for (text, hertz) in [("12.5 MHz", 12_500_000), ("2e+06Hz", 2_000_000), ("100MS/s", 100_000_000)] {
            assert_eq!(text.parse::<Frequency>().unwrap().hz(), hertz);
        }
        assert!("0Hz".parse::<Frequency>().is_err());
    }
}
