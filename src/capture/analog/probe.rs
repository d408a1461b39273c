//! Turns one channel's readings into logic levels, with hysteresis, and into edges and stays.

use super::shapes::{Edge, MARKS, Reading, Shapes, Swing};
use super::stays::StayMeter;
use crate::units::{Time, Volts};

/// The level flips this share of the swing beyond the threshold.
const HYSTERESIS: f32 = 0.08;
/// An edge that has not arrived after so many times its first half never will. An RC edge takes three.
const LONGEST_SECOND_HALF: i64 = 10;

pub struct Probe {
    pub threshold: Volts,
    hysteresis: f32,
    swing: Swing,
    is_high: bool,
    previous: Option<Reading>,
    /// How many marks lie below the line.
    band: usize,
    /// When each mark was last crossed, and when the level last flipped.
    crossed: [Time; MARKS],
    flipped: Time,
    /// The edge that has flipped the level and is still on its way, and when it is given up.
    open: Option<(Edge, Time)>,
    pub stay: StayMeter,
}

impl Probe {
    pub fn new(levels: Swing, threshold: Option<Volts>) -> Self {
        let (Swing { low, high }, threshold) = (levels, threshold.unwrap_or(levels.at(0.5)));
        let room = (high.0 - threshold.0).abs().min((threshold.0 - low.0).abs());
        Self {
            threshold,
            hysteresis: (HYSTERESIS * (high.0 - low.0)).min(room / 2.0),
            // Datasheets count from ground, also if the line never gets there.
            swing: Swing { low: Volts(low.0.min(0.0)), high },
            is_high: false,
            previous: None,
            band: 0,
            crossed: [Time::LONG_AGO; MARKS],
            flipped: Time::LONG_AGO,
            open: None,
            stay: StayMeter::default(),
        }
    }

    /// Gives the logic level if it is new.
    #[inline]
    pub fn step(&mut self, reading: &Reading, shapes: &mut Shapes) -> Option<bool> {
        let band = (self.swing.height_of(reading.volts) as usize).min(MARKS);
        let Some(before) = self.previous.replace(*reading) else {
            (self.band, self.is_high) = (band, reading.volts > self.threshold);
            self.stay.add(reading, self.is_high, &mut shapes.stays);
            return Some(self.is_high);
        };
        if band != self.band {
            self.cross_marks(&before, reading, band);
        }
        let margin = if self.is_high { -self.hysteresis } else { self.hysteresis };
        let flips = (reading.volts.0 > self.threshold.0 + margin) != self.is_high;
        if flips {
            self.close_edge(shapes);
            self.stay.finish(reading, self.is_high, &mut shapes.stays);
            self.is_high = !self.is_high;
            self.open_edge(&before, reading);
        }
        let has_arrived = band == if self.is_high { MARKS } else { 0 };
        if self.open.as_ref().is_some_and(|&(_, given_up)| has_arrived || reading.time > given_up) {
            self.close_edge(shapes);
        }
        self.stay.add(reading, self.is_high, &mut shapes.stays);
        flips.then_some(self.is_high)
    }

    fn cross_marks(&mut self, before: &Reading, now: &Reading, band: usize) {
        let is_rising = band > self.band;
        for mark in band.min(self.band)..band.max(self.band) {
            let share = (self.swing.mark(mark).0 - before.volts.0) / (now.volts.0 - before.volts.0);
            let time = before.time + (now.time - before.time).scaled(share.clamp(0.0, 1.0));
            self.crossed[mark] = time;
            if let Some((edge, _)) = self.open.as_mut().filter(|(edge, _)| edge.is_rising == is_rising) {
                edge.crossings[mark] = edge.crossings[mark].min(time);
            }
        }
        self.band = band;
    }

    fn open_edge(&mut self, before: &Reading, now: &Reading) {
        let crossings = std::array::from_fn(|mark| {
            let is_behind = (mark < self.band) == self.is_high;
            if is_behind && self.crossed[mark] > self.flipped { self.crossed[mark] } else { Time::NEVER }
        });
        let edge =
            Edge { line: now.line, time: now.time, is_rising: self.is_high, swing: self.swing, crossings };
        let first_half = now.time - edge.start().min(before.time);
        (self.open, self.flipped) = (Some((edge, now.time + first_half * LONGEST_SECOND_HALF)), now.time);
    }

    /// When the level flipped, if that edge is still on its way.
    pub fn open_since(&self) -> Option<Time> {
        self.open.as_ref().map(|(edge, _)| edge.time)
    }

    pub fn close_edge(&mut self, shapes: &mut Shapes) {
        shapes.edges.extend(self.open.take().map(|(edge, _)| edge));
    }

    pub fn finish(&mut self, shapes: &mut Shapes) {
        self.close_edge(shapes);
        if let Some(last) = self.previous.take() {
            self.stay.finish(&last, self.is_high, &mut shapes.stays);
        }
    }
}
