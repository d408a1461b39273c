//! The results for one display, which the reports only lay out.

use super::incident::Incidents;
use crate::chip::Profile;
use crate::emulator::{Action, Screen};
#[cfg(feature = "reports")]
use crate::rules::ExecutionRow;
use crate::rules::{BIT_ORDER, BUSY_WRITE, CONTROL_BYTE, GLITCH, NIBBLE_DESYNC, STUCK_LINE, SWAPPED_LINES};
use crate::rules::{Finding, LevelRow, Row, Rule, Severity, Verdict, WaitRow, Waits};
use crate::setup::Setup;
#[cfg(feature = "reports")]
use crate::units::Frequency;
use crate::units::Time;

#[derive(Debug, Clone, Copy, Default)]
pub struct Counts {
    pub transfers: u64,
    pub data_writes: u64,
    pub reads: u64,
    /// Start-up noise, which the other counts leave out.
    pub noise: u64,
}

impl Counts {
    #[inline]
    pub(super) fn add(&mut self, action: Action) {
        self.transfers += 1;
        self.data_writes += u64::from(matches!(action, Action::Write(_)));
        self.reads += u64::from(matches!(action, Action::Read(_) | Action::Status(_)));
    }
}

/// Why a second screen is shown beside the main one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Alternative {
    /// Writes that arrive while the controller is busy are lost.
    Dropped,
    /// The controller pairs the nibbles as they come.
    Unpaired,
    /// The wiring is put right.
    Corrected,
    /// The other reading that fits about as well.
    Rival,
}

impl Alternative {
    /// Whether a finding of this rule makes the screen worth showing.
    pub(super) fn belongs_to(self, rule: &Rule) -> bool {
        match self {
            Self::Dropped => *rule == BUSY_WRITE,
            Self::Unpaired => [&NIBBLE_DESYNC, &GLITCH].contains(&rule),
            Self::Corrected => [&SWAPPED_LINES, &STUCK_LINE, &CONTROL_BYTE, &BIT_ORDER].contains(&rule),
            Self::Rival => false,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Outcome {
    pub setup: Setup,
    /// The final screen as it was sent, and as it is shown.
    pub screen: Screen,
    pub shown: Screen,
    pub incidents: Incidents,
    pub alternatives: Vec<(Alternative, Screen)>,
    pub timing: Vec<Row>,
    #[cfg_attr(not(feature = "reports"), expect(dead_code))]
    pub start_waits: Vec<WaitRow>,
    pub levels: Vec<LevelRow>,
    pub findings: Vec<Finding>,
    /// A fault that the wires can neither prove nor rule out.
    pub doubt: Option<String>,
    /// Another reason why the glass may not show this screen. A remark has the details.
    pub caveat: Option<&'static str>,
    /// The rules that this reading breaks and the one that ties with it does not.
    pub withheld: Vec<&'static Rule>,
    /// What was assumed along the way.
    pub remarks: Vec<String>,
    pub counts: Counts,
    /// Strobes may have fallen between samples, and nothing would show it.
    pub may_miss_strobes: bool,
    /// The file has no data for part of the time.
    pub has_gaps: bool,
    #[cfg_attr(not(feature = "reports"), expect(dead_code))]
    pub first_transfer: Option<Time>,
    pub(super) waits: Waits,
}

impl Outcome {
    /// Withholds the findings that the other reading does not have.
    pub(super) fn keep_what_is_shared_with(&mut self, rival: Self) {
        let is_shared = |finding: &Finding| rival.findings.iter().any(|other| other.rule == finding.rule);
        let (shared, withheld): (Vec<_>, Vec<_>) =
            std::mem::take(&mut self.findings).into_iter().partition(is_shared);
        (self.findings, self.withheld) = (shared, withheld.iter().map(|finding| finding.rule).collect());
        self.withheld.sort_by_key(|rule| rule.name);
        self.withheld.dedup();
        self.alternatives.retain(|(kind, _)| !self.withheld.iter().any(|rule| kind.belongs_to(rule)));
        if !rival.screen.shows_the_same_as(&self.screen) {
            self.alternatives.push((Alternative::Rival, rival.screen));
        }
    }

    pub fn breaks(&self, rule: &Rule) -> bool {
        self.findings.iter().any(|finding| finding.rule == rule)
    }

    pub fn count(&self, severity: Severity) -> u64 {
        self.findings.iter().filter(|finding| finding.severity == severity).count() as u64
    }

    pub fn has_errors(&self) -> bool {
        self.count(Severity::Error) > 0
    }

    pub fn alternative(&self, wanted: Alternative) -> Option<&Screen> {
        self.alternatives.iter().find(|(kind, _)| *kind == wanted).map(|(_, screen)| screen)
    }

    #[cfg(feature = "reports")]
    pub fn execution(&self) -> Vec<ExecutionRow> {
        self.waits.table(&self.setup.chip.profile, self.setup.chip.fosc, self.setup.recording.period)
    }

    #[cfg(feature = "reports")]
    pub fn slowest_tolerated(&self) -> Option<Frequency> {
        self.execution().iter().filter_map(|row| row.slowest_tolerated(self.setup.chip.fosc)).max()
    }

    /// Whether that controller would keep up with every wait.
    pub(super) fn suits_the_speed_of(&self, other: &Profile) -> bool {
        let rows = self.waits.table(other, other.oscillator.nominal, self.setup.recording.period);
        !rows.is_empty() && rows.iter().all(|row| row.verdict != Verdict::Fail)
    }
}
