//! Feeds samples through the decoder, the emulator and the checks under one setup.

use super::outcome::{Alternative, CaptureFacts, Counts, Outcome};
use super::what_if::WhatIf;
use super::{Observer, Operation, Unobserved, Wants};
use crate::bus::{Conditions, Decoder, Meter, Stop, Traffic, Transfer};
use crate::capture::{Signals, Slope};
use crate::chip::Parameter;
use crate::emulator::{Action, Display};
use crate::error::Result;
use crate::pin::Role;
use crate::rules::{Carried, Draft, Inspector, Mark, Policy, Whole};
use crate::setup::{Origin, Setup};
use crate::units::Time;

/// Occurrences and wire steps that wait for a transfer which may never come.
const MOST_WAITING: usize = 100_000;

pub struct Replay<'a> {
    setup: &'a Setup,
    wants: Wants,
    decoder: Decoder,
    traffic: Traffic,
    inspector: Inspector,
    marks: Vec<Draft>,
    display: Display,
    what_if: WhatIf,
    /// The level of the supply channel, once seen.
    is_powered: Option<bool>,
    /// A given power-on time that the samples have not reached.
    power_on_due: Option<Time>,
    saw_power_on: bool,
    counts: Counts,
    first_transfer: Option<Time>,
    corrected: Option<Box<Replay<'a>>>,
}

impl<'a> Replay<'a> {
    pub fn new(setup: &'a Setup, policy: &Policy, wants: Wants, capture_start: Time) -> Result<Self> {
        let corrected = setup
            .corrected
            .as_deref()
            .map(|fixed| Self::new(fixed, policy, Wants::default(), capture_start))
            .transpose()?;
        let mut replay = Self {
            setup,
            wants,
            decoder: Decoder::new(&setup.wiring, Conditions::of(&setup.recording, false)),
            traffic: Traffic { wires: wants.wires.then(Vec::new), ..Traffic::default() },
            inspector: Inspector::new(setup, policy, wants.operations, wants.histograms),
            marks: Vec::new(),
            display: Display::new(setup)?,
            what_if: WhatIf::default(),
            is_powered: None,
            power_on_due: setup.recording.power_on,
            saw_power_on: false,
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
            self.inspector.gauges.record(Parameter::EdgeTime, slope.from, slope.to);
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
        self.decoder.feed(signals, &mut self.traffic, &mut self.inspector.gauges);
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
        self.switch_backlight(time, observer);
        self.inspector.power_on(time, &self.final_display());
        self.display.power_on();
        self.display.backlight = None;
        self.saw_power_on = true;
        observer.display_changes(time, &self.display);
    }

    fn switch_backlight(&mut self, until: Time, observer: &mut dyn Observer) {
        let due = self.traffic.backlight.partition_point(|(time, _)| *time <= until);
        for (time, on) in self.traffic.backlight.drain(..due) {
            // An expander wakes with every pin high, which is not the firmware's doing.
            if self.display.backlight == Some(true) && self.first_transfer.is_some() {
                self.inspector.note_backlit();
            }
            self.display.backlight = Some(on);
            observer.display_changes(time, &self.display);
        }
    }

    /// Carries out the first `count` transfers that the decoder has emitted.
    fn carry_out(&mut self, count: usize, observer: &mut dyn Observer) {
        self.inspector.judge_wires(&mut self.traffic, self.setup);
        self.marks.extend(self.inspector.take_occurrences());
        self.marks.sort_by_key(Draft::time);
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
                let due = self.marks[marks_used..].iter().take_while(|mark| mark.time() <= transfer.end);
                let mut marks: Vec<Mark> = due.map(|draft| self.inspector.mark(draft)).collect();
                marks_used += marks.len();
                let own: Vec<Draft> = self.inspector.take_occurrences().collect();
                marks.extend(own.iter().map(|draft| self.inspector.mark(draft)));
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
            self.inspector.pass_over_noise(transfer);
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
        self.inspector.judge(
            Carried { transfer, action, pointer, wait: wait.as_ref() },
            &self.display,
            setup,
        );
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
            display.set_glass(self.inspector.footprint().glass(display.family()));
        }
        display
    }

    /// The results up to here. The replay can go on afterwards.
    pub fn conclude(&self, capture: CaptureFacts, truncated: Option<&str>) -> Result<Outcome> {
        let display = self.final_display();
        let setup = Setup { glass: display.glass, ..self.setup.clone() };
        let timing = self.inspector.gauges.table(&setup, &setup.chip.profile, &setup.chip.supply);
        let corrected = self.corrected.as_ref().map(|replay| replay.final_display().screen());
        let whole = Whole {
            setup: &setup,
            lines: self.decoder.line_record(),
            corrected: corrected.as_ref(),
            start: self.first_transfer.unwrap_or(capture.start),
            end: capture.end,
            truncated,
        };
        let findings = self.inspector.clone().conclude(&display, &whole);
        let mut what_if = self.what_if.clone();
        what_if.displays().for_each(|other| {
            other.set_glass(display.glass);
            other.backlight = display.backlight;
        });
        let screen = display.screen();
        let has = |rule: &str| findings.iter().any(|finding| finding.rule.name == rule);
        let alternatives = [
            (
                Alternative::Dropped,
                what_if.dropped.map(|display| display.screen()).filter(|_| has("busy-write")),
            ),
            (
                Alternative::Unpaired,
                what_if
                    .unpaired
                    .map(|(display, _)| display.screen())
                    .filter(|_| has("nibble-desync") || has("glitch")),
            ),
            (
                Alternative::Corrected,
                corrected.filter(|_| has("swapped-lines") || has("stuck-line") || has("control-byte")),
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
        Ok(Outcome {
            capture,
            screen,
            alternatives,
            timing,
            findings,
            remarks,
            counts: self.counts,
            gauges: self.inspector.gauges.clone(),
            waits: self.inspector.waits.clone(),
            setup,
        })
    }
}
