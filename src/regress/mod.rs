//! Regression testing: transcripts that do not depend on timing, stored snapshots, and comparison.

mod compare;
mod config;
mod first_format;
mod snapshot;
mod suite;
mod transcript;

pub use compare::{Comparison, MovedMargin, Pair, compare};
pub use config::Config;
#[cfg(fuzzing)]
pub use snapshot::difference as snapshot_difference;
pub use suite::{Status, Suite, TraceResult};
pub use transcript::Entry;
