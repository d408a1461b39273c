//! The command line: the only code that prints or exits.

mod arguments;
mod check;
mod commands;
mod compliance;
mod history;
mod progress;
mod report;
mod screen;
mod setup;
mod sketch;
mod test;
mod watch;
mod why;

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::Arguments;

use crate::capture::hide_panics_of_the_fst_crate;
use crate::error::Error;
use crate::output::Inputs;
use crate::setup::Options;
use crate::terminal::style::{BAD, paint};

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Input(#[from] Error),
    #[error("the output cannot be written: {0}")]
    Output(#[from] io::Error),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Exit {
    Clean = 0,
    Findings = 1,
    Unusable = 2,
}

impl Exit {
    const fn failing_if(has_errors: bool) -> Self {
        if has_errors { Self::Findings } else { Self::Clean }
    }
}

/// Standard output. Once its reader has gone, a verdict that is already known still sets the exit status.
struct Console {
    out: BufWriter<anstream::Stdout>,
    exit: Exit,
}

impl Console {
    /// Large enough that system calls do not count.
    const BUFFER_BYTES: usize = 1 << 16;

    fn new(stream: anstream::Stdout) -> Self {
        Self { out: BufWriter::with_capacity(Self::BUFFER_BYTES, stream), exit: Exit::Clean }
    }

    /// For output that has no colours, which is much faster if nothing looks for them to take them out.
    fn write_as_it_is(&mut self) {
        *self.out.get_mut() = anstream::AutoStream::always_ansi(io::stdout());
    }

    fn finish(&mut self, text: &str, exit: Exit) -> Result<(), Failure> {
        self.exit = exit;
        Ok(self.out.write_all(text.as_bytes())?)
    }
}

/// Runs the `lcdscope` binary. It is public only so that `main` can call it.
pub fn run_command_line() -> ExitCode {
    ExitCode::from(run_command(std::env::args_os().collect()))
}

/// The same for the Python package, which has arguments of its own. Gives the exit status.
pub fn run_command(arguments: Vec<OsString>) -> u8 {
    hide_panics_of_the_fst_crate();
    #[cfg(unix)]
    survive_the_file_size_limit();
    let arguments = Arguments::parse_from(with_default_command(arguments));
    let mut console = Console::new(anstream::stdout());
    let result = commands::run(arguments.command, &mut console);
    let flushed = console.out.flush().map_err(Failure::Output);
    match result.and(flushed) {
        Err(Failure::Output(cause)) if cause.kind() == io::ErrorKind::BrokenPipe => {}
        Err(failure) => {
            tell(&format!("{} {failure}", paint(BAD, "error:")));
            console.exit = Exit::Unusable;
        }
        Ok(()) => {}
    }
    console.exit as u8
}

/// A write beyond the limit then fails like any other. Its signal would leave the temporary file behind.
#[cfg(unix)]
fn survive_the_file_size_limit() {
    use nix::sys::signal::{SigSet, Signal};
    // If this fails, the signal only keeps its usual effect.
    let _ = SigSet::from(Signal::SIGXFSZ).thread_block();
}

/// A line on standard error. If that is closed too, there is nobody left to tell.
fn tell(message: &str) {
    let _ = writeln!(anstream::stderr(), "{message}");
}

/// `lcdscope FILE` means `lcdscope check FILE`. A mistyped command is left for clap to correct.
fn with_default_command(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let Some(first) = arguments.get(1).map(|first| first.to_string_lossy().into_owned()) else {
        return arguments;
    };
    let is_command = ["help", "-h", "--help", "-V", "--version"].contains(&first.as_str())
        || Arguments::command().find_subcommand(&first).is_some();
    let is_typo = first.chars().all(|c| c.is_ascii_lowercase()) && !Path::new(&first).exists();
    if !is_command && !is_typo {
        arguments.insert(1, "check".into());
    }
    arguments
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Makes a file in memory and then writes it in one step.
fn save(
    path: &Path,
    inputs: &Inputs,
    make: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
) -> Result<(), Failure> {
    let mut bytes = Vec::new();
    make(&mut bytes)?;
    Ok(inputs.save(path, &bytes)?)
}

/// A capture or script, with the profile that its options name.
fn inputs_of(path: &Path, options: &Options) -> Inputs {
    let mut inputs = Inputs::default();
    inputs.add(path);
    if let Some(profile) = options.profile_path() {
        inputs.add(&profile);
    }
    inputs
}
