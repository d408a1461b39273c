//! Any `Read + Seek` is read on the calling thread, with the same results as a pipe.

use std::io::{Seek, SeekFrom, Write};
use std::thread::{self, ThreadId};

use super::*;
use crate::capture::Store;
use crate::report::json;

struct OnOneThread(Cursor<Vec<u8>>, ThreadId);

impl Read for OnOneThread {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        assert_eq!(thread::current().id(), self.1);
        self.0.read(buffer)
    }
}

impl Seek for OnOneThread {
    fn seek(&mut self, to: SeekFrom) -> std::io::Result<u64> {
        self.0.seek(to)
    }
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn every_format_needs_no_thread() {
    // Long enough for a pipe to get a thread, and for an FST file to be stopped several times.
    let screens: String = (0..900).map(|n| format!("goto 1 1; text \"Count {n} of 900\"; ")).collect();
    let long = synth(&format!("init; {screens}"));
    let mut files = vec![vcd(&long), gzip(csv(&long).as_bytes()), fst::fst(&long, 0)];
    for (_, members) in formats::archives() {
        files.extend([encoders::zip(&members), gzip(&encoders::zip(&members))]);
    }
    files.extend(formats::scope_forms(20.0, 5.0).map(String::into_bytes));
    for (number, bytes) in files.into_iter().enumerate() {
        let as_a_pipe = results(source(&bytes), "").unwrap();
        let store = Store::new(OnOneThread(Cursor::new(bytes), thread::current().id()));
        let mut bare = results(Source::bare(store), "").unwrap();
        bare.capture.name.clone_from(&as_a_pipe.capture.name);
        assert_eq!(json::check(&bare), json::check(&as_a_pipe), "file {number}");
    }
}

#[test]
fn files_are_one_export_only_within_their_folder() {
    let names = |files: &str| {
        let files = files.split(' ').map(|name| (name.into(), Store::new(Cursor::new([]))));
        Source::from_files(files.collect()).iter().map(Source::name).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(names("a.vcd analog.csv b.csv digital.csv"), "a.vcd export b.csv");
    assert_eq!(names("a/digital.csv b/digital.csv"), "a/digital.csv b/digital.csv");
    assert_eq!(names("digital.csv digital.csv"), "digital.csv digital.csv");
    assert_eq!(names("digital.csv digital.csv analog.csv"), "export digital.csv");
}
