//! Captures that an instrument saves as several files in one folder.

use std::path::PathBuf;

use super::mixed::join;
use super::saleae_binary::{self, Fetch};
use super::{Opened, Store};
use crate::error::{Result, bail};

/// `open_file` opens one file of any format, without turning its volts into levels.
pub fn open(
    members: &[PathBuf],
    fetch: Fetch,
    open_file: impl Fn(Store) -> Result<Opened>,
) -> Result<Opened> {
    if let Some(opened) = saleae_binary::open(members, fetch)? {
        return Ok(opened);
    }
    let (mut logic, mut analog) = (None, Vec::new());
    for path in
        members.iter().filter(|path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("csv")))
    {
        let opened = fetch(path).and_then(&open_file).map_err(|error| error.in_file(path.display()))?;
        if opened.header.analog.is_empty() && logic.is_none() {
            logic = Some(opened);
        } else {
            analog.push(opened);
        }
    }
    let Some(format) = logic.iter().chain(&analog).next().map(|first| first.header.format.clone()) else {
        bail!(
            "this folder holds no digital_N.bin, analog_N.bin, digital.csv or analog.csv of a Saleae export, \
             and no F0000CH1.CSV of an oscilloscope: name the capture file itself"
        )
    };
    join(&format, logic, analog)
}
