//! Everything that an analysis needs to know, resolved once.

use super::{Miswiring, Opening};
use crate::bus::{Conditions, Wiring};
use crate::capture::Detail;
use crate::chip::{Dialect, Glass, Profile, Rom, Supply};
use crate::emulator::Display;
use crate::pin::Role;
use crate::units::{Frequency, Span, Time, Volts};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Given,
    /// Stated by the capture, such as a channel's name.
    FromFile,
    /// Worked out from the traffic.
    Inferred,
    /// A default that nothing confirms.
    Assumed,
}

impl Origin {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Given => "given",
            Self::FromFile => "file",
            Self::Inferred => "inferred",
            Self::Assumed => "assumed",
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Origins {
    pub bus: Origin,
    pub pins: Origin,
    pub address: Origin,
    pub backpack: Origin,
    pub controller: Origin,
    pub size: Origin,
    pub rom: Origin,
    pub vdd: Origin,
    pub fosc: Origin,
    pub sample_rate: Origin,
}

#[derive(Debug, Clone)]
pub struct Setup {
    pub wiring: Wiring,
    /// Each connected pin's channel, as `--pins` would name it.
    pub channels: Vec<(Role, String)>,
    pub module: Option<String>,
    pub profile: Profile,
    pub supply: Supply,
    pub vdd: Volts,
    pub fosc: Frequency,
    pub glass: Glass,
    pub rom: Rom,
    /// Zero if times are exact.
    pub period: Span,
    pub detail: Detail,
    pub power_on: Option<Time>,
    /// One for each of a 40x4's controllers.
    pub openings: [Opening; 2],
    pub only_short_strobes: bool,
    pub origins: Origins,
    /// The stretch held enough traffic to go by; a live view waits for more if not.
    pub is_certain: bool,
    pub miswiring: Option<Miswiring>,
    /// The setup under which miswired traffic makes sense.
    pub corrected: Option<Box<Setup>>,
    /// Another reading that fits about as well.
    pub alternative: Option<Box<Setup>>,
}

impl Setup {
    pub fn display(&self) -> Display {
        let follows_font_table = self.profile.dialect == Dialect::Ws0010 && self.origins.rom != Origin::Given;
        Display::new(self.profile.dialect, self.glass, self.rom, follows_font_table)
    }

    pub fn conditions(&self, cold: bool) -> Conditions {
        Conditions { period: self.period, cold, only_short_strobes: self.only_short_strobes }
    }

    /// Until then, what happens on the bus is start-up noise.
    pub fn quiet_until(&self) -> Time {
        self.openings[..self.wiring.units()]
            .iter()
            .map(|opening| opening.quiet_until)
            .min()
            .unwrap_or(Time::LONG_AGO)
    }

    /// The options that select this wiring.
    pub fn wiring_options(&self) -> String {
        let pins: Vec<String> =
            self.channels.iter().map(|(role, channel)| format!("{role}={channel}")).collect();
        let address = self.wiring.address.map(|address| format!(" --address {address}"));
        let backpack = self
            .wiring
            .backpack
            .as_ref()
            .map(|backpack| format!(" --backpack {}", shell_word(&backpack.to_string())));
        format!(
            "--bus {} --pins {}{}{}",
            self.wiring.bus,
            shell_word(&pins.join(",")),
            address.unwrap_or_default(),
            backpack.unwrap_or_default()
        )
    }

    /// The options that would leave nothing to detect.
    pub fn as_options(&self) -> String {
        let controller = format!(" --controller {}", self.profile.name);
        format!(
            "{}{} --size {}",
            self.wiring_options(),
            if self.origins.controller == Origin::Given { "" } else { &controller },
            self.glass
        )
    }
}

fn shell_word(text: &str) -> String {
    if text.chars().all(|c| c.is_ascii_alphanumeric() || "=,._-/".contains(c)) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', "'\\''"))
    }
}
