//! Quantities: time, frequency and voltage, and the exact decimal numbers they are parsed from.

mod decimal;
mod frequency;
mod time;
mod time_pattern;

use std::fmt;
use std::str::FromStr;

pub use decimal::{Decimal, POWERS_OF_TEN, leading_digits};
pub use frequency::{Frequency, Tick, greatest_common_divisor};
pub use time::{Span, Time, time_unit_exponent};
pub use time_pattern::{TimePattern, WrittenTime};

use crate::error::{Error, Result, bail};
use crate::text::quote;

#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd, serde::Deserialize)]
pub struct Volts(pub f32);

impl FromStr for Volts {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // Schematics write 3V3, and much of the world 3,3.
        let is_mark = |(at, _): &(usize, &str)| text[at + 1..].starts_with(|c: char| c.is_ascii_digit());
        let mut plain = text.to_owned();
        if let Some((at, _)) =
            text.match_indices(['v', 'V', ',']).find(is_mark).filter(|_| !text.to_lowercase().ends_with("mv"))
        {
            plain.replace_range(at..=at, ".");
        }
        match Decimal::with_unit(&plain) {
            Some((number, "" | "V" | "v")) => Ok(Self(number.to_f64() as f32)),
            Some((number, "mV" | "mv")) => Ok(Self(number.to_f64() as f32 / 1000.0)),
            _ => bail!("{} is not a voltage such as 3.3", quote(text)),
        }
    }
}

impl std::ops::Sub for Volts {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl fmt::Display for Volts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A reading just under zero would be "-0".
        let volts = if self.0.abs() < 0.005 { 0.0 } else { self.0 };
        write!(f, "{} V", trimmed(f64::from(volts), 2))
    }
}

/// At most `decimals` places, without trailing zeros.
fn trimmed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

/// A whole number in decimal, `0x` hexadecimal or `0b` binary.
pub fn parse_integer(text: &str) -> Option<u64> {
    let text = text.trim();
    match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => u64::from_str_radix(digits, 16).ok(),
        Some(("0b" | "0B", digits)) => u64::from_str_radix(digits, 2).ok(),
        _ => text.parse().ok(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_voltage_may_be_spelled_as_on_a_schematic() {
        for text in ["3.3", "3v3", "3V3", "3,3", "3,3 V", "3300mV"] {
            assert_eq!(text.parse::<Volts>().map(|volts| volts.0), Ok(3.3), "{text}");
        }
        assert!(["3v3v3", "3,300mV", "v"].iter().all(|text| text.parse::<Volts>().is_err()));
    }
}
