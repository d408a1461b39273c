//! Reads ISO 8601 times, which Logic 2 can export in place of seconds.

use chrono::format::{Fixed, Item, Parsed, parse};
use chrono::{NaiveDate, NaiveTime};

use crate::units::Decimal;

const PICOSECONDS_A_SECOND: i128 = 1_000_000_000_000;

/// Picoseconds since 1970 for `2022-06-24T18:51:08.852112100+00:00`. A time without a zone is taken as UTC.
pub fn iso_8601(cell: &[u8]) -> Option<i128> {
    let [_, _, _, _, b'-', _, _, b'-', _, _, b'T' | b't' | b' ', _, _, b':', _, _, b':', after @ ..] = cell
    else {
        return None;
    };
    let date: NaiveDate = std::str::from_utf8(&cell[..10]).ok()?.parse().ok()?;
    let minute: NaiveTime = std::str::from_utf8(&cell[11..16]).ok()?.parse().ok()?;
    // chrono keeps nanoseconds only, and knows no decimal comma, so the seconds are read apart.
    let mark = if after.contains(&b',') { b',' } else { b'.' };
    let (seconds, zone) = Decimal::prefix(after, mark)?;
    let whole_seconds = date.and_time(minute).and_utc().timestamp() - i64::from(seconds_east(zone)?);
    (i128::from(whole_seconds) * PICOSECONDS_A_SECOND).checked_add(seconds.scaled(12)?)
}

fn seconds_east(zone: &[u8]) -> Option<i32> {
    if zone.is_empty() {
        return Some(0);
    }
    let mut parsed = Parsed::new();
    let offset_or_z = [Item::Fixed(Fixed::TimezoneOffsetZ)];
    parse(&mut parsed, std::str::from_utf8(zone).ok()?, offset_or_z.iter()).ok()?;
    Some(parsed.to_fixed_offset().ok()?.local_minus_utc())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wall_clock_times_cross_a_leap_day_and_time_zones() {
        let before = iso_8601(b"2024-02-28T23:59:59.999999999+00:00").unwrap();
        let after = iso_8601(b"2024-03-01T01:00:00.000000001+01:00").unwrap();
        assert_eq!(after - before, 86_400 * 10i128.pow(12) + 2000);
    }

    #[test]
    fn every_spelling_of_one_moment_agrees_to_the_picosecond() {
        let spellings = ["1970-01-01T00:00:01.000000000001Z", "1970-01-01 02:00:01,000000000001+0200"];
        assert_eq!(spellings.map(|text| iso_8601(text.as_bytes())), [Some(PICOSECONDS_A_SECOND + 1); 2]);
    }

    #[test]
    fn a_day_that_does_not_exist_is_no_time() {
        assert_eq!(iso_8601(b"2023-02-30T00:00:00Z"), None);
    }
}
