//! Takes the user's options and a bounded first stretch of the capture; gives a `Setup`.
//!
//! Each way of reading the lines is decoded and scored by how much it looks like display traffic. Options
//! and unambiguous names fix what they name; the rest is searched.

mod candidate;
mod choice;
mod expander;
mod i2c;
mod miswiring;
mod names;
mod opening;
mod parallel;
mod pin_order;
mod score;
mod selection;
mod spi;
mod stretch;
mod strobed;
mod tally;

pub use selection::Selection;
pub use stretch::Stretch;

use candidate::{Candidate, Evidence};

use crate::bus::{Form, GLITCH_WIDTH, Transfer};
use crate::capture::{Header, Signals, infer_period};
use crate::chip::Profile;
use crate::emulator::{family_of, infer_glass, recognise};
use crate::error::{Error, Result};
use crate::pin::Role;
use crate::setup::{Options, Origin, Origins, Recording, Setup};
use crate::units::{Span, Time};

/// More than any initialisation and first screen take, so more traffic would not change the reading.
const PLENTY_OF_WRITES: usize = 100;

pub enum Detection {
    /// `is_certain` says that the stretch held enough traffic to go by; a live view waits for more if not.
    Found { setup: Box<Setup>, is_certain: bool },
    /// This stretch has no display traffic; a later one may.
    Nothing(Error),
}

pub struct Detector<'a> {
    options: &'a Options,
    header: &'a Header,
    selection: &'a Selection,
    given_profile: Option<Profile>,
}

impl<'a> Detector<'a> {
    pub fn new(options: &'a Options, header: &'a Header, selection: &'a Selection) -> Result<Self> {
        let given_profile = options.profile()?;
        if let (Some(profile), Some(path)) = (&given_profile, options.profile_path()) {
            family_of(profile).map_err(|error| error.in_file(path.display()))?;
        }
        Ok(Self { options, header, selection, given_profile })
    }

    pub fn detect(&self, stretch: &Stretch) -> Result<Detection> {
        let period = self.options.period().or(self.header.period).or_else(|| infer_period(stretch.samples()));
        let evidence = Evidence::new(
            stretch,
            period.unwrap_or(Span::from_ns(1)),
            self.options,
            self.given_profile.as_ref(),
        );
        let choice = match choice::choose(&evidence, self.selection) {
            Ok(choice) => choice,
            Err(reason) => {
                return Ok(Detection::Nothing(reason.explain(&evidence, self.selection, self.header)));
            }
        };
        let mut setup = self.complete(&choice.best, &evidence, self.given_profile.clone())?;
        setup.origins.pins = choice.origin;
        let is_settled =
            choice.origin != Origin::Inferred || (choice.runner_up.is_none() && choice.best.score.is_clean());
        let is_certain = (choice.best.has_text() && is_settled)
            || choice.best.writes().count() + choice.best.nacks > PLENTY_OF_WRITES;
        setup.alternative = choice
            .runner_up
            .map(|other| self.complete(&other, &evidence, self.given_profile.clone()))
            .transpose()?
            .map(Box::new);
        if let Some(miswiring) = choice.miswiring {
            let profile = |fixed: &Candidate| {
                self.given_profile.clone().filter(|profile| profile.speaks(fixed.wiring.bus))
            };
            setup.corrected = choice
                .corrected
                .map(|fixed| self.complete(&fixed, &evidence, profile(&fixed)))
                .transpose()?
                .map(Box::new);
            // The garbled addresses say nothing about the glass.
            setup.glass = setup
                .corrected
                .as_ref()
                .filter(|fixed| fixed.glass.units() == setup.glass.units())
                .map_or(setup.glass, |fixed| fixed.glass);
            setup.miswiring = Some(miswiring);
        }
        Ok(Detection::Found { setup: Box::new(setup), is_certain })
    }

    /// Adds the controller, the glass and the rest to a wiring.
    fn complete(
        &self,
        candidate: &Candidate,
        evidence: &Evidence,
        profile: Option<Profile>,
    ) -> Result<Setup> {
        let (options, transfers) = (self.options, &candidate.transfers);
        let (profile, controller_origin) = match profile {
            Some(profile) => (profile, Origin::Given),
            None => {
                let guess = recognise(&candidate.wiring, transfers);
                (Profile::load(guess.profile, &options.folder)?, guess.origin)
            }
        };
        let mut wiring = candidate.wiring.clone();
        wiring.pins[Role::Vdd] =
            self.selection.supply_line().filter(|&line| wiring.pins.role_of(line).is_none());
        let mut setup = Setup::new(options, wiring, profile)?;
        if options.glass().is_none() && setup.wiring.units() == 1 {
            setup.glass = infer_glass(family_of(&setup.chip.profile)?, transfers);
        }
        let label = |(role, line)| (role, self.selection.label(line, self.header));
        setup.channels = setup.wiring.pins.iter().map(label).collect();
        let capture_start =
            Signals { samples: evidence.samples, parts: evidence.parts }.first_time().unwrap_or(Time::ZERO);
        setup.recording = Recording {
            period: evidence.period,
            detail: self.header.detail,
            power_on: options.power_on,
            openings: [0, 1].map(|unit| opening::find(transfers, unit, capture_start)),
            only_short_strobes: has_only_short_strobes(transfers),
        };
        self.mark_inferred(&mut setup.origins);
        setup.origins.controller = controller_origin;
        Ok(setup)
    }

    /// What detection works out is no longer merely assumed.
    fn mark_inferred(&self, origins: &mut Origins) {
        if origins.sample_rate == Origin::Assumed && self.header.period.is_some() {
            origins.sample_rate = Origin::FromFile;
        }
        let Origins { bus, address, backpack, size, sample_rate, .. } = origins;
        for origin in [bus, address, backpack, size, sample_rate] {
            if *origin == Origin::Assumed {
                *origin = Origin::Inferred;
            }
        }
        origins.pins = Origin::Inferred;
    }
}

/// Most strobes are near the width of a glitch, so the short ones among them are strobes too.
fn has_only_short_strobes(transfers: &[Transfer]) -> bool {
    let strobes = || transfers.iter().filter(|transfer| transfer.first_latch > transfer.start);
    let is_short = |transfer: &&Transfer| {
        transfer.form == Form::Spike || transfer.first_latch - transfer.start < GLITCH_WIDTH * 2
    };
    2 * strobes().filter(is_short).count() > strobes().count()
}
