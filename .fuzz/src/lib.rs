//! Wraps the fuzzer's bytes in a valid archive, so that they get past its checksums.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

/// Analyses an archive whose members are the parts of `bytes` between `@@` marks.
pub fn archive(names: &[&str], bytes: &[u8]) {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut rest = bytes;
    for name in names {
        let length = rest.windows(2).position(|pair| pair == b"@@").unwrap_or(rest.len());
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(&rest[..length]).unwrap();
        rest = rest.get(length + 2..).unwrap_or_default();
    }
    lcdscope::fuzzing::capture(&archive.finish().unwrap().into_inner());
}
