//! `power-on-wait`, `init-wait` and `init-missing`: how the controller is started.

use super::{Check, Draft, Findings, Step, Verdict};
use crate::bus::{Form, Interface, Transfer};
use crate::chip::Limit;
use crate::emulator::{Action, Instruction, NibbleReset};
use crate::rule::Rule;
use crate::setup::Origin;
use crate::units::Time;

/// A longer run of instructions is not replayed.
const MOST_NIBBLES: usize = 512;

#[derive(Clone, Default)]
pub struct Initialisation {
    /// Known, and no write has come since.
    awaits_first_write: Option<Time>,
    is_cold: bool,
    /// Text has followed the first initialisation.
    is_over: bool,
    /// The times of the 8-bit Function Sets that open the initialisation, while nothing else has come.
    resets: Vec<Time>,
    resets_are_over: bool,
    /// The instruction nibbles before the first text.
    nibbles: Vec<Option<u8>>,
    started: Option<Time>,
    cleared: Option<Time>,
    has_cleared: bool,
    follower_on: Option<Time>,
}

impl Initialisation {
    pub fn after_power_on(time: Time) -> Self {
        Self { awaits_first_write: Some(time), is_cold: true, ..Self::default() }
    }

    pub fn note_strobes(&mut self, transfer: &Transfer) {
        if transfer.is_instruction_write()
            && transfer.form != Form::Spike
            && self.nibbles.len() < MOST_NIBBLES
        {
            self.nibbles.extend(transfer.nibbles());
        }
    }

    fn check_first_write(&mut self, step: &Step, findings: &mut Findings) {
        let Some(powered) = self.awaits_first_write.take() else { return };
        let setup = step.setup;
        if !require(
            step,
            Rule::PowerOnWait,
            0,
            powered,
            Some(&setup.chip.supply.power_on),
            "power-on",
            findings,
        ) {
            require(
                step,
                Rule::InitWait,
                0,
                powered,
                setup.chip.profile.initialisation.advised_power_on.as_ref(),
                "power-on",
                findings,
            );
        }
    }

    /// Three 8-bit Function Sets in a row are the reset sequence, which has waits of its own.
    fn check_reset_waits(&mut self, step: &Step, findings: &mut Findings) {
        let is_reset =
            matches!(step.action, Action::Instruction(Instruction::FunctionSet { eight_bit: true, .. }))
                && step.transfer.form != Form::Pair;
        self.resets_are_over |= !is_reset || step.setup.wiring.bus.is_serial();
        if self.resets_are_over {
            return;
        }
        self.resets.push(step.transfer.end);
        if let [first, second, third] = self.resets[..] {
            let waits = &step.setup.chip.profile.initialisation;
            require_between(
                step,
                Draft::new(Rule::InitWait, second).kind(1),
                (first, second),
                waits.first_reset.as_ref(),
                "the first write of the reset sequence",
                findings,
            );
            require_between(
                step,
                Draft::new(Rule::InitWait, third).kind(2),
                (second, third),
                waits.second_reset.as_ref(),
                "the second write of the reset sequence",
                findings,
            );
            self.resets_are_over = true;
        }
    }

    fn check_later_waits(&mut self, step: &Step, findings: &mut Findings) {
        let (waits, now) = (&step.setup.chip.profile.initialisation, step.transfer.end);
        if let Some(cleared) = self
            .cleared
            .take()
            .filter(|_| step.setup.wiring.bus.is_serial() && step.setup.origins.controller == Origin::Given)
        {
            require(
                step,
                Rule::InitWait,
                3,
                cleared,
                waits.serial_clear.as_ref(),
                "the first Clear",
                findings,
            );
        }
        match step.action {
            Action::Instruction(Instruction::Clear) if !std::mem::replace(&mut self.has_cleared, true) => {
                self.cleared = Some(now)
            }
            Action::Instruction(Instruction::Follower { on: true, .. })
                if step.state.display_on != Some(true) =>
            {
                self.follower_on = self.follower_on.or(Some(now));
            }
            Action::Instruction(Instruction::DisplayControl { display: true, .. }) => {
                if let Some(since) = self.follower_on.take() {
                    require(
                        step,
                        Rule::InitWait,
                        4,
                        since,
                        waits.follower.as_ref(),
                        "the voltage follower is switched on",
                        findings,
                    );
                }
            }
            _ => {}
        }
    }

    /// A reset of the host alone leaves the controller in any of three states, and all must end the same.
    fn check_warm_start(&self, step: &Step, started: Time, findings: &mut Findings) {
        let is_oled = step.display.family().nibble_reset == NibbleReset::Zeros;
        let ending = |start: Interface| {
            let (mut interface, mut function_set, mut zeros) = (start, None, 0);
            for &nibble in &self.nibbles {
                zeros = if nibble == Some(0) { zeros + 1 } else { 0 };
                if is_oled && zeros == 5 && interface != Interface::EightBit {
                    interface = Interface::HalfByte(Some(0));
                } else if let Some((Form::Pair, Some(byte @ 0x20..=0x3F))) = interface.take(nibble, true) {
                    function_set = Some(byte);
                }
            }
            (interface == Interface::FourBit).then_some(function_set)
        };
        let states = [
            (Interface::EightBit, "in 8-bit mode"),
            (Interface::FourBit, "in 4-bit mode"),
            (Interface::HalfByte(Some(0)), "halfway through a byte"),
        ];
        let meant = states.iter().find_map(|(state, _)| ending(*state));
        let failing: Vec<&str> = states
            .iter()
            .filter(|(state, _)| ending(*state).is_none() || ending(*state) != meant)
            .map(|(_, name)| *name)
            .collect();
        let has_sync = self.nibbles.windows(5).any(|run| run.iter().all(|&nibble| nibble == Some(0)));
        let cure = if is_oled {
            "five 0 nibbles, then 2 and Function Set"
        } else {
            "the nibbles 3, 3, 3, 2 (waiting 4.1 ms and 100 us after the first two), then Function Set"
        };
        let message = match &failing[..] {
            [] if is_oled && !has_sync => {
                "the HD44780's reset sequence does not reliably reset a WS0010 that is already running"
                    .to_owned()
            }
            [] => return,
            states => format!("the initialisation fails if the controller starts {}", states.join(" or ")),
        };
        findings.add(Draft::new(Rule::InitMissing, started), || {
            (
                format!("{message}, so what the display shows depends on how it was reset"),
                format!("begin with {cure}"),
            )
        });
    }
}

impl Check for Initialisation {
    #[inline]
    fn step(&mut self, step: &Step, findings: &mut Findings) {
        if self.is_over {
            return;
        }
        let (transfer, setup) = (step.transfer, step.setup);
        let is_text = matches!(step.action, Action::Write(_));
        if !transfer.read && transfer.form != Form::Spike {
            self.check_first_write(step, findings);
        }
        let is_due = self.is_cold
            || setup.recording.openings[usize::from(transfer.unit)]
                .initialisation
                .is_some_and(|start| transfer.start >= start);
        if is_due && matches!(step.action, Action::Instruction(Instruction::FunctionSet { .. })) {
            self.started.get_or_insert(transfer.end);
        }
        if self.started.is_some() && !matches!(step.action, Action::Stray) {
            self.check_reset_waits(step, findings);
            if !transfer.read {
                self.check_later_waits(step, findings);
            }
        }
        self.note_strobes(transfer);
        if is_text {
            let is_whole = self.is_cold || setup.recording.openings[usize::from(transfer.unit)].is_whole;
            match self.started {
                Some(started) if setup.wiring.sends_nibbles() && is_whole && self.nibbles.len() < MOST_NIBBLES => self.check_warm_start(step, started, findings),
                None if self.is_cold => findings.add(Draft::new(Rule::InitMissing, transfer.end), || {
                    let message = "text is written after power-on with no initialisation, so the controller is still in one-line mode with the display off";
                    (message.to_owned(), "send Function Set, Display On, Clear and Entry Mode first".to_owned())
                }),
                _ => {}
            }
            self.is_over = self.started.is_some()
                || self.is_cold
                || setup.recording.openings[usize::from(transfer.unit)].initialisation.is_none();
            self.nibbles.clear();
        }
    }
}

/// Reports this transfer if it comes too soon after `since`, and says whether it did.
fn require(
    step: &Step,
    rule: Rule,
    kind: u8,
    since: Time,
    limit: Option<&Limit>,
    after: &str,
    findings: &mut Findings,
) -> bool {
    let now = step.transfer.first_latch;
    require_between(step, Draft::new(rule, now).kind(kind), (since, now), limit, after, findings)
}

fn require_between(
    step: &Step,
    draft: Draft,
    (from, to): (Time, Time),
    limit: Option<&Limit>,
    after: &str,
    findings: &mut Findings,
) -> bool {
    let Some(Limit { limit, source }) = limit
        .filter(|limit| Verdict::of(to - from - limit.limit, step.setup.recording.period) == Verdict::Fail)
    else {
        return false;
    };
    findings.add(draft.measured(from, to, *limit), || {
        let message = format!(
            "a write comes {} after {after}; the {} needs {limit} ({source})",
            to - from,
            step.setup.chip.profile.title
        );
        (
            message,
            format!(
                "wait more than {limit} there, or the display may start on some boards and not on others"
            ),
        )
    });
    true
}
