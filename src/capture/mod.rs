//! Takes a file or pipe; gives its channels and a stream of level changes, or of I2C or SPI frames where
//! the file holds only those. One reader a format.

mod analog;
mod archive;
mod channel;
mod csv;
mod dsview;
mod edges;
mod fields;
mod folder;
mod formats;
mod frames;
mod fst;
mod grid;
mod input;
pub mod limits;
mod lines;
mod logs;
mod means;
mod mixed;
mod open;
mod reading;
mod saleae_binary;
mod saleae_session;
mod sigrok;
mod store;
mod stream;
#[cfg(feature = "cli")]
mod summary;
mod vcd;

pub use analog::{AnalogChannel, Edge, Reading, Shapes, Stay};
pub use channel::{Channel, ChannelId, Channels};
pub use frames::{Abort, Content, FrameClock, FramePart, Loss, Signals, SpiWord};
#[cfg(feature = "reports")]
pub use fst::cause_of_a_panic;
#[cfg(feature = "cli")]
pub use fst::hide_panics_of_the_fst_crate;
pub use grid::Grid;
pub use means::Means;
pub use open::Source;
pub use reading::{Opened, Progress, ReadOptions};
pub use store::Store;
pub use stream::{Arrival, Stream};
#[cfg(feature = "cli")]
pub use summary::{Summary, summarise};

use crate::error::Result;
use crate::pin::{Line, PinMap};
use crate::setup::{Detail, NibbleState};
use crate::units::{Span, Time};

/// The levels of up to 64 lines from `time` on. An unknown line is floating (z) if `high`, else x.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sample {
    pub time: Time,
    pub high: u64,
    pub unknown: u64,
}

impl Sample {
    /// Before the capture: nothing is known.
    pub const BLANK: Self = Self { time: Time::LONG_AGO, high: 0, unknown: u64::MAX };

    pub const fn known(time: Time, high: u64) -> Self {
        Self { time, high, unknown: 0 }
    }

    #[inline(always)]
    pub const fn changes_from(&self, before: &Self) -> u64 {
        (self.high ^ before.high) | (self.unknown ^ before.unknown)
    }

    /// With every other line low.
    #[inline(always)]
    pub const fn only(&self, lines: u64) -> Self {
        Self { time: self.time, high: self.high & lines, unknown: self.unknown & lines }
    }

    /// The levels, with each unknown line keeping the one it had in `before`.
    #[inline(always)]
    pub const fn held(&self, before: u64) -> u64 {
        (self.high & !self.unknown) | (before & self.unknown)
    }

    pub fn vcd_value(&self, line: Line) -> ::vcd::Value {
        match (line.is_set(self.unknown), line.is_set(self.high)) {
            (false, high) => high.into(),
            (true, false) => ::vcd::Value::X,
            (true, true) => ::vcd::Value::Z,
        }
    }

    #[inline(always)]
    pub fn set(&mut self, lines: u64, level: Level) {
        let all_if = |condition: bool| if condition { lines } else { 0 };
        self.high = (self.high & !lines) | all_if(matches!(level, Level::High | Level::Floating));
        self.unknown = (self.unknown & !lines) | all_if(matches!(level, Level::Unknown | Level::Floating));
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Low,
    High,
    Unknown,
    Floating,
}

impl Level {
    pub const fn of(high: bool) -> Self {
        if high { Self::High } else { Self::Low }
    }

    /// Verilog's four values and VHDL's nine.
    pub const fn from_symbol(symbol: u8) -> Option<Self> {
        match symbol.to_ascii_lowercase() {
            b'0' | b'l' => Some(Self::Low),
            b'1' | b'h' => Some(Self::High),
            b'x' | b'u' | b'w' | b'-' | b'?' => Some(Self::Unknown),
            b'z' => Some(Self::Floating),
            _ => None,
        }
    }
}

#[derive(Debug, Default)]
pub struct Batch {
    pub samples: Vec<Sample>,
    /// Each analog channel's, in order of time.
    pub readings: Vec<Reading>,
    pub shapes: Shapes,
    /// In place of samples, if the file holds only decoded frames.
    pub parts: Vec<FramePart>,
    /// Changes read so far at a time for which more may follow. A live view shows them if the input pauses.
    pub unfinished: Option<Sample>,
}

impl Batch {
    /// Readers hand over about this many samples at a time, which fits a core's cache.
    pub const TARGET: usize = 16 * 1024;

    pub fn signals(&self) -> Signals<'_> {
        Signals { samples: &self.samples, parts: &self.parts }
    }

    fn latest(&self) -> Option<Time> {
        self.readings.iter().map(|reading| reading.time).max().max(self.signals().last_time())
    }

    fn clear(&mut self) {
        self.samples.clear();
        self.readings.clear();
        self.shapes = Shapes::NONE;
        self.parts.clear();
        self.unfinished = None;
    }

    fn is_full(&self) -> bool {
        self.samples.len() >= Self::TARGET
    }

    /// Adds `sample` if it differs from `last`, which it then becomes.
    #[inline(always)]
    fn push_change(&mut self, sample: Sample, last: &mut Sample) {
        if sample.changes_from(last) != 0 {
            self.samples.push(sample);
            *last = sample;
        }
    }
}

/// What a file says about itself before its first sample.
#[derive(Debug, Clone, Default)]
pub struct Header {
    pub format: String,
    pub channels: Channels,
    pub period: Option<Span>,
    pub detail: Detail,
    /// An unknown level means that the file has no data, and is not a simulator's x.
    pub may_have_gaps: bool,
    /// The file has only the order of the traffic, and the reader makes up the times.
    pub is_untimed: bool,
    /// The file has what the driver sends, and no bus.
    pub has_whole_bytes: bool,
    /// That of the virtual display that has written the file.
    pub start: Option<NibbleState>,
    pub analog: Vec<AnalogChannel>,
    /// The analog channels are sampled at another rate than the logic channels, whose period `period` is.
    pub has_two_clocks: bool,
    /// The pins of an analyzer that was saved with the capture.
    pub saved_pins: PinMap<ChannelId>,
    /// What the reader had to assume.
    pub remarks: Vec<String>,
}

impl Header {
    /// The lines whose logic level comes from their volts.
    pub fn lines_from_volts(&self) -> u64 {
        self.analog.iter().filter(|it| !it.has_logic_twin).fold(0, |lines, it| lines | it.line.mask())
    }
}

#[derive(Debug, Clone, Default)]
pub struct Ending {
    pub time: Time,
    /// Where the file breaks off, if it does.
    pub truncated: Option<String>,
    pub remarks: Vec<String>,
    /// Edges on every channel, if `Reader::count_all_edges` asked for them.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub edges: Option<Vec<u64>>,
}

/// Channel n is line n, unless a capture has more channels than a sample has lines.
pub trait Reader: Send {
    /// Appends the next samples, without waiting for more input than it takes to make progress.
    fn fill(&mut self, batch: &mut Batch) -> Result<Option<Ending>>;

    /// For wide captures: makes `channels[n]` line n.
    fn select(&mut self, _channels: &[ChannelId]) {}

    /// For wide captures: counts the edges of unselected channels too.
    #[cfg(feature = "cli")]
    fn count_all_edges(&mut self) {}

    /// For volts: this line is the supply, whose level matters also between its edges.
    fn watch_supply(&mut self, _line: Line) {}
}

/// Counts changes between 0 and 1, looking through any x or z between them.
#[derive(Debug, Clone, Copy, Default)]
struct EdgeCount {
    last: Option<bool>,
    edges: u64,
}

impl EdgeCount {
    fn observe(&mut self, level: Level) {
        if let Level::Low | Level::High = level {
            let high = level == Level::High;
            self.edges += u64::from(self.last == Some(!high));
            self.last = Some(high);
        }
    }
}
