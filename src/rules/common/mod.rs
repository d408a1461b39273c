//! What the rules share: how one is described, what it sees, and where its findings go.

mod causes;
mod check;
mod finding;
mod findings;
mod gauges;
mod glyphs;
mod kind;
mod levels;
mod policy;
mod rule;
mod start;
mod start_waits;
mod table;
mod waits;

pub use check::{
    Check, End, Gaps, History, Lighting, Silence, Step, Straps, TimingRule, Whole, WireFault,
    with_corrected_text,
};
pub use finding::{Draft, Finding, Mark, Measured, Quoted, Repeats, Words};
pub use findings::Findings;
pub use gauges::{Gauges, limit_for};
pub use glyphs::Misuse;
pub use kind::Kind;
pub use levels::{Level, LevelDoubt, LevelRow, Levels};
pub use policy::{Denial, Policy};
pub use rule::{Cause, Example, Harm, Link, Reach, Rule, Severity, Weight};
pub use start_waits::WaitRow;
pub use table::{Row, Verdict};
#[cfg(feature = "reports")]
pub use waits::ExecutionRow;
pub use waits::Waits;
