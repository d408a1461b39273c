//! The places that the viewer can move to: each occurrence of a finding, and the worst case of each row.

use serde_json::{Value, json};

use super::survey::Survey;
use crate::analysis::compliance::{Amount, Entry};
use crate::pin::Role;
use crate::report::{datasheet, json};
use crate::rules::{Finding, Measured, Quoted, Verdict};
use crate::units::Time;

pub struct Spot {
    /// `None` if it is about the whole capture.
    time: Option<Time>,
    /// The end of the operation that lists it.
    step: Option<Time>,
    measured: Option<Measured>,
    /// The pin whose level it is about.
    pin: Option<Role>,
    name: String,
    /// What follows the name and the time.
    detail: String,
    is_fault: bool,
}

impl Spot {
    /// `None` if nothing was measured.
    pub fn of_row(entry: &Entry) -> Option<Self> {
        let (from, to) = entry.moment?;
        let (measured, detail) = match entry.limit {
            Amount::Time(limit) => (Some(Measured { from, to, limit }), String::new()),
            Amount::Volts(limit) => {
                (None, format!(": {} against a limit of {limit}", datasheet::worst(entry)))
            }
        };
        let (name, is_fault) = (entry.label(), entry.verdict != Verdict::Pass);
        Some(Self { time: Some(to), step: None, measured, pin: entry.pin, name, detail, is_fault })
    }

    /// In order of time, with the index of the one that the finding's message is about.
    pub fn of_finding(finding: &Finding, survey: &Survey) -> (Vec<Self>, usize) {
        let (name, count) = (finding.rule.name, finding.count);
        let at = |time: Option<Time>, detail: String| {
            let listed = time.and_then(|time| *survey.listed.get(&(name, time))?);
            let own = finding.measured.filter(|_| time == Some(finding.time));
            let (step, measured) = (listed.map(|it| it.step), own.or(listed.and_then(|it| it.measured)));
            let detail = if count > 1 { detail } else { String::new() };
            Self { time, step, measured, pin: None, name: name.to_owned(), detail, is_fault: true }
        };
        let worst = |time| at(time, format!(" (the worst of {count})"));
        let main = match finding.quoted {
            Some(Quoted::Wait(measured)) => Self { measured: Some(measured), ..worst(Some(measured.to)) },
            Some(Quoted::Level(pin, time)) => Self { pin: Some(pin), ..worst(time) },
            None => at(Some(finding.time), format!(" (one of {count})")),
        };
        let others = finding.times.iter().filter(|&&time| main.time.is_some_and(|main| main != time));
        let mut spots: Vec<Self> = others.map(|&time| at(Some(time), format!(" (one of {count})"))).collect();
        let index = spots.partition_point(|spot| spot.time < main.time);
        spots.insert(index, main);
        (spots, index)
    }

    /// An excerpt must hold these to show it.
    pub fn moments(&self) -> impl Iterator<Item = Time> + use<> {
        self.time.into_iter().chain(self.measured.map(|measured| measured.from))
    }

    pub fn to_data(&self) -> Value {
        let place =
            self.time.map_or_else(|| ", in the whole capture".to_owned(), |time| format!(" at {time}"));
        let values = self.measured.map(|it| format!(": {} against a limit of {}", it.to - it.from, it.limit));
        let interval = |Measured { from, to, limit }: Measured| {
            json!({
                "from": json::time(from),
                "to": json::time(to),
                "limit": json::span(limit),
                "labels": [format!("measured {}", to - from), format!("limit {limit}")],
            })
        };
        json!({
            "name": self.name,
            "text": format!("{}{place}{}{}", self.name, values.unwrap_or_default(), self.detail),
            "time": self.time.map(json::time),
            "step": self.step.map(json::time),
            "interval": self.measured.map(interval),
            "pin": self.pin.map(Role::label),
            "isFault": self.is_fault,
        })
    }
}
