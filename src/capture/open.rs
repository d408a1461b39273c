//! Where a capture comes from. Files, folders and pipes are conveniences on top of a `Store`.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use tempfile::NamedTempFile;

use super::analog::{Reopen, digitise};
use super::input::{Bytes, Input};
use super::means::Means;
use super::reading::{Opened, Progress, ReadOptions};
use super::store::Store;
use super::{folder, formats};
use crate::error::{Result, error, unreadable};
use crate::files::{export_among, export_members};
use crate::text::printable;

/// About one redraw of a live view.
const FOLLOW_PAUSE: Duration = Duration::from_millis(30);

pub enum Source {
    /// The caller's own bytes, which are read with no file and no thread.
    Bare {
        name: String,
        store: Store,
    },
    /// The same for the files of an export.
    BareFolder {
        name: String,
        files: BTreeMap<PathBuf, Store>,
    },
    Path(PathBuf),
    /// A file that is still being written: its end means "wait".
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    Growing(PathBuf),
    Pipe(Bytes),
    /// A copy of a pipe, which can be read again.
    Stored {
        name: String,
        copy: Arc<NamedTempFile>,
    },
}

impl Source {
    pub fn bare(store: Store) -> Self {
        Self::Bare { name: "the capture".to_owned(), store }
    }

    /// A capture for each file, in their order. The files of an export are one, if they name the same folder.
    pub fn from_files(mut files: Vec<(PathBuf, Store)>) -> Vec<Self> {
        let mut sources = Vec::new();
        while let Some((first, _)) = files.first().cloned() {
            let beside = files.iter().map(|(path, _)| path).filter(|path| path.parent() == first.parent());
            let mut members = export_among(beside.cloned().collect());
            members.dedup();
            sources.push(if members.len() > 1 && members.contains(&first) {
                let folder =
                    first.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or("export".as_ref());
                // Of two files with one name, the later is left for a capture of its own.
                let mut is_taken = |path: &PathBuf| members.extract_if(.., |it| it == path).count() > 0;
                let files = files.extract_if(.., |(path, _)| is_taken(path)).collect();
                Self::BareFolder { name: name_of(folder), files }
            } else {
                Self::Bare { name: name_of(&first), store: files.remove(0).1 }
            });
        }
        sources
    }

    /// `-` is standard input.
    #[cfg(feature = "cli")]
    pub fn from_argument(path: &Path) -> Self {
        if path == Path::new("-") { Self::Pipe(Box::new(io::stdin())) } else { Self::Path(path.to_owned()) }
    }

    pub fn name(&self) -> String {
        match self {
            Self::Path(path) | Self::Growing(path) => name_of(path),
            Self::Pipe(_) => "standard input".to_owned(),
            Self::Bare { name, .. } | Self::BareFolder { name, .. } | Self::Stored { name, .. } => {
                name.clone()
            }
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
            Self::Bare { name, store } => Some(Self::Bare { name: name.clone(), store: store.clone() }),
            Self::BareFolder { name, files } => {
                Some(Self::BareFolder { name: name.clone(), files: files.clone() })
            }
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

    /// The bytes as they are stored: those of each file, if it is a folder.
    #[cfg(feature = "reports")]
    pub fn parts(&self) -> io::Result<Vec<Bytes>> {
        let files = match (self, self.path()) {
            (Self::Bare { store, .. }, _) => return Ok(vec![Box::new(store.at(0))]),
            (Self::BareFolder { files, .. }, _) => {
                return Ok(files.values().map(|store| Box::new(store.at(0)) as Bytes).collect());
            }
            (_, Some(folder)) if folder.is_dir() => export_members(folder)?,
            (_, Some(file)) => vec![file.to_owned()],
            (_, None) => return Err(io::Error::other("a pipe cannot be read twice")),
        };
        files.iter().map(|file| Ok(Box::new(File::open(file)?) as Bytes)).collect()
    }

    pub const fn means(&self) -> Means {
        if matches!(self, Self::Bare { .. } | Self::BareFolder { .. }) { Means::Bare } else { Means::System }
    }

    pub fn open(self, options: &ReadOptions) -> Result<Opened> {
        let options = &ReadOptions { means: self.means(), ..options.clone() };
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
        let seekable = |store: Store| (Box::new(store.clone()) as Bytes, Some(store), false);
        let open_member = |store| Self::bare(store).open_raw(options);
        let (source, store, follow): (Bytes, _, _) = match self {
            Self::Path(path) | Self::Growing(path) if path.is_dir() => {
                let members = export_members(&path).map_err(unreadable)?;
                return folder::open(&members, &|file| open_file(file).map(Store::new), open_member);
            }
            Self::BareFolder { files, .. } => {
                let members: Vec<PathBuf> = files.keys().cloned().collect();
                return folder::open(&members, &|file| Ok(files[file].clone()), open_member);
            }
            Self::Bare { store, .. } => seekable(store),
            Self::Path(path) if path.is_file() => seekable(Store::new(open_file(&path)?)),
            Self::Stored { copy, .. } => seekable(Store::new(copy.reopen().map_err(unreadable)?)),
            Self::Path(path) => (Box::new(open_file(&path)?), None, false),
            Self::Growing(path) => (Box::new(open_file(&path)?), None, path.is_file()),
            Self::Pipe(source) => (source, None, false),
        };
        options.progress.restart();
        let metered = Metered { source, progress: options.progress.clone(), follow };
        formats::open(Input::new(Box::new(metered)), store, options)
    }
}

fn name_of(path: &Path) -> String {
    printable(&path.display().to_string())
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
