//! Opens a capture and recognises its format by content.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use flate2::read::MultiGzDecoder;
use tempfile::NamedTempFile;

use super::analog::{Reopen, digitise};
use super::archive::Archive;
use super::input::{Bytes, Input};
use super::reading::{Opened, Progress, ReadOptions};
use super::{csv, dsview, folder, fst, logs, saleae_binary, saleae_session, sigrok, vcd};
use crate::error::{Result, bail, error, unreadable};

type OpenArchive = fn(Archive, &ReadOptions) -> Result<Opened>;

/// Each archive format: a member that only it has, and its reader.
const ARCHIVES: [(&str, OpenArchive); 3] = [
    ("meta.json", |archive, _| saleae_session::open(archive)),
    ("metadata", sigrok::open),
    ("header", |archive, _| dsview::open(archive)),
];
/// A file may be packed twice by mistake; without a limit it could be packed into itself.
const DEEPEST_GZIP: usize = 3;
/// About one redraw of a live view.
const FOLLOW_PAUSE: Duration = Duration::from_millis(30);

pub enum Source {
    Path(PathBuf),
    /// A file that is still being written: its end means "wait".
    Growing(PathBuf),
    Pipe(Bytes),
    /// A copy of a pipe, which can be read again.
    Stored {
        name: String,
        copy: Arc<NamedTempFile>,
    },
}

impl Source {
    /// `-` is standard input.
    pub fn from_argument(path: &Path) -> Self {
        if path == Path::new("-") { Self::Pipe(Box::new(io::stdin())) } else { Self::Path(path.to_owned()) }
    }

    pub fn name(&self) -> String {
        match self {
            Self::Path(path) | Self::Growing(path) => crate::text::printable(&path.display().to_string()),
            Self::Pipe(_) => "standard input".to_owned(),
            Self::Stored { name, .. } => name.clone(),
        }
    }

    /// The file or folder, if the source is one that can be read twice.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Path(path) if path.is_file() || path.is_dir() => Some(path),
            Self::Stored { copy, .. } => Some(copy.path()),
            _ => None,
        }
    }

    /// The same capture from its start, if it can be read twice.
    pub fn again(&self) -> Option<Self> {
        match self {
            Self::Stored { name, copy } => Some(Self::Stored { name: name.clone(), copy: copy.clone() }),
            _ => self.path().map(|path| Self::Path(path.to_owned())),
        }
    }

    /// Copies a pipe into a temporary file, so that it can be read twice.
    pub fn stored(self) -> Result<Self> {
        let name = self.name();
        let pipe = match self {
            Self::Pipe(pipe) => Ok(pipe),
            Self::Path(ref path) | Self::Growing(ref path) if self.path().is_none() => {
                File::open(path).map(|file| Box::new(file) as Bytes)
            }
            _ => return Ok(self),
        };
        let store = |mut pipe: Bytes| {
            let mut copy = NamedTempFile::new()?;
            io::copy(&mut pipe, &mut copy).map(|_| Arc::new(copy))
        };
        let copy = pipe.and_then(store).map_err(|cause| unreadable(cause).in_file(&name))?;
        Ok(Self::Stored { name, copy })
    }

    pub fn open(self, options: &ReadOptions) -> Result<Opened> {
        let (again, opened) = (self.again(), self.open_raw(options)?);
        if opened.header.analog.is_empty() {
            return Ok(opened);
        }
        let reopen = || {
            again.as_ref().and_then(Self::again).ok_or_else(|| error!("the file has gone"))?.open_raw(options)
        };
        digitise(opened, options, again.is_some().then_some(&reopen as Reopen))
    }

    /// Analog channels still have only their readings.
    fn open_raw(self, options: &ReadOptions) -> Result<Opened> {
        let open_file = |path: &Path| File::open(path).map_err(unreadable);
        let (source, path, follow): (Bytes, _, _) = match self {
            Self::Path(path) | Self::Growing(path) if path.is_dir() => {
                return folder::open(&path, |file| Self::Path(file.to_owned()).open_raw(options));
            }
            Self::Path(path) => (Box::new(open_file(&path)?), Some(path), false),
            Self::Growing(path) => (Box::new(open_file(&path)?), None, path.is_file()),
            Self::Pipe(source) => (source, None, false),
            Self::Stored { copy, .. } => (Box::new(copy.reopen().map_err(unreadable)?), None, false),
        };
        options.progress.restart();
        let metered = Metered { source, progress: options.progress.clone(), follow };
        recognise(Input::new(Box::new(metered)), path.filter(|path| path.is_file()), options, 0)
    }
}

fn recognise(mut input: Input, path: Option<PathBuf>, options: &ReadOptions, depth: usize) -> Result<Opened> {
    input.read_until(|head| head.len() >= 16)?;
    match input.pending() {
        [] => bail!("the file is empty"),
        [0x1F, 0x8B, ..] if depth < DEEPEST_GZIP => {
            let inflated = Input::new(Box::new(MultiGzDecoder::new(input.into_bytes())));
            recognise(inflated, None, options, depth + 1)
        }
        [b'P', b'K', 3 | 5, 4 | 6, ..] if options.live => {
            bail!("an archive cannot be followed while it grows: use `lcdscope check`, or stream VCD or CSV")
        }
        [b'P', b'K', 3 | 5, 4 | 6, ..] => {
            let file = path.map_or_else(|| spool(input), File::open).map_err(unreadable)?;
            open_archive(Archive::new(file, options.progress.clone())?, options)
        }
        [0x7F, 0x01, 0x0A, 0x01, 0x0A, ..] => bail!(
            "this is a Logic 1.x .logicdata file, whose layout is not public: open it in Logic 1.x and \
             export it as CSV or VCD (Options > Export Data)"
        ),
        head if fst::recognises(head) && options.live => {
            bail!("an FST file cannot be followed while it grows: use `lcdscope check`, or stream VCD")
        }
        head if fst::recognises(head) => {
            fst::open(path.map_or_else(|| spool(input), File::open).map_err(unreadable)?)
        }
        head if head.starts_with(saleae_binary::MAGIC) => {
            bail!(
                "this is one channel of a Saleae binary export: give the folder that holds the \
                 digital_N.bin files"
            )
        }
        _ => open_text(input.into_plain_text()?, options),
    }
}

/// The index of a zip or an FST file is at its end, so one that arrives by pipe has to be stored first.
fn spool(input: Input) -> io::Result<File> {
    let mut file = tempfile::tempfile()?;
    io::copy(&mut input.into_bytes(), &mut file)?;
    Ok(file)
}

fn open_archive(archive: Archive, options: &ReadOptions) -> Result<Opened> {
    match ARCHIVES.iter().find(|(mark, _)| archive.has(mark)) {
        Some((_, open)) => open(archive, options),
        None if archive.has("xl/workbook.xml") || archive.has("content.xml") => {
            bail!("this is a spreadsheet workbook: save the sheet as CSV")
        }
        None => {
            bail!("this zip archive is not a Saleae .sal, sigrok .sr or DSView .dsl capture: unpack it first")
        }
    }
}

fn open_text(mut input: Input, options: &ReadOptions) -> Result<Opened> {
    input.read_until(|head| head.len() >= 4096 || head.trim_ascii().contains(&b'\n'))?;
    let head = input.pending();
    if head.trim_ascii().is_empty() && input.has_ended() {
        bail!("the file is empty");
    } else if head.iter().take(256).any(|&byte| byte == 0) {
        bail!("this is binary data in no known capture format: export it as VCD or CSV");
    }
    if vcd::recognises(head) {
        return vcd::open(input, options);
    }
    input.read_until(|head| {
        csv::is_enough(head, options) || (options.live && logs::recognise(head).is_some())
    })?;
    match logs::recognise(input.pending()) {
        Some(open) => open(input, options),
        None => csv::open(input, options),
    }
}

struct Metered {
    source: Bytes,
    progress: Progress,
    follow: bool,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.source.read(buffer)?;
            if count > 0 || !self.follow || buffer.is_empty() {
                self.progress.advance(count);
                return Ok(count);
            }
            std::thread::sleep(FOLLOW_PAUSE);
        }
    }
}
