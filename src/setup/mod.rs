//! What the user says about a display, as plain data, and the complete setup that it is analysed under.

mod options;
mod origin;
mod recording;
mod wiring;

#[cfg(feature = "cli")]
pub use options::SampleRate;
pub use options::{Options, PinList};
pub use origin::{Origin, Origins};
pub use recording::{DELAY_CHANNEL, Detail, NibbleState, Opening, Probes, Recording, START_COMMENT};
pub use wiring::{Miswiring, Wiring};

use crate::chip::{Chart, Glass, InputLevels, Limit, Module, Profile, Rom, StartWait, Supply};
use crate::error::{Result, bail};
use crate::judge::Verdict;
use crate::pin::{Line, Role};
use crate::text::Flags;
use crate::units::{Frequency, Span, Time, Volts};

/// Most modules are made for it.
const USUAL_SUPPLY: Volts = Volts(5.0);
const USUAL_GLASS: Glass = Glass::new(16, 2);

/// Everything that the analysis of one display needs to know.
#[derive(Debug, Clone)]
pub struct Setup {
    pub wiring: Wiring,
    /// Each connected pin's channel, as `--pins` would name it.
    pub channels: Vec<(Role, String)>,
    /// The capture's other channels.
    pub other_channels: Vec<(Line, String)>,
    /// The four data lines are called DB0 to DB3, and are read as DB4 to DB7.
    pub has_low_names: bool,
    pub chip: Chip,
    pub glass: Glass,
    pub recording: Recording,
    pub origins: Origins,
    pub miswiring: Option<Miswiring>,
    /// What detection makes of the lines of a parallel bus. The whole capture has to bear it out.
    pub verdict: Verdict,
    /// The setup under which miswired traffic makes sense.
    pub corrected: Option<Box<Setup>>,
    /// Another reading that fits about as well.
    pub alternative: Option<Box<Setup>>,
}

/// The controller, and the conditions that it runs under.
#[derive(Debug, Clone)]
pub struct Chip {
    pub module: Option<Module>,
    pub profile: Profile,
    /// The profile's tables for `vdd`.
    pub supply: Supply,
    pub vdd: Volts,
    /// What the user gave, if the capture shows something else.
    pub overruled_vdd: Option<Volts>,
    pub fosc: Frequency,
    pub rom: Rom,
}

impl Chip {
    /// The module's name, or else the controller's.
    pub fn title(&self) -> String {
        self.module.as_ref().map_or_else(|| self.profile.title.clone(), Module::title)
    }

    pub fn set_vdd(&mut self, vdd: Volts) {
        (self.vdd, self.supply) = (vdd, self.profile.nearest_supply(vdd).clone());
    }

    fn new(options: &Options, profile: Profile) -> Result<Self> {
        let vdd = options.vdd.unwrap_or(USUAL_SUPPLY);
        // A module outside its range gets a finding, which says more than a refusal.
        if options.module.is_none() {
            profile.check_supply(vdd)?;
        }
        Ok(Self {
            module: options.module.clone(),
            supply: profile.nearest_supply(vdd).clone(),
            overruled_vdd: None,
            fosc: options.fosc.unwrap_or(profile.oscillator.nominal),
            rom: options.rom().unwrap_or(profile.rom),
            profile,
            vdd,
        })
    }
}

impl Setup {
    /// A controller on a wiring, with what the options say and the usual values for the rest.
    pub fn new(options: &Options, wiring: Wiring, profile: Profile) -> Result<Self> {
        let glass = match options.glass() {
            Some(glass) if glass.units() < wiring.units() => bail!(
                "the capture has two E lines, but a {glass} display has only one: give --size 40x4, or \
                 --pins with one E"
            ),
            Some(glass) => glass,
            None if wiring.units() == 2 => Glass::new(40, 4),
            None => USUAL_GLASS,
        };
        let recording = Recording {
            period: options.period().unwrap_or(Span::ZERO),
            detail: Detail::Logic,
            may_have_gaps: false,
            is_untimed: false,
            delay_line: None,
            probes: Probes::default(),
            unrecorded: Vec::new(),
            hides_reads: false,
            power_on: options.power_on,
            start: None,
            openings: [Opening::RUNNING; 2],
            only_short_strobes: false,
            longest_spike: None,
            misreads_acks: false,
            clock_phase: None,
        };
        Ok(Self {
            channels: wiring.pins.iter().map(|(role, line)| (role, line.index().to_string())).collect(),
            other_channels: Vec::new(),
            has_low_names: false,
            wiring,
            chip: Chip::new(options, profile)?,
            glass,
            recording,
            origins: Origins::of(options),
            miswiring: None,
            verdict: Verdict::Sound,
            corrected: None,
            alternative: None,
        })
    }

    /// The bytes that arrive are not those that the firmware means.
    pub const fn is_miswired(&self) -> bool {
        self.miswiring.is_some() || self.verdict.fault().is_some()
    }

    /// Whether its bus has this pin, recorded or not.
    #[cfg(feature = "reports")]
    pub fn has_pin(&self, role: Role) -> bool {
        self.wiring.pins[role].is_some() || self.recording.unrecorded.contains(&role)
    }

    /// Of the chip that the probes are on.
    pub fn levels(&self) -> Option<&InputLevels> {
        match self.wiring.bus.expander() {
            Some(facts) => facts.levels.as_ref(),
            None => self.chip.supply.levels.as_ref(),
        }
    }

    /// What the datasheet asks for on this bus and at this supply.
    pub fn start_wait(&self, wait: StartWait) -> Option<&Limit> {
        let chart = Chart::of(self.wiring.bus, self.wiring.sends_nibbles());
        match wait {
            StartWait::PowerOn => self.chip.supply.power_on.as_ref(),
            _ => self.chip.profile.initialisation.limit(wait, chart),
        }
    }

    /// Until then, what happens on the bus is start-up noise.
    pub fn quiet_until(&self) -> Time {
        self.recording.openings[..self.wiring.units()]
            .iter()
            .map(|opening| opening.quiet_until)
            .min()
            .unwrap_or(Time::LONG_AGO)
    }

    /// The options that select this wiring.
    pub fn wiring_options(&self) -> Flags {
        let pins: Vec<String> =
            self.channels.iter().map(|(role, channel)| format!("{role}={channel}")).collect();
        Flags::default()
            .with("bus", (!pins.is_empty()).then_some(self.wiring.bus))
            .with("pins", (!pins.is_empty()).then(|| pins.join(",")))
            .with("address", self.wiring.address)
            .with("backpack", self.wiring.backpack.as_ref())
    }

    /// The options that would leave nothing to detect.
    pub fn as_options(&self) -> String {
        let controller = (self.origins.controller != Origin::Given).then_some(&self.chip.profile.name);
        self.wiring_options().with("controller", controller).with("size", Some(self.glass)).to_string()
    }
}
