//! Runs every trace of a configuration.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rayon::prelude::*;

use super::config::Config;
use super::job::{Blessing, Job, TraceResult};
use crate::output::Inputs;
use crate::text::printable;

pub struct Suite {
    config_path: PathBuf,
    jobs: Vec<Job>,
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
