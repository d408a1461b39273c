//! Replays a capture for the screens that `screen` asks for: one moment, or each finished screen.

use super::arguments::ScreenArguments;
use crate::analysis::{Examined, FinishedScreens, Observer};
use crate::emulator::{Action, Display, Screen};
use crate::engine::{Change, Listener, Operation, VISIBLE_PAUSE};
use crate::error::{Result, bail};
use crate::regress::Mask;
use crate::units::Time;

/// Which screens of a capture are wanted.
pub struct View<'a> {
    pub examined: &'a Examined,
    /// The shown ones, and not those that were sent.
    pub is_shown: bool,
    from: Time,
    pub until: Time,
    mask: Mask,
}

impl<'a> View<'a> {
    pub fn new(examined: &'a Examined, arguments: &ScreenArguments) -> Result<Self> {
        let from = arguments.from.unwrap_or(Time::LONG_AGO);
        let until = arguments.at.or(arguments.to).unwrap_or(Time::NEVER);
        if from > until {
            bail!("--from {from} is later than --to {until}");
        }
        Ok(Self { examined, is_shown: arguments.shown, from, until, mask: Mask(arguments.mask.clone()) })
    }

    pub fn screen_of(&self, display: &Display) -> Screen {
        if self.is_shown { display.screen().into_seen() } else { display.screen() }
    }

    pub fn last_display(&self, index: usize) -> Result<Display> {
        let display = Display::new(&self.examined.results.displays[index].setup)?;
        let mut moment = Moment { view: self, display, has_passed: false };
        self.examined.replay_one(index, &mut moment)?;
        Ok(moment.display)
    }

    /// Hands each finished screen to `take`, which says whether it wants more. The first is the one that stands
    /// when the history starts.
    pub fn history(&self, index: usize, take: impl FnMut(Time, Screen) -> bool) -> Result<()> {
        let screens = FinishedScreens::new(Some(VISIBLE_PAUSE));
        let mut history = History {
            view: self,
            screens,
            take,
            wants_more: true,
            has_passed: false,
            standing: None,
            last: None,
        };
        self.examined.replay_one(index, &mut history)?;
        let last = std::mem::replace(&mut history.screens, FinishedScreens::new(None)).last();
        history.pass_on(last);
        history.pass_on_standing();
        Ok(())
    }
}

/// Keeps the display as it is at one time.
struct Moment<'a> {
    view: &'a View<'a>,
    display: Display,
    has_passed: bool,
}

impl Listener for Moment<'_> {
    fn operation(&mut self, operation: &Operation) {
        self.follow(operation.transfer.end, operation.display, operation.shown);
    }

    fn display_changes(&mut self, time: Time, _: Change, sent: &Display, shown: &Display) {
        self.follow(time, sent, shown);
    }
}

impl Moment<'_> {
    fn follow(&mut self, time: Time, sent: &Display, shown: &Display) {
        if time <= self.view.until {
            self.display.clone_from(if self.view.is_shown { shown } else { sent });
        } else {
            self.has_passed = true;
        }
    }
}

impl Observer for Moment<'_> {
    fn has_enough(&self) -> bool {
        self.has_passed
    }
}

struct History<'a, F> {
    view: &'a View<'a>,
    screens: FinishedScreens,
    take: F,
    wants_more: bool,
    has_passed: bool,
    /// The latest screen from before the start.
    standing: Option<(Time, Screen)>,
    /// What the mask leaves of the last screen that was passed on.
    last: Option<(Vec<String>, [Option<bool>; 2])>,
}

impl<F: FnMut(Time, Screen) -> bool> History<'_, F> {
    fn follow(&mut self, time: Time, sent: &Display, shown: &Display, is_write: bool) {
        self.has_passed = time > self.view.until;
        if !self.has_passed {
            let screen = self.view.screen_of(if self.view.is_shown { shown } else { sent });
            let finished = self.screens.observe(time, screen, is_write);
            self.pass_on(finished);
        }
    }

    fn pass_on(&mut self, finished: Option<(Time, Screen)>) {
        match finished {
            Some((time, _)) if time <= self.view.from => self.standing = finished,
            Some((time, screen)) => {
                self.pass_on_standing();
                self.pass_on_if_new(time, screen);
            }
            None => {}
        }
    }

    fn pass_on_standing(&mut self) {
        if let Some((time, screen)) = self.standing.take() {
            self.pass_on_if_new(time, screen);
        }
    }

    fn pass_on_if_new(&mut self, time: Time, screen: Screen) {
        let mask = &self.view.mask;
        let masked =
            (!mask.0.is_empty()).then(|| (mask.rows(&screen.lines()), [screen.display_on, screen.backlight]));
        if masked.is_none() || masked != self.last {
            self.last = masked;
            self.wants_more = self.wants_more && (self.take)(time, screen);
        }
    }
}

impl<F: FnMut(Time, Screen) -> bool> Listener for History<'_, F> {
    fn operation(&mut self, operation: &Operation) {
        if operation.may_change_the_screen() {
            let is_write = matches!(operation.action, Action::Write(_));
            self.follow(operation.transfer.end, operation.display, operation.shown, is_write);
        }
    }

    fn display_changes(&mut self, time: Time, _: Change, sent: &Display, shown: &Display) {
        self.follow(time, sent, shown, false);
    }
}

impl<F: FnMut(Time, Screen) -> bool> Observer for History<'_, F> {
    fn has_enough(&self) -> bool {
        !self.wants_more || self.has_passed
    }
}
