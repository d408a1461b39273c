//! `report`: hashes the capture, analyses it, and for HTML reads it once more to collect the excerpt.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::arguments::Input;
use super::{Console, Exit, Failure, extension};
use crate::analysis::Unobserved;
use crate::capture::Source;
use crate::error::{error, unreadable};
use crate::report::document::{self, Survey};
use crate::report::summary;
use crate::text::printable;

pub fn run(input: &Input, output: &Path, console: &mut Console) -> Result<(), Failure> {
    let is_html = match extension(output).as_str() {
        "html" | "htm" => true,
        "md" => false,
        _ => return Err(error!("name the report FILE.html or FILE.md").into()),
    };
    let name = Source::from_argument(&input.capture).name();
    let copy = stored_copy(&input.capture).map_err(|cause| unreadable(cause).in_file(&name))?;
    let path = copy.as_ref().map_or(&*input.capture, tempfile::NamedTempFile::path);
    let hash = sha256(path).map_err(|cause| unreadable(cause).in_file(&name))?;
    let source = || match &copy {
        Some(copy) => copy.reopen().map(|file| Source::Pipe(Box::new(file))),
        None => Ok(Source::Path(path.to_owned())),
    };
    let (text, outcome) = if is_html {
        let mut survey = Survey::new();
        let outcome = input.analyse_source(source()?, &mut survey)?;
        let mut excerpt = survey.into_excerpt(&outcome);
        input.analyse_source(source()?, &mut excerpt)?;
        (document::html(&outcome, &hash, excerpt)?, outcome)
    } else {
        let outcome = input.analyse_source(source()?, &mut Unobserved)?;
        (document::markdown(&outcome, &hash)?, outcome)
    };
    input.files().save(output, text.as_bytes())?;
    console.finish(
        &format!("wrote {}: {}\n", printable(&output.display().to_string()), summary::tally(&outcome)),
        Exit::failing_if(outcome.has_errors()),
    )
}

/// A pipe can be read only once, so it is stored first.
fn stored_copy(capture: &Path) -> io::Result<Option<tempfile::NamedTempFile>> {
    let mut pipe: Box<dyn Read> = match Source::from_argument(capture) {
        Source::Pipe(stdin) => stdin,
        _ if capture.is_file() || capture.is_dir() => return Ok(None),
        _ => Box::new(File::open(capture)?),
    };
    let mut copy = tempfile::NamedTempFile::new()?;
    io::copy(&mut pipe, &mut copy)?;
    Ok(Some(copy))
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
