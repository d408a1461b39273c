//! What the user says about a capture. The command line, `lcdscope.toml` and the library share it.

use std::path::PathBuf;
use std::str::FromStr;

use crate::chip::{Address, BackpackChoice, Bus, Glass, Module, Profile, Rom};
use crate::error::{Error, Result, bail};
use crate::names::assignments;
use crate::pin::Role;
use crate::text::{listed, quote};
use crate::units::{Frequency, Span, Time, Volts};

/// Whatever is left out is detected or assumed.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub module: Option<Module>,
    pub controller: Option<String>,
    pub size: Option<Glass>,
    pub bus: Option<Bus>,
    pub pins: Vec<PinList>,
    pub address: Option<Address>,
    pub backpack: Option<BackpackChoice>,
    pub rom: Option<Rom>,
    pub vdd: Option<Volts>,
    pub fosc: Option<Frequency>,
    pub sample_rate: Option<SampleRate>,
    pub power_on: Option<Time>,
    pub threshold: Option<Volts>,
    /// What a profile's path is relative to.
    pub folder: PathBuf,
}

impl Options {
    /// Sets an option by its command-line name, and says whether there is one of that name.
    pub fn set(&mut self, name: &str, value: &str) -> Result<bool> {
        match name.replace('_', "-").as_str() {
            "module" => self.module = Some(value.parse()?),
            "controller" => self.controller = Some(value.to_owned()),
            "size" => self.size = Some(value.parse()?),
            "bus" => self.bus = Some(value.parse()?),
            "pins" => self.pins.push(value.parse()?),
            "address" => self.address = Some(value.parse()?),
            "backpack" => self.backpack = Some(value.parse()?),
            "rom" => self.rom = Some(value.parse()?),
            "vdd" => self.vdd = Some(value.parse()?),
            "fosc" => self.fosc = Some(value.parse()?),
            "sample-rate" => self.sample_rate = Some(value.parse()?),
            "power-on" => self.power_on = Some(value.parse()?),
            "threshold" => self.threshold = Some(value.parse()?),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The controller that the user named, alone or by its module.
    pub fn profile(&self) -> Result<Option<Profile>> {
        let name = self.controller.as_ref().or(self.module.as_ref().map(|module| &module.controller));
        let profile = name.map(|name| Profile::load(name, &self.folder)).transpose()?;
        if let (Some(profile), Some(bus)) = (&profile, self.bus)
            && !profile.speaks(bus)
        {
            bail!("the {} has no {} interface: change --controller or --bus", profile.title, bus.title());
        }
        Ok(profile)
    }

    pub fn glass(&self) -> Option<Glass> {
        self.size.or(self.module.as_ref().map(|module| module.size))
    }

    pub fn rom(&self) -> Option<Rom> {
        self.rom.or(self.module.as_ref().and_then(|module| module.rom))
    }

    /// The path that `controller` stands for, unless it names a built-in profile.
    pub fn profile_path(&self) -> Option<PathBuf> {
        let name = self.controller.as_ref().filter(|name| Profile::built_in_text(name).is_none())?;
        Some(self.folder.join(name))
    }

    /// The analyzer's rate, unless it is left out or times are exact.
    pub const fn rate(&self) -> Option<Frequency> {
        match self.sample_rate {
            Some(SampleRate::Rate(rate)) => Some(rate),
            _ => None,
        }
    }

    /// The time between samples, if it is given. Zero if times are exact.
    pub fn period(&self) -> Option<Span> {
        self.sample_rate.map(|_| self.rate().map_or(Span::ZERO, Frequency::period))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SampleRate {
    Exact,
    Rate(Frequency),
}

impl FromStr for SampleRate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("exact") { Ok(Self::Exact) } else { text.parse().map(Self::Rate) }
    }
}

/// Roles with the channel names or indices that the user gave them.
#[derive(Debug, Clone)]
pub struct PinList(pub Vec<(Role, String)>);

impl FromStr for PinList {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut pins: Vec<(Role, String)> = Vec::new();
        for (role, channel) in assignments(text)? {
            let role = role.to_lowercase().replace("db", "d").replace('/', "").parse()?;
            if let Some((_, other)) = pins.iter().find(|(earlier, _)| *earlier == role) {
                bail!("{role} is given twice: {}", listed([quote(other), quote(channel)]));
            }
            pins.push((role, channel.to_owned()));
        }
        Ok(Self(pins))
    }
}
