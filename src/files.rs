//! Reads the files that people edit.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::error::{Result, bail, unreadable};

/// These files are held in memory whole, so a capture given by mistake must not be read.
pub const LARGEST_DOCUMENT: u64 = 64 << 20;

/// Reads a file that a person edits: a configuration, profile, script or snapshot.
pub fn read_document(path: &Path) -> Result<String> {
    let read = || {
        let mut bytes = Vec::new();
        let file = std::fs::File::open(path).map_err(unreadable)?;
        file.take(LARGEST_DOCUMENT + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() as u64 > LARGEST_DOCUMENT {
            bail!("is larger than the limit of {} MB", LARGEST_DOCUMENT >> 20);
        }
        let (encoding, skip) = encoding_rs::Encoding::for_bom(&bytes).unwrap_or((encoding_rs::UTF_8, 0));
        match encoding.decode_without_bom_handling_and_without_replacement(&bytes[skip..]) {
            Some(text) => Ok(text.replace("\r\n", "\n").replace('\r', "\n")),
            None => bail!("is not valid {}: save it as UTF-8", encoding.name()),
        }
    };
    read().map_err(|error| error.in_file(path.display()))
}

/// The files that make up a capture in a folder.
pub fn export_members(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let files = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    files.collect::<std::io::Result<_>>().map(export_among)
}

/// In order of name: the files of a binary export, or else the CSV files that a Saleae or a Tektronix writes
/// side by side.
pub fn export_among(mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    let name = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_binary = |name: String| matches!(unnumbered(&name).as_str(), "digital_.bin" | "analog_.bin");
    let is_text =
        |name: String| name == "digital.csv" || name == "analog.csv" || unnumbered(&name) == "fch.csv";
    let is_member = if files.iter().map(name).any(is_binary) { is_binary } else { is_text };
    files.retain(|file| is_member(name(file)));
    files.sort();
    files
}

fn unnumbered(name: &str) -> String {
    name.replace(|c: char| c.is_ascii_digit(), "")
}

/// The `format` of a TOML file. It is read first, because a later format may have keys that are not known.
pub fn stated_format(text: &str) -> Option<i64> {
    text.parse::<toml::Table>().ok()?.get("format")?.as_integer()
}
