//! A quick model of a parallel bus, for trying thousands of pin orders: the levels at each strobe, grouped
//! into bytes by RS alone.

use super::score::{Score, Scorer};
use super::stretch::median;
use crate::capture::Sample;
use crate::pin::Line;
use crate::units::{Span, Time};

/// An `evenness` half-way between chance and always, since a reset or a lost strobe gives an odd run.
pub const PAIRED: f32 = 0.7;
/// Enough for some text even if twenty polls follow each write.
const MOST_STROBES: usize = 4000;
/// An initialisation, eight glyphs and a 20x4 screen. Each pin order is scored on all of them.
const MOST_BYTES: usize = 160;

pub struct Strobed<'a> {
    /// Up to the last strobe looked at.
    samples: &'a [Sample],
    pulses: Vec<(Time, Time)>,
    /// The levels just before each latching edge.
    pub words: Vec<u64>,
    /// For each strobe, the lines that move while it is active.
    moved: Vec<u64>,
    pub typical_width: Span,
    /// The share of pulses that are about as wide as the typical one.
    pub regularity: f32,
    /// The pulses are shorter than the gaps between them.
    pub is_pulsed: bool,
}

impl<'a> Strobed<'a> {
    pub fn new(mut samples: &'a [Sample], strobe: Line, active_low: bool) -> Self {
        let (mut words, mut moved, mut pulses) = (Vec::new(), Vec::new(), Vec::new());
        let (mut began, mut moving) = (None, 0);
        for (at, pair) in samples.windows(2).enumerate() {
            let changed = pair[0].high ^ pair[1].high;
            if !strobe.is_set(changed) {
                moving |= changed;
            } else if strobe.is_set(pair[1].high) != active_low {
                (began, moving) = (Some(pair[1].time), 0);
            } else {
                words.push(pair[0].high);
                moved.push(moving);
                pulses.extend(began.map(|began| (began, pair[1].time)));
                if words.len() == MOST_STROBES {
                    samples = &samples[..at + 2];
                    break;
                }
            }
        }
        let mut widths: Vec<Span> = pulses.iter().map(|&(from, to)| to - from).collect();
        let active = widths.iter().fold(Span::ZERO, |sum, &width| sum + width);
        let typical_width = median(&mut widths).unwrap_or(Span::ZERO);
        let regular =
            widths.iter().filter(|&&width| width * 3 >= typical_width && width <= typical_width * 3).count();
        let is_pulsed =
            pulses.first().zip(pulses.last()).is_some_and(|(first, last)| active * 2 <= last.1 - first.0);
        Self {
            samples,
            regularity: regular as f32 / widths.len().max(1) as f32,
            is_pulsed,
            typical_width,
            pulses,
            words,
            moved,
        }
    }

    /// The share of all time that lies as near a strobe as the line's typical edge does. A bus line moves
    /// just before or after strobes and gets little; an unrelated line gets about a half.
    pub fn detachment(&self, line: Line) -> f32 {
        let distance = |time: Time| {
            let next = self.pulses.partition_point(|&(_, to)| to < time);
            let ahead = self.pulses.get(next).map(|&(from, _)| (from - time).max(Span::ZERO));
            ahead.into_iter().chain(next.checked_sub(1).map(|last| time - self.pulses[last].1)).min()
        };
        let edges = self.samples.windows(2).filter(|pair| line.is_set(pair[0].high ^ pair[1].high));
        let typical = median(
            &mut edges.filter_map(|pair| distance(pair[1].time)).take(MOST_STROBES).collect::<Vec<_>>(),
        );
        let (Some(typical), Some(first), Some(last)) = (typical, self.samples.first(), self.samples.last())
        else {
            return 1.0;
        };
        let ends = std::iter::once(first.time).chain(self.pulses.iter().map(|&(_, to)| to));
        let gaps = ends
            .zip(self.pulses.iter().map(|&(from, _)| from).chain([last.time]))
            .map(|(from, to)| to - from);
        let (near, all) =
            gaps.fold((0.0, 0.0), |(near, all), gap| (near + gap.min(typical * 2).ns(), all + gap.ns()));
        (near / all.max(1e-3)) as f32
    }

    /// RS and R/W hold still during a strobe; the data lines need not.
    pub fn is_steady(&self, line: Line) -> bool {
        let changes = self.words.windows(2).filter(|pair| line.is_set(pair[0] ^ pair[1])).count();
        self.moved.iter().filter(|&&moved| line.is_set(moved)).count() <= 1 + changes / 4
    }

    /// How many bursts of strobes have `rw` high and `data` answering during the pulse, if no others do.
    pub fn answered_reads(&self, rw: Line, data: u64) -> usize {
        let strobes: Vec<(bool, bool)> = self
            .words
            .iter()
            .zip(&self.moved)
            .map(|(&word, moved)| (rw.is_set(word), moved & data != 0))
            .collect();
        let late_writes = strobes.iter().filter(|&&(read, answered)| !read && answered).count();
        let bursts = strobes
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|burst| burst.iter().any(|&(read, answered)| read && answered));
        if 10 * late_writes > strobes.iter().filter(|(read, _)| !read).count() { 0 } else { bursts.count() }
    }

    /// The lines that are high at some strobes and low at others.
    pub fn varying(&self) -> u64 {
        self.words.iter().fold(0, |mask, word| mask | (word ^ self.words[0]))
    }

    /// The share of runs of one level on `line` that last an even number of strobes, as RS does on four
    /// lines.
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
        while words.len() < MOST_BYTES
            && let Some(run) = runs.next()
        {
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
