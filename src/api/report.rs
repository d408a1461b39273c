//! Results as JSON, as a document and as pictures.

use std::io::Cursor;

use super::analysis::Analysis;
use super::capture::Capture;
use super::options::Options;
use super::virtual_display::VirtualDisplay;
use crate::analysis::Examined;
use crate::capture::{Source, Store};
use crate::emulator::Screen;
use crate::error::Error;
use crate::report::document::{Details, Document, Evidence};
use crate::report::json;
use crate::report::picture::{self, Look};
use crate::rules::Policy;
use crate::text::printable;

/// An analysed capture, ready to be laid out as the command does it. It needs the feature `reports`.
///
/// ```
/// use lcdscope::{Capture, Options};
///
/// let report = Capture::open("captures/busy-after-clear.csv").report("Boiler, rev. B", &Options::new())?;
/// assert!(report.analysis().has_errors());
/// assert!(report.json().contains("busy-write") && report.html()?.contains("Boiler, rev. B"));
/// # Ok::<(), lcdscope::Error>(())
/// ```
pub struct Report {
    pub(super) examined: Examined,
    policy: Policy,
    name: String,
}

impl Capture {
    /// Analyses the capture for a [`Report`], whose documents call it `name`. A stream is copied into a
    /// temporary file, because the HTML page reads it again.
    ///
    /// # Errors
    /// The same as for [`analyze`](Self::analyze).
    pub fn report(self, name: &str, options: &Options) -> Result<Report, Error> {
        let settings = &options.0;
        let examined = Examined::stored(self.0, settings, &settings.reading())?;
        Ok(Report { examined, policy: settings.policy.clone(), name: printable(name) })
    }
}

impl Report {
    /// The results that it lays out.
    pub fn analysis(&self) -> Analysis {
        Analysis::new(&self.examined.results, &self.policy)
    }

    /// What `lcdscope check --format json` prints.
    pub fn json(&self) -> String {
        json::document(json::check(&self.examined.results))
    }

    /// The compliance report, as one page that needs no other file.
    ///
    /// # Errors
    /// If the capture cannot be read again.
    pub fn html(&self) -> Result<String, Error> {
        Document::new(&Details::default(), &[self.evidence()?], &[])?.html()
    }

    /// The compliance report, without the waveforms.
    ///
    /// # Errors
    /// If the capture cannot be read again.
    pub fn markdown(&self) -> Result<String, Error> {
        Document::new(&Details::default(), &[self.evidence()?], &[])?.markdown()
    }

    fn evidence(&self) -> Result<Evidence<'_>, Error> {
        Evidence::new(self.name.clone(), &self.examined)
    }
}

impl Screen {
    /// The glass, dot by dot. It needs the feature `reports`.
    pub fn svg(&self) -> String {
        picture::svg(std::slice::from_ref(self), Look::of(self))
    }

    /// The same as a PNG file. It needs the feature `reports`.
    ///
    /// # Errors
    /// If the picture cannot be encoded.
    pub fn png(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        picture::png(std::slice::from_ref(self), Look::of(self), &mut bytes).map_err(Error::new)?;
        Ok(bytes)
    }
}

impl VirtualDisplay {
    /// The hash is that of the VCD that `save` would write.
    pub(super) fn report(&self) -> Result<Report, Error> {
        let (source, settings) = (Source::bare(Store::new(Cursor::new(self.vcd()?))), &self.settings);
        let setup = self.bench().setup.clone();
        let examined = Examined::with_setup(source, settings, &settings.reading(), setup)?;
        Ok(Report { examined, policy: settings.policy.clone(), name: "virtual display".to_owned() })
    }
}
