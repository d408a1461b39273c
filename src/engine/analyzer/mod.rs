//! Feeds signals through the decoders, the emulator and the rules under one setup.

mod transfers;

use super::annotations::Annotations;
use super::delays::{Delays, DriversOwn};
use super::gaps::{GapWatch, Part};
use super::incident::Incidents;
use super::listener::{Change, Listener, Unobserved, Wants};
use super::module::WatchedModule;
use super::outcome::{Alternative, Outcome};
use super::silence::SilenceWatch;
use super::straps::StrapWatch;
use super::supply::{Phase, SupplyWatch};
use super::voltmeter::{AtLevels, Voltmeter};
use super::{effect, remarks};
use crate::bus::{Conditions, Decoder, Fault, Stop, Traffic, Unmetered};
use crate::capture::{Shapes, Signals};
use crate::chip::Addresses;
use crate::error::Result;
use crate::rules::{I2C_NACK, Policy, Rule, Whole};
use crate::setup::Setup;
use crate::units::{Span, Time};

#[derive(Clone)]
pub struct Analyzer {
    setup: Setup,
    /// Which of the capture's displays.
    index: usize,
    gaps: GapWatch,
    silence: SilenceWatch,
    straps: Option<StrapWatch>,
    supply: SupplyWatch,
    decoder: Decoder,
    voltmeter: Option<Voltmeter>,
    delays: Option<Delays>,
    traffic: Traffic,
    module: WatchedModule,
    /// Kept only if someone listens to the operations.
    annotations: Option<Annotations>,
    /// The same traffic under the wiring that would be right.
    corrected: Option<Box<Analyzer>>,
    /// The same under the other reading that fits about as well.
    rival: Option<Box<Analyzer>>,
    /// Operations get no marks of these rules.
    withheld: Vec<&'static Rule>,
    start: Time,
}

impl Analyzer {
    /// `start` is when the capture starts.
    pub fn new(setup: Setup, index: usize, policy: &Policy, wants: Wants, start: Time) -> Result<Self> {
        let beside =
            |other: &Setup| Self::new(other.clone(), index, policy, Wants::default(), start).map(Box::new);
        Ok(Self {
            index,
            gaps: GapWatch::new(&setup),
            silence: SilenceWatch::new(&setup),
            straps: StrapWatch::new(&setup),
            supply: SupplyWatch::new(&setup, start),
            decoder: Decoder::new(&setup.wiring, Conditions::of(&setup, false)),
            voltmeter: Voltmeter::new(&setup),
            delays: Delays::new(&setup),
            traffic: Traffic { wires: wants.wires.then(Vec::new), ..Traffic::default() },
            module: WatchedModule::new(&setup, policy, wants)?,
            annotations: wants.operations.then(Annotations::default),
            corrected: setup.corrected.as_deref().map(beside).transpose()?,
            rival: setup.alternative.as_deref().map(beside).transpose()?,
            withheld: Vec::new(),
            start,
            setup,
        })
    }

    /// Times must not go back. A few transfers stay behind as lookahead until more signals come.
    pub fn push(&mut self, signals: Signals, listener: &mut dyn Listener) {
        self.other_readings().for_each(|other| other.push(signals, &mut Unobserved));
        for part in self.gaps.divide(signals) {
            match part {
                Part::Recorded(signals) => self.push_recorded(signals, listener),
                Part::Break => self.restart_decoder(false, listener),
                Part::Missed(time) => {
                    self.module.lose_track(time, &self.setup);
                    listener.display_changes(
                        time,
                        Change::Gap,
                        &self.module.display,
                        self.module.shown_display(),
                    );
                }
            }
        }
    }

    fn push_recorded(&mut self, signals: Signals, listener: &mut dyn Listener) {
        for phase in self.supply.divide(signals) {
            match phase {
                Phase::PowerOn(time) => self.power_on(time, listener),
                Phase::Resting(sample) => self.decode(Signals { samples: &[sample], parts: &[] }),
                Phase::Powered(signals) => {
                    self.decode(signals);
                    if let Some(straps) = &mut self.straps {
                        straps.add(signals.samples, &self.traffic);
                    }
                    // The last transfer waits, because its hold times are not measured yet.
                    self.carry_out(self.traffic.transfers.len().saturating_sub(1), listener);
                }
            }
        }
    }

    fn decode(&mut self, signals: Signals) {
        self.silence.add(signals.samples);
        self.module.incidents.nearby.add(signals.samples);
        let inspector = &mut self.module.inspector;
        if let Some(delays) = &mut self.delays {
            delays.add(signals.samples);
            self.decoder.feed(
                signals,
                &mut self.traffic,
                &mut DriversOwn { delays, gauges: &mut inspector.gauges },
            );
            return self.traffic.faults.retain(|(_, fault)| !matches!(fault, Fault::Glitch { .. }));
        }
        let Some(voltmeter) = &mut self.voltmeter else {
            return self.decoder.feed(signals, &mut self.traffic, &mut inspector.gauges);
        };
        self.decoder.feed(
            signals,
            &mut self.traffic,
            &mut AtLevels { voltmeter, gauges: &mut inspector.gauges },
        );
        if let Some(time) = signals.last_time() {
            voltmeter.judge_until(time, inspector);
        }
    }

    /// What the volts show, before the samples that it belongs to.
    pub fn push_shapes(&mut self, shapes: &Shapes) {
        self.other_readings().for_each(|other| other.push_shapes(shapes));
        if let Some(voltmeter) = &mut self.voltmeter {
            voltmeter.add(shapes);
        }
    }

    /// Carries out what was held as lookahead.
    pub fn flush(&mut self, stop: Stop, listener: &mut dyn Listener) {
        if self.delays.is_some() {
            self.decoder.flush(&mut self.traffic, stop, &mut Unmetered);
        } else {
            self.decoder.flush(&mut self.traffic, stop, &mut self.module.inspector.gauges);
        }
        if let (Some(voltmeter), Stop::End(_)) = (&mut self.voltmeter, stop) {
            voltmeter.judge_until(Time::NEVER, &mut self.module.inspector);
        }
        self.carry_out(self.traffic.transfers.len(), listener);
        self.switch_backlight(Time::NEVER, listener);
        self.other_readings().for_each(|other| other.flush(stop, &mut Unobserved));
    }

    fn other_readings(&mut self) -> impl Iterator<Item = &mut Box<Self>> {
        self.corrected.iter_mut().chain(&mut self.rival)
    }

    /// What comes next does not continue the transfer that is under way. `is_cold` after a power-on.
    fn restart_decoder(&mut self, is_cold: bool, listener: &mut dyn Listener) {
        self.decoder.flush(&mut self.traffic, Stop::Cut, &mut self.module.inspector.gauges);
        self.carry_out(self.traffic.transfers.len(), listener);
        self.decoder = Decoder::new(&self.setup.wiring, Conditions::of(&self.setup, is_cold));
    }

    fn power_on(&mut self, time: Time, listener: &mut dyn Listener) {
        self.restart_decoder(true, listener);
        self.switch_backlight(time, listener);
        if time >= self.start {
            self.decoder.reset_expander();
        }
        // The flow charts count from when the supply reaches its range.
        let rise =
            self.voltmeter.as_ref().and_then(|it| it.supply_rise(time, self.setup.chip.supply.volts.0));
        self.module.power_on(rise.map_or(time, |(_, end)| end), &self.setup);
        if let Some((start, end)) = rise {
            self.module.inspector.note_supply_rise(start, end);
        }
        listener.display_changes(time, Change::PowerOn, &self.module.display, self.module.shown_display());
    }

    /// The results for what has been carried out. `truncated` says where the file breaks off, if it does.
    pub fn outcome(&self, end: Time, truncated: Option<&str>) -> Outcome {
        let (module, display) = (&self.module, self.module.refitted_display(&self.setup));
        let setup = Setup { glass: display.glass, ..self.setup.clone() };
        let corrected =
            self.corrected.as_ref().map(|fixed| fixed.module.refitted_display(&fixed.setup).screen());
        let lines = self.decoder.line_record();
        // On other buses a missed pulse breaks a byte.
        let is_wide_bus = setup.wiring.bus.is_parallel() && !setup.wiring.sends_nibbles();
        let whole = Whole {
            setup: &setup,
            lines,
            silence: self.silence.silence,
            straps: self.straps.as_ref().map(|watch| watch.found).unwrap_or_default(),
            unpowered: self.supply.unpowered,
            gaps: self.gaps.found,
            levels: &module.inspector.levels.0,
            corrected: corrected.as_ref(),
            start: module.first_transfer.unwrap_or(self.start),
            end,
            truncated,
        };
        let (mut findings, doubt) = module.inspector.clone().conclude(&display, &whole);
        findings.iter_mut().for_each(|finding| finding.display = self.index);
        let mut shown = module.shown_display().clone();
        shown.set_glass(display.glass);
        let mut outcome = Outcome {
            screen: display.screen(),
            shown: shown.screen().into_seen(),
            incidents: Incidents::default(),
            alternatives: corrected.map(|screen| (Alternative::Corrected, screen)).into_iter().collect(),
            timing: module.inspector.gauges.table(&setup),
            levels: module.inspector.levels.0.clone(),
            start_waits: module.inspector.start_waits(&setup),
            findings,
            doubt,
            caveat: None,
            withheld: Vec::new(),
            remarks: Vec::new(),
            counts: module.counts,
            has_gaps: self.gaps.found.is_some(),
            may_miss_strobes: is_wide_bus && lines.has_only_one_sample_pulses(),
            first_transfer: module.first_transfer,
            waits: module.inspector.waits.clone(),
            setup,
        };
        if let Some(rival) = &self.rival {
            outcome.keep_what_is_shared_with(rival.outcome(end, truncated));
        }
        let mut watch = module.incidents.clone();
        watch.break_off(end, None, &module.display, &module.shown);
        outcome.incidents = watch.incidents(&outcome.findings, &outcome.setup, end - self.start.min(end));
        effect::add_to(&mut outcome, &watch.seen, shown.screen());
        if let Some(name) = remarks::held_reset(module, &outcome.setup) {
            for finding in outcome.findings.iter_mut().filter(|finding| *finding.rule == I2C_NACK) {
                finding.help = format!("{name} stays low, and a chip in reset does not answer: pull it high");
            }
        }
        outcome.caveat = remarks::caveat(module, &outcome);
        outcome.remarks = remarks::all(module, &outcome, &lines, end);
        let falling_short = self.voltmeter.as_ref().map_or(0, |it| it.points.falling_short);
        outcome.remarks.extend(remarks::measuring_points(&outcome.setup, falling_short));
        outcome
    }
}

/// For a caller that learns more about the capture as it reads on.
impl Analyzer {
    /// An earlier pass has shown that the reading which ties with this one does not break these rules.
    pub fn withhold(&mut self, rules: &[&'static Rule]) {
        self.withheld = rules.to_vec();
    }

    /// The times have turned out to lie on a finer grid.
    pub fn refine_period(&mut self, period: Span) {
        self.other_readings().for_each(|other| other.refine_period(period));
        self.setup.recording.period = period.max(self.setup.recording.probes.period);
        self.decoder.set_period(self.setup.recording.period);
        self.module.inspector.gauges.refine_period(&self.setup);
    }

    /// Places the operations from here on by the size that the traffic so far points to.
    pub fn refit_size(&mut self) {
        self.module.set_glass(self.module.fitting_glass(&self.setup));
    }

    /// The other addresses that have answered since the last call.
    pub fn take_neighbours(&mut self) -> Addresses {
        std::mem::take(&mut self.traffic.recent_devices)
    }

    /// When the earliest transfer ends that is still held as lookahead.
    pub fn earliest_held(&self) -> Option<Time> {
        self.traffic.transfers.first().map(|transfer| transfer.end).or_else(|| self.decoder.earliest_held())
    }
}
