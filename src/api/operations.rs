//! Decoded operations, one at a time.

use std::collections::VecDeque;

use super::analysis::Analysis;
use crate::analysis::{Examined, InOrder, Observer, Pass};
use crate::capture::Source;
use crate::engine::{self, Listener, OwnedOperation};
use crate::error::Error;
use crate::rules::{Policy, Severity};
use crate::units::Time;

/// One access to the controller, with its meaning: a line of `lcdscope decode`.
#[derive(Debug, Clone)]
pub struct Operation(pub(super) OwnedOperation);

impl Operation {
    /// The index of the display that it goes to.
    pub fn display(&self) -> usize {
        self.0.index
    }

    /// When it starts, in nanoseconds on the capture's own time axis.
    pub fn start_ns(&self) -> f64 {
        self.0.transfer.start.ns()
    }

    /// When the controller takes it.
    pub fn end_ns(&self) -> f64 {
        self.0.transfer.end.ns()
    }

    /// Whether RS is high: data, not an instruction or the status.
    pub fn is_data(&self) -> bool {
        self.0.transfer.rs
    }

    /// Whether the host reads.
    pub fn is_read(&self) -> bool {
        self.0.transfer.read
    }

    /// Whether it is a single nibble, as in a reset sequence. That is then the upper half of the byte.
    pub fn is_nibble(&self) -> bool {
        self.0.transfer.is_nibble()
    }

    /// The byte, unless the wires do not show it.
    pub fn byte(&self) -> Option<u8> {
        self.0.transfer.byte
    }

    /// The character that it writes, if it writes one.
    pub fn character(&self) -> Option<char> {
        self.0.character
    }

    /// The row and column, from zero, of the cell that it writes, reads or moves to.
    pub fn position(&self) -> Option<(u8, u8)> {
        self.0.position.map(|position| (position.row, position.column))
    }

    /// Its meaning in words, such as "Set DDRAM address 0x45: row 2, column 6".
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The rules that it breaks.
    pub fn violations(&self) -> impl Iterator<Item = (&'static str, Severity)> + '_ {
        self.0.marks.iter().map(|mark| (mark.rule.name, mark.severity))
    }

    /// The same in the words of `lcdscope decode`, such as "busy-write: 1.4 ms, limit 1.52 ms".
    pub fn violation_texts(&self) -> impl Iterator<Item = String> + '_ {
        self.0.marks.iter().map(ToString::to_string)
    }
}

/// The iterator that [`Capture::operations`](crate::Capture::operations) gives. It ends after an error.
pub struct Operations {
    analysis: Analysis,
    /// `None` once the capture has ended.
    pass: Option<Pass>,
    queue: Queue,
    /// Keeps the copy of a stream until the pass has read it.
    _source: Source,
}

#[derive(Default)]
pub(super) struct Queue {
    waiting: InOrder,
    pub ready: VecDeque<OwnedOperation>,
}

impl Listener for Queue {
    fn operation(&mut self, operation: &engine::Operation) {
        self.waiting.add(operation);
    }
}

impl Observer for Queue {
    fn complete_until(&mut self, time: Time) {
        self.ready.extend(self.waiting.take_until(time));
    }
}

impl Operations {
    pub(super) fn new(examined: &Examined, policy: &Policy) -> Result<Self, Error> {
        let mut queue = Queue::default();
        let pass = Some(examined.reopen(&mut queue)?);
        let analysis = Analysis::new(&examined.results, policy);
        Ok(Self { analysis, pass, queue, _source: examined.source()? })
    }

    /// The results for the whole capture.
    pub fn analysis(&self) -> &Analysis {
        &self.analysis
    }
}

impl Iterator for Operations {
    type Item = Result<Operation, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.queue.ready.is_empty() {
            let mut pass = self.pass.take()?;
            match pass.step(&mut self.queue) {
                Ok(goes_on) => self.pass = goes_on.then_some(pass),
                Err(error) => return Some(Err(error)),
            }
        }
        self.queue.ready.pop_front().map(|operation| Ok(Operation(operation)))
    }
}
