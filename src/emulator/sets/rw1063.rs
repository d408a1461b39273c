//! The RW1063: the HD44780's instructions, on I2C and SPI too.

use super::family::{Blink, Family, Guess};
use super::hd44780;
use crate::bus::Transfer;
use crate::chip::Bus;
use crate::setup::Wiring;
use crate::units::Span;

pub const FAMILY: Family = Family {
    name: "rw1063",
    recognise: |_, _| None,
    fallback,
    needs_eight_bit_on_serial: true,
    blink: Blink { phase: Span::from_ms(185), is_solid: true },
    ..hd44780::FAMILY
};

/// Of the controllers on these buses it has the shortest waits, so assuming it raises no false alarm.
fn fallback(wiring: &Wiring, transfers: &[Transfer]) -> Option<Guess> {
    let fits = matches!(wiring.bus, Bus::I2c | Bus::Spi4) && !hd44780::is_aip31068(wiring, transfers);
    fits.then_some(Guess::assumed("rw1063"))
}
