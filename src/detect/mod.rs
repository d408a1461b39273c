//! Takes the user's options and a bounded first stretch of the capture; gives a `Setup`.
//!
//! Each way of reading the lines is decoded and scored by how much it looks like display traffic. Options
//! and unambiguous names fix what they name; the rest is searched.

mod candidate;
mod choice;
mod expander;
mod family;
mod i2c;
mod miswiring;
mod names;
mod opening;
mod parallel;
mod pin_order;
mod score;
mod selection;
mod setup;
mod size;
mod spi;
mod stretch;
mod strobed;

pub use i2c::meant_addresses;
pub use miswiring::Miswiring;
pub use opening::Opening;
pub use selection::Selection;
pub use setup::{Origin, Setup};
pub use size::Footprint;
pub use stretch::Stretch;

use candidate::{Candidate, Evidence};
use setup::Origins;

use crate::bus::{Form, GLITCH_WIDTH, Transfer};
use crate::capture::{Header, infer_period};
use crate::chip::{Glass, Profile};
use crate::error::{Error, Result, bail};
use crate::options::{SampleRate, SetupOptions};
use crate::pin::Role;
use crate::units::{Span, Time, Volts};

const PLENTY_OF_WRITES: usize = 100;
const USUAL_SUPPLY: Volts = Volts(5.0);

pub enum Detection {
    Found(Box<Setup>),
    /// This stretch has no display traffic; a later one may.
    Nothing(Error),
}

pub struct Detector<'a> {
    options: &'a SetupOptions,
    header: &'a Header,
    selection: &'a Selection,
    given_profile: Option<Profile>,
}

impl<'a> Detector<'a> {
    pub fn new(options: &'a SetupOptions, header: &'a Header, selection: &'a Selection) -> Result<Self> {
        let name = options.controller.as_ref().or(options.module.as_ref().map(|module| &module.controller));
        let given_profile = name.map(|name| Profile::load(name, &options.folder)).transpose()?;
        if let (Some(profile), Some(bus)) = (&given_profile, options.bus)
            && !profile.speaks(bus)
        {
            bail!("the {} has no {} interface: change --controller or --bus", profile.title, bus.title());
        }
        Ok(Self { options, header, selection, given_profile })
    }

    pub fn detect(&self, stretch: &Stretch) -> Result<Detection> {
        let period = match self.options.sample_rate {
            Some(SampleRate::Exact) => Some(Span::ZERO),
            Some(SampleRate::Rate(rate)) => Some(rate.period()),
            None => self.header.period.or_else(|| infer_period(stretch.samples())),
        };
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
        setup.is_certain = (choice.best.has_text() && is_settled)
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
        Ok(Detection::Found(Box::new(setup)))
    }

    /// Adds the controller, the glass and the rest to a wiring.
    fn complete(
        &self,
        candidate: &Candidate,
        evidence: &Evidence,
        profile: Option<Profile>,
    ) -> Result<Setup> {
        let (options, wiring) = (self.options, candidate.wiring.clone());
        let given = |is_given: bool, otherwise| if is_given { Origin::Given } else { otherwise };
        let (profile, controller_origin) = match profile {
            Some(profile) => (profile, Origin::Given),
            None => {
                let (name, origin) = family::infer(&wiring, &candidate.transfers);
                (Profile::load(name, &options.folder)?, origin)
            }
        };
        let vdd = options.vdd.unwrap_or(USUAL_SUPPLY);
        let supply = profile.supply(vdd)?.clone();
        let given_glass = options.size.or(options.module.as_ref().map(|module| module.size));
        let glass = match given_glass {
            Some(glass) if glass.units() < wiring.units() => bail!(
                "the capture has two E lines, which a {glass} display has not: give --size 40x4, or --pins with one E"
            ),
            Some(glass) => glass,
            None if wiring.units() == 2 => Glass::new(40, 4),
            None => size::infer(profile.dialect, &candidate.transfers),
        };
        let given_rom = options.rom.or(options.module.as_ref().and_then(|module| module.rom));
        let strobes = || candidate.transfers.iter().filter(|transfer| transfer.first_latch > transfer.start);
        let is_short = |transfer: &&Transfer| {
            transfer.form == Form::Spike || transfer.first_latch - transfer.start < GLITCH_WIDTH * 2
        };
        let capture_start = evidence.samples.first().map_or(Time::ZERO, |first| first.time);
        let mut pins = wiring.pins;
        pins[Role::Vdd] = self.selection.supply_line().filter(|line| pins.role_of(*line).is_none());
        Ok(Setup {
            channels: pins
                .iter()
                .map(|(role, line)| (role, self.selection.label(line, self.header)))
                .collect(),
            wiring: crate::bus::Wiring { pins, ..wiring },
            fosc: options.fosc.unwrap_or(profile.oscillator.nominal),
            rom: given_rom.unwrap_or(profile.rom),
            period: evidence.period,
            detail: self.header.detail,
            power_on: options.power_on,
            openings: [0, 1].map(|unit| Opening::find(&candidate.transfers, unit, capture_start)),
            only_short_strobes: 2 * strobes().filter(is_short).count() > strobes().count(),
            origins: Origins {
                bus: given(options.bus.is_some(), Origin::Inferred),
                pins: Origin::Inferred,
                address: given(options.address.is_some(), Origin::Inferred),
                backpack: given(options.backpack.is_some(), Origin::Inferred),
                controller: controller_origin,
                size: given(given_glass.is_some(), Origin::Inferred),
                rom: given(given_rom.is_some(), Origin::Assumed),
                vdd: given(options.vdd.is_some(), Origin::Assumed),
                fosc: given(options.fosc.is_some(), Origin::Assumed),
                sample_rate: given(
                    options.sample_rate.is_some(),
                    if self.header.period.is_some() { Origin::FromFile } else { Origin::Inferred },
                ),
            },
            module: options.module.as_ref().map(|module| module.name.clone()),
            is_certain: false,
            miswiring: None,
            corrected: None,
            alternative: None,
            profile,
            supply,
            vdd,
            glass,
        })
    }
}
