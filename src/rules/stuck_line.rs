//! `stuck-line`: a line that never changes. The judge finds it, or detection if it leaves nothing to decode.

use super::common::{
    Check, Draft, Example, Findings, Harm, Kind, Rule, Severity, Silence, Whole, WireFault, Words,
};
use super::undersampled;
use crate::bus::Fault;
use crate::pin::{Line, Role};
use crate::setup::Miswiring;
use crate::text::listed;

pub static RULE: Rule = Rule {
    name: "stuck-line",
    severity: Severity::Error,
    checks: "A line never changes, or stops changing, although the traffic needs it to.",
    why: "A broken joint, a short or a pin that is not an output garbles every byte that needs the other \
          level. R/W held high turns every write into a read.",
    fix: "Check the probe, the wire and the pin direction; tie an unused R/W to ground.",
    example: Example::Script(&["fault stuck d5 low", "init", r#"text "Pump 3 running""#]),
    follows: &[undersampled::MISSED_PULSES],
};

#[derive(Clone, Default)]
pub struct StuckLine;

impl Check for StuckLine {
    const RULES: &[&Rule] = &[&RULE];

    fn wire_fault(seen: &WireFault, findings: &mut Findings) {
        let Fault::StillInputs { pins } = seen.fault else { return };
        findings.add(
            Draft::new(&RULE, seen.time).kind(Kind::LeftAsInputs).harms(&[Harm::GarblesBytes]),
            || {
                let roles =
                    Line::each(pins.into()).filter_map(|pin| seen.setup.wiring.display_pins().role_of(pin));
                let roles = listed(roles.map(Role::label));
                Words::new(
                    format!("the expander does not drive {roles}, because IODIR leaves them as inputs"),
                    "clear these bits of IODIR before the first write: after power-on every pin is an input",
                )
            },
        );
    }

    fn conclude(whole: &Whole, findings: &mut Findings) {
        if let Some(Miswiring::Dead(lines)) = &whole.setup.miswiring {
            let draft = Draft::new(&RULE, whole.start).harms(whole.harms_of_miswiring());
            // Detection saw only a stretch of the capture, and all of it has to bear the suspicion out.
            if whole.stays_silent() {
                findings.add(draft, || words(lines, false));
            }
        } else if let Some(silence) = whole.silence.filter(|silence| is_suspect(silence, whole)) {
            // The wires cannot rule out a second device whose own strobe is not recorded.
            let draft = Draft::new(&RULE, silence.since).kind(Kind::FallsSilent).severity(Severity::Warning);
            findings.add(draft, || {
                let Words { message, help, .. } = words(&[(silence.role, silence.is_high)], true);
                Words::new(
                    message,
                    format!("{help}; if another device shares those lines, record its select too"),
                )
            });
        }
    }
}

/// The bus carries on with no strobe, which it never did before, and nothing shows another device on it.
fn is_suspect(silence: &Silence, whole: &Whole) -> bool {
    /// Two rows, each after its address.
    const LEAST_RS_EDGES: u64 = 4;
    const LEAST_CHANGES: u64 = 32;
    /// Two rows of bytes.
    const LEAST_CLOCK_EDGES: u64 = 512;
    /// Another device's select moves at least once in a block of an SD card.
    const CHANGES_A_SELECT: u64 = 16_384;
    /// More than this between two edges is another use of the lines: it is each of them twice.
    const CHANGES_OF_A_STROBE: u64 = 20;
    /// The silence must be this many times as long as any before.
    const LONGER: u64 = 4;
    let is_parallel = whole.setup.wiring.bus.is_parallel();
    let carries_on = silence.own_changes >= LEAST_CHANGES
        && silence.paces >= if is_parallel { LEAST_RS_EDGES } else { LEAST_CLOCK_EDGES };
    let was_shared = silence.longest_before.is_none_or(|longest| {
        longest * LONGER > silence.own_changes || (is_parallel && longest > CHANGES_OF_A_STROBE)
    });
    let shows_another = silence.foreign_changes * if is_parallel { LEAST_CHANGES } else { CHANGES_A_SELECT }
        >= silence.own_changes;
    carries_on && !was_shared && !shows_another && whole.setup.recording.unrecorded.is_empty()
}

pub const fn level(is_high: bool) -> &'static str {
    if is_high { "high" } else { "low" }
}

/// `lines` are stuck, each at its level.
pub fn words(lines: &[(Role, bool)], begins_later: bool) -> Words {
    let stays =
        listed(lines.iter().map(|&(role, is_high)| format!("{} stays {}", role.label(), level(is_high))));
    // A strobe hides what R/W does, which hides RS, which hides the data.
    let harm = |&(role, _): &(Role, bool)| (!Role::DATA.contains(&role), role);
    let (role, is_high) = lines.iter().copied().max_by_key(harm).unwrap_or((Role::D7, false));
    let remedy = match (begins_later, lines.len()) {
        (true, _) => {
            "it works at first, so look for a loose wire or joint, or for code that uses the pin for something \
             else at that time"
        }
        (false, 1) => {
            "check the probe, then the wire, its solder joints, and that the host's pin is an output"
        }
        (false, _) => {
            "check the probes, the connector, that no solder joins these pins, and that the host's pins are \
             outputs which no other function, such as JTAG, has taken"
        }
    };
    let when = if begins_later { "from here on" } else { "all the time" };
    let extra = if role == Role::Rw { "; tie R/W to ground if the firmware never reads" } else { "" };
    Words::new(format!("{stays} {when}, so {}", effect(role, is_high)), format!("{remedy}{extra}"))
}

fn effect(role: Role, is_high: bool) -> &'static str {
    match (role, is_high) {
        (Role::Rs, false) => "the controller reads text as instructions",
        (Role::Rs, true) => "the controller reads instructions as text",
        (Role::Rw, _) => "every write becomes a read",
        _ if Role::DATA.contains(&role) => "every byte that needs the other level is wrong",
        _ => "the controller gets nothing, although the other lines change",
    }
}
