//! What the web page needs beyond the public API. It changes with the page, so it is no part of that API.

use serde_json::{Value, json};
use strum::VariantArray;

use super::{Capture, Options, Report};
use crate::analysis::Examination;
use crate::capture::cause_of_a_panic;
use crate::chip::{Bus, Module, Profile};
use crate::emulator::Screen;
use crate::engine::Unobserved;
use crate::error::Error;
use crate::pin::Role;
use crate::report::picture::{self, Look};
use crate::report::viewer;
use crate::rules::Policy;
use crate::text::shell_word;
use crate::units::{Span, Time};

/// More than any analyzer has. A simulation may have a million, which no form can list.
const MOST_CHANNELS: usize = 64;

/// The values that the form offers, by the names of their options.
pub fn choices() -> Result<Value, Error> {
    Ok(json!({
        "module": Module::all()?.iter().map(Module::title).collect::<Value>(),
        "controller": Profile::names().collect::<Value>(),
        "bus": Bus::all().iter().map(Bus::to_string).collect::<Value>(),
        "pins": Role::VARIANTS.iter().map(Role::to_string).collect::<Value>(),
    }))
}

/// The capture's first channels, as `--pins` takes them.
pub fn channels(capture: Capture, options: &Options) -> Result<Vec<String>, Error> {
    let channels = capture.0.open(&options.0.reading())?.header.channels;
    let can_be_assigned = |label: &String| !label.contains(',');
    let label = |(index, (id, _))| {
        Some(channels.label(id)).filter(can_be_assigned).unwrap_or_else(|| usize::to_string(&index))
    };
    Ok(channels.iter().take(MOST_CHANNELS).enumerate().map(label).collect())
}

/// The command that checks these captures with these options.
pub fn command_line(captures: &[Capture], options: &[(String, String)]) -> String {
    let file = |name: String| if name.starts_with('-') { format!("./{name}") } else { name };
    let files = captures.iter().map(Capture::name).map(file);
    let flags = options.iter().flat_map(|(name, value)| [format!("--{name}"), value.clone()]);
    let words: Vec<String> = files.chain(flags).map(|word| portable_word(&word)).collect();
    format!("lcdscope check {}", words.join(" "))
}

/// Double quotes where they are enough, because they work on Windows too.
fn portable_word(text: &str) -> String {
    match shell_word(text) {
        quoted if quoted != text && !text.contains(['"', '$', '`', '\\', '!']) => format!("\"{text}\""),
        word => word,
    }
}

/// `Capture::report` in steps. Between them the page can read ahead, which is faster than reading on demand.
pub struct Checking {
    examination: Examination,
    policy: Policy,
    name: String,
}

impl Checking {
    /// Reads only the capture's header.
    pub fn new(capture: Capture, options: &Options) -> Result<Self, Error> {
        let (name, settings) = (capture.name(), &options.0);
        let examination = Examination::new(capture.0, settings, &settings.reading(), &mut Unobserved)?;
        Ok(Self { examination, policy: settings.policy.clone(), name })
    }

    /// False once the capture has ended.
    pub fn step(&mut self) -> Result<bool, Error> {
        self.examination.pass.step(&mut Unobserved)
    }

    /// Takes the steps that are left.
    pub fn finish(self) -> Result<Report, Error> {
        Ok(Report {
            examined: self.examination.finish(&mut Unobserved)?,
            policy: self.policy,
            name: self.name,
        })
    }
}

/// The screens, the findings and the setup.
pub fn summary(report: &Report) -> Value {
    viewer::summary(&report.examined.results)
}

/// What `lcdscope screen -o FILE.png` writes, with `--shown` or without.
pub fn picture(report: &Report, as_shown: bool) -> Result<Vec<u8>, Error> {
    let displays = report.examined.results.displays.iter();
    let screens: Vec<Screen> =
        displays.map(|it| if as_shown { &it.shown } else { &it.screen }.clone()).collect();
    let mut bytes = Vec::new();
    picture::png(&screens, Look::of(&screens[0]), &mut bytes).map_err(Error::new)?;
    Ok(bytes)
}

/// One display's replay.
pub struct Replay(viewer::Replay);

impl Replay {
    /// Reads the capture once.
    pub fn new(report: &Report, display: usize) -> Result<Self, Error> {
        viewer::Replay::new(&report.examined, display, &[]).map(Self)
    }

    /// Reads it again, for the viewer's data. That holds a long stretch round the `focus`.
    pub fn excerpt(&self, report: &Report, focus_ns: Option<f64>) -> Result<Value, Error> {
        let focus = focus_ns.map(|ns| Time::ZERO + Span::from_ps((ns * 1000.0) as i64));
        self.0.excerpt(&report.examined, focus)
    }
}

/// For a panic hook, where panics cannot be caught: the error, if a damaged file has caused this panic.
pub fn error_behind_a_panic(capture: &str) -> Option<Error> {
    cause_of_a_panic().map(|error| error.in_file(capture))
}
