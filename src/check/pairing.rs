//! `nibble-desync` and `unsupported`: the host and the controller disagree on what makes a byte.

use super::{Check, Draft, Findings, Step};
use crate::bus::Form;
use crate::emulator::{Action, Instruction};
use crate::rule::Rule;
use crate::units::Time;

#[derive(Clone, Default)]
pub struct Pairing {
    /// A Function Set has put a controller on eight lines into 4-bit mode.
    narrowed: Option<Time>,
}

impl Check for Pairing {
    #[inline]
    fn step(&mut self, step: &Step, findings: &mut Findings) {
        let (transfer, wiring) = (step.transfer, &step.setup.wiring);
        match step.action {
            _ if transfer.form == Form::Orphan => findings.add(Draft::new(Rule::NibbleDesync, transfer.end), || {
                let (what, help) = match (transfer.read, transfer.rs) {
                    (true, _) => ("a read has one strobe where a 4-bit bus needs two", "strobe twice for every read, even if only the busy flag is wanted"),
                    (false, true) => ("a data nibble has no partner", "look for a missing or extra E strobe here, or two threads or interrupts that share the display without a lock"),
                    (false, false) => ("an instruction nibble has no partner", "look for a missing or extra E strobe here, a reset sequence that is cut short, or two threads that share the display without a lock"),
                };
                (format!("{what}, so from here the controller joins halves of different bytes"), help.to_owned())
            }),
            Action::Instruction(Instruction::FunctionSet { eight_bit: false, .. }) if wiring.bus.is_serial() && step.display.family().needs_eight_bit_on_serial => {
                findings.add(Draft::new(Rule::Unsupported, transfer.end), || {
                    ("Function Set has DL=0, which the RW1063 does not allow on I2C or SPI".to_owned(), "set DL=1: send 0x38, not 0x28".to_owned())
                });
            }
            Action::Instruction(Instruction::FunctionSet { eight_bit, .. }) if transfer.form == Form::Byte && !wiring.bus.is_serial() => self.narrowed = (!eight_bit).then_some(transfer.end),
            Action::Write(_) if let Some(time) = self.narrowed.take() => findings.add(Draft::new(Rule::NibbleDesync, time), || {
                let message = "Function Set selects the 4-bit bus, but whole bytes follow on eight lines, so the controller joins their upper halves in pairs";
                (message.to_owned(), "set DL=1: send 0x38, not 0x28".to_owned())
            }),
            _ => {}
        }
    }
}
