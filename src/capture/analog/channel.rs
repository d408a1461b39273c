//! What is known about a channel that is recorded in volts.

use crate::capture::Header;
use crate::pin::Line;
use crate::setup::Detail;
use crate::units::{Span, Volts};

/// A Saleae Logic samples volts no faster than this, behind a filter at a tenth of its rate.
const FASTEST_FILTERED_PERIOD: Span = Span::from_ns(20);
/// That filter stretches even an ideal edge over so many samples.
const FILTERED_EDGE_SAMPLES: i64 = 4;

#[derive(Debug, Clone, Copy)]
pub struct AnalogChannel {
    pub line: Line,
    /// The same wire is recorded as logic too, and that gives its levels.
    pub has_logic_twin: bool,
    pub is_from_saleae: bool,
    pub period: Span,
    /// Its high level, or its only one.
    pub high: Option<Volts>,
}

impl AnalogChannel {
    pub const fn new(line: Line, is_from_saleae: bool) -> Self {
        Self { line, has_logic_twin: false, is_from_saleae, period: Span::ZERO, high: None }
    }

    /// How far the duration of an edge may be off.
    pub fn blur(&self) -> Span {
        let is_filtered = self.is_from_saleae && self.period >= FASTEST_FILTERED_PERIOD;
        self.period * if is_filtered { FILTERED_EDGE_SAMPLES } else { 1 }
    }
}

/// For a file with one channel of volts.
pub fn header_of_one(name: &str, is_from_saleae: bool) -> Header {
    Header {
        channels: [name].into_iter().collect(),
        detail: Detail::Analog,
        analog: vec![AnalogChannel::new(Line::new(0), is_from_saleae)],
        ..Header::default()
    }
}
