//! A capture file or stream.

use std::io::{Read, Seek};
use std::path::PathBuf;

use super::analysis::Analysis;
use super::operations::Operations;
use super::options::Options;
use crate::analysis::{Examined, examine};
use crate::capture::{Source, Store};
use crate::engine::Unobserved;
use crate::error::Error;

/// A capture in any supported format. Nothing is read until it is analysed.
pub struct Capture(pub(super) Source);

impl Capture {
    /// A capture file, or the folder of a Saleae binary export.
    pub fn open(path: impl Into<PathBuf>) -> Self {
        Self(Source::Path(path.into()))
    }

    /// A capture that arrives as a stream.
    pub fn from_reader(reader: impl Read + Send + 'static) -> Self {
        Self(Source::Pipe(Box::new(reader)))
    }

    /// A capture that can be read more than once, such as bytes in memory. It is read from its start, on the
    /// calling thread and with no temporary file.
    ///
    /// ```
    /// use lcdscope::{Capture, Options};
    ///
    /// let bytes = std::io::Cursor::new(std::fs::read("captures/hello.csv")?);
    /// assert!(Capture::from_seekable(bytes).analyze(&Options::new())?.findings().is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_seekable(bytes: impl Read + Seek + Send + 'static) -> Self {
        Self(Source::bare(Store::new(bytes)))
    }

    /// The captures in files that are given by name and content, each read as by
    /// [`from_seekable`](Self::from_seekable). The files of an export, such as `digital_0.bin` and
    /// `digital_1.bin`, make one capture. A name may start with a folder.
    ///
    /// ```
    /// use lcdscope::Capture;
    ///
    /// let names = ["run/digital_0.bin", "boot.vcd", "run/digital_1.bin"];
    /// let captures = Capture::from_files(names.map(|name| (name, std::io::Cursor::new([]))));
    /// assert_eq!(captures.iter().map(Capture::name).collect::<Vec<_>>(), ["run", "boot.vcd"]);
    /// ```
    pub fn from_files(
        files: impl IntoIterator<Item = (impl Into<PathBuf>, impl Read + Seek + Send + 'static)>,
    ) -> Vec<Self> {
        let files = files.into_iter().map(|(name, bytes)| (name.into(), Store::new(bytes)));
        Source::from_files(files.collect()).into_iter().map(Self).collect()
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        self.0.name()
    }

    /// Reads the capture to its end: detects the wiring, decodes, emulates and checks.
    ///
    /// # Errors
    /// If the capture cannot be read, contradicts the options, or holds no display traffic.
    pub fn analyze(self, options: &Options) -> Result<Analysis, Error> {
        let settings = &options.0;
        let examined = examine(self.0, settings, &settings.reading(), &mut Unobserved)?;
        Ok(Analysis::new(&examined.results, &settings.policy))
    }

    /// Every transfer with its meaning, in order of time.
    ///
    /// The capture is analysed first, and read again as the iterator advances, so that memory stays bounded.
    /// A stream is copied into a temporary file for that.
    ///
    /// ```
    /// use lcdscope::{Capture, Options};
    ///
    /// let mut text = String::new();
    /// for operation in Capture::open("captures/busy-after-clear.csv").operations(&Options::new())? {
    ///     text.extend(operation?.character());
    /// }
    /// assert!(text.starts_with("StartingTemp 21.5°C"));
    /// # Ok::<(), lcdscope::Error>(())
    /// ```
    ///
    /// # Errors
    /// The same as for [`analyze`](Self::analyze).
    pub fn operations(self, options: &Options) -> Result<Operations, Error> {
        let settings = &options.0;
        let examined = Examined::stored(self.0, settings, &settings.reading())?;
        Operations::new(&examined, &settings.policy)
    }
}
