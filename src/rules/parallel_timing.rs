//! The timing table of the 6800 and 8080 buses.

use super::common::{Check, Example, Link, Rule, Severity, TimingRule};
use crate::chip::Parameter;
use crate::units::Span;

pub static CYCLE_TIME: Rule = Rule {
    name: "cycle-time",
    severity: Severity::Error,
    checks: "Two strobes start too close together.",
    why: "The controller needs a whole cycle to take each strobe, even between the two nibbles of a byte. \
          Fast processors break this first.",
    fix: "Add a short delay after each strobe.",
    example: Example::Script(&[
        "controller st7066u",
        "init",
        "set cycle-time 900ns",
        "set pulse-width 300ns",
        r#"text "Hi""#,
    ]),
    follows: &[Link::MOVED_CONTROLS],
};

pub static PULSE_WIDTH: Rule = Rule {
    name: "pulse-width",
    severity: Severity::Error,
    checks: "E (or WR, RD) is active for too short a time.",
    why: "The controller may latch the wrong level or miss the write. Such a board often works at room \
          temperature and fails with another batch of modules.",
    fix: "Hold the strobe longer. The limit doubles at 3.3 V on most controllers.",
    example: Example::Script(&["init", "set pulse-width 150ns", r#"text "Hi""#]),
    follows: &[Link::MOVED_CONTROLS],
};

pub static PULSE_LOW: Rule = Rule {
    name: "pulse-low",
    severity: Severity::Error,
    checks: "E is low for too short a time between two strobes.",
    why: "The KS0066U, ST7032 and ST7036 limit the low time as well as the high time.",
    fix: "Add a short delay after each strobe.",
    example: Example::Script(&[
        "controller ks0066",
        "init",
        "set pulse-low 150ns",
        "set address-setup 50ns",
        r#"text "Hi""#,
    ]),
    follows: &[Link::MOVED_CONTROLS],
};

pub static ADDRESS_SETUP: Rule = Rule {
    name: "address-setup",
    severity: Severity::Error,
    checks: "RS or R/W changes too shortly before the strobe, or during it.",
    why: "The controller may read an instruction as text, or a write as a read. If an expander changes E \
          and RS in one write, this is only a warning, because many working drivers do it.",
    fix: "Set RS and R/W first and raise E in a separate step.",
    example: Example::Script(&["init", "set address-setup 10ns", r#"text "Hi""#]),
    follows: &[Link::MOVED_CONTROLS],
};

pub static ADDRESS_HOLD: Rule = Rule {
    name: "address-hold",
    severity: Severity::Error,
    checks: "RS or R/W changes too soon after the strobe ends.",
    why: "The controller may read an instruction as text, or a write as a read.",
    fix: "Lower E first and change RS and R/W in a separate step.",
    example: Example::Script(&["init", "set address-hold 3ns", r#"text "Hi""#]),
    follows: &[Link::MOVED_CONTROLS],
};

pub static DATA_SETUP: Rule = Rule {
    name: "data-setup",
    severity: Severity::Error,
    checks: "The data lines change too shortly before the strobe ends.",
    why: "The controller may latch the wrong level or miss the write. Such a board often works at room \
          temperature and fails with another batch of modules.",
    fix: "Set the data before raising E.",
    example: Example::Script(&["init", "set data-setup 30ns", r#"text "Hi""#]),
    follows: &[Link::MOVED_CONTROLS],
};

pub static DATA_HOLD: Rule = Rule {
    name: "data-hold",
    severity: Severity::Error,
    checks: "The data lines change too soon after the strobe ends.",
    why: "The controller may latch the wrong level or miss the write. Such a board often works at room \
          temperature and fails with another batch of modules.",
    fix: "Lower E first and change the data in a separate step.",
    example: Example::Script(&["init", "set data-hold 3ns", r#"text "Hi""#]),
    follows: &[Link::MOVED_CONTROLS],
};

pub static READ_DELAY: Rule = Rule {
    name: "read-delay",
    severity: Severity::Warning,
    checks: "Read data appears too late after the strobe or clock edge.",
    why: "The host may sample the lines before they are valid.",
    fix: "Release the data lines before reading and reduce their load.",
    example: Example::Script(&["init", "set read-delay 400ns", r#"text "H""#, "goto 1 1", "read"]),
    follows: &[Link::GARBLED],
};

pub static READ_HOLD: Rule = Rule {
    name: "read-hold",
    severity: Severity::Warning,
    checks: "Read data disappears too soon after the strobe.",
    why: "The host is probably driving the lines again while the display still does.",
    fix: "Wait longer before driving the data lines again.",
    example: Example::Script(&["init", "set read-hold 2ns", r#"text "H""#, "goto 1 1", "read"]),
    follows: &[Link::GARBLED],
};

#[derive(Clone, Default)]
pub struct ParallelTiming;

impl Check for ParallelTiming {
    const ROWS: &[TimingRule] = &[
        TimingRule::new(Parameter::CycleTime, &CYCLE_TIME, |limit| {
            format!(
                "wait at least {limit} from the start of one strobe to the start of the next, also \
                     between two nibbles"
            )
        }),
        TimingRule::new(Parameter::ReadPulseWidth, &PULSE_WIDTH, hold_the_strobe),
        TimingRule::new(Parameter::PulseWidth, &PULSE_WIDTH, hold_the_strobe),
        TimingRule::new(Parameter::PulseLow, &PULSE_LOW, |limit| {
            format!("wait {limit} after a strobe before starting the next")
        }),
        TimingRule::new(Parameter::AddressSetup, &ADDRESS_SETUP, |limit| {
            format!("set RS and R/W first, wait {limit}, then strobe")
        }),
        TimingRule::new(Parameter::AddressHold, &ADDRESS_HOLD, |limit| {
            format!("keep RS and R/W steady for {limit} after the strobe ends")
        }),
        TimingRule::new(Parameter::DataSetup, &DATA_SETUP, |limit| {
            format!("set the data {limit} before the strobe ends")
        }),
        TimingRule::new(Parameter::DataHold, &DATA_HOLD, |limit| {
            format!("keep the data steady for {limit} after the strobe ends")
        }),
        TimingRule::new(Parameter::ReadDelay, &READ_DELAY, |_| {
            "check that the host has released the data lines and that nothing loads them; sample later"
                .to_owned()
        }),
        TimingRule::new(Parameter::ReadHold, &READ_HOLD, |_| {
            "check that the host does not drive the data lines again too soon".to_owned()
        }),
    ];
}

fn hold_the_strobe(limit: Span) -> String {
    format!("hold the strobe for {limit} or more")
}
