//! One display's replay: an outline of the whole capture, and excerpts of it in full detail.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::excerpt::Excerpt;
use super::spots::Spot;
use super::survey::{COLUMNS, Survey};
use super::traces::Traces;
use crate::analysis::Examined;
use crate::analysis::compliance::{Entry, Section};
use crate::engine::{Incident, Outcome};
use crate::error::Result;
use crate::report::json::{span, time};
use crate::rules::{Finding, Row, Verdict};
use crate::units::Time;

/// Beyond the findings and the worst cases, which are all kept. Each costs up to 60 kB.
const MOST_FURTHER_MOMENTS: usize = 24;

pub struct Replay {
    display: usize,
    survey: Survey,
    /// When each screen is finished: as sent, and as shown.
    screen_times: [Vec<Time>; 2],
    /// Every excerpt holds these.
    moments: Vec<Time>,
    /// What is the same for every excerpt.
    outline: Value,
}

impl Replay {
    /// Reads the capture once. `rows` are those of a datasheet whose worst case it has.
    pub fn new(examined: &Examined, display: usize, rows: &[&Entry]) -> Result<Self> {
        let (capture, outcome) = (&examined.results.capture, &examined.results.displays[display]);
        let mut survey = Survey::new(outcome, (capture.start, capture.end), !rows.is_empty());
        let timing = examined.replay_one(display, &mut survey)?.timing;
        let screen_times = survey.take_screen_times();

        let findings: Vec<_> = outcome.findings.iter().map(|it| Spot::of_finding(it, &survey)).collect();
        let rows: Vec<_> = rows.iter().filter_map(|&entry| Some((entry, Spot::of_row(entry)?))).collect();
        let needed = findings.iter().map(|(spots, main)| &spots[*main]).chain(rows.iter().map(|(_, it)| it));
        let moments = needed.flat_map(Spot::moments).chain(further_moments(outcome)).collect();

        let columns = |times: &Vec<Time>| times.iter().map(|&at| survey.column(at)).collect::<BTreeSet<_>>();
        let findings = outcome.findings.iter().zip(&findings);
        let outline = json!({
            "start": time(capture.start),
            "end": time(capture.end),
            "period": span(outcome.setup.recording.period),
            "hasScreen": outcome.setup.recording.unrecorded.is_empty(),
            "stepCount": survey.steps.count + 1,
            "columnCount": COLUMNS,
            "screenCounts": screen_times.each_ref().map(Vec::len),
            "screenColumns": screen_times.each_ref().map(columns),
            "incidents": outcome.incidents.listed.iter().map(incident).collect::<Value>(),
            "findings": findings.map(|(it, spots)| finding(it, spots, &survey)).collect::<Value>(),
            "rows": rows.iter().map(|(entry, spot)| (entry.label(), row(entry, spot, &timing))).collect::<Value>(),
        });
        Ok(Self { display, survey, screen_times, moments, outline })
    }

    /// Reads the capture again. With a `focus`, the excerpt also holds a long stretch round that time.
    pub fn excerpt(&self, examined: &Examined, focus: Option<Time>) -> Result<Value> {
        let (capture, outcome) = (&examined.results.capture, &examined.results.displays[self.display]);
        let kept = [&self.survey.steps, &self.survey.samples].map(|index| index.select(&self.moments, focus));
        let traces = Traces::new(outcome, capture.end - capture.start, &self.moments, focus);
        let mut excerpt = Excerpt::new(outcome, capture.start, kept, traces)?;
        examined.replay_one(self.display, &mut excerpt)?;

        let screens = self.screen_times.each_ref().map(|times| screens_near(times, &excerpt.stretches));
        let left_out = self.left_out(&excerpt);
        let mut data = excerpt.into_data(outcome);
        (data["outline"], data["screens"], data["leftOut"]) =
            (self.outline.clone(), json!(screens), json!(left_out));
        Ok(data)
    }

    fn left_out(&self, Excerpt { kept_steps, kept_samples, .. }: &Excerpt) -> Option<String> {
        (kept_steps.left_out + kept_samples.left_out > 0).then(|| {
            format!(
                "To stay small, this view keeps the start, the end and the surroundings of each finding \
                 and worst case. It leaves out {} of {} instructions and {} of {} level changes. \
                 The timeline, the findings and the tables cover all of them.",
                kept_steps.left_out,
                self.survey.steps.count,
                kept_samples.left_out,
                self.survey.samples.count
            )
        })
    }
}

/// The longest incidents, and the next occurrences of each finding in turn.
fn further_moments(outcome: &Outcome) -> impl Iterator<Item = Time> {
    let mut incidents: Vec<&Incident> = outcome.incidents.listed.iter().collect();
    incidents.sort_by_key(|incident| std::cmp::Reverse(incident.length));
    let in_turn = move |turn: usize| {
        let incident = incidents.get(turn).map(|incident| incident.from);
        let occurrences = outcome.findings.iter().filter_map(move |it| it.times.get(turn + 1).copied());
        incident.into_iter().chain(occurrences)
    };
    (0..MOST_FURTHER_MOMENTS).flat_map(in_turn).take(MOST_FURTHER_MOMENTS)
}

/// The index and the time of each screen in these stretches, and of the one before and the one after each.
fn screens_near(times: &[Time], stretches: &[(Time, Time)]) -> Value {
    let near = |&(from, to): &(Time, Time)| {
        let first = times.partition_point(|&time| time < from).saturating_sub(1);
        times.iter().enumerate().take(times.partition_point(|&time| time <= to) + 1).skip(first)
    };
    let all: BTreeMap<usize, &Time> = stretches.iter().flat_map(near).collect();
    all.into_iter().map(|(index, &at)| json!([index, time(at)])).collect()
}

fn incident(incident: &Incident) -> Value {
    json!([time(incident.from), time(incident.from + incident.length)])
}

fn finding(finding: &Finding, (spots, main): &(Vec<Spot>, usize), survey: &Survey) -> Value {
    json!({
        "severity": finding.severity.name(),
        "spots": spots.iter().map(Spot::to_data).collect::<Value>(),
        "main": main,
        "columns": survey.columns.get(finding.rule.name),
    })
}

fn row(entry: &Entry, spot: &Spot, timing: &[Row]) -> Value {
    let histogram = |row: &Row| {
        let bins = row.histogram.iter().map(|bin| json!([bin.from_ns, bin.to_ns, bin.count]));
        json!({
            "bound": entry.bound.name(),
            "limit": span(row.limit),
            "fails": entry.verdict == Verdict::Fail,
            "bins": bins.collect::<Value>(),
        })
    };
    let own = timing.iter().find(|row| entry.section == Section::Bus && row.parameter.name() == entry.name);
    json!({ "spot": spot.to_data(), "histogram": own.filter(|row| !row.histogram.is_empty()).map(histogram) })
}
