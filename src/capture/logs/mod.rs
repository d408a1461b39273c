//! Logs of I2C traffic that a program has written, read as frames.

mod annotations;
mod kernel;
mod kernel_events;
mod reader;
mod transfers;

pub use reader::{Log, first_lines, read_log};
pub use transfers::{Message, Pacer, Transfer, header};

use super::input::Input;
use super::{Opened, ReadOptions};
use crate::error::Result;

type Open = fn(Input, &ReadOptions) -> Result<Opened>;

/// The reader for a text that starts like this, if it is a log.
pub fn recognise(head: &[u8]) -> Option<Open> {
    if kernel::recognises(head) {
        Some(kernel::open)
    } else {
        annotations::recognises(head).then_some(annotations::open)
    }
}
