//! How long a controller is busy, and what becomes of a write that arrives meanwhile.

use super::action::Action;
use crate::bus::{Form, Transfer};
use crate::chip::{Profile, Work};
use crate::units::{Frequency, Span, Time};

pub const BUSY_FLAG: u8 = 0x80;

/// How long each kind of work takes at one oscillator frequency.
#[derive(Debug, Clone, Copy, Default)]
pub struct ExecutionTimes([Span; Work::ALL.len()]);

impl ExecutionTimes {
    pub fn new(profile: &Profile, oscillator: Frequency) -> Self {
        Self(std::array::from_fn(|kind| profile.execution_time(Work::ALL[kind], oscillator)))
    }

    #[inline]
    pub const fn of(&self, work: Work) -> Span {
        self.0[work as usize]
    }
}

/// The last thing that the controller was given to do.
#[derive(Debug, Clone, Copy)]
pub struct Task {
    pub since: Time,
    pub work: Work,
    pub cause: Action,
}

/// The time that a host leaves for a task without asking whether it is done.
#[derive(Debug, Clone, Copy)]
pub struct Wait {
    pub task: Task,
    /// The edge that latches the first part of the next write or data read.
    pub until: Time,
    pub needed: Span,
}

impl Wait {
    #[inline]
    pub fn length(&self) -> Span {
        self.until - self.task.since
    }

    /// Shorter than `limit` even if each time is off by up to a sample `period`.
    #[inline]
    pub fn is_surely_under(&self, limit: Span, period: Span) -> bool {
        self.length() < limit && self.length() + period <= limit
    }

    #[inline]
    pub fn loses_the_write(&self, period: Span) -> bool {
        self.is_surely_under(self.needed, period)
    }
}

#[derive(Debug, Clone)]
pub struct Busy {
    times: ExecutionTimes,
    task: Option<Task>,
}

impl Busy {
    pub const fn new(times: ExecutionTimes) -> Self {
        Self { times, task: None }
    }

    pub fn stop(&mut self) {
        self.task = None;
    }

    /// An action that takes no time leaves the present task running.
    #[inline]
    pub fn start(&mut self, since: Time, cause: Action) {
        if let Some(work) = cause.work() {
            self.task = Some(Task { since, work, cause });
        }
    }

    pub fn ready_at(&self) -> Time {
        self.task.map_or(Time::LONG_AGO, |task| task.since + self.times.of(task.work))
    }

    /// The wait that this transfer ends, unless it is a poll or a poll has said "ready".
    #[inline]
    pub fn wait_before(&self, transfer: &Transfer) -> Option<Wait> {
        let is_poll = transfer.read && !transfer.rs;
        if is_poll || !matches!(transfer.form, Form::Byte | Form::Pair | Form::Lone) {
            return None;
        }
        self.task.map(|task| Wait { task, until: transfer.first_latch, needed: self.times.of(task.work) })
    }

    /// Follows a transfer that was not lost.
    #[inline]
    pub fn follow(&mut self, transfer: &Transfer, action: Action) {
        // A poll whose answer was not captured is taken to have said "ready".
        let is_ready = matches!(action, Action::Status(status) if status.unwrap_or(0) & BUSY_FLAG == 0);
        // After half a byte, nobody can tell what the controller is doing.
        if is_ready || transfer.form == Form::Orphan {
            self.stop();
        } else {
            self.start(transfer.end, action);
        }
    }
}
