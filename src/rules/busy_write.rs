//! `busy-write`: a write that comes before the last instruction has finished.

use super::common::{
    Cause, Check, Draft, Example, Finding, Findings, Kind, Link, Reach, Rule, Severity, Step, Waits, Words,
    limit_for,
};
use super::{i2c_timing, nibble_desync};
use crate::chip::{Parameter, Work, caveat};
use crate::emulator::{Action, Instruction, Wait};
use crate::units::{Span, Time};

pub static RULE: Rule = Rule {
    name: "busy-write",
    severity: Severity::Error,
    checks: "A write or a data read arrives while the last instruction is still running.",
    why: "A busy controller ignores writes. Often the first character after Clear is missing, because Clear \
          takes forty times as long as other instructions.",
    fix: "Wait longer, or poll the busy flag.",
    example: Example::Script(&["init", "clear", "wait 1.4ms", r#"text "Temp 21.5""#]),
    follows: &[Link::GARBLED, nibble_desync::MISPLACED],
};

/// The clocks of the byte that the wait consists of, even at 10 kHz.
const ONE_BYTE: Span = Span::from_ms(1);

static FOLLOWS_THE_CLOCK_TOO: [Link; 3] = [
    Link::GARBLED,
    nibble_desync::MISPLACED,
    Link(Cause::Rule(&i2c_timing::I2C_CLOCK_RATE), Reach::earlier(ONE_BYTE)),
];

#[derive(Clone, Default)]
pub struct BusyWrite;

impl Check for BusyWrite {
    const RULES: &[&Rule] = &[&RULE];

    #[inline]
    fn step(&mut self, step: &Step, findings: &mut Findings) {
        let Some(wait) = step.wait else { return };
        if wait.is_too_short(step.setup.recording.period) {
            report(wait, step, findings);
        } else if let Some(poll) = wait.said_busy {
            report_ignored_poll(wait, poll, step, findings);
        }
    }
}

/// The loss of the switch to 4-bit mode stands for the other writes that follow an instruction too soon.
pub fn merge(findings: &mut Vec<Finding>) {
    let position =
        |kind: Kind| findings.iter().position(|finding| *finding.rule == RULE && finding.kind == kind);
    if let (Some(switch), Some(other)) =
        (position(Kind::AtTheSwitch), position(Kind::After(Work::Instruction)))
    {
        let Finding { count, times, .. } = findings[other].clone();
        findings[switch].add_occurrences(count, &times);
        findings.remove(other);
    }
}

fn report(wait: &Wait, step: &Step, findings: &mut Findings) {
    let mut draft = Draft::new(&RULE, wait.until).kind(Kind::After(wait.task.work));
    let is_switch = |action| {
        matches!(action, Action::Instruction(Instruction::FunctionSet { eight_bit: false, format: None, .. }))
    };
    let consequence = if is_switch(step.action) {
        ", so the switch to 4-bit mode is lost"
    } else if is_switch(wait.task.cause) {
        ", so the first nibble after the switch to 4-bit mode is lost"
    } else {
        ""
    };
    if !consequence.is_empty() {
        draft = draft.kind(Kind::AtTheSwitch);
    }
    // At a legal I2C rate, the nine clocks of a byte would be wait enough.
    let clock = || limit_for(step.setup, Parameter::I2cClockRate);
    if step.setup.wiring.bus.is_i2c() && clock().is_some_and(|clock| wait.needed <= clock * 9) {
        draft = draft.follows(&FOLLOWS_THE_CLOCK_TOO);
    }
    findings.add(draft.measured(wait.task.since, wait.until, wait.needed), || {
        let (seen, chip) = (Waits::describe(wait, step.action, step.display.rom()), &step.setup.chip);
        let caveat = caveat(&chip.profile.execution.source);
        let ignored = if step.transfer.read { "reads of data" } else { "writes" };
        let message = format!(
            "{seen}, which takes {} ({}, {}{caveat}); a busy controller ignores {ignored}{consequence}",
            wait.needed, chip.profile.title, chip.fosc
        );
        Words::new(message, step.waits.help(wait, step.setup))
    });
}

fn report_ignored_poll(wait: &Wait, poll: Time, step: &Step, findings: &mut Findings) {
    findings.add(Draft::new(&RULE, wait.until).kind(Kind::After(wait.task.work)), || {
        let (seen, since_poll) = (Waits::describe(wait, step.action, step.display.rom()), wait.until - poll);
        Words::new(
            format!("{seen}, and {since_poll} after a poll that said busy; a busy controller ignores writes"),
            "poll again until the busy flag (D7) is low",
        )
    });
}
