//! What a rule can look at. It implements only the hooks that it needs.

use super::finding::{Draft, Repeats, Words};
use super::findings::Findings;
use super::glyphs::GlyphUse;
use super::levels::{Level, LevelRow, Worst};
use super::rule::{Harm, Rule, Weight};
use super::start::Start;
use super::start_waits::applies;
use super::table::Verdict;
use super::waits::Waits;
use crate::bus::{Fault, LineRecord, Transfer};
use crate::capture::Loss;
use crate::chip::{Address, Addresses, Limit, Parameter, StartWait};
use crate::emulator::{Action, Display, Footprint, Pointer, Screen, State, TextRun, Wait};
use crate::pin::Role;
use crate::setup::{Opening, Setup};
use crate::text::listed;
use crate::units::{Span, Time};

/// Each controller has its own copy of every check, which starts afresh at each power-on.
pub trait Check: Clone + Default {
    const RULES: &[&Rule] = &[];
    /// Of `RULES`. The rows of a table are margins.
    const WEIGHT: Weight = Weight::ChangesTheScreen;
    /// For a timing table: the rule that each of its rows is reported under.
    const ROWS: &[TimingRule] = &[];

    #[inline]
    fn step(&mut self, _step: &Step, _findings: &mut Findings) {}

    /// Whether the characters after the first of a text matter to it, under this setup.
    #[inline(always)]
    fn reads_all_text(_setup: &Setup) -> bool {
        false
    }

    /// The rest of a text. Its steps have no `wait`, and show the state as it is after the `last` of them.
    #[inline(always)]
    fn text_run(&mut self, text: &TextRun, last: &Step, findings: &mut Findings) {
        if Self::reads_all_text(last.setup) {
            for write in text.writes() {
                let (transfer, action, pointer) = (write.transfer, write.action(), write.pointer());
                self.step(&Step { transfer, action, pointer, ..*last }, findings);
            }
        }
    }

    /// A transfer that is start-up noise and is not judged.
    fn noise(&mut self, _transfer: &Transfer) {}

    /// The supply or the capture ends.
    fn finish(&mut self, _end: &End, _findings: &mut Findings) {}

    fn wire_fault(_fault: &WireFault, _findings: &mut Findings) {}

    /// Once, with the whole capture known.
    fn conclude(_whole: &Whole, _findings: &mut Findings) {}
}

#[derive(Debug, Clone, Copy)]
pub struct TimingRule {
    pub parameter: Parameter,
    pub rule: &'static Rule,
    /// What to change, given the limit.
    pub help: fn(Span) -> String,
}

impl TimingRule {
    pub const fn new(parameter: Parameter, rule: &'static Rule, help: fn(Span) -> String) -> Self {
        Self { parameter, rule, help }
    }
}

/// What several rules need to know about one controller's past.
#[derive(Debug, Clone)]
pub struct History {
    pub start: Start,
    pub glyphs: GlyphUse,
    /// Of the whole capture, because the size does not change with the supply.
    pub footprint: Footprint,
    pub pace: Pace,
    pub first_transfer: Option<Time>,
}

/// How fast the firmware writes.
#[derive(Debug, Clone, Copy, Default)]
pub struct Pace {
    last: Option<Time>,
    /// Between the last two writes.
    gap: Span,
}

impl Pace {
    #[inline]
    pub fn observe(&mut self, write: Time) {
        self.gap = self.last.replace(write).map_or(Span::ZERO, |last| write - last);
    }
}

impl History {
    pub fn new(opening: Opening) -> Self {
        Self {
            start: Start::new(opening),
            glyphs: GlyphUse::default(),
            footprint: Footprint::default(),
            pace: Pace::default(),
            first_transfer: None,
        }
    }

    pub fn power_on(&mut self, time: Time) {
        (self.start, self.glyphs) = (Start::after_power_on(time), GlyphUse::default());
    }
}

/// One transfer, just after the emulator has carried it out.
pub struct Step<'a> {
    pub setup: &'a Setup,
    pub transfer: &'a Transfer,
    pub action: Action,
    /// The address counter as the transfer found it.
    pub pointer: Pointer,
    pub state: &'a State,
    pub display: &'a Display,
    pub start: &'a Start,
    /// The wait that this write ends.
    pub wait: Option<&'a Wait>,
    pub waits: &'a Waits,
}

impl Step<'_> {
    /// Whether the controller may be in a graphic mode that was set before the capture began.
    pub fn may_be_drawing(&self) -> bool {
        self.display.family().graphic_mode.is_some() && !self.start.is_seen()
    }

    /// Notes a wait of the start-up, which ends at the time of `draft`, and reports it if it is too short.
    pub fn require_wait(
        &self,
        wait: StartWait,
        from: Time,
        draft: Draft,
        after: &str,
        findings: &mut Findings,
    ) {
        let Some(Limit { limit, source, .. }) = self.setup.start_wait(wait) else { return };
        let recording = &self.setup.recording;
        let is_after_power_on = matches!(wait, StartWait::PowerOn | StartWait::AdvisedPowerOn);
        if recording.is_untimed
            || (is_after_power_on && recording.start.is_some() && recording.power_on.is_none())
        {
            return;
        }
        let (to, title, period) = (draft.time(), &self.setup.chip.profile.title, self.setup.recording.period);
        findings.start_waits.record(wait, from, to);
        // A write that is lost has a finding of its own.
        let is_lost = wait.is_of_a_flow() && self.wait.is_some_and(|busy| busy.loses_the_write(period));
        if Verdict::of(to - from - *limit, period) == Verdict::Fail && applies(wait, self.setup) && !is_lost {
            findings.add(draft.measured(from, to, *limit), || {
                let side = if to < from { "before" } else { "after" };
                Words::new(
                    format!(
                        "a write comes {} {side} {after}; the {title} needs {limit} ({source})",
                        (to - from).abs()
                    ),
                    format!(
                        "wait more than {limit} there, or the display may start on some boards and \
                         not on others"
                    ),
                )
            });
        }
    }
}

/// The best that a backpack's backlight has done since power-on, before it went off.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lighting {
    #[default]
    Never,
    /// Before any text, or for a moment between texts.
    WithoutText,
    WithText,
}

/// One controller when its supply or the capture ends.
pub struct End<'a> {
    pub setup: &'a Setup,
    pub display: &'a Display,
    /// The screen that the right wiring would give.
    pub corrected: Option<&'a Screen>,
    pub unit: u8,
    pub time: Time,
    pub history: &'a History,
    pub lighting: Lighting,
}

impl End<'_> {
    /// Whether a run of writes whose last was at `time` is complete, and not cut off.
    pub fn is_long_after(&self, time: Time) -> bool {
        /// Four characters of the slowest backpack drivers. For a faster one, eight of its own are enough.
        const PAUSE: Span = Span::from_ms(20);
        self.time - time > PAUSE.min(self.history.pace.gap * 8)
    }
}

/// Something that a decoder found wrong on the wires.
pub struct WireFault<'a> {
    pub time: Time,
    pub fault: Fault,
    pub setup: &'a Setup,
    /// The other addresses that have answered so far.
    pub other_devices: Addresses,
    /// The display's expander has taken some bytes.
    pub has_answered: bool,
}

/// The times at which the file has no data.
#[derive(Debug, Clone, Copy)]
pub struct Gaps {
    pub first: Time,
    /// `None` if the data does not come back.
    pub first_end: Option<Time>,
    pub first_loss: Loss,
    pub count: u64,
}

/// What has happened since the last edge of the strobe, the chip select or the latch.
#[derive(Debug, Clone, Copy)]
pub struct Silence {
    pub role: Role,
    pub is_high: bool,
    pub since: Time,
    /// The most `own_changes` between two earlier edges. `None` if it has had only this one.
    pub longest_before: Option<u64>,
    /// The edges of RS, or of the clock of a serial bus.
    pub paces: u64,
    /// How often the display's lines have changed, and how often any other channel has.
    pub own_changes: u64,
    pub foreign_changes: u64,
}

/// What an I2C module's fixed pins show while the host addresses it.
#[derive(Debug, Clone, Copy, Default)]
pub struct Straps {
    /// CSB is high.
    pub deselected: Option<Repeats>,
    /// The first time that SA0 and SA1 set another address, and that address.
    pub other_address: Option<(Time, Address)>,
}

pub struct Whole<'a> {
    pub setup: &'a Setup,
    pub lines: LineRecord,
    pub silence: Option<Silence>,
    pub straps: Straps,
    pub levels: &'a [LevelRow],
    /// The edges of the strobe or clock while VDD is off.
    pub unpowered: Option<Repeats>,
    pub gaps: Option<Gaps>,
    /// The screen that the right wiring would give.
    pub corrected: Option<&'a Screen>,
    /// When the traffic starts, and when the capture ends.
    pub start: Time,
    pub end: Time,
    /// Where the file breaks off, if it does.
    pub truncated: Option<&'a str>,
}

impl Whole<'_> {
    /// The first of these rows that fails, with its worst level and its occurrences.
    pub fn failed_level(&self, levels: &[Level]) -> Option<(&LevelRow, Worst, Repeats)> {
        let failed = |level: &Level| {
            self.levels.iter().find(|row| row.level == *level && row.verdict() == Verdict::Fail)
        };
        let row = levels.iter().find_map(failed)?;
        Some((row, row.worst?, row.failures.unwrap_or(Repeats::once(self.start))))
    }

    /// The strobe, the chip select or the latch has no edge after the one that may set it up.
    pub fn stays_silent(&self) -> bool {
        self.silence.is_none_or(|silence| silence.longest_before.is_none())
    }

    /// What a wiring fault does to the traffic.
    pub fn harms_of_miswiring(&self) -> &'static [Harm] {
        let controls = |setup: &Setup| {
            [setup.wiring.display_pins(), &setup.wiring.pins].map(|pins| pins.without(&Role::DATA))
        };
        if self.setup.corrected.as_ref().is_some_and(|fixed| controls(fixed) != controls(self.setup)) {
            &[Harm::GarblesBytes, Harm::MovesControls]
        } else {
            &[Harm::GarblesBytes]
        }
    }
}

/// Ends the message about a wiring fault with the text that was meant, if there is any.
pub fn with_corrected_text(message: &str, corrected: Option<&Screen>) -> String {
    let rows = corrected.map(Screen::rows).unwrap_or_default();
    let written = rows.iter().map(|row| row.trim_end_matches([' ', '░'])).filter(|row| !row.is_empty());
    match listed(written.map(|row| format!("\"{row}\""))).as_str() {
        "" => message.to_owned(),
        text => format!("{message}; corrected, the screen reads {text}"),
    }
}
