//! `unsupported`: something that this controller lacks on this bus.

use super::common::{Check, Draft, Example, Findings, Kind, Link, Rule, Severity, Step, WireFault, Words};
use crate::bus::Fault;
use crate::chip::Bus;
use crate::emulator::{Action, Instruction};
use crate::setup::Origin;
use crate::text::listed;

pub static RULE: Rule = Rule {
    name: "unsupported",
    severity: Severity::Warning,
    checks: "The host uses a feature that this controller does not have on this bus.",
    why: "The RW1063 needs DL=1 on its serial buses, most controllers cannot be read over I2C, and the \
          WEH002002A has no font table 11.",
    fix: "Set DL=1, and wait instead of polling.",
    example: Example::Script(&["bus i2c", "init", "command 0x28", r#"text "Hi""#]),
    follows: &[Link::GARBLED, Link::LOST_NEARBY],
};

#[derive(Clone, Default)]
pub struct Unsupported;

impl Check for Unsupported {
    const RULES: &[&Rule] = &[&RULE];

    #[inline]
    fn step(&mut self, step: &Step, findings: &mut Findings) {
        if step.start.is_first_write {
            check_address(step, findings);
        }
        if let (Action::Instruction(_), Some(byte)) = (step.action, step.transfer.byte)
            && let Some(sentence) = (step.display.family().prohibition)(byte, &step.setup.wiring)
        {
            findings.remark(sentence);
        }
        if matches!(step.action, Action::Instruction(Instruction::FunctionSet { format: Some(_), .. })) {
            check_font_table(step, findings);
        }
        if matches!(step.action, Action::Instruction(Instruction::FunctionSet { eight_bit: false, .. }))
            && step.setup.wiring.bus.is_serial()
            && step.setup.wiring.bus != Bus::Logged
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
            findings.add(Draft::new(&RULE, seen.time).kind(Kind::Read), || {
                let title = &seen.setup.chip.profile.title;
                Words::new(
                    format!("the host reads from the {title}, which is write-only on I2C"),
                    "wait the execution time instead of polling the busy flag",
                )
            });
        }
    }
}

fn check_font_table(step: &Step, findings: &mut Findings) {
    let Some(module) = &step.setup.chip.module else { return };
    if let Some(rom) =
        module.lacks_rom.filter(|&rom| step.state.rom == Some(rom) && !step.transfer.is_nibble())
    {
        findings.add(Draft::new(&RULE, step.transfer.end).kind(Kind::Font), || {
            Words::new(
                format!(
                    "Function Set selects the font table {rom}, which the {} does not have",
                    module.title()
                ),
                "choose another table with the two lowest bits of Function Set",
            )
        });
    }
}

fn check_address(step: &Step, findings: &mut Findings) {
    let (setup, profile) = (step.setup, &step.setup.chip.profile);
    let is_known = setup.origins.controller == Origin::Given && !profile.addresses.is_empty();
    let Some(address) = setup.wiring.address.filter(|_| setup.wiring.bus == Bus::I2c) else { return };
    if is_known && !profile.addresses.contains(&address) {
        findings.add(Draft::new(&RULE, step.transfer.end).kind(Kind::Address), || {
            let (title, own) = (&profile.title, listed(&profile.addresses));
            Words::new(
                format!(
                    "the {title} answers only at {own}, so another chip acknowledges these writes \
                         to {address}"
                ),
                "use the display's own address, or check --controller and --module",
            )
        });
    }
}
