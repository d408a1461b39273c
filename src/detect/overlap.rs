//! Tells when two readings are of the same traffic, and not of two displays.

use super::candidate::Candidate;
use crate::bus::Transfer;
use crate::units::Span;

/// One signal seen at two places, such as both sides of a backpack, is this close to itself.
const SAME_MOMENT: Span = Span::from_us(10);

/// The same traffic seen again: nearly all of its writes come together with the same write to `known`.
pub fn is_echo(found: &Candidate, known: &Candidate) -> bool {
    let Some(known_until) = known.transfers.last().map(|last| last.end + SAME_MOMENT) else { return false };
    let is_repeated = |write: &&Transfer| {
        let near =
            &known.transfers[known.transfers.partition_point(|other| other.end < write.end - SAME_MOMENT)..];
        let mut near = near.iter().take_while(|other| other.end <= write.end + SAME_MOMENT);
        near.any(|other| (other.rs, other.byte) == (write.rs, write.byte))
    };
    // Only the first writes of a long stretch are decoded, so later ones have nothing to be compared with.
    let writes = found.transfers.iter().filter(|transfer| !transfer.read && transfer.end <= known_until);
    let (all, repeated) = (writes.clone().count(), writes.filter(is_repeated).count());
    all > 0 && repeated * 10 >= all * 9
}

/// Displays that share lines take turns, apart from a common initialisation. So if three in four transfers
/// come during `known`'s, an unrelated line has been taken for a select, and has cut pieces out of them.
pub fn is_cut_from(found: &Candidate, known: &Candidate) -> bool {
    let shares_lines = found.wiring.pins.used() & known.wiring.pins.used() != 0;
    let Some(known_until) = known.transfers.last().map(|last| last.end) else { return false };
    let overlaps = |transfer: &&Transfer| {
        let next = known.transfers.partition_point(|other| other.end < transfer.start);
        known.transfers.get(next).is_some_and(|other| other.start <= transfer.end)
    };
    let transfers = found.transfers.iter().filter(|transfer| transfer.end <= known_until);
    let (all, overlapping) = (transfers.clone().count(), transfers.filter(overlaps).count());
    shares_lines && found.wiring.address.is_none() && all > 0 && 4 * overlapping >= 3 * all
}
