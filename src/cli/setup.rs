//! The flags that every command with a capture has.

use std::path::PathBuf;

use crate::analysis::Settings;
use crate::chip::{Address, BackpackChoice, Bus, Glass, Module, Rom};
use crate::rules::{Denial, Policy, Rule, denial_named, rule_named};
use crate::setup::{Options, PinList, SampleRate};
use crate::units::{Frequency, Time, Volts};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Setup (whatever is left out is detected or assumed)")]
pub struct SetupArguments {
    /// Module, which sets controller, size and ROM: wh0802a1, wh1602a, wh2004a2, wh4002a2, weh002002a
    #[arg(long)]
    module: Option<Module>,
    /// hd44780, st7066u, ks0066, splc780d, rw1063, ws0010, st7032, st7036, aip31068, us2066 (or ssd1311),
    /// ssd1803a, ks0073, st7920, or a TOML profile
    #[arg(long)]
    controller: Option<String>,
    /// Display size, such as 16x2, 20x4, 16x1split or 40x4
    #[arg(long)]
    size: Option<Glass>,
    /// parallel8, parallel4, i8080, i2c, spi4, spi3, or a backpack's expander: pcf8574, mcp23008, mcp23017,
    /// mcp23s17 or hc595
    #[arg(long)]
    bus: Option<Bus>,
    /// Channels by name or index, such as rs=0,e=LCD_E,d4=PORTB[4]. Roles: rs rw e e2 d0..d7 wr rd cs scl
    /// sda sck mosi miso latch vdd
    #[arg(long)]
    pins: Vec<PinList>,
    /// The display's 7-bit address, such as 0x27
    #[arg(long)]
    address: Option<Address>,
    /// A backpack's name (see `profiles`) or its bits, such as rs=0,rw=1,e=2,d4=4,d5=5,d6=6,d7=7,bl=3
    #[arg(long)]
    backpack: Option<BackpackChoice>,
    /// Character ROM: a00, a02, 0b, ct, st7032, ft00 to ft11 (WS0010), solomon-a to solomon-c (US2066, SSD1803A),
    /// gb2312 or big5 (ST7920)
    #[arg(long)]
    rom: Option<Rom>,
    /// Supply voltage, such as 3.3 or 3v3 [default: from an analog vdd channel, else 5]
    #[arg(long, value_name = "VOLTS")]
    vdd: Option<Volts>,
    /// The controller's oscillator, such as 190kHz [default: the datasheet's nominal]
    #[arg(long, value_name = "FREQUENCY")]
    fosc: Option<Frequency>,
    /// The analyzer's rate, such as 24MHz, or `exact` for a simulation [default: from the file]
    #[arg(long, value_name = "RATE")]
    sample_rate: Option<SampleRate>,
    /// When the supply came up, such as 0s, if no vdd channel shows it
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    power_on: Option<Time>,
    /// The logic threshold for analog channels [default: midway between the signal's levels]
    #[arg(long, value_name = "VOLTS", allow_hyphen_values = true)]
    threshold: Option<Volts>,
    /// Report a rule as a note only
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = rule_named)]
    allow: Vec<&'static Rule>,
    /// Report a rule, or all `warnings`, as an error
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = denial_named)]
    deny: Vec<Denial>,
}

impl SetupArguments {
    pub fn settings(&self) -> Settings {
        let options = Options {
            module: self.module.clone(),
            controller: self.controller.clone(),
            size: self.size,
            bus: self.bus,
            pins: self.pins.clone(),
            address: self.address,
            backpack: self.backpack.clone(),
            rom: self.rom,
            vdd: self.vdd,
            fosc: self.fosc,
            sample_rate: self.sample_rate,
            power_on: self.power_on,
            threshold: self.threshold,
            folder: PathBuf::new(),
        };
        Settings { options, policy: Policy { allow: self.allow.clone(), deny: self.deny.clone() } }
    }
}
