//! Compares two captures by meaning, reading both side by side.

use std::sync::mpsc::{self, SyncSender};

use super::transcript::{Entry, Transcriber};
use crate::analysis::{Observer, Operation, Outcome, Settings, analyse};
use crate::capture::Source;
use crate::error::Result;
use crate::rules::Severity;
use crate::rules::{Finding, Verdict};
use crate::units::Span;

const ENTRIES_AT_ONCE: usize = 1024;

pub struct Comparison {
    pub outcomes: [Outcome; 2],
    /// How many entries are the same before the first difference.
    pub shared: u64,
    /// `None` on the side whose capture has ended.
    pub first_difference: Option<[Option<Entry>; 2]>,
}

pub struct MovedMargin {
    pub row: String,
    pub margins: [Option<Span>; 2],
    pub verdicts: [Verdict; 2],
}

struct Sender {
    transcriber: Transcriber,
    entries: Vec<Entry>,
    /// Gone once the other side has stopped listening.
    channel: Option<SyncSender<Vec<Entry>>>,
}

impl Sender {
    fn send(&mut self) {
        let entries = std::mem::take(&mut self.entries);
        self.channel.take_if(|channel| channel.send(entries).is_err());
    }
}

impl Observer for Sender {
    fn operation(&mut self, operation: &Operation) {
        if self.channel.is_some() {
            self.entries.extend(self.transcriber.entry(operation));
        }
        if self.entries.len() == ENTRIES_AT_ONCE {
            self.send();
        }
    }
}

pub fn compare(sources: [Source; 2], settings: &Settings) -> Result<Comparison> {
    std::thread::scope(|scope| {
        let [(a, a_entries), (b, b_entries)] = sources.map(|source| {
            let (channel, entries) = mpsc::sync_channel(2);
            let run = move || {
                let mut sender = Sender {
                    transcriber: Transcriber::default(),
                    entries: Vec::new(),
                    channel: Some(channel),
                };
                let outcome = analyse(source, settings, &settings.reading(), &mut sender);
                sender.send();
                outcome
            };
            (scope.spawn(run), entries.into_iter().flatten())
        });
        let (shared, first_difference) = first_difference(a_entries, b_entries);
        let [a, b] =
            [a, b].map(|handle| handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        Ok(Comparison { outcomes: [a?, b?], shared, first_difference })
    })
}

fn first_difference(
    mut a: impl Iterator<Item = Entry>,
    mut b: impl Iterator<Item = Entry>,
) -> (u64, Option<[Option<Entry>; 2]>) {
    let mut shared = 0;
    loop {
        match [a.next(), b.next()] {
            [None, None] => return (shared, None),
            [Some(a), Some(b)] if a.access == b.access => shared += 1,
            differing => return (shared, Some(differing)),
        }
    }
}

fn only_in<'a>(one: &'a Outcome, other: &Outcome) -> Vec<&'a Finding> {
    let is_shared = |finding: &Finding| {
        other.findings.iter().any(|known| (known.rule, known.severity) == (finding.rule, finding.severity))
    };
    one.findings.iter().filter(|finding| finding.severity != Severity::Note && !is_shared(finding)).collect()
}

impl Comparison {
    pub fn gained(&self) -> Vec<&Finding> {
        only_in(&self.outcomes[1], &self.outcomes[0])
    }

    pub fn lost(&self) -> Vec<&Finding> {
        only_in(&self.outcomes[0], &self.outcomes[1])
    }

    pub fn is_same(&self) -> bool {
        self.first_difference.is_none() && self.gained().is_empty() && self.lost().is_empty()
    }

    /// Rows whose verdict changed, or whose margin moved by more than the two sample periods explain.
    pub fn moved_margins(&self) -> Vec<MovedMargin> {
        let [a, b] = self.outcomes.each_ref().map(|outcome| {
            let timing =
                outcome.timing.iter().map(|row| (row.parameter.to_string(), row.margin(), row.verdict));
            let execution = outcome.execution().into_iter().map(|row| {
                (format!("busy ({})", row.work), row.shortest.map(|wait| wait - row.needed), row.verdict)
            });
            timing.chain(execution).collect::<Vec<_>>()
        });
        let blur = self.outcomes[0].setup.recording.period + self.outcomes[1].setup.recording.period;
        let moved = |(row, before, was): (String, Option<Span>, Verdict)| {
            let &(_, after, is) = b.iter().find(|(other, ..)| *other == row)?;
            let has_moved = before.zip(after).is_some_and(|(before, after)| (after - before).abs() > blur);
            (has_moved || was != is).then_some(MovedMargin {
                row,
                margins: [before, after],
                verdicts: [was, is],
            })
        };
        a.into_iter().filter_map(moved).collect()
    }
}
