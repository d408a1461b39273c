//! Hands the decoder's transfers to the emulator, the rules and the listener.

use super::Analyzer;
use crate::bus::{Form, Transfer};
use crate::emulator::{Action, Pointer};
use crate::engine::annotations::{Annotations, MOST_WAITING};
use crate::engine::listener::{Change, Listener};
use crate::engine::operation::Operation;
use crate::rules::Mark;
use crate::units::Time;

impl Analyzer {
    pub(super) fn switch_backlight(&mut self, until: Time, listener: &mut dyn Listener) {
        let due = self.traffic.backlight.partition_point(|(time, _)| *time <= until);
        for (time, on) in self.traffic.backlight.drain(..due) {
            self.module.switch_backlight(time, on);
            listener.display_changes(
                time,
                Change::Backlight,
                &self.module.display,
                self.module.shown_display(),
            );
        }
    }

    /// Carries out the first `count` transfers that the decoder has emitted.
    pub(super) fn carry_out(&mut self, count: usize, listener: &mut dyn Listener) {
        if !self.setup.recording.unrecorded.is_empty() {
            // Without all the pins, only the intervals mean anything.
            self.traffic.faults.clear();
            self.traffic.transfers.clear();
            return self.module.inspector.judge_wires(&mut self.traffic, &self.setup);
        }
        self.module.inspector.judge_wires(&mut self.traffic, &self.setup);
        if let Some(annotations) = &mut self.annotations {
            annotations.add(self.module.inspector.take_occurrences(), &mut self.traffic);
        }
        let mut transfers = std::mem::take(&mut self.traffic.transfers);
        let mut due = &transfers[..count];
        while let Some(transfer) = due.first() {
            if !self.traffic.backlight.is_empty() {
                self.switch_backlight(transfer.end, listener);
            }
            let taken = self.carry_out_text(due, listener).unwrap_or_else(|| {
                self.carry_out_one(transfer, listener);
                1
            });
            due = &due[taken..];
        }
        transfers.drain(..count);
        self.traffic.transfers = transfers;
        if self.traffic.backlight.len() > MOST_WAITING {
            self.switch_backlight(Time::NEVER, listener);
        }
    }

    /// Carries out the characters that continue a text, if `due` starts with any, and says how many they are.
    /// The tuned path is to take many at once, which is possible unless something falls between them.
    #[inline]
    fn carry_out_text(&mut self, due: &[Transfer], listener: &mut dyn Listener) -> Option<usize> {
        let is_watched = |waiting: &Annotations| listener.looks_at_ram() || !waiting.is_empty();
        let is_one_by_one =
            self.annotations.as_ref().is_some_and(is_watched) || !self.traffic.backlight.is_empty();
        let text = self.module.take_text_run(if is_one_by_one { &due[..1] } else { due }, &self.setup)?;
        if self.annotations.is_some() {
            for write in text.writes() {
                self.announce(write.transfer, write.action(), write.pointer(), listener);
            }
        }
        Some(text.transfers.len())
    }

    #[inline]
    fn carry_out_one(&mut self, transfer: &Transfer, listener: &mut dyn Listener) {
        let pointer = self.module.pointer_for(transfer);
        let action = if self.is_noise(transfer) {
            self.module.take_noise(transfer)
        } else {
            self.module.take(transfer, pointer, &self.setup)
        };
        self.announce(transfer, action, pointer, listener);
    }

    #[inline]
    fn is_noise(&self, transfer: &Transfer) -> bool {
        let recording = &self.setup.recording;
        // A virtual display has no hindsight to tell its opening by. E may move once while the pins are set up.
        let is_a_stray = || self.module.counts.transfers == 0 && transfer.rs && transfer.form == Form::Lone;
        recording.openings[usize::from(transfer.unit)].is_noise(transfer.start, transfer.end)
            || (recording.start.is_some() && is_a_stray())
    }

    /// Gives the listener a transfer that has just been carried out, if it wants operations.
    #[inline]
    fn announce(
        &mut self,
        transfer: &Transfer,
        action: Action,
        pointer: Pointer,
        listener: &mut dyn Listener,
    ) {
        let is_noise = self.is_noise(transfer);
        let (Some(annotations), module) = (&mut self.annotations, &mut self.module) else { return };
        let mut occurrences = annotations.occurrences_until(transfer.end);
        occurrences.extend(module.inspector.take_occurrences());
        let mut marks: Vec<Mark> =
            occurrences.iter().map(|occurrence| module.inspector.mark(occurrence)).collect();
        marks.retain(|mark| !self.withheld.contains(&mark.rule));
        let (index, display, wires) = (self.index, &module.display, &annotations.wires_until(transfer.end));
        let (marks, shown) = (&marks, module.shown_display());
        listener.operation(&Operation {
            index,
            transfer,
            action,
            pointer,
            display,
            shown,
            is_in_step: module.shown.is_in_step(),
            is_noise,
            marks,
            wires,
        });
    }
}
