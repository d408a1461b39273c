//! What lcdscope is compared with. Each only reads the file.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

pub fn run(name: &str, path: &Path) {
    let count = match name {
        "wellen" => load_with_wellen(path),
        "csv" => split_rows(path),
        _ => inflate(path),
    };
    assert!(count > 0, "{name} read nothing");
}

/// With its default options, which use every core.
fn load_with_wellen(path: &Path) -> usize {
    let mut waveform = wellen::simple::read(path).expect("a VCD");
    let hierarchy = waveform.hierarchy();
    let signals: Vec<_> = hierarchy.all_vars().map(|variable| hierarchy[variable].signal_ref()).collect();
    waveform.load_signals_multi_threaded(&signals);
    waveform.time_table().len()
}

fn split_rows(path: &Path) -> usize {
    let (mut reader, mut record) = (csv::Reader::from_path(path).expect("a CSV"), csv::ByteRecord::new());
    std::iter::from_fn(|| reader.read_byte_record(&mut record).expect("a row").then_some(record.len())).sum()
}

/// With the same inflater that lcdscope uses.
fn inflate(path: &Path) -> usize {
    let mut archive = zip::ZipArchive::new(BufReader::new(File::open(path).expect("a file"))).expect("a zip");
    let (mut buffer, mut total) = (vec![0; 1 << 16], 0);
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).expect("a member");
        while let count @ 1.. = member.read(&mut buffer).expect("deflated data") {
            total += count;
        }
    }
    total
}
