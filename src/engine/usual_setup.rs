//! The setup for a caller that has no capture to detect one in.

use crate::chip::Bus;
use crate::emulator::{family_of, recognise};
use crate::error::{Result, bail};
use crate::pin::PinMap;
use crate::setup::{Options, Setup, Wiring};

/// What the options give, and the usual wiring and controller for the rest.
pub fn usual_setup(options: &Options) -> Result<Setup> {
    let given = options.profile()?;
    let has_parallel = given.as_ref().is_none_or(|profile| profile.speaks(Bus::Parallel4));
    let bus = options.bus.unwrap_or(if has_parallel { Bus::Parallel4 } else { Bus::I2c });
    let profile = match given {
        Some(profile) if profile.speaks(bus) => profile,
        Some(profile) => bail!("the {} has no {} interface", profile.title, bus.title()),
        None => recognise(&Wiring::new(bus, PinMap::default()), &[]).load()?,
    };
    let size = options.glass().or(family_of(&profile)?.usual_glass);
    let mut setup = Setup::new(options, Wiring::usual(bus, &profile, options)?, profile)?;
    setup.glass = size.unwrap_or(setup.glass);
    Ok(setup)
}
