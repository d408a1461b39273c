//! What the user says about a capture. The command line, `lcdscope.toml` and the library share it.

use std::path::PathBuf;
use std::str::FromStr;

use nom::bytes::complete::is_not;
use nom::character::complete::char;
use nom::combinator::all_consuming;
use nom::multi::separated_list1;
use nom::sequence::separated_pair;
use nom::{IResult, Parser};

use crate::capture::ReadOptions;
use crate::chip::{BackpackChoice, Bus, Glass, Module, Profile, Rom};
use crate::error::{Error, Result, bail, error};
use crate::pin::Role;
use crate::rule::{Rule, Severity};
use crate::text::{listed, quote};
use crate::units::{Frequency, Time, Volts, parse_integer};

#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Setup (whatever is left out is detected or assumed)")]
pub struct SetupOptions {
    /// Module, which sets controller, size and ROM: wh0802a1, wh1602a, wh2004a2, wh4002a2, weh002002a
    #[arg(long)]
    pub module: Option<Module>,
    /// hd44780, st7066u, ks0066, splc780d, rw1063, ws0010, st7032, st7036, aip31068, or a TOML profile
    #[arg(long)]
    pub controller: Option<String>,
    /// Glass, such as 16x2, 20x4, 16x1split or 40x4
    #[arg(long)]
    pub size: Option<Glass>,
    /// parallel8, parallel4, i8080, i2c, spi4, spi3, pcf8574, mcp23008 or hc595
    #[arg(long)]
    pub bus: Option<Bus>,
    /// Channels by name or index, such as rs=0,e=LCD_E,d4=PORTB[4]. Roles: rs rw e e2 d0..d7 wr rd cs scl
    /// sda sck mosi miso latch vdd
    #[arg(long)]
    pub pins: Vec<PinList>,
    /// The display's 7-bit I2C address, such as 0x27
    #[arg(long)]
    pub address: Option<Address>,
    /// A backpack's name (see `profiles`) or its bits, such as rs=0,rw=1,e=2,d4=4,d5=5,d6=6,d7=7,bl=3
    #[arg(long)]
    pub backpack: Option<BackpackChoice>,
    /// Character ROM: a00, a02, 0b, ct, or ft00 to ft11 of the WS0010
    #[arg(long)]
    pub rom: Option<Rom>,
    /// Supply voltage [default: 5]
    #[arg(long, value_name = "VOLTS")]
    pub vdd: Option<Volts>,
    /// The controller's oscillator, such as 190kHz [default: the datasheet's nominal]
    #[arg(long, value_name = "FREQUENCY")]
    pub fosc: Option<Frequency>,
    /// The analyzer's rate, such as 24MHz, or `exact` for a simulation [default: from the file]
    #[arg(long, value_name = "RATE")]
    pub sample_rate: Option<SampleRate>,
    /// When the supply came up, such as 0s, if no vdd channel shows it
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    pub power_on: Option<Time>,
    /// The logic threshold for an oscilloscope's CSV [default: midway between the signal's levels]
    #[arg(long, value_name = "VOLTS", allow_hyphen_values = true)]
    pub threshold: Option<Volts>,
    /// Report a rule as a note only
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    pub allow: Vec<Rule>,
    /// Report a rule, or all `warnings`, as an error
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    pub deny: Vec<Denial>,
    /// What a profile's path is relative to.
    #[arg(skip)]
    pub folder: PathBuf,
}

impl SetupOptions {
    pub const NAMES: &str = "module, controller, size, bus, pins, address, backpack, rom, vdd, fosc, sample-rate, power-on, threshold, allow, deny";

    pub fn is_name(name: &str) -> bool {
        Self::NAMES.split(", ").any(|known| known == name.replace('_', "-"))
    }

    /// Sets an option by its command-line name. A later `allow` or `deny` of a rule undoes an earlier one.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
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
            "allow" => {
                for rule in value.split(',').map(str::parse) {
                    let rule = rule?;
                    self.deny.retain(|denial| *denial != Denial::Rule(rule));
                    self.allow.push(rule);
                }
            }
            "deny" => self.deny.extend(value.split(',').map(str::parse).collect::<Result<Vec<Denial>>>()?),
            _ => bail!("{} is not a setup option; choose from {}", quote(name), Self::NAMES),
        }
        Ok(())
    }

    /// The path that `controller` stands for, unless it names a built-in profile.
    pub fn profile_path(&self) -> Option<PathBuf> {
        let name = self.controller.as_ref().filter(|name| Profile::built_in_text(name).is_none())?;
        Some(self.folder.join(name))
    }

    pub fn reading(&self) -> ReadOptions {
        let sample_rate = match self.sample_rate {
            Some(SampleRate::Rate(rate)) => Some(rate),
            _ => None,
        };
        ReadOptions { sample_rate, threshold: self.threshold, ..ReadOptions::default() }
    }

    pub fn severity(&self, rule: Rule, usual: Severity) -> Severity {
        if self.deny.contains(&Denial::Rule(rule)) {
            Severity::Error
        } else if self.allow.contains(&rule) {
            Severity::Note
        } else if usual == Severity::Warning && self.deny.contains(&Denial::Warnings) {
            Severity::Error
        } else {
            usual
        }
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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Denial {
    Warnings,
    Rule(Rule),
}

impl FromStr for Denial {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("warnings") {
            Ok(Self::Warnings)
        } else {
            text.parse().map(Self::Rule)
        }
    }
}

/// A 7-bit I2C address.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address(pub u8);

impl FromStr for Address {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match parse_integer(text) {
            Some(address @ 0..=0x7F) => Ok(Self(address as u8)),
            _ => bail!("{} is not a 7-bit I2C address such as 0x27", quote(text)),
        }
    }
}

impl std::fmt::Display for Address {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "0x{:02X}", self.0)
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

/// Splits `a=b,c=d`.
pub fn assignments(text: &str) -> Result<Vec<(&str, &str)>> {
    fn list(text: &str) -> IResult<&str, Vec<(&str, &str)>> {
        let pair = separated_pair(is_not("=,").map(str::trim), char('='), is_not(",").map(str::trim));
        all_consuming(separated_list1(char(','), pair)).parse(text)
    }
    list(text).map(|(_, pairs)| pairs).map_err(|_| error!("{} is not a list such as rs=0,e=2", quote(text)))
}
