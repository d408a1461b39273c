//! `report`: hashes the capture, analyses it and writes the document.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::arguments::Input;
use super::{Console, Exit, Failure, extension};
use crate::error::{error, unreadable};
use crate::report::{document, summary};
use crate::text::printable;

pub fn run(input: &Input, output: &Path, console: &mut Console) -> Result<(), Failure> {
    let is_html = match extension(output).as_str() {
        "html" | "htm" => true,
        "md" => false,
        _ => return Err(error!("name the report FILE.html or FILE.md").into()),
    };
    let source = input.source().stored()?;
    let hash =
        source.path().map(sha256).transpose().map_err(|cause| unreadable(cause).in_file(source.name()))?;
    let (examined, hash) = (input.examine(source)?, hash.unwrap_or_default());
    let results = &examined.results;
    let text = if is_html { document::html(&examined, &hash)? } else { document::markdown(results, &hash)? };
    input.files().save(output, text.as_bytes())?;
    console.finish(
        &format!("wrote {}: {}\n", printable(&output.display().to_string()), summary::tally(results)),
        Exit::failing_if(results.has_errors()),
    )
}

/// Of the file, or of a folder's `.bin` files joined in order of name.
fn sha256(path: &Path) -> io::Result<String> {
    let mut files = vec![path.to_owned()];
    if path.is_dir() {
        files =
            std::fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<PathBuf>>>()?;
        files.retain(|file| extension(file) == "bin");
        files.sort();
    }
    let (mut hasher, mut buffer) = (Sha256::new(), vec![0; 1 << 18]);
    for file in files {
        let mut file = File::open(file)?;
        while let count @ 1.. = file.read(&mut buffer)? {
            hasher.update(&buffer[..count]);
        }
    }
    Ok(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
}
