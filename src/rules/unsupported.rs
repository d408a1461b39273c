//! `unsupported`: something that this controller lacks on this bus.

use super::common::{Check, Draft, Example, Findings, Link, Rule, Severity, Step, WireFault, Words};
use crate::bus::Fault;
use crate::emulator::{Action, Instruction};

pub static RULE: Rule = Rule {
    name: "unsupported",
    severity: Severity::Warning,
    checks: "The host uses something that this controller lacks on this bus.",
    why: "The RW1063 needs DL=1 on its serial buses, and no supported controller can be read over I2C.",
    fix: "Set DL=1, and wait instead of polling.",
    example: Example::Script(&["bus i2c", "init", "command 0x28", r#"text "Hi""#]),
    follows: &[Link::GARBLED, Link::LOST_NEARBY],
};

/// The kind of finding for a read over I2C.
const READ: u8 = 1;

#[derive(Clone, Default)]
pub struct Unsupported;

impl Check for Unsupported {
    const RULES: &[&Rule] = &[&RULE];

    #[inline]
    fn step(&mut self, step: &Step, findings: &mut Findings) {
        if let (Action::Instruction(_), Some(byte)) = (step.action, step.transfer.byte)
            && let Some(sentence) = (step.display.family().prohibition)(byte, &step.setup.wiring)
        {
            findings.remark(sentence);
        }
        if matches!(step.action, Action::Instruction(Instruction::FunctionSet { eight_bit: false, .. }))
            && step.setup.wiring.bus.is_serial()
            && step.display.family().needs_eight_bit_on_serial
        {
            findings.add(Draft::new(&RULE, step.transfer.end), || {
                let title = &step.setup.chip.profile.title;
                Words::new(
                    format!("Function Set has DL=0, which the {title} does not allow on I2C or SPI"),
                    "set DL=1: send 0x38, not 0x28",
                )
            });
        }
    }

    fn wire_fault(seen: &WireFault, findings: &mut Findings) {
        if seen.fault == Fault::SerialRead {
            findings.add(Draft::new(&RULE, seen.time).kind(READ), || {
                let title = &seen.setup.chip.profile.title;
                Words::new(
                    format!("the host reads from the {title}, which is write-only on I2C"),
                    "wait the execution time instead of polling the busy flag",
                )
            });
        }
    }
}
