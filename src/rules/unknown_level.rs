//! `unknown-level`: a simulator's x or z at a latching edge.

use super::common::{Check, Draft, Example, Findings, Harm, Rule, Severity, WireFault, Words};
use crate::bus::Fault;
use crate::pin::{Line, Role};
use crate::text::listed;

pub static RULE: Rule = Rule {
    name: "unknown-level",
    severity: Severity::Error,
    checks: "In a simulation, the display reads x or z.",
    why: "Real hardware would read a random value.",
    fix: "Reset the register or load the memory that drives the lines.",
    example: Example::Script(&["init", r#"text "A""#, "fault unknown-data", r#"text "B""#]),
    follows: &[],
};

#[derive(Clone, Default)]
pub struct UnknownLevel;

impl Check for UnknownLevel {
    const RULES: &[&Rule] = &[&RULE];

    fn wire_fault(seen: &WireFault, findings: &mut Findings) {
        let Fault::UnknownLevel { lines } = seen.fault else { return };
        findings.add(Draft::new(&RULE, seen.time).harms(&[Harm::LosesBytes]), || {
            let roles = Line::each(lines).filter_map(|line| seen.setup.wiring.display_pins().role_of(line));
            Words::new(
                format!("the display reads x or z (no defined level) on {}", listed(roles.map(Role::label))),
                "drive these lines before the display reads them: look for a register with no reset value \
                 or a memory that was never loaded",
            )
        });
    }
}
