//! `short-frame`: a serial frame that ends inside a byte.

use super::common::{Check, Draft, Example, Findings, Harm, Link, Rule, Severity, WireFault, Words};
use crate::bus::Fault;
use crate::pin::Role;
use crate::text::counted;

pub static RULE: Rule = Rule {
    name: "short-frame",
    severity: Severity::Error,
    checks: "A serial frame ends in the middle of a byte.",
    why: "The byte is lost. The usual cause is chip select rising while the last bits are still being \
          shifted out, or 10-bit frames padded to 16.",
    fix: "End the frame only after its last bit, and send no padding.",
    example: Example::Script(&["bus spi3", "init", "fault short-frame", r#"text "Hello""#]),
    follows: &[Link::GARBLED],
};

#[derive(Clone, Default)]
pub struct ShortFrame;

impl Check for ShortFrame {
    const RULES: &[&Rule] = &[&RULE];

    fn wire_fault(seen: &WireFault, findings: &mut Findings) {
        if seen.fault == Fault::StrayPadding {
            findings.remark(
                "the four bits after half a byte are not always zero, but the datasheet asks \
                             for zeros",
            );
        }
        let Fault::ShortFrame { clocks, needed } = seen.fault else { return };
        findings.add(Draft::new(&RULE, seen.time).harms(&[Harm::LosesBytes]), || {
            let help = if seen.setup.wiring.bus.is_i2c() {
                "look for a spike on SDA while SCL is high, or a host that stops in the middle of a byte"
            } else if seen.setup.wiring.has_start_bytes() {
"send the start byte and both padded halves of the byte, and keep chip select active until the last bit"
} else if seen.setup.wiring.pins.has(&[Role::Latch]) {
                "raise the latch after the eighth clock; if both rise together, the old contents are latched"
            } else {
                "let the last bit go out before ending the frame, and send no padding bits"
            };
            let clocks = counted(clocks.into(), "clock");
            Words::new(format!("a frame ends after {clocks} of {needed}, so its byte is lost"), help)
        });
    }
}
