//! Takes a capture a batch at a time: finds its displays, and keeps an analyzer for each.

use super::observer::Observer;
use super::results::{CaptureFacts, Results};
use super::settings::Settings;
use crate::bus::Stop;
use crate::capture::{Batch, Ending, Grid};
use crate::chip::Addresses;
use crate::detect::{Detector, Moment, Scout, Sighting};
use crate::engine::{Analyzer, Wants};
use crate::error::Result;
use crate::rules::{Policy, Rule};
use crate::setup::{Detail, Setup};
use crate::units::{Span, Time};

/// Without a second edge there is no grid, and this is what most files are written in.
const PERIOD_IF_UNKNOWN: Span = Span::from_ns(1);

/// A display as an earlier pass has settled it.
#[derive(Debug, Clone)]
pub struct Settled {
    pub index: usize,
    pub setup: Setup,
    pub capture_start: Time,
    /// Where its analysis starts.
    pub from: Time,
    /// Its lines had traffic before that.
    pub follows_a_gap: bool,
    pub withheld: Vec<&'static Rule>,
}

pub struct Tracker {
    /// Absent if the displays are settled.
    scout: Option<Scout>,
    /// Absent if the period is known.
    grid: Option<Grid>,
    displays: Displays,
    results: Results,
    ending: Option<Ending>,
}

/// What is known to follow a batch.
pub enum Next {
    More,
    /// A live source has nothing more just now.
    Pause,
    End(Ending),
}

struct Displays {
    policy: Policy,
    wants: Wants,
    period: Span,
    analyzers: Vec<(Settled, Analyzer)>,
    /// The first time at which the grid proved finer than some traffic had been judged with.
    refined_at: Option<Time>,
}

impl Displays {
    fn add(&mut self, display: Settled, observer: &mut dyn Observer) -> Result<&mut Analyzer> {
        observer.begin(&display.setup);
        let mut analyzer = Analyzer::new(
            display.setup.clone(),
            display.index,
            &self.policy,
            self.wants,
            display.capture_start,
        )?;
        analyzer.withhold(&display.withheld);
        Ok(&mut self.analyzers.push_mut((display, analyzer)).1)
    }

    /// Starts on a display that the scout has found, with its traffic so far.
    fn add_sighted(&mut self, sighting: Sighting, start: Time, observer: &mut dyn Observer) -> Result<()> {
        let Sighting { setup, signals, shapes, follows_a_gap } = sighting;
        let (index, from) = (self.analyzers.len(), signals.first_time().unwrap_or(start));
        let display =
            Settled { index, setup, capture_start: start, from, follows_a_gap, withheld: Vec::new() };
        let analyzer = self.add(display, observer)?;
        if index == 0 {
            observer.samples(signals.samples);
        }
        analyzer.push_shapes(shapes);
        signals.chunks(Batch::TARGET).for_each(|chunk| analyzer.push(chunk, observer));
        analyzer.take_neighbours();
        Ok(())
    }

    fn set_period(&mut self, period: Span, now: Time) {
        if std::mem::replace(&mut self.period, period) != period && !self.analyzers.is_empty() {
            self.refined_at.get_or_insert(now);
            self.analyzers.iter_mut().for_each(|(_, analyzer)| analyzer.refine_period(period));
        }
    }

    /// Gives the other addresses that have answered.
    fn push(&mut self, batch: &Batch, observer: &mut dyn Observer) -> Addresses {
        let mut neighbours = Addresses::default();
        if !self.analyzers.is_empty() {
            observer.samples(&batch.samples);
            observer.readings(&batch.readings);
        }
        for (display, analyzer) in &mut self.analyzers {
            analyzer.push_shapes(&batch.shapes);
            if batch.signals().last_time() >= Some(display.from) {
                analyzer.push(batch.signals().since(display.from), observer);
            }
            analyzer.take_neighbours().iter().for_each(|address| neighbours.insert(address));
        }
        neighbours
    }

    fn flush(&mut self, stop: Stop, observer: &mut dyn Observer) {
        self.analyzers.iter_mut().for_each(|(_, analyzer)| analyzer.flush(stop, observer));
    }
}

impl Tracker {
    /// With `settled` displays, nothing is detected.
    pub fn new(
        detector: Detector,
        name: &str,
        settings: &Settings,
        is_live: bool,
        settled: &[Settled],
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let header = &detector.header;
        // The rate of a decoder's samples says nothing about how well its frames are timed.
        let least_period = header.period.filter(|_| header.detail == Detail::Decoded);
        let known_period = settings.options.period().or(header.period).max(least_period);
        let capture = CaptureFacts {
            name: name.to_owned(),
            format: header.format.clone(),
            start: Time::NEVER,
            end: Time::LONG_AGO,
        };
        let results =
            Results { capture, displays: Vec::new(), remarks: header.remarks.clone(), is_partial: false };
        let grid = Grid::of(header);
        let mut displays = Displays {
            policy: settings.policy.clone(),
            wants: observer.wants(),
            period: known_period.unwrap_or(PERIOD_IF_UNKNOWN),
            analyzers: Vec::new(),
            refined_at: None,
        };
        for display in settled {
            displays.add(display.clone(), observer)?;
        }
        Ok(Self {
            scout: settled.is_empty().then(|| Scout::new(detector, is_live)),
            grid: (settled.is_empty() && known_period.is_none()).then_some(grid),
            displays,
            results,
            ending: None,
        })
    }

    pub fn name(&self) -> &str {
        &self.results.capture.name
    }

    pub const fn has_a_display(&self) -> bool {
        self.display_count() > 0
    }

    pub const fn display_count(&self) -> usize {
        self.displays.analyzers.len()
    }

    /// True if it is the last batch: the capture has ended, or the observer has enough.
    pub fn take(&mut self, batch: &Batch, next: Next, observer: &mut dyn Observer) -> Result<bool> {
        let is_pause = matches!(next, Next::Pause);
        if let Next::End(ending) = next {
            self.ending = Some(ending);
        }
        let (capture, displays) = (&mut self.results.capture, &mut self.displays);
        capture.start = capture.start.min(batch.signals().first_time().unwrap_or(Time::NEVER));
        if let Some(grid) = &mut self.grid {
            grid.follow(&batch.samples);
            displays.set_period(grid.period().unwrap_or(PERIOD_IF_UNKNOWN), capture.end);
        }
        capture.end = batch.signals().last_time().unwrap_or(capture.end);
        let neighbours = displays.push(batch, observer);
        let is_final = self.ending.is_some() || observer.has_enough();
        if let Some(scout) = &mut self.scout {
            displays.analyzers.iter_mut().for_each(|(_, analyzer)| analyzer.refit_size());
            let moment = Moment { period: displays.period, is_final, is_pause, neighbours };
            scout.take(batch, moment, &mut |sighting| {
                displays.add_sighted(sighting, capture.start, observer)
            })?;
        }
        if is_final {
            capture.end = self.ending.as_ref().map_or(capture.end, |ending| ending.time);
            displays.flush(Stop::End(capture.end), observer);
            observer.complete_until(Time::NEVER);
        } else {
            self.show_progress(observer);
        }
        Ok(is_final)
    }

    /// The lines rest until `time`, so what is held for lookahead is carried out.
    pub fn rest_until(&mut self, time: Time, observer: &mut dyn Observer) {
        self.results.capture.end = self.results.capture.end.max(time);
        self.displays.flush(Stop::Pause, observer);
        observer.complete_until(Time::NEVER);
    }

    fn show_progress(&mut self, observer: &mut dyn Observer) {
        if self.has_a_display() && observer.is_due() {
            self.displays.flush(Stop::Pause, observer);
            observer.update(&self.results());
        }
        let held = self.displays.analyzers.iter().filter_map(|(_, analyzer)| analyzer.earliest_held());
        // One display's operations are in order as they come.
        let has_several = self.display_count() > 1;
        observer.complete_until(if has_several {
            held.fold(self.results.capture.end, Time::min)
        } else {
            Time::NEVER
        });
    }

    /// The results up to here.
    pub fn results(&self) -> Results {
        let mut results = self.results.clone();
        results.remarks.extend(self.ending.iter().flat_map(|ending| ending.remarks.clone()));
        for (display, analyzer) in &self.displays.analyzers {
            // The file breaks off once, however many displays it has.
            let ending = if display.index == 0 { self.ending.as_ref() } else { None };
            let mut outcome =
                analyzer.outcome(results.capture.end, ending.and_then(|it| it.truncated.as_deref()));
            if display.follows_a_gap {
                outcome
                    .remarks
                    .push(format!("no traffic to this display was recognised before {}", display.from));
                results.is_partial |= display.setup.recording.openings[0].initialisation.is_none();
            }
            results.is_partial |= outcome.has_gaps;
            results.displays.push(outcome);
        }
        let unread = self.scout.as_ref().map(Scout::unread).unwrap_or_default();
        results.is_partial |= !unread.is_empty();
        results.remarks.extend(unread);
        results
    }

    /// Up to this time, the traffic was judged on a coarser grid than the capture has.
    pub const fn refined_at(&self) -> Option<Time> {
        self.displays.refined_at
    }

    /// The displays with the sizes and the period that `results` ended with.
    pub fn settled(&self, results: &Results) -> Vec<Settled> {
        let found = self.displays.analyzers.iter().zip(&results.displays);
        found
            .map(|((display, _), outcome)| Settled {
                setup: outcome.setup.clone(),
                withheld: outcome.withheld.clone(),
                ..display.clone()
            })
            .collect()
    }
}
