//! Runs every trace of a configuration and judges it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rayon::prelude::*;

use super::config::{Config, Trace};
use super::snapshot::{self, Recorder};
use crate::analysis::{Outcome, analyse};
use crate::capture::Source;
use crate::error::{Result, bail};
use crate::files::read_document;
use crate::rule::Severity;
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
}

struct Job<'a> {
    trace: &'a Trace,
    name: String,
    capture: Result<PathBuf>,
}

/// The snapshots written in this run, to catch two traces that disagree about one file.
type Written = Mutex<HashMap<PathBuf, String>>;

pub fn run_suite(config: &Config, bless: bool) -> Vec<TraceResult> {
    let mut jobs: Vec<Job> = Vec::new();
    for trace in &config.traces {
        let suffix = trace.name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
        let name = |path: &Path| {
            printable(&format!("{}{suffix}", path.strip_prefix(&config.folder).unwrap_or(path).display()))
        };
        match trace.captures(&config.folder) {
            Ok(paths) => {
                jobs.extend(paths.into_iter().map(|path| Job { trace, name: name(&path), capture: Ok(path) }))
            }
            Err(error) => {
                jobs.push(Job { trace, name: name(Path::new(&trace.capture)), capture: Err(error) })
            }
        }
    }
    let written = bless.then(Written::default);
    jobs.par_iter().map(|job| job.run(written.as_ref())).collect()
}

impl Job<'_> {
    fn run(&self, written: Option<&Written>) -> TraceResult {
        let mut problems = Vec::new();
        let status =
            match self.capture.clone().and_then(|capture| self.judge(&capture, written, &mut problems)) {
                Ok(status) if problems.is_empty() => status,
                Ok(_) => Status::Failed,
                Err(error) => {
                    problems.push(error.to_string());
                    Status::Broken
                }
            };
        TraceResult { name: self.name.clone(), status, problems }
    }

    fn judge(&self, capture: &Path, written: Option<&Written>, problems: &mut Vec<String>) -> Result<Status> {
        let (trace, mut recorder) = (self.trace, Recorder::new(&self.trace.shows));
        let outcome = analyse(
            Source::Path(capture.to_owned()),
            &trace.options,
            &trace.options.reading(),
            &mut recorder,
        )?;
        let errors = outcome.findings.iter().filter(|finding| finding.severity == Severity::Error);
        problems.extend(
            errors.map(|finding| format!("error[{}] at {}: {}", finding.rule, finding.time, finding.message)),
        );
        problems.extend(trace.screen.as_ref().and_then(|expected| screen_problem(expected, &outcome)));
        problems.extend(
            recorder.unseen.iter().map(|text| format!("the screen never shows \"{}\"", printable(text))),
        );
        let recorded = recorder.finish(&outcome);
        let mut path = capture.components().collect::<PathBuf>().into_os_string();
        path.extend(
            trace
                .name
                .iter()
                .map(String::as_str)
                .chain([snapshot::EXTENSION])
                .map(|part| std::ffi::OsString::from(format!(".{part}"))),
        );
        let path = PathBuf::from(path);
        match written {
            Some(written) => bless(&path, recorded, written),
            None if !path.exists() => bail!(
                "there is no snapshot {}: check the capture, then run `lcdscope test --bless`",
                path.display()
            ),
            None => {
                let difference = snapshot::difference(&read_document(&path)?, &recorded)
                    .map_err(|error| error.in_file(path.display()))?;
                problems.extend(
                    difference.map(|diff| format!("differs from its snapshot (- stored, + now):\n{diff}")),
                );
                Ok(Status::Passed)
            }
        }
    }
}

fn bless(path: &Path, recorded: String, written: &Written) -> Result<Status> {
    let mut written = written.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    if written.get(path).is_some_and(|other| *other != recorded) {
        bail!("another [[trace]] has a different snapshot for this capture: give each a `name`");
    }
    let is_current = read_document(path).is_ok_and(|stored| stored == recorded);
    if !is_current {
        snapshot::write(path, &recorded)?;
    }
    written.insert(path.to_owned(), recorded);
    Ok(if is_current { Status::Passed } else { Status::Blessed })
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
