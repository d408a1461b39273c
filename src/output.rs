//! Writes files safely: never over an input, and never half.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::error::{Result, error, io_cause};
use crate::files::export_members;
use crate::text::printable;

/// The files that a command reads, which none of its outputs may replace.
#[derive(Debug, Default)]
pub struct Inputs(Vec<PathBuf>);

impl Inputs {
    /// `-` stands for standard input. A folder stands for the files of an export.
    pub fn add(&mut self, path: &Path) {
        self.0.extend(export_members(path).unwrap_or_default());
        self.0.push(path.to_owned());
    }

    /// Refuses an output that is an input under any name, a link included.
    pub fn protect_from(&self, output: &Path) -> Result<()> {
        // Only ordinary files are opened, because opening a named pipe would block.
        let open = |path: &Path| if path.is_file() { Handle::from_path(path).ok() } else { None };
        let Some(target) = open(output) else { return Ok(()) };
        for input in &self.0 {
            let is_piped = input == Path::new("-");
            let source = if is_piped { Handle::stdin().ok() } else { open(input) };
            if source.is_some_and(|source| source == target) {
                let name = if is_piped { "standard input".into() } else { input.to_string_lossy() };
                let refusal = error!("would overwrite the input {}: choose another name", printable(&name));
                return Err(refusal.in_file(output.display()));
            }
        }
        Ok(())
    }

    /// Replaces the file in one step, so that a failure or an interrupt leaves the old one whole.
    pub fn save(&self, output: &Path, bytes: &[u8]) -> Result<()> {
        self.protect_from(output)?;
        replace(output, bytes)
            .map_err(|cause| error!("cannot be written: {}", io_cause(&cause)).in_file(output.display()))
    }
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match &old {
        // A device or a named pipe cannot be replaced, only written to.
        Some(old) if !old.is_file() => return fs::write(path, bytes),
        Some(old) if old.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        _ => {}
    }
    // A symbolic link stays, and the file behind it is replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Created as an ordinary file, because a temporary one would be unreadable to other users.
    let mut file =
        tempfile::Builder::new().prefix(".lcdscope").make_in(folder, |path| File::create_new(path))?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
