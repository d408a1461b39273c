//! Gathers what a capture has instead of a display, over all its stretches; says that, and what to try.

use std::collections::BTreeMap;

use super::candidate::Candidate;
use super::evidence::Evidence;
use super::i2c;
use super::names::is_whole_bus;
use super::selection::Selection;
use super::stretch::{busy_lines, usual_phase};
use crate::capture::{Batch, Header};
use crate::chip::Address;
use crate::error::{Error, ErrorKind, error};
use crate::pin::{Line, PinMap, Role};
use crate::rules::hides_strobes;
use crate::setup::{Options, Wiring};
use crate::text::{Flags, counted, listed};
use crate::units::{Frequency, Span};

/// An 8-bit bus with its controls, and one line more.
const MOST_LISTED: usize = 12;
/// Bits: a reading that is further behind some other device is not worth a try.
const WORTH_A_TRY: f32 = -12.0;

pub struct Refusal {
    /// Of the whole capture so far.
    edges: [usize; Line::COUNT],
    levels: Option<u64>,
    has_table: bool,
    /// Display traffic that the options rule out.
    pub excluded: Option<Wiring>,
    graphic: Option<String>,
    /// The lead of the likeliest reading, and the options that select it.
    likeliest: Option<(f32, Flags)>,
    i2c_lines: Option<PinMap>,
    has_searched_for_i2c: bool,
    /// Each I2C address, and whether anything answers there.
    devices: BTreeMap<Address, bool>,
    /// A named clock that is mostly high or low for one sample only.
    is_undersampled: bool,
    /// The time between samples.
    period: Span,
}

impl Refusal {
    pub const fn new() -> Self {
        Self {
            edges: [0; Line::COUNT],
            levels: None,
            has_table: false,
            excluded: None,
            graphic: None,
            likeliest: None,
            i2c_lines: None,
            has_searched_for_i2c: false,
            devices: BTreeMap::new(),
            is_undersampled: false,
            period: Span::ZERO,
        }
    }

    pub fn count_edges(&mut self, batch: &Batch) {
        for sample in &batch.samples {
            let before = self.levels.replace(sample.high).unwrap_or(sample.high);
            Line::each(sample.high ^ before).for_each(|line| self.edges[line.index()] += 1);
        }
        self.has_table |= !batch.parts.is_empty();
    }

    pub fn note_graphic(&mut self, reading: &Candidate) {
        let place = reading.wiring.address.map(|address| format!(" at {address}")).unwrap_or_default();
        self.graphic = reading.other_device.map(|device| format!("the traffic{place} is that of {device}"));
    }

    pub fn note_reading(&mut self, lead: f32, options: Flags) {
        if lead > self.likeliest.as_ref().map_or(WORTH_A_TRY, |(best, _)| *best) {
            self.likeliest = Some((lead, options));
        }
    }

    pub fn note_serial_lines(&mut self, evidence: &Evidence, selection: &Selection) {
        let named = selection.named.iter().find(|pins| pins.has(&[Role::Scl, Role::Sda])).copied();
        let searched =
            || i2c::line_pairs(evidence, selection.signal_lines(), &selection.given).first().copied();
        // The search is slow, so it is made only in the first stretch and in the last.
        let has_searched = std::mem::replace(&mut self.has_searched_for_i2c, true) && !evidence.is_final;
        self.i2c_lines = named.or(self.i2c_lines).or_else(|| if has_searched { None } else { searched() });
        if let Some(pins) = self.i2c_lines {
            for (address, tally) in i2c::tallies(evidence, evidence.samples, &pins) {
                *self.devices.entry(address).or_default() |= tally.bytes > 0 || tally.unanswered == 0;
            }
        }
        self.period = evidence.period;
        let clocks = selection.named.iter().filter_map(|pins| pins[Role::Scl].or(pins[Role::Sck]));
        let mut phases = clocks.filter_map(|clock| usual_phase(evidence.samples, clock));
        self.is_undersampled |= !selection.is_design && phases.any(|phase| phase * 2 < evidence.period * 3);
    }

    pub fn explain(&self, selection: &Selection, header: &Header, options: &Options) -> Error {
        if let Some(wiring) = &self.excluded {
            return error!(
                "the capture holds display traffic on {}, but the options exclude it: change or remove \
                 --bus, --controller, --module or --backpack",
                wiring.title()
            )
            .in_options();
        }
        let notes: String = header.remarks.iter().map(|remark| format!("\nnote: {remark}")).collect();
        let refusal = |found: &str, advice: &str| {
            error!("no display traffic found: {found}{notes}\nhelp: {advice}").of_kind(ErrorKind::NoDisplay)
        };
        if let Some(graphic) = &self.graphic {
            return refusal(
                graphic,
                "lcdscope does not read that; if the display has another controller, give --controller",
            );
        }
        let found = self.activity(selection, header) + &self.i2c_devices();
        let (advice, suggestion) = self.advice(selection, options);
        refusal(&found, &(advice + &self.missable_strobes(selection))).suggesting(suggestion)
    }

    /// Busiest first.
    fn busy(&self, lines: u64) -> Vec<Line> {
        busy_lines(&self.edges, lines, 1)
    }

    fn activity(&self, selection: &Selection, header: &Header) -> String {
        let busy = self.busy(selection.lines());
        let describe = |line: &Line| {
            format!(
                "{} ({})",
                selection.label(*line, header),
                counted(self.edges[line.index()] as u64, "edge")
            )
        };
        let described = listed(busy.iter().take(MOST_LISTED).map(describe));
        let (searched, all) = (selection.channels.len(), header.channels.len());
        let among = format!("of the {searched} channels that were searched (the file has {all})");
        match busy.len() {
            0 if self.has_table => "the table's bytes do not look like a display's".to_owned(),
            0 if searched < all => format!("none {among} changes level"),
            0 => "no channel changes level".to_owned(),
            _ if searched < all => format!("the busiest {among} are {described}"),
            count if count > MOST_LISTED => format!("the busiest channels are {described}"),
            _ => format!("the channels that change are {described}"),
        }
    }

    /// With the options that it suggests.
    fn advice(&self, selection: &Selection, options: &Options) -> (String, Flags) {
        let named_bus = selection.named.iter().find(|pins| is_whole_bus(pins));
        let mut suggestion = Flags::default();
        let advice = if let Some((given, meant)) =
            options.address.and_then(|given| Some((given, self.halved(given)?)))
        {
            suggestion = suggestion.with("address", Some(meant));
            format!("{given} is the 8-bit form of {meant}, which the capture has: give {suggestion}")
        } else if let Some(dead) =
            named_bus.and_then(|pins| self.dead_lines(pins)).filter(|_| !selection.is_design)
        {
            format!(
                "{dead} never changes, although other named lines do: check the probe, then the wire, \
                 and that the host's pin is an output"
            )
        } else if self.is_undersampled {
            "the clock is high or low for only one sample, so bits may be lost: capture at a \
             higher sample rate"
                .to_owned()
        } else if let Some((_, options)) = &self.likeliest {
            suggestion = options.clone();
            format!("if there is a display, the most likely wiring is {suggestion}")
        } else if let Some(address) = self.possible_display().filter(|&it| options.address != Some(it)) {
            suggestion = suggestion.with("address", Some(address));
            format!("if {address} is the display, give {suggestion}")
        } else if !self.devices.is_empty() {
            "displays answer at 0x20 to 0x27 or 0x38 to 0x3F; for one elsewhere, give its --address"
                .to_owned()
        } else if self.has_table {
            "give --bus and --controller, or export the raw data".to_owned()
        } else if let Some(pins) = named_bus {
            self.advice_on_named_lines(pins, selection.is_design)
        } else if !selection.missing.is_empty() {
            let missing = listed(selection.missing.iter().map(|role| role.to_string().to_uppercase()));
            format!("no channel is named {missing}: record it too, or say which channel it is with --pins")
        } else if self.busy(selection.lines()).is_empty() && !selection.is_design {
            "check the probes and the ground lead, and capture while the firmware writes to the display"
                .to_owned()
        } else {
            "name the display's lines with --pins, such as rs=0,e=1,d4=2,d5=3,d6=4,d7=5 or scl=0,sda=1"
                .to_owned()
        };
        (advice, suggestion)
    }

    /// A sentence, if enough lines move for a parallel bus whose strobes fall between the samples.
    fn missable_strobes(&self, selection: &Selection) -> String {
        /// Three data lines and RS.
        const LEAST_LINES: usize = 4;
        let may_be_a_bus = !selection.is_design && self.busy(selection.lines()).len() >= LEAST_LINES;
        match Frequency::of_period(self.period) {
            Some(rate) if may_be_a_bus && hides_strobes(self.period) => format!(
                "\nhelp: at a sample rate of {rate} the strobes of a parallel display can fall between \
                 samples: capture at 10 MHz or more"
            ),
            _ => String::new(),
        }
    }

    /// The named lines that a bus needs and that do not move, if others do.
    fn dead_lines(&self, pins: &PinMap) -> Option<String> {
        let needed = pins.without(&[Role::Rw, Role::Rd, Role::Miso, Role::Vdd]);
        let dead =
            needed.iter().filter(|(_, line)| self.edges[line.index()] < 2).map(|(role, _)| role.label());
        Some(listed(dead))
            .filter(|dead| !dead.is_empty() && !busy_lines(&self.edges, needed.used(), 2).is_empty())
    }

    /// The 7-bit address in the capture that `given` is the 8-bit form of.
    fn halved(&self, given: Address) -> Option<Address> {
        Some(Address(given.0 >> 1))
            .filter(|half| self.devices.contains_key(half) && !self.devices.contains_key(&given))
    }

    fn i2c_devices(&self) -> String {
        let describe = |(address, answers): (&Address, &bool)| {
            format!("{address}{}", if *answers { "" } else { " (no answer)" })
        };
        let devices = listed(self.devices.iter().take(MOST_LISTED).map(describe));
        match self.devices.len() {
            0 => String::new(),
            count if count > MOST_LISTED => format!("; I2C traffic goes to {devices}, among others"),
            _ => format!("; I2C traffic goes to {devices}"),
        }
    }

    fn possible_display(&self) -> Option<Address> {
        let answering = self.devices.iter().filter(|(_, answers)| **answers);
        answering.map(|(address, _)| *address).find(|address| address.suits_a_display())
    }

    fn advice_on_named_lines(&self, pins: &PinMap, is_design: bool) -> String {
        let remedy = match (is_design, self.busy(pins.used()).is_empty()) {
            (true, _) => "simulate until the design writes to the display",
            (false, true) => {
                "check the probes and the ground lead, and capture while the firmware writes to the display"
            }
            (false, false) => {
                "capture while the firmware writes to the display, at a rate that catches every strobe"
            }
        };
        format!("{remedy}; if the channel names are wrong, give --pins and --bus")
    }
}
