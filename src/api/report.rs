//! Results as JSON, as a document and as pictures.

use std::io::{Cursor, Write};

use super::analysis::Analysis;
use super::capture::Capture;
use super::operations::Operations;
use super::options::Options;
use super::virtual_display::VirtualDisplay;
use crate::analysis::{Examined, examine_board};
use crate::capture::{Source, Store};
use crate::emulator::Screen;
use crate::error::{Error, ErrorKind, error, io_cause};
use crate::report::document::{Details, Document, Evidence};
use crate::report::json;
use crate::report::picture::{self, Look};
use crate::report::table::Table;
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
    pub(super) policy: Policy,
    pub(super) name: String,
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

    /// Adds a `missing-text` error unless a display shows this text at some time, as `--expect` does.
    ///
    /// ```
    /// use lcdscope::{Capture, Options};
    ///
    /// let mut report = Capture::open("captures/hello.csv").report("hello", &Options::new())?;
    /// report.expect("Goodbye")?;
    /// assert_eq!(report.analysis().findings()[0].rule(), "missing-text");
    /// # Ok::<(), lcdscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the capture cannot be read again.
    pub fn expect(&mut self, text: &str) -> Result<(), Error> {
        self.examined.expect(text)
    }

    /// Writes what `lcdscope decode --format csv` prints.
    ///
    /// # Errors
    /// If the capture cannot be read again, or `out` fails.
    pub fn write_instructions(&self, mut out: impl Write) -> Result<(), Error> {
        let unwritten =
            |cause| error!("the instructions cannot be written: {}", io_cause(&cause)).of_kind(ErrorKind::Io);
        let table = Table { has_wires: false, has_displays: self.examined.results.displays.len() > 1 };
        table.write_header(&mut out).map_err(unwritten)?;
        for operation in Operations::new(&self.examined, &self.policy)? {
            table.write_row(&operation?.0, &mut out).map_err(unwritten)?;
        }
        Ok(())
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

    /// The same for two or more captures of one board. Each row has the worst value in any of them.
    ///
    /// # Errors
    /// If there is no capture, or one of them cannot be analysed.
    pub fn html_of_board(captures: Vec<Capture>, options: &Options) -> Result<String, Error> {
        if captures.is_empty() {
            return Err(error!("a report needs a capture").in_options());
        }
        let sources = captures.into_iter().map(|capture| capture.0.stored()).collect::<Result<_, _>>()?;
        let captures = examine_board(sources, &options.0)?;
        let evidence = captures.iter().map(|it| Evidence::new(it.results.capture.name.clone(), it));
        Document::new(&Details::default(), &evidence.collect::<Result<Vec<_>, _>>()?, &[])?.html()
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
