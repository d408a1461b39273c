//! Puts the decoders' faults into words: glitches, unknown levels, NACKs and broken frames.

use super::{Draft, Findings};
use crate::bus::Fault;
use crate::chip::{Address, Addresses};
use crate::pin::{Line, Role};
use crate::rule::Rule;
use crate::setup::Setup;
use crate::text::{counted, listed};
use crate::units::Time;

/// `other_devices` has a bit for each other I2C address that has answered.
pub fn report_fault(
    time: Time,
    fault: Fault,
    setup: &Setup,
    other_devices: Addresses,
    findings: &mut Findings,
) {
    let draft = |rule| Draft::new(rule, time);
    match fault {
        Fault::Glitch { width, is_dip } => findings.add(draft(Rule::Glitch), || {
            let what = if is_dip { "drops out" } else { "pulses" };
            let effect = if setup.wiring.sends_nibbles() { "an extra nibble, which garbles every byte after it" } else { "an extra write" };
            let help = "look for crosstalk, ringing on a long wire, or a port write that touches E; a series resistor or a pull-down on E helps";
            (format!("the strobe {what} for only {width}; the controller may take that for {effect}"), help.to_owned())
        }),
        Fault::UnknownLevel { lines } => findings.add(draft(Rule::UnknownLevel), || {
            let names = listed(Line::each(lines).filter_map(|line| setup.wiring.display_pins().role_of(line)).map(Role::label));
            (format!("x or z is latched on {names}"), "drive these lines before the latching edge: look for a register with no reset value or a memory that was never loaded".to_owned())
        }),
        Fault::LeftInEightBitMode => findings.add(draft(Rule::NibbleDesync).kind(1), || {
            let help = "end the reset sequence with the single nibble 2 and keep DL=0 in Function Set (0x28); if the bus has eight lines, capture D0-D3 too";
            ("data is sent in nibbles while the controller is in 8-bit mode, so it takes each nibble for a byte".to_owned(), help.to_owned())
        }),
        Fault::Nack { of_address, bytes_lost } => findings.add(draft(Rule::I2cNack).kind(of_address.into()), || nack(setup, of_address, bytes_lost, other_devices)),
        Fault::ShortFrame { clocks, needed } => findings.add(draft(Rule::ShortFrame), || {
            let help = match setup.wiring.bus.is_i2c() {
                true => "look for a spike on SDA while SCL is high, or a host that gives up halfway",
                false => "let the last bit go out before ending the frame, and send no padding bits",
            };
            (format!("a frame ends after {} of {needed}, so its byte is lost", counted(clocks.into(), "clock")), help.to_owned())
        }),
        Fault::ControlByte(byte) => findings.add(draft(Rule::ControlByte), || {
            let text = if byte.is_ascii_graphic() { format!(" ('{}')", char::from(byte)) } else { String::new() };
            let help = "after a control byte with Co=1 (0x80, 0xC0) comes one byte, then another control byte; for a run of text send 0x40 once";
            (format!("0x{byte:02X}{text} stands where a control byte is expected, so it is not shown; only bits 7 and 6 may be set there"), help.to_owned())
        }),
        Fault::SerialRead => findings.add(draft(Rule::Unsupported).kind(1), || {
            (format!("the host reads from the {}, which is write-only on I2C", setup.chip.profile.title), "wait the execution time instead of polling the busy flag".to_owned())
        }),
    }
}

fn nack(setup: &Setup, of_address: bool, bytes_lost: u32, other_devices: Addresses) -> (String, String) {
    let address = setup.wiring.address.unwrap_or(Address(0));
    let lost = match bytes_lost {
        0 => "the whole transfer is lost".to_owned(),
        1 => "1 byte is lost".to_owned(),
        count => format!("{count} bytes are lost"),
    };
    let message = if of_address {
        format!("nothing acknowledges address {address}, so {lost}")
    } else {
        format!("the display at {address} does not acknowledge its data, so {lost}")
    };
    let answering: Vec<Address> = other_devices.iter().collect();
    let help = match address.meant().next() {
        Some(meant) if meant > address => format!("{address} is half of {meant}, a display's address: it was shifted once too often, so give the driver the 8-bit form, 0x{:02X}", meant.0 << 1),
        Some(meant) => format!("{address} is double {meant}, a display's address: give the driver the 7-bit form, {meant}"),
        None if !answering.is_empty() => format!("check the address jumpers, the supply and the pull-ups; other addresses do answer: {}", listed(answering)),
        None => "check the address (backpacks are at 0x20-0x27 or 0x38-0x3F), the supply and the pull-ups, and retry a transfer that fails".to_owned(),
    };
    (message, help)
}
