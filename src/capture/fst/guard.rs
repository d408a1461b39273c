//! The `fst-reader` crate may panic on a damaged file. That becomes an error, which tells the user more.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use super::blocks::damaged;
use crate::error::{Error, Result};

thread_local! {
    /// What is being read.
    static PART: Cell<Option<&'static str>> = const { Cell::new(None) };
}

pub fn guarded<T>(part: &'static str, read: impl FnOnce() -> Result<T>) -> Result<T> {
    PART.set(Some(part));
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    PART.set(None);
    outcome.unwrap_or_else(|_| Err(nonsense(part)))
}

fn nonsense(part: &str) -> Error {
    damaged(format_args!("its {part} make no sense"))
}

/// For a panic hook: the error that this panic becomes, if it is guarded.
#[cfg(feature = "reports")]
pub fn cause_of_a_panic() -> Option<Error> {
    PART.get().map(nonsense)
}

/// Only a program may call this, because the hook is that of the whole process.
#[cfg(feature = "cli")]
pub fn hide_panics_of_the_fst_crate() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if cause_of_a_panic().is_none() {
            usual(panic);
        }
    }));
}
