//! Turns volts into levels, with hysteresis, and times each edge from 30% to 70% of its swing.

use crate::capture::{Batch, ChannelId, Channels, Level, Sample, Slope};
use crate::pin::Line;
use crate::text::listed;
use crate::units::{Span, Time, Volts};

/// The levels are found from this many readings at the start of the record.
const CALIBRATION_READINGS: usize = 500_000;
/// A smaller swing is noise, unless a threshold is given.
const LEAST_SWING: f32 = 0.2;
/// For a channel that does not move while the levels are found.
const USUAL_LEVELS: (f32, f32) = (0.0, 3.3);
/// The level flips this share of the swing beyond the threshold.
const HYSTERESIS: f32 = 0.08;

pub struct Comparators {
    threshold: Option<Volts>,
    lines: Vec<Line>,
    /// Rows kept until the levels are known, and their readings.
    early_rows: Vec<Sample>,
    early_volts: Vec<f32>,
    comparators: Vec<Comparator>,
    last: Sample,
}

impl Comparators {
    pub fn new(threshold: Option<Volts>) -> Self {
        Self {
            threshold,
            lines: Vec::new(),
            early_rows: Vec::new(),
            early_volts: Vec::new(),
            comparators: Vec::new(),
            last: Sample::BLANK,
        }
    }

    pub fn wants_more(&self) -> bool {
        self.early_volts.len() < CALIBRATION_READINGS
    }

    /// The mean step, which sees through rounded times.
    pub fn period(&self) -> Option<Span> {
        let (first, rest) = self.early_rows.split_first()?;
        Some((rest.last()?.time - first.time) / rest.len() as i64).filter(|&period| period > Span::ZERO)
    }

    pub fn push(&mut self, digital: Sample, volts: &[(Line, f32)], batch: &mut Batch) {
        if self.comparators.is_empty() {
            self.lines.clear();
            self.lines.extend(volts.iter().map(|(line, _)| line));
            self.early_rows.push(digital);
            self.early_volts.extend(volts.iter().map(|(_, volts)| volts));
        } else {
            self.compare(digital, volts.iter().map(|(_, volts)| *volts), batch);
        }
    }

    fn compare(&mut self, mut sample: Sample, volts: impl Iterator<Item = f32>, batch: &mut Batch) {
        for (comparator, volts) in self.comparators.iter_mut().zip(volts) {
            let high = comparator.step(sample.time, volts, &mut batch.slopes);
            sample.set(comparator.line.mask(), Level::of(high));
        }
        batch.push_change(sample, &mut self.last);
    }

    /// Sets the thresholds, converts the rows kept so far, and says what was chosen.
    pub fn calibrate(&mut self, channels: &Channels, batch: &mut Batch) -> Option<String> {
        let (rows, volts, count) =
            (std::mem::take(&mut self.early_rows), std::mem::take(&mut self.early_volts), self.lines.len());
        let found: Vec<_> = (0..count)
            .map(|at| two_levels(volts.iter().skip(at).step_by(count).copied().collect()))
            .collect();
        let borrowed = found.iter().flatten().next().copied().unwrap_or(USUAL_LEVELS);
        let comparator = |(&line, levels): (&Line, &Option<(f32, f32)>)| {
            Comparator::new(line, levels.unwrap_or(borrowed), self.threshold)
        };
        self.comparators = self.lines.iter().zip(&found).map(comparator).collect();
        for (&row, volts) in rows.iter().zip(volts.chunks(count.max(1))) {
            self.compare(row, volts.iter().copied(), batch);
        }
        let describe = |c: &Comparator| {
            format!("{} on {}", Volts(c.threshold), channels[ChannelId(c.line.index())].short_name())
        };
        self.threshold.is_none().then(|| {
            format!(
                "the threshold is {} (--threshold sets another)",
                listed(self.comparators.iter().map(describe))
            )
        })
    }
}

/// The low and high level, as the medians either side of the middle, if the signal has two.
fn two_levels(mut volts: Vec<f32>) -> Option<(f32, f32)> {
    volts.sort_unstable_by(f32::total_cmp);
    // The outermost readings may be spikes.
    let margin = volts.len().min(2000) / 1000;
    let middle = (volts.get(margin)? + volts[volts.len() - 1 - margin]) / 2.0;
    let (below, above) = volts.split_at(volts.partition_point(|&volts| volts < middle));
    let (low, high) = (*below.get(below.len() / 2)?, *above.get(above.len() / 2)?);
    let between = volts.iter().filter(|&&volts| (volts - middle).abs() < 0.2 * (high - low)).count();
    (high - low >= LEAST_SWING && between * 4 < below.len().min(above.len()) * 3).then_some((low, high))
}

struct Comparator {
    line: Line,
    threshold: f32,
    margin: f32,
    /// 30% and 70% of the swing.
    marks: (f32, f32),
    high: bool,
    previous: Option<(Time, f32)>,
    /// When the signal last crossed the mark of the side it is on, and whether that is the high side.
    left_side: Option<(Time, bool)>,
}

impl Comparator {
    fn new(line: Line, (low, high): (f32, f32), threshold: Option<Volts>) -> Self {
        let swing = high - low;
        let threshold = threshold.map_or(low + swing / 2.0, |volts| volts.0);
        let room = (high - threshold).abs().min((threshold - low).abs());
        let marks = (low + 0.3 * swing, low + 0.7 * swing);
        Self {
            line,
            threshold,
            margin: (HYSTERESIS * swing).min(room / 2.0),
            marks,
            high: false,
            previous: None,
            left_side: None,
        }
    }

    fn step(&mut self, time: Time, volts: f32, slopes: &mut Vec<Slope>) -> bool {
        let Some((then, before)) = self.previous.replace((time, volts)) else {
            self.high = volts > self.threshold;
            return self.high;
        };
        let crossing = |mark: f32| {
            let share = f64::from((mark - before) / (volts - before));
            ((before < mark) != (volts < mark))
                .then(|| then + Span::from_ps(((time - then).ps() as f64 * share) as i64))
        };
        let rising = volts > before;
        let (leaves, arrives) = if rising { self.marks } else { (self.marks.1, self.marks.0) };
        if let Some(from) = crossing(leaves) {
            self.left_side = Some((from, !rising));
        }
        if let Some(to) = crossing(arrives)
            && let Some((from, _)) = self.left_side.take().filter(|&(_, was_high)| was_high != rising)
        {
            slopes.push(Slope { is_rising: rising, line: self.line, from, to });
        }
        self.high = volts > self.threshold + if self.high { -self.margin } else { self.margin };
        self.high
    }
}
