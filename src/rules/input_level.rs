//! `input-level`: a line that rests outside the voltages that the chip accepts.

use super::common::{Check, Draft, Example, Findings, Kind, Level, Quoted, Rule, Severity, Whole, Words};
use crate::chip::Bound;

pub static RULE: Rule = Rule {
    name: "input-level",
    severity: Severity::Error,
    checks: "A line is below VIH, above VIL, or outside the absolute maximum. Needs a capture in volts.",
    why: "The display may read the wrong level, or be damaged. The usual cause is 3.3 V logic on a module \
          with a 5 V supply, which works on some modules and not on others.",
    fix: "Add a level shifter, or give the host and the display the same supply.",
    example: Example::Prose("A 3.3 V processor drives a WEH002002A that runs at 5 V and needs 4.5 V."),
    follows: &[],
};

/// Each fault: the rows that show it, the gravest first, and what to change.
const FAULTS: [(Kind, &[Level], &str); 4] = [
    (
        Kind::TooLow,
        &[Level::Vih],
        "add a level shifter, or run the display at the host's voltage; on I2C, pull up to VDD",
    ),
    (
        Kind::TooHigh,
        &[Level::Vil],
        "check the ground wire, and look for a series resistor or too strong a pull-up",
    ),
    (
        Kind::AboveTheSupply,
        &[Level::InputHighest, Level::VihMax],
        "add a level shifter, or run the host at the display's voltage",
    ),
    (
        Kind::BelowGround,
        &[Level::InputLowest, Level::VilMin],
        "check the ground wire of the display, and that of the probe",
    ),
];

#[derive(Clone, Default)]
pub struct InputLevel;

impl Check for InputLevel {
    const RULES: &[&Rule] = &[&RULE];

    fn conclude(whole: &Whole, findings: &mut Findings) {
        let (chip, expander) = (&whole.setup.chip, whole.setup.wiring.bus.expander());
        let title = expander.map_or(&chip.profile.title, |facts| &facts.title);
        for (kind, levels, help) in FAULTS {
            let Some((row, worst, repeats)) = whole.failed_level(levels) else { continue };
            findings.add(Draft::repeated(&RULE, repeats).kind(kind), || {
                let (symbol, what) = row.level.words();
                let needs =
                    if row.level.bound() == Bound::Minimum { "needs at least" } else { "allows at most" };
                let seen = format!("{} is at {} when the display reads it", worst.role.label(), worst.volts);
                Words::new(
                    format!("{seen}; the {title} at {} {needs} {} ({symbol}, {what})", chip.vdd, row.limit),
                    help,
                )
                .quoting(Quoted::Level(worst.role, worst.time))
            });
        }
    }
}
