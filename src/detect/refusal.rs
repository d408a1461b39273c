//! Says why no display was found, and what to try.

use super::candidate::Evidence;
use super::i2c;
use super::names::is_whole_bus;
use super::selection::Selection;
use crate::capture::Header;
use crate::error::{Error, ErrorKind, error};
use crate::pin::{Line, Role};
use crate::setup::Wiring;
use crate::text::{counted, listed};

/// An 8-bit bus with its controls, and one line more.
const MOST_LISTED: usize = 12;

pub enum NoChoice {
    /// There is display traffic, but the options rule it out.
    Excluded(Box<Wiring>),
    NoTraffic,
}

impl NoChoice {
    pub fn explain(self, evidence: &Evidence, selection: &Selection, header: &Header) -> Error {
        if let Self::Excluded(wiring) = self {
            return error!(
                "the capture holds display traffic on {}, which the options rule out: \
                 change or drop --bus, --controller, --module or --backpack",
                wiring.title()
            )
            .in_options();
        }
        let busy = evidence.busy(selection.lines(), 1);
        let describe = |line: &Line| {
            format!(
                "{} ({})",
                selection.label(*line, header),
                counted(evidence.edges[line.index()] as u64, "edge")
            )
        };
        let activity = match busy.len() {
            0 if !evidence.parts.is_empty() => "the table's bytes do not look like a display's".to_owned(),
            0 => "no channel changes level".to_owned(),
            count if count > MOST_LISTED => {
                format!("the busiest channels are {}", listed(busy[..MOST_LISTED].iter().map(describe)))
            }
            _ => format!("the channels that change are {}", listed(busy.iter().map(describe))),
        };
        let devices = selection
            .named
            .iter()
            .filter(|pins| pins.has(&[Role::Scl, Role::Sda]))
            .find_map(|pins| i2c::describe_devices(evidence, pins));
        let advice = match devices {
            Some(devices) => &format!(
                "I2C traffic goes to {devices}; if one of these is the display, give --address and --bus"
            ),
            None if !evidence.parts.is_empty() => "give --bus and --controller, or export the raw data",
            None if busy.is_empty() => {
                "check the probes and the ground lead, and capture while the firmware writes to the display"
            }
            None if selection.named.iter().any(is_whole_bus) => {
                "capture while the firmware writes to the display, at a rate that catches every strobe; \
                 if the names mislead, give --pins and --bus"
            }
            None => {
                "name the display's lines with --pins, such as rs=0,e=1,d4=2,d5=3,d6=4,d7=5 or scl=0,sda=1"
            }
        };
        let unread = match header.channels.len() - selection.channels.len() {
            0 => String::new(),
            count => format!(" ({count} more were not searched)"),
        };
        let notes: String = header.remarks.iter().map(|remark| format!("\nnote: {remark}")).collect();
        error!("no display traffic found: {activity}{unread}{notes}\nhelp: {advice}")
            .of_kind(ErrorKind::NoDisplay)
    }
}
