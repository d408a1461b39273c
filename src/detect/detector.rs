//! Finds the displays in one stretch, and completes their setups.

use super::candidate::Candidate;
use super::choice::{Choice, NoChoice};
use super::evidence::Evidence;
use super::miswiring::Diagnosis;
use super::names::is_called_db0;
use super::refusal::Refusal;
use super::search::has_pins;
use super::selection::Selection;
use super::stretch::{Stretch, edge_counts};
use super::{acknowledges, choice, further, opening, parallel, start_byte, volts};
use crate::bus::{Conditions, Form, GLITCH_WIDTH, Transfer};
use crate::capture::{Header, Signals};
use crate::chip::{Address, Bus, Profile};
use crate::emulator::{family_of, infer_glass, recognise, without_settings};
use crate::error::{Error, Result};
use crate::pin::{Line, PinMap, Role};
use crate::setup::{Miswiring, Opening, Options, Origin, Origins, Probes, Recording, Setup, Wiring};
use crate::text::listed;
use crate::units::{Span, Time};

/// More than any initialisation and first screen take, so more traffic would not change the reading.
const PLENTY_OF_WRITES: usize = 100;
/// Eight addresses on each of two buses. It also bounds the search in a design full of copies.
const MOST_DISPLAYS: usize = 16;

pub struct Detector {
    options: Options,
    /// For further displays: `--address` says which to analyse, not which exist.
    for_any_address: Options,
    pub header: Header,
    pub selection: Selection,
    given_profile: Option<Profile>,
}

pub struct Detected {
    pub setup: Setup,
    /// The stretch held enough traffic to go by.
    pub is_certain: bool,
    pub first_transfer: Option<Time>,
}

#[derive(Default)]
pub struct Further {
    pub displays: Vec<Detected>,
    /// Displays that the options rule out.
    pub excluded: Vec<Wiring>,
    pub silent: Vec<Address>,
    /// What may be displays that get only a few bytes, each with its name in a sentence.
    pub faint: Vec<(Wiring, String)>,
}

impl Detector {
    pub fn new(options: &Options, header: Header) -> Result<Self> {
        let selection = Selection::new(&header, options)?;
        let given_profile = options.profile()?;
        if let (Some(profile), Some(path)) = (&given_profile, options.profile_path()) {
            family_of(profile).map_err(|error| error.in_file(path.display()))?;
        }
        let for_any_address = Options { address: None, ..options.clone() };
        Ok(Self { options: options.clone(), for_any_address, header, selection, given_profile })
    }

    pub fn evidence<'a>(&'a self, stretch: &'a Stretch, is_final: bool, period: Span) -> Evidence<'a> {
        let Signals { samples, parts } = stretch.signals();
        Evidence {
            samples,
            parts,
            edges: edge_counts(samples),
            misreads_acks: acknowledges::are_misread(parts),
            is_final,
            watched_since: stretch.watched_since.unwrap_or(Time::ZERO),
            period,
            options: &self.options,
            profile: self.given_profile.as_ref(),
            claimed: &[],
        }
    }

    /// The best reading of a stretch. Two E lines may make it two displays. If it has none, `refusal` learns
    /// what it has instead.
    pub fn first(&self, evidence: &Evidence, refusal: &mut Refusal) -> Result<Vec<Detected>> {
        if self.header.has_whole_bytes {
            let best = evidence.evaluate(Wiring::new(Bus::Logged, PinMap::default()));
            let mut found = self.detected(Choice::of(best, Origin::FromFile), evidence)?;
            found.setup.origins.bus = Origin::FromFile;
            return Ok(vec![found]);
        }
        let (named, lines) = (&self.selection.loosely_named, self.selection.signal_lines());
        if let Some(wiring) =
            parallel::partly_recorded(evidence, named, lines).filter(|_| !self.selection.is_design)
        {
            return Ok(vec![self.without_bytes(wiring, evidence)?]);
        }
        let NoChoice { excluded, graphic, likeliest } = match choice::choose(evidence, &self.selection) {
            Ok(choice) => return self.displays_of(choice, evidence),
            Err(instead) => *instead,
        };
        refusal.excluded = excluded.or(refusal.excluded.take());
        graphic.iter().for_each(|reading| refusal.note_graphic(reading));
        if let Some(reading) = likeliest
            && let Ok(setup) = self.complete(&reading, evidence, self.given_profile.clone())
        {
            refusal.note_reading(reading.lead(), setup.wiring_options());
        }
        refusal.note_serial_lines(evidence, &self.selection);
        Ok(Vec::new())
    }

    pub fn explain(&self, refusal: &Refusal) -> Error {
        refusal.explain(&self.selection, &self.header, &self.options)
    }

    /// The displays beside those that are `claimed`, leaving the `reserved` lines alone.
    pub fn further(&self, evidence: &Evidence, claimed: &[Wiring], reserved: u64) -> Result<Further> {
        let (mut claimed, mut further) = (claimed.to_vec(), Further::default());
        while claimed.len() < MOST_DISPLAYS {
            let relaxed = Evidence { claimed: &claimed, options: &self.for_any_address, ..*evidence };
            let taken = claimed.iter().fold(reserved, |lines, wiring| lines | wiring.pins.used());
            let spare = self.selection.signal_lines() & !taken;
            let Some(choice) = further::next_display(&relaxed, &self.selection, spare) else {
                let faint = if self.selection.is_design {
                    Vec::new()
                } else {
                    further::faint_displays(&relaxed, spare)
                };
                further.faint =
                    faint.into_iter().map(|wiring| (wiring.clone(), self.place_of(&wiring))).collect();
                further.silent = further::silent_addresses(&relaxed);
                break;
            };
            let wiring = choice.best.wiring.clone();
            let has_address = self.options.address.is_none_or(|given| wiring.address == Some(given));
            if evidence.allows(&wiring) && has_address && has_pins(&wiring, &self.selection.given) {
                further.displays.extend(self.displays_of(choice, evidence)?);
            } else {
                further.excluded.push(wiring.clone());
            }
            claimed.push(wiring);
        }
        Ok(further)
    }

    /// What tells a display from the others on its bus.
    fn place_of(&self, wiring: &Wiring) -> String {
        match wiring.address.filter(|_| wiring.bus.is_i2c()) {
            Some(address) => format!("at {address}"),
            None => {
                let selects =
                    Line::each(wiring.select_lines()).map(|line| self.selection.label(line, &self.header));
                format!("on {}", listed(selects))
            }
        }
    }

    /// With no bytes to go by, nothing is known of the controller or the glass.
    fn without_bytes(&self, wiring: Wiring, evidence: &Evidence) -> Result<Detected> {
        let reading = evidence.evaluate_on(&[], wiring);
        let mut setup = self.complete(&reading, evidence, self.given_profile.clone())?;
        setup.origins =
            Origins { pins: Origin::FromFile, size: Origins::of(&self.options).size, ..setup.origins };
        Ok(Detected { setup, is_certain: false, first_transfer: None })
    }

    fn displays_of(&self, choice: Choice, evidence: &Evidence) -> Result<Vec<Detected>> {
        let has_one_controller = self.options.glass().is_some_and(|glass| glass.units() == 1);
        if choice.best.wiring.units() == 1 || !has_one_controller {
            return Ok(vec![self.detected(choice, evidence)?]);
        }
        let alone = |wiring| Choice::of(evidence.evaluate(wiring), choice.origin);
        let mut halves: Vec<Choice> = choice.best.wiring.split().map(alone).into();
        halves.retain(|half| half.best.has_traffic());
        halves.into_iter().map(|half| self.detected(half, evidence)).collect()
    }

    fn detected(&self, choice: Choice, evidence: &Evidence) -> Result<Detected> {
        let Choice { best, origin, runner_up, diagnosis } = choice;
        let is_settled = origin != Origin::Inferred || (runner_up.is_none() && best.is_clean());
        let is_certain =
            (best.has_text() && is_settled) || best.writes().count() + best.nacks > PLENTY_OF_WRITES;
        let mut setup = self.complete(&best, evidence, self.given_profile.clone())?;
        setup.origins.pins = origin;
        let lowest =
            best.wiring.pins[Role::D4].filter(|_| origin == Origin::FromFile && !self.selection.is_design);
        setup.has_low_names = lowest
            .is_some_and(|line| is_called_db0(&self.header.channels, self.selection.channels[line.index()]));
        let own_order =
            best.wiring.has_start_bytes().then(|| start_byte::own_order(evidence, &best)).flatten();
        if own_order.is_some_and(|order| Some(order) != best.wiring.framing) {
            // The controller takes the bits in its own order, whatever the driver means.
            let wiring = Wiring { framing: own_order, ..setup.wiring.clone() };
            let corrected = Some(Box::new(setup.clone()));
            setup = Setup { wiring, miswiring: Some(Miswiring::BitOrder), corrected, ..setup };
        } else if let Some(other) = runner_up {
            setup.alternative =
                Some(Box::new(self.complete(&other, evidence, self.given_profile.clone())?));
        }
        let Diagnosis { miswiring, verdict, corrected } = diagnosis;
        (setup.miswiring, setup.verdict) = (miswiring.or(setup.miswiring), verdict);
        let mended = setup.verdict.fault().map(|fault| best.mended(fault));
        if let Some(meant) = corrected.as_ref().or(mended.as_ref()) {
            let profile = self.given_profile.clone().filter(|profile| profile.speaks(meant.wiring.bus));
            let meant = self.complete(meant, evidence, profile)?;
            // Garbled addresses say nothing about the size, and garbled instructions nothing about the chip.
            if meant.glass.units() == setup.glass.units() {
                setup.glass = meant.glass;
            }
            match corrected {
                Some(_) => setup.corrected = Some(Box::new(meant)),
                None => (setup.chip, setup.origins.controller) = (meant.chip, meant.origins.controller),
            }
        }
        Ok(Detected {
            setup,
            is_certain,
            first_transfer: best.transfers.first().map(|transfer| transfer.start),
        })
    }

    /// Adds the controller, the glass and the rest to a wiring.
    pub fn complete(
        &self,
        candidate: &Candidate,
        evidence: &Evidence,
        profile: Option<Profile>,
    ) -> Result<Setup> {
        let (options, transfers) = (&self.options, &candidate.transfers);
        let (profile, controller_origin) = match profile {
            Some(profile) => (profile, Origin::Given),
            None => {
                // An ST7920 has no module with one row, though its addresses fit a long one.
                let has_one_row = options.glass().is_some_and(|glass| glass.rows == 1);
                let is_ruled_out = has_one_row && candidate.stage.family.has_words;
                let guess = recognise(&candidate.wiring, if is_ruled_out { &[] } else { transfers });
                (guess.load()?, guess.origin)
            }
        };
        let mut wiring = candidate.wiring.clone();
        wiring.pins[Role::Vdd] =
            self.selection.supply_line().filter(|&line| wiring.pins.role_of(line).is_none());
        let mut setup = Setup::new(options, wiring, profile).map_err(Error::in_options)?;
        let family = family_of(&setup.chip.profile)?;
        let is_graphic = family.starts_in_graphic_mode(transfers);
        if options.glass().is_none() && setup.wiring.units() == 1 {
            setup.glass = infer_glass(family, transfers);
        }
        let label = |(role, line)| (role, self.selection.label(line, &self.header));
        setup.channels = setup.wiring.pins.iter().map(label).collect();
        let others = self.selection.signal_lines()
            & !setup.wiring.pins.used()
            & !self.selection.delay_line.map_or(0, Line::mask);
        setup.other_channels =
            Line::each(others).map(|line| (line, self.selection.label(line, &self.header))).collect();
        let plain = without_settings(family, transfers);
        let capture_start = evidence.watched_since;
        let Conditions { longest_spike, clock_phase, .. } = evidence.conditions(&setup.wiring.pins);
        setup.recording = Recording {
            period: evidence.period,
            detail: self.header.detail,
            may_have_gaps: self.header.may_have_gaps,
            is_untimed: self.header.is_untimed,
            delay_line: self.selection.delay_line,
            probes: Probes::default(),
            unrecorded: setup.wiring.unrecorded(),
            hides_reads: false,
            power_on: options.power_on,
            start: self.header.start,
            openings: [0, 1].map(|unit| match self.header.start {
                // A virtual display's own pins never float, so it gets no start-up noise. An expander does.
                Some(_) if !setup.wiring.bus.is_expander() => Opening::whole_since(Time::ZERO),
                _ => Opening { is_graphic, ..opening::find(&plain, unit, capture_start) },
            }),
            only_short_strobes: has_only_short_strobes(transfers),
            longest_spike,
            misreads_acks: evidence.misreads_acks,
            clock_phase,
        };
        self.mark_inferred(&mut setup.origins);
        setup.origins.controller = controller_origin;
        volts::measure_supply(&mut setup, &self.header);
        volts::add_probes(&mut setup, &self.header);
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
