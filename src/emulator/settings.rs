//! Leaves out the settings that only one controller understands, so that the rest reads as an HD44780's.

use std::borrow::Cow;

use super::busy::ExecutionTimes;
use super::{Action, Controller, Family, Instruction};
use crate::bus::Transfer;
use crate::chip::Glass;

pub fn without_settings<'a>(family: &'static Family, transfers: &'a [Transfer]) -> Cow<'a, [Transfer]> {
    if !family.has_settings {
        return Cow::Borrowed(transfers);
    }
    let mut controller = Controller::new(family, Glass::new(20, 4), ExecutionTimes::default());
    let is_common = |transfer: &Transfer| {
        !matches!(controller.take(transfer), Action::Instruction(Instruction::Own { .. }))
    };
    transfers.iter().copied().filter(is_common).collect()
}
