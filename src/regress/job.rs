//! Judges one capture under one trace's settings.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::assertions::{self, Watch};
use super::config::{Kept, Trace};
use super::first_format;
use super::mask::Mask;
use super::screens::{Screens, screens_of};
use super::snapshot::{self, Recorder};
use crate::analysis::{Examined, Results};
use crate::capture::Source;
use crate::error::{Result, bail};
use crate::files::read_document;
use crate::output::Inputs;
use crate::rules::{Finding, Severity};
use crate::text::printable;

/// In rising order of gravity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Passed,
    Blessed,
    Failed,
    /// It could not be tested at all.
    Broken,
}

pub struct TraceResult {
    pub name: String,
    pub status: Status,
    pub problems: Vec<String>,
    /// What the trace leaves untested.
    pub notes: Vec<String>,
}

pub struct Job {
    pub trace: Trace,
    pub name: String,
    pub capture: Result<PathBuf>,
}

/// What `--bless` needs across traces.
pub struct Blessing {
    pub inputs: Inputs,
    /// The snapshots written in this run, to catch two traces that disagree about one file.
    pub written: Mutex<HashMap<PathBuf, String>>,
}

impl Job {
    pub fn run(&self, blessing: Option<&Blessing>) -> TraceResult {
        let mut result = TraceResult {
            name: self.name.clone(),
            status: Status::Failed,
            problems: Vec::new(),
            notes: Vec::new(),
        };
        match self.capture.clone().and_then(|capture| self.judge(&capture, blessing, &mut result)) {
            Ok(status) if result.problems.is_empty() => result.status = status,
            Ok(_) => {}
            Err(error) => {
                result.problems.push(error.to_string());
                result.status = Status::Broken;
            }
        }
        result
    }

    /// `CAPTURE.snapshot`, or `CAPTURE.NAME.snapshot`.
    pub fn snapshot_path(&self, capture: &Path) -> PathBuf {
        // Collecting drops the slash that may end a folder's name.
        let mut path = capture.components().collect::<PathBuf>().into_os_string();
        if let Some(name) = &self.trace.name {
            path.push(format!(".{name}"));
        }
        path.push(format!(".{}", snapshot::EXTENSION));
        path.into()
    }

    fn judge(&self, capture: &Path, blessing: Option<&Blessing>, result: &mut TraceResult) -> Result<Status> {
        let (settings, kept, path) = (&self.trace.settings, self.trace.kept(), self.snapshot_path(capture));
        let examined = Examined::stored(Source::Path(capture.to_owned()), settings, &settings.reading())?;
        let results = &examined.results;
        let stored =
            (blessing.is_none() && kept != Kept::Nothing && path.exists()).then(|| read_document(&path));
        let is_old = matches!(&stored, Some(Ok(stored)) if snapshot::has_first_format(stored));
        judge_findings(results, is_old, result);
        if kept == Kept::Nothing {
            // No snapshot shows them.
            let warnings =
                results.findings().into_iter().filter(|finding| finding.severity == Severity::Warning);
            result
                .notes
                .extend(warnings.map(|it| format!("warning[{}] at {}: {}", it.rule, it.time, it.message)));
        }
        let screens = self.judge_screens(&examined, &mut result.problems)?;
        let bytes = self.record(&examined, &mut result.problems)?;

        let mut displays: Vec<String> = match kept {
            Kept::Nothing => return Ok(Status::Passed),
            Kept::Bytes => bytes,
            Kept::Screens => {
                let lines = |index: usize| {
                    snapshot::of_screens(&screens[index].shown, &results.displays[index], blessing.is_none())
                };
                results.in_stable_order().into_iter().map(lines).collect()
            }
        };
        if is_old {
            displays.iter_mut().for_each(|lines| *lines = first_format::as_it_was_recorded(lines, results));
        }
        let recorded = snapshot::assemble(&displays).map_err(|error| error.in_file(path.display()))?;
        match (blessing, stored.transpose()?) {
            (Some(blessing), _) => blessing.write(&path, recorded),
            (None, None) => bail!(
                "there is no snapshot {}: check the capture, then run `lcdscope test --bless`, \
                 or set snapshot = \"none\"",
                path.display()
            ),
            (None, Some(stored)) if kept == Kept::Screens && snapshot::has_bytes(&stored) => {
                bail!(
                    "{} holds bytes, and this trace compares screens: run `lcdscope test --bless`",
                    path.display()
                )
            }
            (None, Some(stored)) => {
                let stored = if is_old { first_format::without_folded(&stored, results) } else { stored };
                compare(&stored, &recorded, &displays, result)
                    .map_err(|error| error.in_file(path.display()))?;
                Ok(Status::Passed)
            }
        }
    }

    /// Checks `screen`, `sequence`, `never` and `deadline`. Gives each display's screens, if they are needed.
    fn judge_screens(&self, examined: &Examined, problems: &mut Vec<String>) -> Result<Vec<Screens>> {
        let (Trace { assertions, mask, screen, .. }, displays) = (&self.trace, &examined.results.displays);
        if !assertions.deadlines.is_empty() && displays[0].setup.recording.is_untimed {
            bail!("a `deadline` cannot be judged, because the log has no times");
        }
        let has_live_values = self.trace.kept() != Kept::Bytes;
        let (mut watches, mut screens) = (Vec::new(), Vec::new());
        for index in (0..displays.len()).filter(|_| has_live_values || !assertions.is_empty()) {
            screens.push(screens_of(examined, index, mask, watches.push_mut(Watch::new(assertions)))?);
        }
        if let Some(expected) = screen {
            let last = |index: usize| match screens.get(index).and_then(|it| it.last.as_ref()) {
                Some(finished) if has_live_values => finished.lines.clone(),
                _ => displays[index].screen.lines(),
            };
            // One display that ends so is enough.
            let each: Option<Vec<String>> =
                (0..displays.len()).map(|index| screen_problem(expected, &last(index), mask)).collect();
            problems.extend(each.into_iter().flatten().take(1));
        }
        problems.extend(assertions::problems(assertions, &watches));
        Ok(screens)
    }

    /// The snapshot's lines for each display. It also looks for the texts that one of them must show.
    fn record(&self, examined: &Examined, problems: &mut Vec<String>) -> Result<Vec<String>> {
        let (mut unseen, mut displays) = (self.trace.shows.iter().map(String::as_str).collect(), Vec::new());
        let keeps_bytes = self.trace.kept() == Kept::Bytes;
        for index in examined
            .results
            .in_stable_order()
            .into_iter()
            .filter(|_| keeps_bytes || !self.trace.shows.is_empty())
        {
            let mut recorder = Recorder::new(unseen, keeps_bytes);
            examined.replay_one(index, &mut recorder)?;
            unseen = std::mem::take(&mut recorder.unseen);
            displays.push(recorder.finish(&examined.results.displays[index]));
        }
        problems.extend(unseen.iter().map(|text| format!("the screen never shows \"{}\"", printable(text))));
        Ok(displays)
    }
}

/// `is_old` if the snapshot has format 1, and so does not know every rule.
fn judge_findings(results: &Results, is_old: bool, result: &mut TraceResult) {
    for finding in results.findings() {
        let Finding { rule, severity, time, message, .. } = finding;
        let line = format!("{severity}[{rule}] at {time}: {}{message}", results.prefix(finding.display));
        if is_old && !first_format::could_know(finding) {
            result
                .notes
                .push(format!("{line}; this check is newer than the snapshot, and counts after --bless"));
        } else if *severity == Severity::Error {
            result.problems.push(line);
        }
    }
    if results.is_partial {
        result.notes.extend(results.remarks.iter().cloned());
    }
}

fn compare(stored: &str, recorded: &str, displays: &[String], result: &mut TraceResult) -> Result<()> {
    let Some(diff) = snapshot::difference(stored, recorded)? else { return Ok(()) };
    // A snapshot in format 1 holds one display, however many the capture had when it was made.
    for display in displays {
        if snapshot::difference(stored, &snapshot::assemble(std::slice::from_ref(display))?)?.is_none() {
            let count = displays.len();
            result.notes.push(format!("the snapshot holds one of {count} displays: --bless adds the others"));
            return Ok(());
        }
    }
    result.problems.push(format!("differs from its snapshot (- stored, + now):\n{diff}"));
    Ok(())
}

impl Blessing {
    fn write(&self, path: &Path, recorded: String) -> Result<Status> {
        let mut written = self.written.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        if written.get(path).is_some_and(|other| *other != recorded) {
            bail!("another [[trace]] has a different snapshot for this capture: give each a `name`");
        }
        let is_current = read_document(path).is_ok_and(|stored| stored == recorded);
        if !is_current {
            self.inputs.save(path, recorded.as_bytes())?;
        }
        written.insert(path.to_owned(), recorded);
        Ok(if is_current { Status::Passed } else { Status::Blessed })
    }
}

/// Trailing spaces and trailing empty rows need not be spelled out.
fn screen_problem(expected: &[String], rows: &[String], mask: &Mask) -> Option<String> {
    let row = |rows: &[String], index: usize| printable(rows.get(index).map_or("", |row| row.trim_end()));
    let differing = (0..rows.len().max(expected.len()))
        .filter(|&index| mask.row(&row(rows, index)) != mask.row(&row(expected, index)));
    let lines: Vec<String> = differing
        .map(|index| {
            format!("row {} ends as \"{}\", not \"{}\"", index + 1, row(rows, index), row(expected, index))
        })
        .collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}
