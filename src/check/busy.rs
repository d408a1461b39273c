//! `busy-write` and `busy-margin`: writes that come before the last instruction has finished.

use super::{Draft, Findings, Step, Verdict};
use crate::chip::{Profile, Work};
use crate::emulator::{Action, Wait};
use crate::rule::Rule;
use crate::setup::{Origin, Setup};
use crate::units::{Frequency, Span, Time};

const KINDS: usize = Work::ALL.len();

#[derive(Debug, Clone)]
pub struct Busy {
    needed: [Span; KINDS],
    /// At the slowest oscillator, unless the user gave the actual one.
    needed_if_slow: [Span; KINDS],
    /// For each kind of work, how many writes followed it without a poll, and the shortest wait.
    waits: [(u64, Option<(Time, Time)>); KINDS],
}

impl Busy {
    pub fn new(setup: &Setup) -> Self {
        let slowest = setup.chip.profile.oscillator.slowest.filter(|_| setup.origins.fosc != Origin::Given);
        let times =
            |fosc| std::array::from_fn(|kind| setup.chip.profile.execution_time(Work::ALL[kind], fosc));
        Self {
            needed: times(setup.chip.fosc),
            needed_if_slow: times(slowest.unwrap_or(setup.chip.fosc)),

            waits: [(0, None); KINDS],
        }
    }

    #[inline]
    pub fn judge(&mut self, wait: Wait, step: &Step, findings: &mut Findings) {
        let (task, period) = (wait.task, step.setup.recording.period);
        let (count, shortest) = &mut self.waits[task.work as usize];
        *count += 1;
        if shortest.is_none_or(|(from, to)| wait.length() < to - from) {
            *shortest = Some((task.since, wait.until));
        }
        let is_lost = wait.loses_the_write(period);
        if is_lost || wait.is_surely_under(self.needed_if_slow[task.work as usize], period) {
            self.report(step, (task.since, task.work, task.cause), is_lost, findings);
        }
    }

    fn report(
        &self,
        step: &Step,
        (since, work, cause): (Time, Work, Action),
        is_lost: bool,
        findings: &mut Findings,
    ) {
        let (setup, now) = (step.setup, step.transfer.first_latch);
        let (needed, safe) = (self.needed[work as usize], self.needed_if_slow[work as usize]);
        let (rule, limit) = if is_lost { (Rule::BusyWrite, needed) } else { (Rule::BusyMargin, safe) };
        findings.add(Draft::new(rule, now).kind(work as u8).measured(since, now, limit), || {
            let name = |action: Action| match action {
                Action::Instruction(instruction) => format!("\"{instruction}\""),
                Action::Write(Some(code)) if code.is_ascii_graphic() => {
                    format!("'{}'", step.display.rom().character(code))
                }
                Action::Write(_) => "a data write".to_owned(),
                Action::Read(_) => "a data read".to_owned(),
                _ => "an instruction".to_owned(),
            };
            let seen = format!("{} comes {} after {}", name(step.action), now - since, name(cause));
            let title = &setup.chip.profile.title;
            let message = match (is_lost, setup.chip.profile.oscillator.slowest) {
                (false, Some(slowest)) => format!(
                    "{seen}; that is enough at {}, but at the {title}'s slowest, {slowest}, it takes {safe}",
                    setup.chip.fosc
                ),
                _ => format!(
                    "{seen}, which takes {needed} ({title}, {}); a busy controller ignores writes",
                    setup.chip.fosc
                ),
            };
            let covers = if safe > needed { " to cover the slowest oscillator" } else { "" };
            let can_poll = !setup.wiring.bus.is_serial()
                || setup.wiring.framing == Some(crate::chip::SpiFraming::TenBit);
            let or_poll = if can_poll { ", or poll the busy flag" } else { "" };
            // Firmware that does not wait at all is more likely written for a faster controller than broken.
            let is_doubtful = setup.origins.controller == Origin::Assumed
                && work == Work::Data
                && (now - since) * 2 < needed;
            let or_other = if is_doubtful {
                "; if this is an OLED or another fast controller, give --controller"
            } else {
                ""
            };
            (message, format!("wait {}{covers}{or_poll}{or_other}", safe.max(needed)))
        });
    }

    /// Where writes are lost, their thin margin is no news. Nor is either if the I2C clock is too fast and
    /// the nine clocks of a byte would be wait enough at the right rate.
    pub fn fold(&self, findings: &mut Findings) {
        let lost = [0, 1, 2, 3].map(|kind| findings.has(Rule::BusyWrite, kind));
        let legal_byte = findings
            .first(Rule::I2cClockRate)
            .and_then(|finding| finding.measured)
            .map(|clock| clock.limit * 9);
        findings.fold(|finding| {
            let kind = usize::from(finding.kind);
            match finding.rule {
                Rule::BusyMargin => lost[kind],
                Rule::BusyWrite => legal_byte.is_some_and(|byte| self.needed[kind] <= byte),
                _ => false,
            }
        });
    }
}

/// An execution time with the shortest wait that the capture leaves for it.
#[derive(Debug, Clone)]
pub struct ExecutionRow {
    pub work: Work,
    pub needed: Span,
    pub needed_if_slow: Option<Span>,
    pub count: u64,
    pub shortest: Option<Span>,
    pub verdict: Verdict,
    pub verdict_if_slow: Option<Verdict>,
}

pub fn execution_table(busy: &Busy, profile: &Profile, fosc: Frequency, period: Span) -> Vec<ExecutionRow> {
    let row = |&work: &Work| {
        let (count, shortest) = busy.waits[work as usize];
        let shortest = shortest.map(|(from, to)| to - from);
        let (needed, needed_if_slow) = (
            profile.execution_time(work, fosc),
            profile.oscillator.slowest.map(|slowest| profile.execution_time(work, slowest)),
        );
        let verdict =
            |needed: Span| shortest.map_or(Verdict::NotSeen, |wait| Verdict::of(wait - needed, period));
        ExecutionRow {
            work,
            needed,
            needed_if_slow,
            count,
            shortest,
            verdict: verdict(needed),
            verdict_if_slow: needed_if_slow.map(verdict),
        }
    };
    Work::ALL.iter().map(row).collect()
}

/// The slowest oscillator at which every wait is still long enough; `None` if no write relies on a wait.
pub fn slowest_tolerated(rows: &[ExecutionRow], fosc: Frequency) -> Option<Frequency> {
    let needs =
        |row: &ExecutionRow| Frequency::from_hz(fosc.hz() as f64 * row.needed.ns() / row.shortest?.ns());
    rows.iter().filter_map(needs).max()
}
