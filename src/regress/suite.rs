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
use crate::output::Inputs;
use crate::rules::Severity;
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
        let mut problems = Vec::new();
        let judged = self.capture.clone().and_then(|capture| self.judge(&capture, blessing, &mut problems));
        let status = match judged {
            Ok(status) if problems.is_empty() => status,
            Ok(_) => Status::Failed,
            Err(error) => {
                problems.push(error.to_string());
                Status::Broken
            }
        };
        TraceResult { name: self.name.clone(), status, problems }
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

    fn judge(
        &self,
        capture: &Path,
        blessing: Option<&Blessing>,
        problems: &mut Vec<String>,
    ) -> Result<Status> {
        let (trace, mut recorder) = (&self.trace, Recorder::new(&self.trace.shows));
        let outcome = analyse(
            Source::Path(capture.to_owned()),
            &trace.settings,
            &trace.settings.reading(),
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
        let path = self.snapshot_path(capture);
        let recorded = recorder.finish(&outcome).map_err(|error| error.in_file(path.display()))?;
        match blessing {
            Some(blessing) => blessing.write(&path, recorded),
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
