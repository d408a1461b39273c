//! A file that the user has given to the page, read a slice at a time.

use std::io::{self, Read, Seek, SeekFrom};

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// In `page/worker/files.js`. It fills the start of `buffer`, and gives the number of bytes.
    #[wasm_bindgen(catch, js_name = readSlice)]
    fn read_slice(file: usize, position: f64, buffer: &mut [u8]) -> Result<usize, JsValue>;
}

#[derive(Clone)]
pub struct BrowserFile {
    /// Among the files that the worker holds.
    index: usize,
    size: u64,
    position: u64,
}

impl BrowserFile {
    pub const fn new(index: usize, size: u64) -> Self {
        Self { index, size, position: 0 }
    }
}

impl Read for BrowserFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = read_slice(self.index, self.position as f64, buffer).map_err(|_| {
            io::Error::other("it has been changed or moved since it was chosen, so choose it again")
        })?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for BrowserFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (base, offset) = match to {
            SeekFrom::Start(position) => (position, 0),
            SeekFrom::Current(offset) => (self.position, offset),
            SeekFrom::End(offset) => (self.size, offset),
        };
        self.position = base.checked_add_signed(offset).ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
