//! Runs every trace of a configuration and judges it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rayon::prelude::*;

use super::config::{Config, Trace};
use super::first_format;
use super::snapshot::{self, Recorder};
use crate::analysis::Examined;
use crate::capture::Source;
use crate::engine::Outcome;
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

/// One capture under one trace's settings.
struct Job {
    trace: Trace,
    name: String,
    capture: Result<PathBuf>,
}

pub struct Suite {
    config_path: PathBuf,
    jobs: Vec<Job>,
}

/// What `--bless` needs across traces.
struct Blessing {
    inputs: Inputs,
    /// The snapshots written in this run, to catch two traces that disagree about one file.
    written: Mutex<HashMap<PathBuf, String>>,
}

impl Suite {
    pub fn new(config: Config, config_path: &Path) -> Self {
        let mut jobs = Vec::new();
        for trace in config.traces {
            let suffix = trace.name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
            let job = |path: &Path, capture| {
                let short_path = path.strip_prefix(&config.folder).unwrap_or(path);
                Job {
                    trace: trace.clone(),
                    name: printable(&format!("{}{suffix}", short_path.display())),
                    capture,
                }
            };
            match trace.captures(&config.folder) {
                Ok(paths) => jobs.extend(paths.iter().map(|path| job(path, Ok(path.clone())))),
                Err(error) => jobs.push(job(Path::new(&trace.capture), Err(error))),
            }
        }
        Self { config_path: config_path.to_owned(), jobs }
    }

    /// The configuration, the captures and the profiles.
    fn inputs(&self) -> Inputs {
        let mut inputs = Inputs::default();
        inputs.add(&self.config_path);
        for job in &self.jobs {
            let paths = [job.capture.clone().ok(), job.trace.settings.options.profile_path()];
            paths.iter().flatten().for_each(|path| inputs.add(path));
        }
        inputs
    }

    pub fn inputs_and_snapshots(&self) -> Inputs {
        let mut inputs = self.inputs();
        for job in &self.jobs {
            if let Ok(capture) = &job.capture {
                inputs.add(&job.snapshot_path(capture));
            }
        }
        inputs
    }

    pub fn run(&self, bless: bool) -> Vec<TraceResult> {
        let blessing = bless.then(|| Blessing { inputs: self.inputs(), written: Mutex::default() });
        self.jobs.par_iter().map(|job| job.run(blessing.as_ref())).collect()
    }
}

impl Job {
    fn run(&self, blessing: Option<&Blessing>) -> TraceResult {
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
    fn snapshot_path(&self, capture: &Path) -> PathBuf {
        // Collecting drops the slash that may end a folder's name.
        let mut path = capture.components().collect::<PathBuf>().into_os_string();
        if let Some(name) = &self.trace.name {
            path.push(format!(".{name}"));
        }
        path.push(format!(".{}", snapshot::EXTENSION));
        path.into()
    }

    fn judge(&self, capture: &Path, blessing: Option<&Blessing>, result: &mut TraceResult) -> Result<Status> {
        let settings = &self.trace.settings;
        let examined = Examined::stored(Source::Path(capture.to_owned()), settings, &settings.reading())?;
        let results = &examined.results;
        let path = self.snapshot_path(capture);
        let stored = (blessing.is_none() && path.exists()).then(|| read_document(&path));
        let is_old = matches!(&stored, Some(Ok(stored)) if snapshot::has_first_format(stored));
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
        if let Some(expected) = &self.trace.screen {
            // One display that ends so is enough.
            let problems: Option<Vec<String>> =
                results.displays.iter().map(|it| screen_problem(expected, it)).collect();
            result.problems.extend(problems.into_iter().flatten().take(1));
        }
        if results.is_partial {
            result.notes.extend(results.remarks.iter().cloned());
        }
        let mut displays = self.record(&examined, &mut result.problems)?;
        if is_old {
            displays.iter_mut().for_each(|lines| *lines = first_format::as_it_was_recorded(lines, results));
        }
        let recorded = snapshot::assemble(&displays).map_err(|error| error.in_file(path.display()))?;
        match (blessing, stored) {
            (Some(blessing), _) => blessing.write(&path, recorded),
            (None, None) => bail!(
                "there is no snapshot {}: check the capture, then run `lcdscope test --bless`",
                path.display()
            ),
            (None, Some(stored)) => {
                let stored = if is_old { first_format::without_folded(&stored?, results) } else { stored? };
                compare(&stored, &recorded, &displays, result)
                    .map_err(|error| error.in_file(path.display()))?;
                Ok(Status::Passed)
            }
        }
    }

    /// The snapshot's lines for each display. It also looks for the texts that one of them must show.
    fn record(&self, examined: &Examined, problems: &mut Vec<String>) -> Result<Vec<String>> {
        let (mut unseen, mut displays) = (self.trace.shows.iter().map(String::as_str).collect(), Vec::new());
        for index in examined.results.in_stable_order() {
            let mut recorder = Recorder::new(unseen);
            examined.replay_one(index, &mut recorder)?;
            unseen = std::mem::take(&mut recorder.unseen);
            displays.push(recorder.finish(&examined.results.displays[index]));
        }
        problems.extend(unseen.iter().map(|text| format!("the screen never shows \"{}\"", printable(text))));
        Ok(displays)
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
fn screen_problem(expected: &[String], outcome: &Outcome) -> Option<String> {
    let rows = outcome.screen.lines();
    let row = |rows: &[String], index: usize| printable(rows.get(index).map_or("", |row| row.trim_end()));
    let differing =
        (0..rows.len().max(expected.len())).filter(|&index| row(&rows, index) != row(expected, index));
    let lines: Vec<String> = differing
        .map(|index| {
            format!("row {} ends as \"{}\", not \"{}\"", index + 1, row(&rows, index), row(expected, index))
        })
        .collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}
