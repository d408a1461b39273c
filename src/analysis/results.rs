//! The results for a whole capture, which the reports only lay out.

use crate::chip::Bus;
use crate::engine::{Incident, Outcome};
use crate::rules::Finding;
#[cfg(feature = "reports")]
use crate::rules::Severity;
use crate::units::Time;

#[derive(Debug, Clone)]
pub struct CaptureFacts {
    pub name: String,
    #[cfg_attr(not(feature = "reports"), expect(dead_code))]
    pub format: String,
    pub start: Time,
    pub end: Time,
}

#[derive(Debug, Clone)]
pub struct Results {
    pub capture: CaptureFacts,
    /// At least one. The first is the one that detection is surest of.
    pub displays: Vec<Outcome>,
    /// What the reader assumed, and what was left unread.
    pub remarks: Vec<String>,
    /// Some traffic that may be a display's was not analysed.
    pub is_partial: bool,
}

impl Results {
    pub const LACKS_PINS: &str = "some pins are not recorded, so only timing is judged";

    pub fn first(&self) -> &Outcome {
        &self.displays[0]
    }

    /// Of every display, by their `rank`.
    pub fn findings(&self) -> Vec<&Finding> {
        let mut findings: Vec<&Finding> =
            self.displays.iter().flat_map(|display| &display.findings).collect();
        findings.sort_by_key(|finding| finding.rank());
        findings
    }

    /// Of every display, in order of time.
    pub fn incidents(&self) -> Vec<&Incident> {
        let mut incidents: Vec<&Incident> =
            self.displays.iter().flat_map(|display| &display.incidents.listed).collect();
        incidents.sort_by_key(|incident| incident.from);
        incidents
    }

    #[cfg(feature = "reports")]
    pub fn count(&self, severity: Severity) -> u64 {
        self.displays.iter().map(|display| display.count(severity)).sum()
    }

    pub fn has_errors(&self) -> bool {
        self.displays.iter().any(Outcome::has_errors)
    }

    /// Why the lack of findings does not prove that there is no fault, if it does not.
    pub fn doubt(&self) -> Option<&'static str> {
        if self.is_partial {
            Some("part of the traffic was not analysed")
        } else if self.displays.iter().any(|display| display.setup.alternative.is_some()) {
            Some("the wiring is a guess")
        } else if self.displays.iter().any(|display| !display.setup.recording.unrecorded.is_empty()) {
            Some(Self::LACKS_PINS)
        } else if self.displays.iter().any(|display| display.doubt.is_some()) {
            Some("a faulty line cannot be ruled out")
        } else if self.displays.iter().any(|display| display.may_miss_strobes) {
            Some("the sample rate may be too low to catch every strobe")
        } else if self.first().setup.recording.is_untimed {
            Some("the log has no times, so no wait is judged")
        } else if self.first().setup.wiring.bus == Bus::Logged {
            Some("a log of bytes does not show the wires")
        } else {
            self.displays.iter().find_map(|display| display.caveat)
        }
    }

    /// Such as "display 2 (PCF8574 backpack at 0x26)"; `None` if there is only one.
    #[cfg(feature = "reports")]
    pub fn label(&self, index: usize) -> Option<String> {
        (self.displays.len() > 1)
            .then(|| format!("display {} ({})", index + 1, self.displays[index].setup.wiring.title()))
    }

    /// The label and a colon, to stand in front of something about one of several displays.
    #[cfg(feature = "cli")]
    pub fn prefix(&self, index: usize) -> String {
        self.label(index).map(|label| format!("{label}: ")).unwrap_or_default()
    }

    /// The indices in an order that stays the same for another recording of the same firmware.
    #[cfg(feature = "cli")]
    pub fn in_stable_order(&self) -> Vec<usize> {
        let mut indices: Vec<usize> = (0..self.displays.len()).collect();
        indices.sort_by_key(|&index| {
            (self.displays[index].setup.wiring.address, self.displays[index].first_transfer)
        });
        indices
    }
}
