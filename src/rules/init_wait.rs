//! `init-wait`: the waits of the datasheet's flow chart.

use super::common::{Cause, Check, Draft, Example, Findings, Link, Reach, Rule, Severity, Step, Weight};
use super::power_on_wait;
use crate::bus::Form;
use crate::chip::StartWait;
use crate::emulator::{Action, Instruction};
use crate::setup::Origin;
use crate::units::Time;

pub static RULE: Rule = Rule {
    name: "init-wait",
    severity: Severity::Warning,
    checks: "A wait that the initialisation flow chart asks for is too short.",
    why: "The display may start on some boards and not on others.",
    fix: "Use the datasheet's waits: on the HD44780, 4.1 ms and 100 us after the first two writes.",
    example: Example::Script(&[
        "nibble 3",
        "wait 300us",
        "nibble 3",
        "wait 300us",
        "nibble 3 2",
        "command 0x28 0x0C 0x01 0x06",
        r#"text "Hi""#,
    ]),
    follows: &[Link::GARBLED, Link::LOST_NEARBY],
};

#[derive(Clone, Copy)]
enum Kind {
    PowerOn,
    FirstReset,
    SecondReset,
    Clear,
    Follower,
}

fn draft(kind: Kind, time: Time) -> Draft {
    Draft::new(&RULE, time).kind(kind as u8)
}

/// A write during the internal reset is sooner than the flow chart's wait too.
static FOLLOWS_POWER_ON_WAIT: [Link; 2] =
    [Link::GARBLED, Link(Cause::WorseForm(&power_on_wait::RULE), Reach::SINCE_START)];

#[derive(Clone, Default)]
pub struct InitWait {
    /// The times of the 8-bit Function Sets that open the initialisation, while nothing else has come.
    resets: Vec<Time>,
    resets_are_over: bool,
    /// The first Clear, until the next write.
    cleared: Option<Time>,
    has_cleared: bool,
    follower_on: Option<Time>,
}

impl Check for InitWait {
    const RULES: &[&Rule] = &[&RULE];
    const WEIGHT: Weight = Weight::Margin;

    #[inline]
    fn step(&mut self, step: &Step, findings: &mut Findings) {
        if step.start.is_over {
            return;
        }
        if step.start.is_first_write
            && let Some(powered) = step.start.powered_on
        {
            let draft = draft(Kind::PowerOn, step.transfer.first_latch).follows(&FOLLOWS_POWER_ON_WAIT);
            let advised = step.setup.chip.profile.initialisation.advised_power_on.as_ref();
            step.require_wait(draft, powered, advised, "power-on", findings);
        }
        if step.start.initialised.is_some() && !matches!(step.action, Action::Stray) {
            self.check_reset_waits(step, findings);
            if !step.transfer.read {
                self.check_later_waits(step, findings);
            }
        }
    }
}

impl InitWait {
    /// Three 8-bit Function Sets in a row are the reset sequence, which has waits of its own. A fourth Function
    /// Set ends it. Without that one, a capture that starts just before them may have missed the first.
    fn check_reset_waits(&mut self, step: &Step, findings: &mut Findings) {
        let width = match step.action {
            Action::Instruction(Instruction::FunctionSet { eight_bit, .. }) => Some(eight_bit),
            _ => None,
        };
        let is_reset = width == Some(true) && step.transfer.form != Form::Pair;
        if self.resets_are_over || step.setup.wiring.bus.is_serial() {
            return;
        }
        let has_three = self.resets.len() == 3;
        if is_reset && !has_three {
            self.resets.push(step.transfer.end);
        }
        let has_the_first = if has_three { width.is_some() } else { step.start.is_whole() };
        if has_the_first && let [first, second, third] = self.resets[..] {
            let waits = &step.setup.chip.profile.initialisation;
            let after = "the first write of the reset sequence";
            step.require_wait(
                draft(Kind::FirstReset, second),
                first,
                waits.first_reset.as_ref(),
                after,
                findings,
            );
            let after = "the second write of the reset sequence";
            step.require_wait(
                draft(Kind::SecondReset, third),
                second,
                waits.second_reset.as_ref(),
                after,
                findings,
            );
            self.resets_are_over = true;
        }
        self.resets_are_over |= has_three || !is_reset;
    }

    fn check_later_waits(&mut self, step: &Step, findings: &mut Findings) {
        let (setup, now) = (step.setup, step.transfer.first_latch);
        let waits = &setup.chip.profile.initialisation;
        if let Some(cleared) = self.cleared.take()
            && setup.wiring.bus.is_serial()
            && setup.origins.controller == Origin::Given
        {
            step.require_wait(
                draft(Kind::Clear, now),
                cleared,
                waits.limit(StartWait::AfterClear, true),
                "the first Clear",
                findings,
            );
        }
        let Action::Instruction(instruction) = step.action else { return };
        match instruction {
            Instruction::Clear if !self.has_cleared => {
                (self.has_cleared, self.cleared) = (true, Some(step.transfer.end))
            }
            Instruction::Follower { on: true, .. } if step.state.display_on != Some(true) => {
                self.follower_on.get_or_insert(step.transfer.end);
            }
            Instruction::DisplayControl { display: true, .. }
                if let Some(since) = self.follower_on.take() =>
            {
                let after = "the voltage follower is switched on";
                step.require_wait(
                    draft(Kind::Follower, now),
                    since,
                    waits.follower.as_ref(),
                    after,
                    findings,
                );
            }
            _ => {}
        }
    }
}
