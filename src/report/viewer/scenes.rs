//! The final screens of a display, and its incidents beside what was meant.

use serde_json::{Value, json};

use super::art::Art;
use crate::engine::{Incident, Outcome};
use crate::report::json::time;
use crate::report::{glass, words};

/// Null unless every pin is recorded.
pub fn scenes(outcome: &Outcome) -> Value {
    if !outcome.setup.recording.unrecorded.is_empty() {
        return Value::Null;
    }
    let mut art = Art::default();
    let finals = glass::titled(outcome).into_iter();
    let finals: Value =
        finals.map(|(title, screen)| json!({ "title": title, "screen": art.add(screen) })).collect();
    let mut longest_first: Vec<&Incident> = outcome.incidents.listed.iter().collect();
    longest_first.sort_by_key(|incident| std::cmp::Reverse(incident.length));
    let incident = |incident: &Incident| {
        json!({
            "from": time(incident.from),
            "text": format!("{} {}.", words::is_wrong(incident), words::stretch(incident)),
            "isFinal": incident.end.is_none() && incident.shown.shows_the_same_as(&outcome.shown),
            "sent": art.add(&incident.sent),
            "shown": art.add(&incident.shown),
        })
    };
    json!({
        "finals": finals,
        "incidents": longest_first.into_iter().map(incident).collect::<Value>(),
        "incidentCount": outcome.incidents.count,
        "nearby": words::suspects(&outcome.incidents.listed),
        "art": art.into_data(),
    })
}
