//! Value change dumps, from analyzers and from simulators of any language.

mod changes;
mod declarations;
mod plain;
mod signals;

pub use declarations::{Declarations, names_a_simulator};
pub use signals::Signals;

use super::input::Input;
use super::{Header, Opened, ReadOptions};
use crate::error::Result;
use crate::units::{Frequency, Span, Tick};

/// A few tools write a line of their own before the first declaration.
pub fn recognises(head: &[u8]) -> bool {
    let keywords: [&[u8]; 7] =
        [b"$date", b"$version", b"$timescale", b"$scope", b"$var", b"$comment", b"$enddefinitions"];
    let starts_declaration =
        |line: &[u8]| keywords.iter().any(|keyword| line.trim_ascii_start().starts_with(keyword));
    head.trim_ascii_start().starts_with(b"$")
        || head.split(|&byte| byte == b'\n').take(8).any(starts_declaration)
}

pub fn open(mut input: Input, options: &ReadOptions) -> Result<Opened> {
    let declared = declarations::read(&mut input).map_err(|error| input.blame(0, error))?;
    let mut remarks = Vec::new();
    let tick = declared.timescale.or(options.sample_rate.map(Frequency::tick)).unwrap_or_else(|| {
        remarks
            .push("the file has no $timescale, so 1 ns is assumed (--sample-rate sets another)".to_owned());
        Tick::new(1000, 1)
    });
    let header = Header {
        format: "VCD".to_owned(),
        channels: declared.channels,
        // A simulator does not sample, so its times are exact.
        period: declared
            .sample_rate
            .map(Frequency::period)
            .or(declared.is_from_simulator.then_some(Span::ZERO)),
        start: declared.start,
        remarks,
        ..Header::default()
    };
    Ok(Opened { header, reader: Box::new(changes::Changes::new(input, tick, declared.signals)) })
}
