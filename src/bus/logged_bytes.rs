//! Bytes that a driver has logged, with no bus to decode.

use super::traffic::{Form, Traffic, Transfer};
use crate::capture::{Content, FramePart};

/// A 4-bit driver logs its reset nibbles 3, 3, 3, 2 as the bytes 0x03 and 0x02. Those are Return Home too, which
/// nobody sends as 0x03.
#[derive(Clone, Default)]
pub struct LoggedBytes {
    is_in_reset: bool,
}

impl LoggedBytes {
    pub fn feed(&mut self, parts: &[FramePart], traffic: &mut Traffic) {
        for part in parts {
            let Content::Byte { rs, value } = part.content else { continue };
            let whole = Transfer::whole(part.start, part.end, rs, false, Some(value));
            let is_nibble = !rs && (value == 3 || (value == 2 && self.is_in_reset));
            self.is_in_reset = is_nibble && value == 3;
            let nibble = Transfer { form: Form::Lone, byte: Some(value << 4), ..whole };
            traffic.transfers.push(if is_nibble { nibble } else { whole });
        }
    }
}
