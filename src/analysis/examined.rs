//! A capture that has been read to its end, and can be read again.

#[cfg(feature = "reports")]
use super::expect::Expectation;
use super::observer::Observer;
use super::pass::Pass;
use super::results::Results;
use super::settings::Settings;
use super::tracker::Settled;
use crate::capture::{ReadOptions, Source};
use crate::engine::{Outcome, Unobserved};
use crate::error::{ErrorKind, Result, error};
#[cfg(feature = "reports")]
use crate::rules::{Finding, missing_text};
#[cfg(feature = "reports")]
use crate::setup::Setup;
use crate::units::Time;

pub struct Examined {
    pub results: Results,
    /// The same capture again, unless it was a pipe.
    source: Option<Source>,
    settings: Settings,
    reading: ReadOptions,
    displays: Vec<Settled>,
}

/// Reads a capture once, or twice if its grid proves finer on the way. `observer` sees the first pass, in
/// which each operation is placed and judged by the capture up to there.
pub fn examine(
    source: Source,
    settings: &Settings,
    reading: &ReadOptions,
    observer: &mut dyn Observer,
) -> Result<Examined> {
    Examination::new(source, settings, reading, observer)?.finish(observer)
}

/// The same, for a caller that takes the first pass step by step.
pub struct Examination {
    pub pass: Pass,
    again: Option<Source>,
    settings: Settings,
    reading: ReadOptions,
}

impl Examination {
    pub fn new(
        source: Source,
        settings: &Settings,
        reading: &ReadOptions,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let again = source.again();
        let pass = Pass::open(source, settings, reading, &[], observer)?;
        Ok(Self { pass, again, settings: settings.clone(), reading: reading.clone() })
    }

    pub fn finish(self, observer: &mut dyn Observer) -> Result<Examined> {
        let Self { mut pass, again: source, settings, reading } = self;
        let results = pass.complete(observer)?;
        let displays = pass.tracker.settled(&results);
        let mut examined = Examined { results, source, settings, reading, displays };
        if let Some(time) = pass.tracker.refined_at() {
            examined.judge_again(time)?;
        }
        if !observer.has_enough() {
            let results = &examined.results;
            refuse_if_idle(results).map_err(|error| error.in_file(&results.capture.name))?;
        }
        Ok(examined)
    }
}

fn refuse_if_idle(results: &Results) -> Result<()> {
    if results.has_errors() || results.displays.iter().any(|display| display.counts.transfers > 0) {
        return Ok(());
    }
    let Outcome { findings, setup, .. } = results.first();
    let cause = findings.first().map_or("no write reaches the display", |finding| &finding.message);
    Err(error!("no display traffic found with {}: {cause}", setup.wiring_options())
        .of_kind(ErrorKind::NoDisplay))
}

impl Examined {
    /// For a capture that is to be replayed: a pipe is stored first.
    pub fn stored(source: Source, settings: &Settings, reading: &ReadOptions) -> Result<Self> {
        examine(source.stored()?, settings, reading, &mut Unobserved)
    }

    /// For a display that is known beforehand, so that nothing is detected.
    #[cfg(feature = "reports")]
    pub fn with_setup(
        source: Source,
        settings: &Settings,
        reading: &ReadOptions,
        setup: Setup,
    ) -> Result<Self> {
        let display = Settled {
            index: 0,
            setup,
            capture_start: Time::LONG_AGO,
            from: Time::LONG_AGO,
            follows_a_gap: false,
            withheld: Vec::new(),
        };
        let (again, displays) = (source.again(), vec![display]);
        let results =
            Pass::open(source, settings, reading, &displays, &mut Unobserved)?.complete(&mut Unobserved)?;
        Ok(Self { results, source: again, settings: settings.clone(), reading: reading.clone(), displays })
    }

    /// Judges the capture again if `change` says that it has changed a setup.
    #[cfg(feature = "reports")]
    pub(super) fn revise(&mut self, mut change: impl FnMut(&mut Setup) -> bool) -> Result<()> {
        let mut has_changed = false;
        for display in &mut self.displays {
            has_changed |= change(&mut display.setup);
        }
        if has_changed {
            self.results.displays = self.replay(&mut Unobserved)?;
        }
        Ok(())
    }

    fn judge_again(&mut self, refined_at: Time) -> Result<()> {
        if self.source.is_some() {
            self.results.displays = self.replay(&mut Unobserved)?;
        } else {
            self.results.remarks.push(format!(
                "the times after {refined_at} show a higher sample rate, and a pipe cannot be read again: \
                 save the capture as a file to check the earlier waits at that rate"
            ));
        }
        Ok(())
    }

    /// Adds an error that says where the text went, unless some display shows it.
    #[cfg(feature = "reports")]
    pub fn expect(&mut self, text: &str) -> Result<()> {
        let mut fates = Vec::new();
        for (index, outcome) in self.results.displays.iter().enumerate() {
            let mut expectation = Expectation::new(text, outcome);
            self.replay_one(index, &mut expectation)?;
            let Some((fate, time)) = expectation.fate() else { return Ok(()) };
            fates.push((fate, time, index));
        }
        if let Some((fate, time, index)) = fates.into_iter().rev().max_by_key(|(fate, ..)| fate.clone()) {
            let (time, findings) =
                (time.unwrap_or(self.results.capture.end), &mut self.results.displays[index].findings);
            let words = fate.describe(text, findings.iter().find(|finding| finding.may_hide_text()));
            findings.push(missing_text(index, time, words, fate.weight(), &self.settings.policy));
            findings.sort_by_key(Finding::rank);
        }
        Ok(())
    }

    /// The same capture from its start.
    pub fn source(&self) -> Result<Source> {
        self.source.as_ref().and_then(Source::again).ok_or_else(|| error!("a pipe cannot be read twice"))
    }

    fn reopen_some(&self, displays: &[Settled], observer: &mut dyn Observer) -> Result<Pass> {
        Pass::open(self.source()?, &self.settings, &self.reading, displays, observer)
    }

    /// Another pass over every display, for a caller that takes it step by step.
    pub fn reopen(&self, observer: &mut dyn Observer) -> Result<Pass> {
        self.reopen_some(&self.displays, observer)
    }

    #[cfg(feature = "reports")]
    pub fn reopen_one(&self, index: usize, observer: &mut dyn Observer) -> Result<Pass> {
        self.reopen_some(&self.displays[index..=index], observer)
    }

    /// The same under another setup.
    #[cfg(feature = "reports")]
    pub(super) fn reopen_as(&self, index: usize, setup: Setup, observer: &mut dyn Observer) -> Result<Pass> {
        self.reopen_some(&[Settled { index: 0, setup, ..self.displays[index].clone() }], observer)
    }

    pub fn replay(&self, observer: &mut dyn Observer) -> Result<Vec<Outcome>> {
        Ok(self.reopen(observer)?.complete(observer)?.displays)
    }

    #[cfg(feature = "reports")]
    pub fn replay_one(&self, index: usize, observer: &mut dyn Observer) -> Result<Outcome> {
        Ok(self.reopen_one(index, observer)?.complete(observer)?.displays.remove(0))
    }
}
