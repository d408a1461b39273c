//! Looks for a text on a display's shown screens, and follows the writes that spell it.

use super::fate::Fate;
use super::near_miss::{Byte, Recent};
use super::observer::Observer;
use crate::emulator::{Action, Display, Instruction, Pointer, Screen};
use crate::engine::{Alternative, Change, Listener, Operation, Outcome, VISIBLE_PAUSE};
use crate::rules::{BUSY_WRITE, CONTROL_BYTE, Rule};
use crate::units::Time;

pub struct Expectation<'a> {
    text: &'a str,
    recent: Recent,
    /// The instruction that last moved the address counter, and the last Entry Mode.
    aim: Option<(String, Time)>,
    entry_mode: Option<(u8, Time)>,
    on_screen_since: Option<Time>,
    was_seen: bool,
    /// The most telling so far.
    fate: (Fate, Option<Time>),
}

impl<'a> Expectation<'a> {
    pub fn new(text: &'a str, outcome: &Outcome) -> Self {
        let mut expectation = Self {
            text,
            recent: Recent::new(text),
            aim: None,
            entry_mode: None,
            on_screen_since: None,
            was_seen: false,
            fate: (Fate::NeverSent, None),
        };
        if outcome.alternative(Alternative::Corrected).is_some_and(|screen| expectation.is_in(screen)) {
            expectation.fate = (Fate::Miswired, outcome.first_transfer);
        }
        expectation
    }

    /// `None` if the text was there long enough to be read, or is there at the end.
    pub fn fate(mut self) -> Option<(Fate, Option<Time>)> {
        if let Some((fate, time)) = self.recent.unfinished(0) {
            self.note(fate, time);
        }
        (!self.was_seen && self.on_screen_since.is_none()).then_some(self.fate)
    }

    fn is_in(&self, screen: &Screen) -> bool {
        screen.rows().join("\n").contains(self.text)
    }

    fn note(&mut self, fate: Fate, time: Time) {
        if fate > self.fate.0 {
            self.fate = (fate, Some(time));
        }
    }

    /// After each change. `cause` says what it does to text that it removes.
    fn look(&mut self, time: Time, shown: &Display, cause: &str) {
        if self.is_in(&shown.screen().into_seen()) {
            self.on_screen_since.get_or_insert(time);
        } else if let Some(since) = self.on_screen_since.take() {
            self.was_seen |= time - since >= VISIBLE_PAUSE;
            let aim = self.aim.as_ref().filter(|_| cause == OVERWRITTEN);
            let aim = aim.map(|(instruction, time)| format!(", after \"{instruction}\" at {time}"));
            let by = format!("{cause} at {time}{}", aim.unwrap_or_default());
            self.note(Fate::Replaced { after: time - since, by }, time);
        }
    }

    fn trouble(&self, operation: &Operation) -> Option<Fate> {
        match operation.pointer {
            _ if has_mark(operation, &BUSY_WRITE) => Some(Fate::LostWhileBusy),
            _ if !operation.is_in_step => Some(Fate::OutOfStep),
            Pointer::Ddram(_) if !operation.shown.state(operation.transfer.unit).increment => {
                Some(Fate::Backwards(self.entry_mode))
            }
            Pointer::Ddram(address) if operation.position().is_none() => Some(Fate::OffScreen { address }),
            Pointer::Ddram(_) | Pointer::Graphic { .. } => None,
            Pointer::Cgram(_) | Pointer::WideGlyph(_) | Pointer::Icon(_) => Some(Fate::InCgram),
            Pointer::Unknown => Some(Fate::NoAddress),
        }
    }

    fn follow(&mut self, operation: &Operation, code: u8) {
        let is_data = matches!(operation.action, Action::Write(_));
        self.recent.add(Byte {
            time: operation.transfer.end,
            code,
            character: operation.display.rom().character(code),
            is_data,
            follows_a_control_byte: has_mark(operation, &CONTROL_BYTE),
            trouble: self.trouble(operation),
        });
        let found: Vec<(Fate, Time)> = match self.recent.whole().filter(|it| is_data && !it.is_empty()) {
            Some(writes) => {
                // The first trouble is the cause.
                let fate = match writes.iter().find_map(|write| write.trouble.clone()) {
                    Some(trouble) => trouble,
                    None if self.is_in(&operation.shown.screen()) => Fate::DisplayOff,
                    None if self.is_in(&operation.display.screen()) => Fate::LostWhileBusy,
                    None => Fate::Scattered,
                };
                vec![(fate, writes[0].time)]
            }
            None => self.recent.near_misses().collect(),
        };
        found.into_iter().for_each(|(fate, time)| self.note(fate, time));
    }
}

const OVERWRITTEN: &str = "overwritten";

fn has_mark(operation: &Operation, rule: &Rule) -> bool {
    operation.marks.iter().any(|mark| mark.rule == rule)
}

impl Listener for Expectation<'_> {
    fn operation(&mut self, operation: &Operation) {
        let (transfer, time) = (operation.transfer, operation.transfer.end);
        if let Some(code) = transfer.byte.filter(|_| !transfer.read && !transfer.is_nibble()) {
            self.follow(operation, code);
        }
        let cause = match operation.action {
            Action::Status(_) => return,
            Action::Write(_) => OVERWRITTEN,
            Action::Instruction(Instruction::Clear) => "cleared",
            Action::Instruction(Instruction::DisplayControl { .. }) => "switched off",
            _ => "moved away",
        };
        match operation.action {
            Action::Instruction(Instruction::EntryMode { .. }) => {
                self.entry_mode = transfer.byte.map(|it| (it, time))
            }
            Action::Instruction(Instruction::Clear | Instruction::Home | Instruction::SetDdramAddress(_)) => {
                self.aim = Some((operation.text(), time));
            }
            _ => {}
        }
        self.look(time, operation.shown, cause);
    }

    fn display_changes(&mut self, time: Time, _: Change, _: &Display, shown: &Display) {
        self.look(time, shown, "lost at a power-on");
    }
}

impl Observer for Expectation<'_> {
    fn has_enough(&self) -> bool {
        self.was_seen
    }
}
