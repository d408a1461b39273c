//! Reads the numbers of binary formats.

use std::io::{self, BufReader, Read};

use super::input::Bytes;
use crate::error::{Error, Result, error, unreadable};
use crate::units::Time;

/// Little-endian fields from a stream.
pub struct Fields(BufReader<Bytes>);

impl Fields {
    pub fn new(source: Bytes) -> Self {
        Self(BufReader::new(source))
    }

    #[inline]
    pub fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.exactly(&mut bytes).map(|()| bytes)
    }

    #[inline]
    pub fn exactly(&mut self, bytes: &mut [u8]) -> Result<()> {
        self.0.read_exact(bytes).map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => cut_off(),
            _ => unreadable(cause),
        })
    }

    pub fn u32(&mut self) -> Result<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    pub fn u64(&mut self) -> Result<u64> {
        self.bytes().map(u64::from_le_bytes)
    }

    pub fn f64(&mut self) -> Result<f64> {
        self.bytes().map(f64::from_le_bytes)
    }

    pub fn skip(&mut self, count: u64) -> Result<()> {
        let skipped = io::copy(&mut (&mut self.0).take(count), &mut io::sink()).map_err(unreadable)?;
        if skipped == count { Ok(()) } else { Err(cut_off()) }
    }

    /// Reads on to the end, which is where an archive verifies its checksum.
    pub fn finish(&mut self) -> Result<()> {
        io::copy(&mut self.0, &mut io::sink()).map(drop).map_err(unreadable)
    }
}

fn cut_off() -> Error {
    error!("a channel's data is cut off: save or export the capture again")
}

pub fn seconds(value: f64) -> Result<Time> {
    if !value.is_finite() {
        return Err(Time::out_of_range());
    }
    Time::from_ps((value * 1e12).round() as i128).ok_or_else(Time::out_of_range)
}
