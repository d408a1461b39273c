//! The emulated display, with the rules that watch it.

use super::backlight::BacklightWatch;
use super::incident::Healing;
use super::incident_watch::IncidentWatch;
use super::listener::Wants;
use super::outcome::Counts;
use super::shown::Shown;
use crate::bus::Transfer;
use crate::chip::Glass;
use crate::emulator::{Action, Controller, Display, Pointer, TextRun};
use crate::error::Result;
use crate::rules::{Carried, Inspector, Policy};
use crate::setup::{Origin, Setup};
use crate::units::{Span, Time};

#[derive(Clone)]
pub struct WatchedModule {
    /// As it was sent, with every write accepted.
    pub display: Display,
    pub inspector: Inspector,
    pub shown: Shown,
    pub incidents: IncidentWatch,
    pub backlight: BacklightWatch,
    pub counts: Counts,
    pub first_transfer: Option<Time>,
    /// The end of the latest.
    last_transfer: Time,
    /// The longest time without a transfer while the display is on, up to the latest transfer.
    longest_rest: Span,
    /// Text has followed the initialisation with no Clear and no address.
    pub assumes_fresh_start: bool,
}

impl WatchedModule {
    pub fn new(setup: &Setup, policy: &Policy, wants: Wants) -> Result<Self> {
        Ok(Self {
            display: Display::new(setup)?,
            inspector: Inspector::new(setup, policy, wants.operations, wants.histograms),
            shown: Shown::default(),
            incidents: IncidentWatch::new(setup),
            backlight: BacklightWatch::default(),
            counts: Counts::default(),
            first_transfer: None,
            last_transfer: Time::LONG_AGO,
            longest_rest: Span::ZERO,
            assumes_fresh_start: false,
        })
    }

    /// The address counter before a transfer. The first text after an initialisation needs one to be drawn.
    #[inline]
    pub fn pointer_for(&mut self, transfer: &Transfer) -> Pointer {
        let state = &mut self.display.units[usize::from(transfer.unit)].state;
        let is_text = transfer.rs && !transfer.read && !transfer.is_nibble() && !state.expects_argument;
        if state.address_counter == Pointer::Unknown
            && is_text
            && self.inspector.is_just_initialised(transfer.unit)
        {
            state.assume_fresh();
            self.shown.assume_fresh(transfer.unit);
            self.assumes_fresh_start = true;
        }
        state.address_counter
    }

    /// The controller still acts on start-up noise, but nothing is judged.
    pub fn take_noise(&mut self, transfer: &Transfer) -> Action {
        self.counts.noise += 1;
        self.inspector.pass_over_noise(transfer);
        self.display.units[usize::from(transfer.unit)].take(transfer)
    }

    /// `pointer` is the address counter before the transfer.
    #[inline]
    pub fn take(&mut self, transfer: &Transfer, pointer: Pointer, setup: &Setup) -> Action {
        self.longest_rest = self.longest_rest_until(transfer.end);
        let unit = usize::from(transfer.unit);
        let wait =
            self.display.units[unit].busy.wait_before(transfer).filter(|_| !setup.recording.is_untimed);
        let busy_with =
            wait.filter(|wait| wait.loses_the_write(setup.recording.period)).map(|wait| wait.task.work);
        if self.shown.display.is_some() {
            self.incidents.glance(transfer.end, &self.display, &mut self.shown);
        }
        let mishap = self.shown.follow(&self.display, transfer, busy_with, setup);
        let controller = &mut self.display.units[unit];
        let action = controller.take(transfer);
        if busy_with.is_none() {
            controller.busy.follow(transfer, action);
        }
        if self.shown.display.is_some() {
            self.incidents.note(transfer.end, action, mishap);
        }
        self.counts.add(action);
        self.first_transfer.get_or_insert(transfer.end);
        self.last_transfer = transfer.end;
        self.inspector.judge(
            Carried { transfer, action, pointer, wait: wait.as_ref() },
            &self.display,
            setup,
        );
        action
    }

    #[inline]
    pub fn longest_rest_until(&self, time: Time) -> Span {
        let rest = time - self.last_transfer;
        let counts = rest > self.longest_rest
            && self.first_transfer.is_some()
            && self.display.state(0).is_lit() != Some(false);
        if counts { rest } else { self.longest_rest }
    }

    /// Takes the characters that continue a text, if `transfers` start with any.
    #[inline]
    pub fn take_text_run<'a>(&mut self, transfers: &'a [Transfer], setup: &Setup) -> Option<TextRun<'a>> {
        let is_plain = !setup.recording.is_untimed && self.shown.display.is_none();
        let unit = transfers.first().filter(|first| first.rs && is_plain)?.unit;
        let controller = &mut self.display.units[usize::from(unit)];
        let text =
            controller.text_run(self.last_transfer, transfers, self.inspector.safe_wait_in_text(unit)?)?;
        self.last_transfer = text.transfers.last()?.end;
        controller.take_text_run(&text);
        self.counts.transfers += text.transfers.len() as u64;
        self.counts.data_writes += text.transfers.len() as u64;
        self.inspector.judge_text_run(&text, &self.display, setup);
        Some(text)
    }

    pub fn switch_backlight(&mut self, time: Time, on: bool) {
        let (first_text, has_seen_a_write) = (self.inspector.first_text(), self.inspector.has_seen_a_write());
        self.backlight.switch(time, on, first_text, self.counts.data_writes, has_seen_a_write);
        self.inspector.lighting = self.backlight.so_far;
        self.display.backlight = Some(on);
        self.shown.display.iter_mut().for_each(|shown| shown.backlight = Some(on));
    }

    pub fn power_on(&mut self, time: Time, setup: &Setup) {
        self.inspector.power_on(time, &self.refitted_display(setup), setup);
        self.incidents.break_off(
            time,
            Some(Healing::PowerOn),
            &self.display,
            &std::mem::take(&mut self.shown),
        );
        self.display.power_on();
        (self.display.backlight, self.backlight) = (None, BacklightWatch::default());
    }

    /// Anything may have been written since `time`.
    pub fn lose_track(&mut self, time: Time, setup: &Setup) {
        self.inspector.lose_track(time, setup);
        self.incidents.break_off(time, Some(Healing::Gap), &self.display, &std::mem::take(&mut self.shown));
        self.display.units.iter_mut().for_each(Controller::forget);
    }

    /// The size that the traffic so far points to, unless something else fixes it.
    pub fn fitting_glass(&self, setup: &Setup) -> Glass {
        let Display { glass, units, .. } = &self.display;
        // Garbled addresses say nothing, and 40x4 and three rows are known from more than addresses.
        let is_fixed = matches!(setup.origins.size, Origin::Given | Origin::FromFile)
            || setup.is_miswired()
            || units.len() > 1
            || glass.rows == 3;
        if is_fixed { *glass } else { self.inspector.footprint().glass(self.display.family()) }
    }

    pub fn set_glass(&mut self, glass: Glass) {
        self.shown.display.iter_mut().chain([&mut self.display]).for_each(|display| display.set_glass(glass));
    }

    pub fn shown_display(&self) -> &Display {
        self.shown.display.as_ref().unwrap_or(&self.display)
    }

    pub fn refitted_display(&self, setup: &Setup) -> Display {
        let mut display = self.display.clone();
        display.set_glass(self.fitting_glass(setup));
        display
    }
}
