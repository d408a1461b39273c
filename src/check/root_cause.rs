//! Faults that explain others: bad wiring, too low a sample rate, a slip. What follows from one folds into it.

use super::{Draft, Finding, Findings};
use crate::bus::LineRecord;
use crate::chip::Bus;
use crate::emulator::Screen;
use crate::pin::Role;
use crate::rule::Rule;
use crate::setup::{Miswiring, Setup};
use crate::text::listed;
use crate::units::{Frequency, Span, Time};

const AROUND_SLIP: Span = Span::from_ms(4);
const FEW: u64 = 8;

/// `corrected` is the screen that the right wiring would give; `first` is when the traffic starts.
pub fn name_root_causes(
    setup: &Setup,
    record: &LineRecord,
    corrected: Option<&Screen>,
    first: Time,
    findings: &mut Findings,
) {
    let cause = match &setup.miswiring {
        _ if undersampled(setup, record, findings) => Some(Rule::Undersampled),
        Some(miswiring) => miswired(miswiring, setup, record, corrected, first, findings),
        None => None,
    };
    if let Some(cause) = cause {
        let moves_controls = setup.corrected.as_ref().is_some_and(|fixed| {
            fixed.wiring.display_pins().without(&Role::DATA)
                != setup.wiring.display_pins().without(&Role::DATA)
        });
        let is_strobe_timing = |rule: Rule| rule <= Rule::DataHold || rule == Rule::Glitch;
        findings.fold(|finding| {
            finding.rule != cause
                && (finding.rule.needs_true_bytes() || (moves_controls && is_strobe_timing(finding.rule)))
        });
    }
    if setup.recording.openings[0].initialisation.is_none() && findings.first(Rule::InitMissing).is_some() {
        findings
            .fold(|finding| matches!(finding.rule, Rule::LineMode | Rule::DisplayOff | Rule::NibbleDesync));
    }
    for slip in [Rule::NibbleDesync, Rule::ShortFrame, Rule::I2cNack, Rule::UnknownLevel] {
        if let Some(since) = findings.first(slip).map(|finding| finding.time) {
            findings.fold(|finding| finding.rule.reads_content() && finding.time >= since);
        }
    }
    // Where exactly the pairing slips is an estimate, and a wrong one can spell a Clear that was never sent.
    if let Some(slip) = findings.first(Rule::NibbleDesync).map(|finding| finding.time) {
        let is_stray = |finding: &Finding| finding.count <= FEW && (finding.time - slip).abs() < AROUND_SLIP;
        findings
            .fold(|finding| matches!(finding.rule, Rule::BusyWrite | Rule::BusyMargin) && is_stray(finding));
    }
    if let Some(since) = findings.first(Rule::Glitch).map(|finding| finding.time) {
        findings.fold(|finding| finding.rule == Rule::NibbleDesync && finding.time >= since);
    }
    // A lost write leaves the real controller in another state than the emulator.
    if let Some(since) = findings.first(Rule::BusyWrite).map(|finding| finding.time) {
        findings.fold(|finding| finding.rule == Rule::ReadMismatch && finding.time >= since);
    }
    if findings.first(Rule::I2cDataSetup).is_some() {
        findings.fold(|finding| finding.rule == Rule::I2cDataHold);
    }
}

/// Pulses that are never seen wider than one sample may be narrower, and then some fall between samples.
fn undersampled(setup: &Setup, record: &LineRecord, findings: &mut Findings) -> bool {
    let is_serial = setup.wiring.bus.is_serial();
    let at_the_limit = record.pulses > 0
        && record.one_sample_pulses * if is_serial { 2 } else { 1 } >= record.pulses * 19 / 20;
    let broken = findings
        .first(if is_serial { Rule::ShortFrame } else { Rule::NibbleDesync })
        .map(|finding| (finding.time, finding.count));
    let unstrobed = record
        .first_unstrobed
        .filter(|_| record.unstrobed_values >= 3)
        .map(|time| (time, record.unstrobed_values));
    let evidence = broken.or(unstrobed.filter(|_| !setup.wiring.sends_nibbles()));
    let Some((time, count)) = evidence.filter(|_| at_the_limit && setup.recording.period > Span::ZERO) else {
        return false;
    };
    findings.add(Draft::new(Rule::Undersampled, time).times(count), || {
        let rate = Frequency::of_period(setup.recording.period).map_or_else(|| "this rate".to_owned(), |rate| rate.to_string());
        let enough = Frequency::of_period((setup.recording.period / 4).min(Span::from_ns(100))).map(|rate| format!(" at {rate} or more")).unwrap_or_default();
        (format!("at {rate} the pulses are one sample wide and some are missing, so the decoded bytes are wrong; the board may well be fine"), format!("capture again{enough}"))
    });
    true
}

fn miswired(
    miswiring: &Miswiring,
    setup: &Setup,
    record: &LineRecord,
    corrected: Option<&Screen>,
    first: Time,
    findings: &mut Findings,
) -> Option<Rule> {
    let text = corrected.map(|screen| {
        listed(
            screen
                .rows()
                .iter()
                .map(|row| row.trim_end_matches([' ', '░']))
                .filter(|row| !row.is_empty())
                .map(|row| format!("\"{row}\"")),
        )
    });
    let reads = text
        .filter(|text| !text.is_empty())
        .map(|text| format!("; corrected, the screen reads {text}"))
        .unwrap_or_default();
    let fixed = setup.corrected.as_deref().unwrap_or(setup);
    let (rule, message, help) = match miswiring {
        Miswiring::Swapped => (Rule::SwappedLines, crossed_lines(setup, fixed), "put each wire on its own pin, or correct the pin order in the firmware; if only the probes are crossed, give --pins".to_owned()),
        Miswiring::Stuck(lines) => {
            // The first stretch raised the suspicion; the whole capture has to bear it out.
            let never_moved = |&&(role, high): &&(Role, bool)| record.pulses == 0 || setup.wiring.pins[role].and_then(|line| record.constant_level(line)) == Some(high);
            let lines: Vec<&(Role, bool)> = lines.iter().filter(never_moved).collect();
            let effect = match lines.first()? {
                (Role::Rs, false) => "text is taken for instructions",
                (Role::Rs, true) => "instructions are taken for text",
                (Role::Rw, _) => "every write is taken for a read",
                (Role::E | Role::Wr, _) => "nothing is latched, although the other lines move",
                _ => "every byte that needs it the other way is wrong",
            };
            let names: Vec<String> = lines.iter().map(|(role, high)| format!("{} stays {}", role.label(), if *high { "high" } else { "low" })).collect();
            let extra = match lines[0].0 {
                Role::Rw => "; tie R/W to ground if the firmware never reads",
                Role::E | Role::Wr => "; a sample rate too low for the strobes looks the same",
                _ => "",
            };
            (Rule::StuckLine, format!("{} throughout, so {effect}", names.join(" and ")), format!("check the probe, then the wire, its solder joints, and that the host's pin is an output{extra}"))
        }
        Miswiring::OtherBackpack => {
            let map = |setup: &Setup| setup.wiring.backpack.as_ref().map(|board| board.name.as_ref().map_or_else(|| board.spelled_out(), |name| format!("{name} ({})", board.spelled_out()))).unwrap_or_default();
            (Rule::SwappedLines, format!("the driver uses the pin map {}, but the backpack is {}", map(fixed), map(setup)), "give the driver this board's pin map".to_owned())
        }
        Miswiring::OtherProtocol => {
            let protocol = |bus: Bus| if bus == Bus::I2c { "a controller with control bytes".to_owned() } else { format!("a {}", bus.title()) };
            findings.fold(|finding| finding.rule == Rule::ControlByte);
            let message = format!("the driver writes as to {}, but the device is {}", protocol(fixed.wiring.bus), protocol(setup.wiring.bus));
            (Rule::ControlByte, message, "use a driver for this device; if the device is not what the options say, correct them".to_owned())
        }
    };
    findings.add(Draft::new(rule, first), || (format!("{message}{reads}"), help));
    Some(rule)
}

fn crossed_lines(named: &Setup, fixed: &Setup) -> String {
    let carries =
        |(role, line)| Some((role, fixed.wiring.pins.role_of(line).filter(|&carried| carried != role)?));
    let moved: Vec<(Role, Role)> = named.wiring.pins.iter().filter_map(carries).collect();
    let data: Vec<Role> = named.wiring.pins.only(&Role::DATA).iter().map(|(role, _)| role).collect();
    match moved[..] {
        [(one, other), _] => format!("{} and {} are crossed", one.label(), other.label()),
        _ if moved.iter().copied().eq(data.iter().copied().zip(data.iter().rev().copied())) => {
            format!("{} to D7 are wired in reverse order", data[0].label())
        }
        _ => {
            listed(moved.iter().map(|(pin, carried)| format!("{} carries {}", pin.label(), carried.label())))
        }
    }
}
