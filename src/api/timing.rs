//! The timing table.

use crate::chip::Bound;
use crate::rules::{Row, Verdict};
use crate::units::Span;

/// A row of the datasheet's timing table, with what the capture shows of it.
///
/// ```
/// use lcdscope::{Capture, Options, Verdict};
///
/// let analysis = Capture::open("captures/busy-after-clear.csv").analyze(&Options::new())?;
/// let row = analysis.timing().iter().find(|row| row.name() == "pulse-width").unwrap();
/// assert_eq!((row.symbol(), row.limit_ns(), row.verdict()), ("PWEH", 230.0, Verdict::Pass));
/// assert!(row.worst_ns() > Some(row.limit_ns()));
/// # Ok::<(), lcdscope::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct TimingRow(pub(super) Row);

impl TimingRow {
    /// Its name in profiles and in JSON, such as `pulse-width`.
    pub fn name(&self) -> &'static str {
        self.0.parameter.name()
    }

    /// The datasheet's symbol, such as `PWEH`.
    pub fn symbol(&self) -> &'static str {
        self.0.parameter.symbol()
    }

    /// The datasheet's limit.
    pub fn limit_ns(&self) -> f64 {
        self.0.limit.ns()
    }

    /// Whether the limit is a maximum. Most are minima.
    pub fn is_maximum(&self) -> bool {
        self.0.parameter.bound() == Bound::Maximum
    }

    /// Where the limit comes from.
    pub fn source(&self) -> &str {
        &self.0.source
    }

    /// How many intervals were measured.
    pub fn count(&self) -> u64 {
        self.0.count
    }

    /// The interval that is nearest to the limit, or furthest beyond it.
    pub fn worst_ns(&self) -> Option<f64> {
        self.0.worst_span().map(Span::ns)
    }

    /// How far the worst interval is on the right side of the limit.
    pub fn margin_ns(&self) -> Option<f64> {
        self.0.margin().map(Span::ns)
    }

    /// Whether the row is met, given the sample period.
    pub fn verdict(&self) -> Verdict {
        self.0.verdict
    }
}
