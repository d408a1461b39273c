//! The library's public surface.

use std::io::Read;
use std::path::PathBuf;

use crate::analysis::{Results, Settings, examine};
use crate::capture::Source;
use crate::engine::{Alternative, Unobserved};
use crate::{Error, Finding, Screen};

/// What is known about the setup. Whatever is left out is detected or assumed.
#[derive(Debug, Clone, Default)]
pub struct Options(Settings);

impl Options {
    /// No options: everything is detected or assumed.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets an option as the command line spells it, without the dashes: `with("pins", "rs=0,e=1")`.
    ///
    /// # Errors
    /// If the option is unknown or the value does not suit it.
    pub fn with(mut self, name: &str, value: &str) -> Result<Self, Error> {
        self.0.set(name, value).map(|()| self).map_err(Error::in_options)
    }
}

/// A capture in any supported format. Nothing is read until it is analysed.
pub struct Capture(Source);

impl Capture {
    /// A capture file, or the folder of a Saleae binary export.
    pub fn open(path: impl Into<PathBuf>) -> Self {
        Self(Source::Path(path.into()))
    }

    /// A capture that arrives as a stream.
    pub fn from_reader(reader: impl Read + Send + 'static) -> Self {
        Self(Source::Pipe(Box::new(reader)))
    }

    /// Reads the capture to its end: detects the wiring, decodes, emulates and checks.
    ///
    /// # Errors
    /// If the capture cannot be read, contradicts the options, or holds no display traffic.
    pub fn analyze(self, options: &Options) -> Result<Analysis, Error> {
        examine(self.0, &options.0, &options.0.reading(), &mut Unobserved).map(|it| Analysis(it.results))
    }
}

/// The results for one capture.
#[derive(Debug, Clone)]
pub struct Analysis(Results);

impl Analysis {
    /// The final screen, with every write accepted.
    pub fn screen(&self) -> &Screen {
        &self.0.first().screen
    }

    /// The final screen if writes to a busy controller are lost, where that differs.
    pub fn screen_if_dropped(&self) -> Option<&Screen> {
        self.0.first().alternative(Alternative::Dropped)
    }

    /// The findings: errors first, then in order of time.
    pub fn findings(&self) -> &[Finding] {
        &self.0.first().findings
    }

    /// Whether any finding is an error, which is when the command exits with status 1.
    pub fn has_errors(&self) -> bool {
        self.0.has_errors()
    }
}
