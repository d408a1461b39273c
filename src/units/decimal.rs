//! Decimal numbers kept as integers, so that no nanosecond is lost to a float.

/// More digits than this are below a picosecond for any time in range.
const MOST_DIGITS: u32 = 30;

/// `mantissa` × 10^`exponent`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Decimal {
    mantissa: i128,
    exponent: i32,
}

impl Decimal {
    /// Parses the number that `bytes` starts with and returns what follows it.
    pub fn prefix(bytes: &[u8], decimal_mark: u8) -> Option<(Self, &[u8])> {
        let (negative, mut rest) = sign(bytes);
        let (mut mantissa, mut exponent) = (0i128, 0i32);
        let (mut any_digit, mut in_fraction) = (false, false);
        while let Some((&byte, after)) = rest.split_first() {
            if byte.is_ascii_digit() {
                any_digit = true;
                if mantissa < 10i128.pow(MOST_DIGITS) {
                    mantissa = mantissa * 10 + i128::from(byte - b'0');
                    exponent -= i32::from(in_fraction);
                } else {
                    exponent += i32::from(!in_fraction);
                }
            } else if byte == decimal_mark && !in_fraction {
                in_fraction = true;
            } else {
                break;
            }
            rest = after;
        }
        if let [b'e' | b'E', after @ ..] = rest {
            let (negative, digits) = sign(after);
            let (power, length) = leading_digits(digits);
            if (1..=4).contains(&length) {
                exponent += if negative { -(power as i32) } else { power as i32 };
                rest = &digits[length..];
            }
        }
        any_digit.then_some((Self { mantissa: if negative { -mantissa } else { mantissa }, exponent }, rest))
    }

    /// The same as `prefix` for the numbers that instruments write, in a fraction of its time: an ASCII sign,
    /// at most 18 digits, and an exponent of at most two.
    #[inline(always)]
    pub fn short_prefix(bytes: &[u8], decimal_mark: u8) -> Option<(Self, &[u8])> {
        let (negative, mut rest) = ascii_sign(bytes);
        let mut mantissa = 0;
        let whole_digits = take_digits(&mut rest, &mut mantissa);
        let mut fraction_digits = 0;
        if let Some(after) = rest.strip_prefix(&[decimal_mark]) {
            rest = after;
            fraction_digits = take_digits(&mut rest, &mut mantissa);
        }
        let mut power = 0;
        if let [b'e' | b'E', after @ ..] = rest {
            let is_small;
            (is_small, rest) = ascii_sign(after);
            if !(1..=2).contains(&take_digits(&mut rest, &mut power)) {
                return None;
            }
            power = if is_small { -power } else { power };
        }
        if !(1..=18).contains(&(whole_digits + fraction_digits)) {
            return None;
        }
        let (mantissa, exponent) =
            (if negative { -mantissa } else { mantissa }, power - fraction_digits as i64);
        Some((Self { mantissa: mantissa.into(), exponent: exponent as i32 }, rest))
    }

    pub fn parse(bytes: &[u8], decimal_mark: u8) -> Option<Self> {
        Self::prefix(bytes, decimal_mark).filter(|(_, rest)| rest.is_empty()).map(|(number, _)| number)
    }

    /// Splits "4.1 ms" into its number and its unit.
    pub fn with_unit(text: &str) -> Option<(Self, &str)> {
        let text = text.trim();
        let (number, rest) = Self::prefix(text.as_bytes(), b'.')?;
        Some((number, text[text.len() - rest.len()..].trim_start()))
    }

    /// The number × 10^`power`, rounded to the nearest integer; `None` if that is out of range.
    #[inline]
    pub fn scaled(self, power: i32) -> Option<i128> {
        let power = self.exponent + power;
        if let (Ok(mantissa), Some(&factor)) =
            (i64::try_from(self.mantissa), POWERS_OF_TEN.get(power as usize))
        {
            return Some(i128::from(mantissa) * i128::from(factor));
        }
        match 10i128.checked_pow(power.unsigned_abs()) {
            _ if self.mantissa == 0 => Some(0),
            Some(factor) if power >= 0 => self.mantissa.checked_mul(factor),
            Some(factor) => Some((self.mantissa + self.mantissa.signum() * (factor / 2)) / factor),
            None => (power < 0).then_some(0),
        }
    }

    pub fn to_integer(self) -> Option<i128> {
        let whole = self.scaled(0)?;
        (whole.checked_mul(1_000_000_000) == self.scaled(9)).then_some(whole)
    }

    #[inline]
    pub fn to_f64(self) -> f64 {
        // The usual number has a few decimals, and needs no arithmetic on 128 bits.
        match (i64::try_from(self.mantissa), POWERS_OF_TEN.get(self.exponent.wrapping_neg() as usize)) {
            (Ok(mantissa), Some(&divisor)) => mantissa as f64 * (1.0 / divisor as i64 as f64),
            _ => self.mantissa as f64 * 10f64.powi(self.exponent.clamp(-300, 200)),
        }
    }
}

#[inline(always)]
fn ascii_sign(bytes: &[u8]) -> (bool, &[u8]) {
    match bytes {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, bytes),
    }
}

/// Appends the digits that `bytes` starts with to `value`, which may overflow, and says how many they were.
#[inline(always)]
fn take_digits(bytes: &mut &[u8], value: &mut i64) -> usize {
    let length = bytes.len();
    while let [digit @ b'0'..=b'9', rest @ ..] = *bytes {
        (*value, *bytes) = (value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0')), rest);
    }
    length - bytes.len()
}

fn sign(bytes: &[u8]) -> (bool, &[u8]) {
    match bytes {
        [0xE2, 0x88, 0x92, rest @ ..] => (true, rest),
        _ => ascii_sign(bytes),
    }
}

/// All that fit an `i64`.
pub const POWERS_OF_TEN: [u64; 19] = {
    let mut powers = [1; 19];
    let mut n = 1;
    while n < powers.len() {
        powers[n] = powers[n - 1] * 10;
        n += 1;
    }
    powers
};

/// The value and length of the digits that `bytes` starts with, up to 19 of them.
#[inline(always)]
pub fn leading_digits(bytes: &[u8]) -> (u64, usize) {
    let Some(window) = bytes.first_chunk::<16>() else { return digit_by_digit(bytes, 0, 0) };
    let words = u128::from_le_bytes(*window);
    let (first, length) = digits_in_word(words as u64);
    if length < 8 {
        return (first, length);
    }
    let (second, more) = digits_in_word((words >> 64) as u64);
    let value = first * POWERS_OF_TEN[more] + second;
    if more < 8 { (value, 8 + more) } else { digit_by_digit(bytes, value, 16) }
}

fn digit_by_digit(bytes: &[u8], mut value: u64, mut length: usize) -> (u64, usize) {
    while let Some(digit) = bytes.get(length).filter(|byte| length < 19 && byte.is_ascii_digit()) {
        value = value * 10 + u64::from(digit - b'0');
        length += 1;
    }
    (value, length)
}

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
const ZEROS: u64 = EACH_BYTE * b'0' as u64;

/// The value and length of the digits that a little-endian word starts with.
#[inline(always)]
fn digits_in_word(word: u64) -> (u64, usize) {
    let values = word ^ ZEROS;
    let length = over_nine(values).trailing_zeros() / 8;
    (merged(values.unbounded_shl(64 - 8 * length)), length as usize)
}

/// The value of a little-endian word without its last `surplus_bits`, if all the rest is digits.
#[inline(always)]
pub fn eight_digits(word: u64, surplus_bits: u32) -> Option<u32> {
    let values = (word ^ ZEROS).wrapping_shl(surplus_bits);
    (over_nine(values) == 0).then(|| merged(values) as u32)
}

/// The top bit of each byte that is over 9. A carry only disturbs the bytes after the first of those.
#[inline(always)]
const fn over_nine(values: u64) -> u64 {
    (values.wrapping_add(EACH_BYTE * 0x76) | values) & (EACH_BYTE * 0x80)
}

/// Converts eight digits at once by merging neighbours: pairs, then fours, then all.
#[inline(always)]
const fn merged(digits: u64) -> u64 {
    let pairs = (digits.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(1 + (10_000 << 32)) >> 32
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn picoseconds(text: &str) -> Option<i128> {
        Decimal::parse(text.as_bytes(), b'.')?.scaled(12)
    }

    #[test]
    fn keeps_every_nanosecond_of_an_epoch_time() {
        assert_eq!(picoseconds("1656096668.852112101"), Some(1_656_096_668_852_112_101_000));
    }

    #[test]
    fn reads_exponents_and_float_noise() {
        assert_eq!(picoseconds("-999.00E-09"), Some(-999_000));
        assert_eq!(picoseconds("-0.0020832000000000003"), Some(-2_083_200_000));
        assert_eq!(picoseconds("1e9999"), None);
        assert_eq!(picoseconds("."), None);
    }

    proptest! {
        #![proptest_config(crate::seeded::seeded(500))]

        #[test]
        fn a_short_number_equals_any_number(text in "[-+]?[0-9]{0,12}[.,]?[0-9]{0,9}([eE][-+]?[0-9]{0,3})?[,;x]?") {
            let (short, any) = (Decimal::short_prefix(text.as_bytes(), b'.'), Decimal::prefix(text.as_bytes(), b'.'));
            prop_assert!(short.is_none() || short == any);
            prop_assert!(short.is_some() || any.is_none() || text.len() > 18 || text.contains(['e', 'E']));
        }

        #[test]
        fn word_parsing_equals_digit_parsing(digits in "[0-9]{0,22}", tail in any::<[u8; 16]>()) {
            let bytes = [digits.as_bytes(), &tail].concat();
            prop_assert_eq!(leading_digits(&bytes), digit_by_digit(&bytes, 0, 0));
        }
    }
}
