//! Finds the first initialisation, and with it the end of start-up noise.

use crate::bus::{Form, Transfer};
use crate::emulator::Instruction;
use crate::setup::Opening;
use crate::units::{Span, Time};

/// More than this before the first initialisation is traffic, not noise.
const MOST_NOISE: usize = 32;
/// Floating lines may spell a few letters, but not a word.
const MOST_NOISE_TEXT: usize = 3;
/// E has floated high since power-up if it stays so for this long.
const FLOATING_STROBE: Span = Span::from_ms(10);

/// No step of an initialisation waits longer, so after such a silence none has been missed.
const LONGEST_INIT_WAIT: Span = Span::from_ms(7);

pub fn find(transfers: &[Transfer], unit: u8, capture_start: Time) -> Opening {
    let writes: Vec<&Transfer> =
        transfers.iter().filter(|transfer| transfer.unit == unit && !transfer.read).collect();
    let instruction = |transfer: &Transfer| match transfer.form {
        _ if transfer.rs => None,
        Form::Lone => Instruction::decode_upper_nibble(transfer.byte?),
        Form::Byte | Form::Pair => Some(Instruction::basic(transfer.byte?)),
        _ => None,
    };
    let is_function_set =
        |transfer: &Transfer| matches!(instruction(transfer), Some(Instruction::FunctionSet { .. }));
    let goes_on = |transfer: &&Transfer| {
        matches!(
            instruction(transfer),
            Some(Instruction::Clear | Instruction::EntryMode { .. } | Instruction::DisplayControl { .. })
        )
    };
    let starts = |at: &usize| {
        is_function_set(writes[*at])
            && writes[*at..].iter().take(24).take_while(|transfer| !transfer.rs).any(goes_on)
    };
    let Some(mut at) = (0..writes.len()).find(starts) else {
        return Opening::RUNNING;
    };
    // Floating lines can spell a Function Set too, so a full reset sequence just after it takes over.
    let is_reset = |at: &usize| {
        writes[*at..].iter().take(4).map(|transfer| transfer.byte).eq([0x30, 0x30, 0x30, 0x20].map(Some))
    };
    at = (at..writes.len()).take_while(|&at| writes[at].is_nibble()).find(is_reset).unwrap_or(at);
    let first = writes[at];
    let text_before = writes[..at]
        .iter()
        .filter(|transfer| transfer.rs && transfer.byte.is_some_and(|byte| byte.is_ascii_graphic()))
        .count();
    let width = |transfer: &Transfer| transfer.first_latch - transfer.start;
    let has_floated = width(first) > FLOATING_STROBE
        && writes.get(at + 1).is_some_and(|next| width(first) > width(next) * 8);
    let quiet_until = if at > MOST_NOISE || text_before > MOST_NOISE_TEXT {
        Time::LONG_AGO
    } else if has_floated {
        first.first_latch + Span::from_ps(1)
    } else {
        first.start
    };
    let lead_in = transfers.first().map_or(Span::ZERO, |transfer| transfer.first_latch - capture_start);
    Opening {
        initialisation: Some(first.start),
        quiet_until,
        is_whole: quiet_until != Time::LONG_AGO && lead_in > LONGEST_INIT_WAIT,
        ..Opening::RUNNING
    }
}
