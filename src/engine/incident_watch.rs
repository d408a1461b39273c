//! Compares the shown screen with the sent one as time goes by, and keeps the longest incidents.

use super::incident::{Healing, Incident, Incidents};
use super::nearby::{Event, NearbyWatch};
use super::shown::{Mishap, Shown};
use crate::emulator::{Action, Display, Instruction, Screen};
use crate::rules::{BRIDGED_LINES, Finding, Kind, STUCK_LINE, SWAPPED_LINES, UNDERSAMPLED};
use crate::setup::Setup;
use crate::units::{Span, Time};

/// Long enough for an eye to take the screen in.
pub const VISIBLE_PAUSE: Span = Span::from_ms(20);
/// The screens are compared at each pause, and this often in between. An eye is far slower.
const GLANCE: Span = Span::from_ms(1);
/// About 300 kB, and more than anybody reads.
const MOST_LISTED: usize = 100;

/// The faults behind a difference.
#[derive(Clone)]
struct Onset {
    /// The first of each kind. The first of all is at the front.
    mishaps: Vec<(Mishap, Time)>,
    events: Vec<Event>,
}

/// A wrong screen. The displays are kept whole, because their size is certain only at the end.
#[derive(Clone)]
struct Picture {
    since: Time,
    screen: Screen,
    shown: Display,
    sent: Display,
}

#[derive(Clone)]
struct Open {
    from: Time,
    current: Picture,
    longest: Option<(Span, Picture)>,
}

#[derive(Clone)]
struct Closed {
    from: Time,
    to: Time,
    healing: Option<Healing>,
    picture: Picture,
    onset: Onset,
}

#[derive(Clone)]
pub struct IncidentWatch {
    pub nearby: NearbyWatch,
    /// The kinds of mishap that have happened at all.
    pub seen: Vec<Mishap>,
    /// The end of the latest transfer.
    changed_at: Time,
    looked_at: Time,
    onset: Option<Onset>,
    /// The screens have been alike since the onset, so a later mishap is the likelier cause.
    is_onset_old: bool,
    healing: Healing,
    open: Option<Open>,
    listed: Vec<Closed>,
    count: u64,
}

impl IncidentWatch {
    pub fn new(setup: &Setup) -> Self {
        Self {
            nearby: NearbyWatch::new(setup),
            seen: Vec::new(),
            changed_at: Time::LONG_AGO,
            looked_at: Time::LONG_AGO,
            onset: None,
            is_onset_old: false,
            healing: Healing::Rewrite,
            open: None,
            listed: Vec::new(),
            count: 0,
        }
    }

    /// Before a transfer that ends at `now`, while the two displays are apart.
    pub fn glance(&mut self, now: Time, sent: &Display, shown: &mut Shown) {
        if now - self.looked_at >= GLANCE {
            self.looked_at = now;
            self.look(sent, shown);
            if self.open.is_none() {
                shown.rejoin(sent);
            }
        }
    }

    /// After that transfer.
    pub fn note(&mut self, now: Time, action: Action, mishap: Option<Mishap>) {
        self.changed_at = now;
        self.healing = match action {
            _ if mishap.is_some() => Healing::Rewrite,
            Action::Instruction(Instruction::FunctionSet { format: None, .. }) => Healing::Initialisation,
            Action::Instruction(Instruction::Clear) if self.healing == Healing::Rewrite => Healing::Clear,
            _ => self.healing,
        };
        let Some(mishap) = mishap else { return };
        if !self.seen.contains(&mishap) {
            self.seen.push(mishap);
        }
        if std::mem::take(&mut self.is_onset_old) {
            self.onset = None;
        }
        let onset = self
            .onset
            .get_or_insert_with(|| Onset { mishaps: vec![(mishap, now)], events: self.nearby.before(now) });
        if onset.mishaps.iter().all(|&(known, _)| known != mishap) {
            onset.mishaps.push((mishap, now));
        }
    }

    fn look(&mut self, sent: &Display, shown: &Shown) {
        let (since, Some(own)) = (self.changed_at, &shown.display) else { return };
        let screen = own.screen().into_seen();
        if screen.shows_the_same_as(&sent.screen().into_seen()) {
            self.close(since, Some(self.healing));
            // With another address counter, the fault is still to show.
            let mut units = own.units.iter().zip(&sent.units);
            let writes_alike =
                units.all(|(own, sent)| own.state.address_counter == sent.state.address_counter);
            self.is_onset_old = shown.is_in_step() && writes_alike;
            self.healing = Healing::Rewrite;
        } else if self.open.as_ref().is_none_or(|open| !open.current.screen.shows_the_same_as(&screen)) {
            let current = Picture { since, screen, shown: own.clone(), sent: sent.clone() };
            self.open = Some(match self.open.take() {
                Some(open) => Open { from: open.from, longest: Some(open.longest_until(since)), current },
                None => Open { from: since, current, longest: None },
            });
            self.is_onset_old = false;
        }
        if self.healing == Healing::Clear {
            self.healing = Healing::Rewrite;
        }
    }

    /// Ends any incident, although the screens differ. It lasts if nothing heals it.
    pub fn break_off(&mut self, time: Time, healing: Option<Healing>, sent: &Display, shown: &Shown) {
        self.look(sent, shown);
        self.close(time.max(self.changed_at), healing);
        self.onset = None;
    }

    fn close(&mut self, to: Time, healing: Option<Healing>) {
        let (Some(open), Some(onset)) = (self.open.take(), &self.onset) else { return };
        let from = open.from;
        if to - from < VISIBLE_PAUSE && healing.is_some() {
            return;
        }
        self.count += 1;
        if self.listed.len() == MOST_LISTED {
            let lengths = self.listed.iter().map(|it| it.to - it.from).enumerate().rev();
            match lengths.min_by_key(|&(_, length)| length) {
                Some((at, shortest)) if shortest < to - from || healing.is_none() => self.listed.remove(at),
                _ => return,
            };
        }
        self.listed.push(Closed {
            from,
            to,
            healing,
            picture: open.longest_until(to).1,
            onset: onset.clone(),
        });
    }

    /// Those that come from these findings, in a capture of this duration that has been broken off.
    pub fn incidents(&self, findings: &[Finding], setup: &Setup, duration: Span) -> Incidents {
        let delays_of = |line| -> Vec<Span> {
            let delay = |onset: &Onset| {
                Some(onset.mishaps[0].1 - onset.events.iter().find(|it| it.line == line)?.time)
            };
            self.listed.iter().filter_map(|it| delay(&it.onset)).collect()
        };
        let is_suspect = |line| self.nearby.is_suspect(line, &delays_of(line), self.listed.len(), duration);
        let suspects: Vec<_> = setup.other_channels.iter().filter(|(line, _)| is_suspect(*line)).collect();
        let named =
            |event: &Event| Some((suspects.iter().find(|it| it.0 == event.line)?.1.clone(), event.time));
        let screen = |display: &Display| {
            let mut display = display.clone();
            display.set_glass(setup.glass);
            display.screen()
        };
        let incident = |it: &Closed| {
            let causes: Vec<&Finding> =
                it.onset.mishaps.iter().filter_map(|&mishap| finding_for(mishap, findings)).collect();
            let (shown, sent) = (screen(&it.picture.shown).into_seen(), screen(&it.picture.sent));
            Some(Incident {
                display: causes.first().filter(|_| !shown.shows_the_same_as(&sent))?.display,
                from: it.from,
                end: it.healing.map(|healing| (it.to, healing)),
                length: it.to - it.from,
                shown,
                sent,
                causes: causes.iter().map(|finding| (finding.rule, finding.kind)).collect(),
                fault: it.onset.mishaps[0].1,
                nearby: it.onset.events.iter().filter_map(named).collect(),
            })
        };
        let listed: Vec<Incident> = self.listed.iter().filter_map(incident).collect();
        let unlisted = if listed.is_empty() { 0 } else { self.count - self.listed.len() as u64 };
        Incidents { count: listed.len() as u64 + unlisted, listed }
    }
}

impl Open {
    fn longest_until(self, time: Time) -> (Span, Picture) {
        let current = (time - self.current.since, self.current);
        self.longest.filter(|(length, _)| *length >= current.0).unwrap_or(current)
    }
}

/// The finding that reports a mishap, or its cause. With faulty wires or missed pulses, what was sent is not
/// known.
fn finding_for((mishap, time): (Mishap, Time), findings: &[Finding]) -> Option<&Finding> {
    let distance = |finding: &&Finding| finding.times.iter().map(|&own| (own - time).abs()).min();
    let is_other_work =
        |finding: &Finding| matches!(mishap, Mishap::Busy(work) if finding.kind != Kind::After(work));
    let of_its_rule = findings.iter().filter(|finding| finding.rule == mishap.rule());
    let own = of_its_rule.min_by_key(|finding| (is_other_work(finding), distance(finding)));
    let explains = |finding: &&Finding| finding.explains.iter().any(|&(rule, _)| rule == mishap.rule());
    own.or_else(|| findings.iter().find(explains)).filter(|finding| {
        ![&UNDERSAMPLED, &STUCK_LINE, &BRIDGED_LINES, &SWAPPED_LINES].contains(&finding.rule)
    })
}
