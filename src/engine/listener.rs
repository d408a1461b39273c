//! What a caller sees of an analysis while it runs.

use super::operation::Operation;
use crate::emulator::Display;
use crate::units::Time;

/// What to keep beyond the findings. Each costs time.
#[derive(Debug, Clone, Copy, Default)]
pub struct Wants {
    pub operations: bool,
    pub wires: bool,
    pub histograms: bool,
}

impl Wants {
    pub const OPERATIONS: Self = Self { operations: true, wires: false, histograms: false };
}

/// How a display changes without a transfer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Backlight,
    PowerOn,
    /// The capture has no data, so anything may have been written.
    Gap,
}

pub trait Listener {
    fn operation(&mut self, _operation: &Operation) {}

    /// Whether it looks at the RAM or the address counter of an operation's display. If not, those may be a
    /// few characters ahead, which is faster.
    fn looks_at_ram(&self) -> bool {
        true
    }

    fn display_changes(&mut self, _time: Time, _change: Change, _sent: &Display, _shown: &Display) {}
}

pub struct Unobserved;

impl Listener for Unobserved {}
