//! Feeds samples through the decoder, the emulator and the checks under one setup.

use super::outcome::{Alternative, CaptureFacts, Counts, Outcome};
use super::what_if::WhatIf;
use super::{Observer, Operation, Unobserved, Wants};
use crate::bus::{Conditions, Decoder, Meter, Stop, Traffic, Transfer};
use crate::capture::{Signals, Slope};
use crate::check::{
    Busy, Check, Checks, Draft, End, Findings, Gauges, Mark, Step, name_root_causes, report_fault,
    timing_table,
};
use crate::chip::Parameter;
use crate::emulator::{Action, Display, Footprint};
use crate::error::Result;
use crate::pin::Role;
use crate::policy::Policy;
use crate::rule::Rule;
use crate::setup::{Origin, Setup};
use crate::units::Time;

/// Occurrences and wire steps that wait for a transfer which may never come.
const MOST_WAITING: usize = 100_000;

pub struct Replay<'a> {
    setup: &'a Setup,
    wants: Wants,
    decoder: Decoder,
    traffic: Traffic,
    gauges: Gauges,
    findings: Findings,
    marks: Vec<Mark>,
    display: Display,
    what_if: WhatIf,
    busy: Busy,
    checks: [Checks; 2],
    footprints: [Footprint; 2],
    /// The level of the supply channel, once seen.
    is_powered: Option<bool>,
    /// A given power-on time that the samples have not reached.
    power_on_due: Option<Time>,
    saw_power_on: bool,
    was_backlit: bool,
    counts: Counts,
    first_transfer: Option<Time>,
    corrected: Option<Box<Replay<'a>>>,
}

impl<'a> Replay<'a> {
    pub fn new(setup: &'a Setup, wants: Wants, capture_start: Time) -> Result<Self> {
        let mut gauges = Gauges::new(setup, wants.histograms)?;
        let mut findings = Findings::default();
        (gauges.marks, findings.marks) = (wants.operations.then(Vec::new), wants.operations.then(Vec::new));
        let corrected = setup
            .corrected
            .as_deref()
            .map(|fixed| Self::new(fixed, Wants::default(), capture_start))
            .transpose()?;
        let mut replay = Self {
            setup,
            wants,
            decoder: Decoder::new(&setup.wiring, Conditions::of(&setup.recording, false)),
            traffic: Traffic { wires: wants.wires.then(Vec::new), ..Traffic::default() },
            gauges,
            findings,
            marks: Vec::new(),
            display: Display::new(setup)?,
            what_if: WhatIf::default(),
            busy: Busy::new(setup),
            checks: Default::default(),
            footprints: Default::default(),
            is_powered: None,
            power_on_due: setup.recording.power_on,
            saw_power_on: false,
            was_backlit: false,
            counts: Counts::default(),
            first_transfer: None,
            corrected: corrected.map(Box::new),
        };
        // Anything may have been written between an earlier power-on and the capture, unless it opens with the initialisation.
        let is_long_before = |time: &mut Time| {
            *time + setup.chip.supply.power_on.limit < capture_start
                && setup.recording.openings[0].initialisation.is_none()
        };
        replay.power_on_due.take_if(is_long_before);
        Ok(replay)
    }

    pub fn feed(&mut self, signals: Signals, slopes: &[Slope], observer: &mut dyn Observer) {
        let Signals { samples, mut parts } = signals;
        observer.samples(samples);
        if let Some(corrected) = &mut self.corrected {
            corrected.feed(signals, &[], &mut Unobserved);
        }
        let timed = self
            .setup
            .wiring
            .pins
            .only(&[Role::E, Role::E2, Role::Wr, Role::Rd, Role::Scl, Role::Sda, Role::Sck])
            .used();
        for slope in slopes.iter().filter(|slope| slope.line.is_set(timed)) {
            self.gauges.record(Parameter::EdgeTime, slope.from, slope.to);
        }
        let mut rest = samples;
        if let Some(time) = self.power_on_due.take_if(|time| signals.last_time() >= Some(*time)) {
            // The last sample before it gives the decoder its starting levels.
            rest = &samples[samples.partition_point(|sample| sample.time < time).saturating_sub(1)..];
            parts = &parts[parts.partition_point(|part| part.start < time)..];
            self.power_on(time, observer);
        } else if self.power_on_due.is_some() {
            return;
        }
        let Some(supply) = self.setup.wiring.pins[Role::Vdd] else {
            return self.decode(Signals { samples: rest, parts }, observer);
        };
        for part in rest.chunk_by(|a, b| !supply.is_set(a.high ^ b.high)) {
            let is_powered = supply.is_set(part[0].high);
            if self.is_powered.replace(is_powered) == Some(false) && is_powered {
                self.power_on(part[0].time, observer);
            }
            self.decode(Signals { samples: if is_powered { part } else { &[] }, parts: &[] }, observer);
        }
    }

    fn decode(&mut self, signals: Signals, observer: &mut dyn Observer) {
        self.decoder.feed(signals, &mut self.traffic, &mut self.gauges);
        // The last transfer waits, because its hold times are not measured yet.
        self.carry_out(self.traffic.transfers.len().saturating_sub(1), observer);
    }

    pub fn flush(&mut self, stop: Stop, observer: &mut dyn Observer) {
        self.decoder.flush(&mut self.traffic, stop);
        self.carry_out(self.traffic.transfers.len(), observer);
        self.switch_backlight(Time::NEVER, observer);
        if let Some(corrected) = &mut self.corrected {
            corrected.flush(stop, &mut Unobserved);
        }
    }

    fn power_on(&mut self, time: Time, observer: &mut dyn Observer) {
        self.decoder.flush(&mut self.traffic, Stop::Cut);
        self.carry_out(self.traffic.transfers.len(), observer);
        self.decoder = Decoder::new(&self.setup.wiring, Conditions::of(&self.setup.recording, true));
        self.what_if = WhatIf::default();
        self.display.power_on();
        self.checks.iter_mut().for_each(|checks| checks.power_on(time));
        self.saw_power_on = true;
        observer.display_changes(time, &self.display);
    }

    fn switch_backlight(&mut self, until: Time, observer: &mut dyn Observer) {
        let due = self.traffic.backlight.partition_point(|(time, _)| *time <= until);
        for (time, on) in self.traffic.backlight.drain(..due) {
            // An expander wakes with every pin high, which is not the firmware's doing.
            self.was_backlit |= self.display.backlight == Some(true) && self.first_transfer.is_some();
            self.display.backlight = Some(on);
            observer.display_changes(time, &self.display);
        }
    }

    /// Carries out the first `count` transfers that the decoder has emitted.
    fn carry_out(&mut self, count: usize, observer: &mut dyn Observer) {
        let quiet_until = self.setup.quiet_until();
        for (time, fault) in self.traffic.faults.drain(..).filter(|(time, _)| *time >= quiet_until) {
            report_fault(time, fault, self.setup, self.traffic.other_devices, &mut self.findings);
        }
        self.marks.extend(
            self.gauges.marks.iter_mut().chain(&mut self.findings.marks).flat_map(|marks| marks.drain(..)),
        );
        self.marks.sort_by_key(|mark| mark.time);
        let (transfers, mut wires) = (std::mem::take(&mut self.traffic.transfers), self.traffic.wires.take());
        wires.iter_mut().for_each(|wires| wires.sort_by_key(|(time, _)| *time));
        let (mut marks_used, mut wires_used) = (0, 0);
        for transfer in &transfers[..count] {
            if !self.traffic.backlight.is_empty() {
                self.switch_backlight(transfer.end, observer);
            }
            let is_noise = self.setup.recording.openings[usize::from(transfer.unit)]
                .is_noise(transfer.start, transfer.end);
            let (action, pointer) = self.step(transfer, is_noise);
            if self.wants.operations {
                let due = self.marks[marks_used..].iter().take_while(|mark| mark.time <= transfer.end);
                let mut marks: Vec<Mark> = due.copied().collect();
                marks_used += marks.len();
                marks.extend(self.findings.marks.iter_mut().flat_map(|marks| marks.drain(..)));
                let wires = wires.as_ref().map_or(&[][..], |wires| &wires[wires_used..]);
                let wires = &wires[..wires.partition_point(|(time, _)| *time <= transfer.end)];
                wires_used += wires.len();
                observer.operation(&Operation {
                    transfer,
                    action,
                    pointer,
                    display: &self.display,
                    is_noise,
                    marks: &marks,
                    wires,
                });
            }
        }
        self.marks.drain(..marks_used.max(self.marks.len().saturating_sub(MOST_WAITING)));
        wires
            .iter_mut()
            .for_each(|wires| drop(wires.drain(..wires_used.max(wires.len().saturating_sub(MOST_WAITING)))));
        (self.traffic.transfers, self.traffic.wires) = (transfers, wires);
        self.traffic.transfers.drain(..count);
        if self.traffic.backlight.len() > MOST_WAITING {
            self.switch_backlight(Time::NEVER, observer);
        }
    }

    #[inline]
    fn step(&mut self, transfer: &Transfer, is_noise: bool) -> (Action, crate::emulator::Pointer) {
        let (setup, unit) = (self.setup, usize::from(transfer.unit));
        let pointer = self.display.state(transfer.unit).address_counter;
        if is_noise {
            self.counts.noise += 1;
            self.checks[unit].hear_noise(transfer);
            return (self.display.units[unit].take(transfer), pointer);
        }
        let wait = self.display.units[unit].busy.wait_before(transfer);
        let is_lost = wait.is_some_and(|wait| wait.loses_the_write(setup.recording.period));
        self.what_if.follow(&self.display, transfer, is_lost, setup.wiring.sends_nibbles());
        let action = self.display.units[unit].take(transfer);
        if !is_lost {
            self.display.units[unit].busy.follow(transfer, action);
        }
        self.counts.add(action);
        self.first_transfer.get_or_insert(transfer.end);
        let state = self.display.state(transfer.unit);
        self.footprints[unit].observe(action, pointer, state);
        let step = Step { setup, transfer, action, pointer, state, display: &self.display };
        if let Some(wait) = wait {
            self.busy.judge(wait, &step, &mut self.findings);
        }
        self.checks[unit].step(&step, &mut self.findings);
        (action, pointer)
    }

    /// The main display on the glass that the whole capture, not only its first stretch, points to.
    fn final_display(&self) -> Display {
        let mut display = self.display.clone();
        if self.setup.origins.size == Origin::Inferred
            && self.setup.miswiring.is_none()
            && display.units.len() == 1
            && display.glass.rows != 3
        {
            display.set_glass(self.footprints[0].glass(display.family()));
        }
        display
    }

    /// The results up to here. The replay can go on afterwards.
    pub fn conclude(
        &self,
        capture: CaptureFacts,
        truncated: Option<&str>,
        policy: &Policy,
    ) -> Result<Outcome> {
        let (display, mut findings) = (self.final_display(), self.findings.clone());
        let setup = Setup { glass: display.glass, ..self.setup.clone() };
        for (unit, (mut checks, footprint)) in
            (0..).zip(self.checks.clone().into_iter().zip(&self.footprints)).take(display.units.len())
        {
            let opening = setup.recording.openings[usize::from(unit)];
            let (saw_initialisation, saw_start) =
                (self.saw_power_on || opening.starts_capture(), self.saw_power_on || opening.is_whole);
            checks.finish(
                &End {
                    setup: &setup,
                    display: &display,
                    footprint,
                    unit,
                    saw_initialisation,
                    saw_start,
                    was_backlit: self.was_backlit,
                },
                &mut findings,
            );
        }
        let timing = timing_table(&self.gauges, &setup, &setup.chip.profile, &setup.chip.supply)?;
        self.gauges.report(&timing, &setup, &mut findings);
        self.busy.fold(&mut findings);
        let corrected = self.corrected.as_ref().map(|replay| replay.final_display().screen());
        name_root_causes(
            &setup,
            &self.decoder.line_record(),
            corrected.as_ref(),
            self.first_transfer.unwrap_or(capture.start),
            &mut findings,
        );
        if let Some(place) = truncated {
            findings.add(Draft::new(Rule::Truncated, capture.end), || {
                (
                    format!("{place}, so it is analysed only up to there"),
                    "save or copy the capture again".to_owned(),
                )
            });
        }
        let mut what_if = self.what_if.clone();
        what_if.displays().for_each(|other| {
            other.set_glass(display.glass);
            other.backlight = display.backlight;
        });
        let screen = display.screen();
        let has = |rule| findings.first(rule).is_some();
        let alternatives = [
            (
                Alternative::Dropped,
                what_if.dropped.map(|display| display.screen()).filter(|_| has(Rule::BusyWrite)),
            ),
            (
                Alternative::Unpaired,
                what_if
                    .unpaired
                    .map(|(display, _)| display.screen())
                    .filter(|_| has(Rule::NibbleDesync) || has(Rule::Glitch)),
            ),
            (
                Alternative::Corrected,
                corrected
                    .filter(|_| has(Rule::SwappedLines) || has(Rule::StuckLine) || has(Rule::ControlByte)),
            ),
        ];
        let alternatives = alternatives
            .into_iter()
            .filter_map(|(kind, other)| {
                Some((kind, other.filter(|other| !other.shows_the_same_as(&screen))?))
            })
            .collect();
        let mut remarks = Vec::new();
        if !self.saw_power_on
            && !setup.recording.openings[0].starts_capture()
            && setup.miswiring.is_none()
            && self.counts.transfers > 0
        {
            remarks.push("the capture starts after the initialisation: cells that it never sets are shown as ░, and the cursor is taken to move right".to_owned());
        }
        let findings = findings.into_sorted(policy);
        Ok(Outcome {
            capture,
            screen,
            alternatives,
            timing,
            findings,
            remarks,
            counts: self.counts,
            gauges: self.gauges.clone(),
            busy: self.busy.clone(),
            setup,
        })
    }
}
