//! The instruction sets, one module each.

mod family;
mod hd44780;
mod rw1063;
mod st7032;
mod st7036;
mod ws0010;

pub use family::{Blink, Family, Guess, InstructionSet, NibbleReset, SetUpStep};

use crate::bus::Transfer;
use crate::chip::Profile;
use crate::error::Result;
use crate::names::choose;
use crate::setup::Wiring;

/// The first that recognises some traffic gets it, so the more particular ones come first.
static FAMILIES: &[Family] =
    &[st7036::FAMILY, st7032::FAMILY, ws0010::FAMILY, rw1063::FAMILY, hd44780::FAMILY];

pub fn family_of(profile: &Profile) -> Result<&'static Family> {
    let families: Vec<&Family> = FAMILIES.iter().collect();
    choose(&profile.instructions, "instruction set", &families, |family| family.name)
}

/// The built-in controller that the bus and its traffic point to.
pub fn recognise(wiring: &Wiring, transfers: &[Transfer]) -> Guess {
    FAMILIES.iter().find_map(|family| (family.recognise)(wiring, transfers)).unwrap_or(hd44780::USUAL)
}

/// The family under which the most traffic makes sense, for as long as the controller is not known.
pub fn widest_family() -> &'static Family {
    FAMILIES.iter().find(|family| family.graphic_mode.is_some()).unwrap_or(&hd44780::FAMILY)
}

pub fn recognise_family(wiring: &Wiring, transfers: &[Transfer]) -> &'static Family {
    FAMILIES.iter().find(|family| (family.recognise)(wiring, transfers).is_some()).unwrap_or(&hd44780::FAMILY)
}
