//! A quick model of a parallel bus, for trying thousands of pin orders: the levels at each strobe, grouped
//! into bytes by RS alone.

use super::score::{Score, Scorer};
use crate::capture::Sample;
use crate::pin::Line;
use crate::units::Span;

const MOST_STROBES: usize = 4000;
const MOST_BYTES: usize = 160;

pub struct Strobed {
    /// The levels just before each latching edge.
    pub words: Vec<u64>,
    /// The share of pulses that are about as wide as the typical one.
    pub regularity: f32,
    /// The pulses are shorter than the gaps between them.
    pub is_pulsed: bool,
    /// For each line, the share of its edges that come more often than a bus line's would.
    pub restlessness: [f32; Line::COUNT],
}

impl Strobed {
    pub fn new(samples: &[Sample], strobe: Line, active_low: bool) -> Self {
        let (mut words, mut widths, mut began) = (Vec::new(), Vec::new(), None);
        let (mut since_strobe, mut edges, mut excess) =
            ([0u32; Line::COUNT], [0u32; Line::COUNT], [0u32; Line::COUNT]);
        let mut span = None;
        for pair in samples.windows(2) {
            let changed = pair[0].high ^ pair[1].high;
            for line in Line::each(changed).map(Line::index) {
                since_strobe[line] += 1;
                edges[line] += 1;
                excess[line] += u32::from(since_strobe[line] > 3);
            }
            if !strobe.is_set(changed) {
                continue;
            } else if strobe.is_set(pair[1].high) != active_low {
                began = Some(pair[1].time);
                continue;
            }
            words.push(pair[0].high);
            widths.extend(began.map(|began| pair[1].time - began));
            span = began.map(|began| (span.map_or(began, |(first, _)| first), pair[1].time));
            since_strobe = [0; Line::COUNT];
            if words.len() == MOST_STROBES {
                break;
            }
        }
        widths.sort_unstable();
        let typical = widths.get(widths.len() / 2).copied().unwrap_or(Span::ZERO);
        let regular = widths.iter().filter(|&&width| width * 3 >= typical && width <= typical * 3).count();
        let active = widths.iter().fold(Span::ZERO, |sum, &width| sum + width);
        Self {
            regularity: regular as f32 / widths.len().max(1) as f32,
            is_pulsed: span.is_some_and(|(first, last)| active * 2 <= last - first),
            restlessness: std::array::from_fn(|line| excess[line] as f32 / edges[line].max(1) as f32),
            words,
        }
    }

    /// The lines that are high at some strobes and low at others.
    pub fn varying(&self) -> u64 {
        self.words.iter().fold(0, |mask, word| mask | (word ^ self.words[0]))
    }

    /// The share of runs of one level on `line` that last an even number of strobes, as RS does on four lines.
    pub fn evenness(&self, line: Line) -> f32 {
        let runs: Vec<usize> = self.words.chunk_by(|a, b| !line.is_set(a ^ b)).map(<[u64]>::len).collect();
        let inner = runs.get(1..runs.len().saturating_sub(1)).unwrap_or_default();
        (1 + inner.iter().filter(|length| length.is_multiple_of(2)).count()) as f32 / (1 + inner.len()) as f32
    }
}

/// The writes, with each line's contribution to each byte laid out so that a pin order is a few additions.
pub struct Writes {
    pub rs: Vec<bool>,
    words: Vec<(u64, u64)>,
    planes: Vec<Vec<u8>>,
    is_nibbles: bool,
}

impl Writes {
    pub fn new(strobed: &Strobed, rs: Line, rw: Option<Line>, is_nibbles: bool, data_lines: u64) -> Self {
        let writes: Vec<u64> =
            strobed.words.iter().copied().filter(|&word| rw.is_none_or(|rw| !rw.is_set(word))).collect();
        let mut words: Vec<(u64, u64)> = Vec::new();
        let mut runs = writes.chunk_by(|a, b| !rs.is_set(a ^ b)).peekable();
        while let Some(run) = runs.next().filter(|_| words.len() < MOST_BYTES) {
            if is_nibbles {
                // A run ends on a whole byte; the odd nibble of a reset or of a late start is at its head.
                let skipped = if runs.peek().is_some() { run.len() % 2 } else { 0 };
                words.extend(run[skipped..].as_chunks::<2>().0.iter().map(|&[upper, lower]| (upper, lower)));
            } else {
                words.extend(run.iter().map(|&word| (0, word)));
            }
        }
        words.truncate(MOST_BYTES);
        let plane = |line: Line| {
            words
                .iter()
                .map(|&(upper, lower)| u8::from(line.is_set(upper)) << 4 | u8::from(line.is_set(lower)))
                .collect()
        };
        let planes = (0..Line::COUNT)
            .map(Line::new)
            .map(|line| if line.is_set(data_lines) { plane(line) } else { Vec::new() })
            .collect();
        Self { rs: words.iter().map(|&(_, lower)| rs.is_set(lower)).collect(), words, planes, is_nibbles }
    }

    pub const fn width(&self) -> usize {
        if self.is_nibbles { 4 } else { 8 }
    }

    /// `data` lists the lines from the lowest bit up.
    #[inline]
    pub fn bytes(&self, data: &[Line]) -> [u8; MOST_BYTES] {
        let mut bytes = [0; MOST_BYTES];
        for (bit, line) in data.iter().enumerate() {
            bytes.iter_mut().zip(&self.planes[line.index()]).for_each(|(byte, level)| *byte |= level << bit);
        }
        bytes
    }

    pub fn score(&self, data: &[Line]) -> Score {
        let mut scorer = Scorer::new();
        self.rs.iter().zip(self.bytes(data)).for_each(|(&rs, byte)| scorer.add(rs, byte));
        scorer.score
    }

    /// How many characters have this line high.
    pub fn high_in_text(&self, line: Line) -> usize {
        self.words.iter().zip(&self.rs).filter(|&(&(_, word), &rs)| rs && line.is_set(word)).count()
    }
}
