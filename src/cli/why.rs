//! `screen --why`: the writes that set one cell.

use std::collections::VecDeque;

use serde_json::{Value, json};

use super::arguments::Format;
use crate::analysis::cells::{CellWrite, Event, Ledger, MOST_WRITES_KEPT};
use crate::analysis::{Examined, Observer};
use crate::chip::Position;
use crate::emulator::Display;
use crate::engine::{Listener, Operation};
use crate::error::{Result, bail};
use crate::report::json;
use crate::terminal::style::{DIM, paint};
use crate::text::counted;
use crate::units::Time;

/// The ledger up to a time.
struct Until(Time, Ledger);

impl Observer for Until {}

impl Listener for Until {
    fn operation(&mut self, operation: &Operation) {
        if operation.transfer.end <= self.0 {
            self.1.follow(operation);
        }
    }
}

/// `displays` are as they are at the time `until`.
pub fn explain(
    examined: &Examined,
    displays: &[Display],
    position: Position,
    until: Time,
    format: Format,
) -> Result<String> {
    let (mut text, mut values) = (String::new(), Vec::new());
    for (index, display) in displays.iter().enumerate() {
        let Some((unit, address)) = display.address_at(position) else {
            values.push(json!({ "why": null }));
            continue;
        };
        let mut replay = Until(until, Ledger::default());
        examined.replay_one(index, &mut replay)?;
        let (writes, prefix) = (replay.1.writes((unit, address)), examined.results.prefix(index));
        text += &format!("{prefix}{position} shows address 0x{address:02X}. {}", as_text(writes));
        values.push(json!({ "why": as_json(writes, position, address) }));
    }
    if text.is_empty() {
        bail!(
            "{position} shows no character on a {}: check --size, and the display's mode",
            displays[0].glass
        );
    }
    Ok(if format == Format::Json { json::document(json::of_displays(values)) } else { text })
}

fn count(writes: &VecDeque<CellWrite>) -> u64 {
    writes.back().map_or(0, |last| last.number)
}

fn as_text(writes: &VecDeque<CellWrite>) -> String {
    let heading = match count(writes) {
        0 => "Nothing in the capture sets it.\n".to_owned(),
        count if count > MOST_WRITES_KEPT as u64 => {
            format!("It is set {count} times; the last {MOST_WRITES_KEPT} are:\n")
        }
        count => format!("It is set {}:\n", counted(count, "time")),
    };
    let entry = |CellWrite { event, aim, .. }: &CellWrite| {
        let aim = aim
            .as_ref()
            .map(|aim| paint(DIM, format_args!("{:18}after {} at {}", "", aim.text, aim.time)) + "\n");
        format!("{:>16}  {}\n{}", event.time, event.text, aim.unwrap_or_default())
    };
    heading + &writes.iter().map(entry).collect::<String>()
}

fn as_json(writes: &VecDeque<CellWrite>, position: Position, address: u8) -> Value {
    let event = |event: &Event| json!({ "time_ns": json::time(event.time), "text": event.text });
    let entry = |write: &CellWrite| {
        let mut value = event(&write.event);
        value["after"] = json!(write.aim.as_deref().map(event));
        value
    };
    json!({
        "row": position.row + 1,
        "column": position.column + 1,
        "address": address,
        "count": count(writes),
        "writes": writes.iter().map(entry).collect::<Value>(),
    })
}
