//! `supply`: a supply that is outside its range, rises too slowly, or is off while the lines are driven.

use super::common::{
    Check, Draft, Example, Findings, Kind, Level, Quoted, Rule, Severity, Verdict, Whole, Words,
};
use crate::chip::{Bound, StartWait};

pub static RULE: Rule = Rule {
    name: "supply",
    severity: Severity::Warning,
    checks: "The supply is outside the module's range, rises too slowly, or is off while the lines are driven.",
    why: "The datasheet's limits are valid only inside the supply range. A slow rise does not start the \
          internal reset. Signals without a supply power the chip through its inputs, and can damage it.",
    fix: "Use the module's rated supply, and do not drive the lines until it is on.",
    example: Example::Prose("A WH0802A1, which is made for 4.5 V to 5.5 V, runs at 3.3 V."),
    follows: &[],
};

/// Lines that float while the supply comes up may cross the threshold a few times. Two bytes have this many
/// edges on their strobe.
const LEAST_EDGES_OF_TRAFFIC: u64 = 8;

#[derive(Clone, Default)]
pub struct Supply;

impl Check for Supply {
    const RULES: &[&Rule] = &[&RULE];

    fn conclude(whole: &Whole, findings: &mut Findings) {
        check_range(whole, Kind::TooLow, &[Level::VddMin], findings);
        check_range(whole, Kind::TooHigh, &[Level::VddHighest, Level::VddMax], findings);
        check_rise(whole, findings);
        if let Some(edges) = whole.unpowered.filter(|edges| edges.count >= LEAST_EDGES_OF_TRAFFIC) {
            findings.add(Draft::new(&RULE, edges.first).kind(Kind::Unpowered), || {
                Words::new(
                    format!(
                        "the strobe or clock has {} edges while VDD is off, and the display gets none of \
                         them",
                        edges.count
                    ),
                    "switch the supply on first, and keep the lines low or open until then",
                )
            });
        }
    }
}

fn check_range(whole: &Whole, kind: Kind, levels: &[Level], findings: &mut Findings) {
    let Some((row, worst, repeats)) = whole.failed_level(levels) else { return };
    findings.add(Draft::repeated(&RULE, repeats).kind(kind), || {
        let title = whole.setup.chip.title();
        let needs = match row.level.bound() {
            Bound::Minimum => "needs at least",
            Bound::Maximum if row.level == Level::VddHighest => "may be damaged above",
            Bound::Maximum => "allows at most",
        };
        Words::new(
            format!("the supply is {}; the {title} {needs} {} ({})", worst.volts, row.limit, row.source),
            "check the supply at the display's own pins, or use a module that is made for this voltage",
        )
        .quoting(Quoted::Level(worst.role, worst.time))
    });
}

fn check_rise(whole: &Whole, findings: &mut Findings) {
    let rows = findings.start_waits.table(whole.setup);
    let slow = rows.iter().find(|row| row.wait == StartWait::SupplyRise && row.verdict == Verdict::Fail);
    let Some((row, (from, to))) = slow.and_then(|row| Some((row, row.worst?))) else { return };
    let (title, limit) = (&whole.setup.chip.profile.title, &row.limit);
    findings.add(Draft::new(&RULE, to).kind(Kind::SlowRise).measured(from, to, limit.limit), || {
        Words::new(
            format!(
                "the supply takes {} to rise; the {title} resets itself only within {} ({})",
                to - from,
                limit.limit,
                limit.source
            ),
            "make it rise faster, or make sure that the firmware sends the whole reset sequence",
        )
    });
}
