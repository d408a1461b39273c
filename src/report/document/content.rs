//! What both forms of the report say, as data for their templates.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{Document, Evidence};
use crate::analysis::compliance::{Entry, OtherEntry, Section, Sheet, Standing, View};
use crate::analysis::swap::{Swap, with_all_controllers};
use crate::analysis::{Examined, Results};
use crate::chip::is_unconfirmed;
use crate::engine::Outcome;
use crate::error::Result;
use crate::report::viewer::{finding, setup_parts};
use crate::report::words::{self, or_dash};
use crate::report::{datasheet, glass, setup, swap};
use crate::rules::Verdict;
use crate::setup::Setup;
use crate::text::{listed, printable};

pub fn content(document: &Document) -> Result<Value> {
    let Document { details, evidence, sheets, .. } = document;
    let display = |(index, sheet)| {
        let mut value = display(sheet, document)?;
        value["title"] =
            json!((sheets.len() > 1).then(|| format!("Display {} of {}", index + 1, sheets.len())));
        Ok(value)
    };
    let title = [&details.title, &details.product].into_iter().flatten().find(|text| !text.trim().is_empty());
    Ok(json!({
        "version": env!("CARGO_PKG_VERSION"),
        "title": title.map_or_else(|| listed(evidence.iter().map(|it| &it.name)), |text| printable(text)),
        "tested": tested(document),
        "signed_by": details.signed_by.as_deref().map(printable),
        "several": evidence.len() > 1,
        "verdict": verdict(document),
        "displays": sheets.iter().enumerate().map(display).collect::<Result<Value>>()?,
    }))
}

/// What was tested, as pairs of a label and a text. What nobody has stated is left out.
fn tested(Document { details, evidence, sheets, .. }: &Document) -> Value {
    let setups = || sheets.iter().map(|sheet| &sheet.views[0].outcome.setup);
    let known_module = setups().find_map(|setup| Some(setup.chip.module.as_ref()?.part_number.clone()));
    let stated = [
        ("Product", details.product.clone()),
        ("Firmware", details.firmware.clone()),
        ("Module", details.module.clone().or(known_module)),
        ("Instrument", details.instrument.clone()),
        ("Date", details.date.clone()),
        ("Signed by", details.signed_by.clone()),
    ];
    let stated = stated.into_iter().filter_map(|(label, text)| Some((label, printable(&text?))));
    let displays = setups().map(|setup| ("Display", setup::setup_line(setup)));
    let captures = [("Captures", listed(evidence.iter().map(|it| &it.name)))];
    let notes = details.notes.iter().flat_map(|note| note.lines()).map(|line| ("Note", printable(line)));
    stated.chain(displays).chain(captures).chain(notes).map(|pair| json!(pair)).collect()
}

fn verdict(Document { conclusion, evidence, sheets, .. }: &Document) -> Value {
    let captured = sheets.iter().flat_map(|sheet| &sheet.entries).map(|entry| entry.verdict);
    let by_hand = sheets.iter().flat_map(|sheet| &sheet.other_rows).filter_map(|entry| entry.verdict);
    let verdicts: Vec<Verdict> = captured.chain(by_hand).collect();
    let rows = |verdict: &Verdict| {
        format!(
            "{} {}",
            verdicts.iter().filter(|it| *it == verdict).count(),
            verdict.name().replace('-', " ")
        )
    };
    let captures: Vec<&Results> = evidence.iter().map(|it| &it.examined.results).collect();
    json!({
        "class": class(conclusion.standing),
        "headline": datasheet::headline(conclusion.standing),
        "failures": listed(&conclusion.failures),
        "detail": format!("{}. Rows: {}.", words::tally_of_all(&captures), listed(Verdict::ALL.iter().map(rows))),
        "open": conclusion.open_items,
    })
}

const fn class(standing: Standing) -> &'static str {
    match standing {
        Standing::Passes => "pass",
        Standing::PassesSoFar => "unresolved",
        Standing::Fails => "fail",
    }
}

/// Keeps the ids of the HTML elements apart.
fn suffix(view: &View) -> String {
    match (view.display, view.capture) {
        (0, 0) => String::new(),
        (display, 0) => format!("-{}", display + 1),
        (display, capture) => format!("-{}-{}", display + 1, capture + 1),
    }
}

fn display(sheet: &Sheet, Document { details, evidence, parts, .. }: &Document) -> Result<Value> {
    let rows = |section| sheet.section(section).map(|entry| row(entry, sheet, evidence)).collect::<Value>();
    let setup = &sheet.views[0].outcome.setup;
    let captures: Vec<&Examined> = evidence.iter().map(|it| it.examined).collect();
    let swaps: Vec<Swap> =
        parts.iter().map(|part| Swap::of(sheet, &captures, part)).collect::<Result<_>>()?;
    let controllers =
        if details.all_controllers { with_all_controllers(sheet, &captures)? } else { Vec::new() };
    Ok(json!({
        "suffix": suffix(&sheet.views[0]),
        "summary": setup::setup_line(setup),
        "views": sheet.views.iter().map(|it| view(it, &evidence[it.capture])).collect::<Value>(),
        "timing": rows(Section::Bus),
        "execution": rows(Section::Execution),
        "start_up": rows(Section::StartUp),
        "levels": rows(Section::Levels),
        "other_rows": sheet.other_rows.iter().map(|entry| other_row(entry, setup)).collect::<Value>(),
        "oscillator": datasheet::oscillator_line(sheet),
        "unconfirmed": unconfirmed(sheet),
        "swaps": swaps.iter().map(comparison).collect::<Value>(),
        "controllers": controllers.iter().map(controller).collect::<Value>(),
    }))
}

/// Each source that is no datasheet, with the rows that rest on it.
fn unconfirmed(sheet: &Sheet) -> Value {
    let oscillator = &sheet.views[0].outcome.setup.chip.profile.oscillator;
    let rows = sheet.entries.iter().map(|entry| (entry.source.as_str(), entry.label()));
    let mut by_source: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for (source, row) in rows.chain([(oscillator.source.as_str(), "oscillator".to_owned())]) {
        if is_unconfirmed(source) {
            by_source.entry(source).or_default().push(row);
        }
    }
    by_source.into_iter().map(|(source, rows)| json!({ "rows": listed(rows), "source": source })).collect()
}

fn comparison(swap: &Swap) -> Value {
    let table = |table: swap::Table| json!({ "heading": table.heading, "rows": table.rows });
    json!({
        "title": swap.other.chip.title(),
        "class": class(swap.standing()),
        "headline": swap::headline(swap),
        "objections": swap::objections(swap),
        "open": swap.conclusion.open_items,
        "screens": swap::screens(swap),
        "tables": swap::tables(swap).into_iter().map(table).collect::<Value>(),
        "findings": swap.new_findings.iter().map(finding).collect::<Value>(),
    })
}

fn controller(swap: &Swap) -> Value {
    json!({
        "controller": swap.other.chip.profile.title,
        "supply": swap.other.chip.supply.range(),
        "verdict": swap.verdict().name(),
        "reasons": swap::reasons(swap),
    })
}

fn other_row(OtherEntry { row, value, verdict }: &OtherEntry, setup: &Setup) -> Value {
    json!({
        "name": row.name,
        "symbol": row.symbol,
        "what": row.what,
        "pins": datasheet::named_pins(&row.pins, setup),
        "limit": row.limit,
        "source": row.source,
        "value": value.map(|value| format!("{value} {}", row.unit)),
        "verdict": match verdict {
            Some(Verdict::NotMeasurable) => "not measured",
            Some(verdict) => verdict.name(),
            None => "no limit",
        },
    })
}

fn row(entry: &Entry, sheet: &Sheet, evidence: &[Evidence]) -> Value {
    let setup = &sheet.views[0].outcome.setup;
    let needs_its_file = entry.worst.is_some() && !entry.is_given && sheet.views.len() > 1;
    json!({
        "name": entry.name,
        "label": entry.label(),
        "has_moment": entry.moment.is_some(),
        "what": entry.description,
        "symbol": entry.symbol,
        "pins": datasheet::pins(entry, setup),
        "limit": datasheet::limit(entry),
        "source": if is_unconfirmed(&entry.source) { "see Unconfirmed limits" } else { &entry.source },
        "worst": datasheet::worst(entry),
        "margin": or_dash(entry.margin()),
        "count": entry.count,
        "verdict": entry.verdict.name(),
        "advice": datasheet::advice(entry),
        "slow": or_dash(entry.if_slowest.map(|(limit, _)| limit)),
        "slow_verdict": or_dash(entry.if_slowest.map(|(_, verdict)| verdict)),
        "file": or_dash(needs_its_file.then_some(&evidence[entry.capture].name)),
        "view": sheet.views.iter().find(|view| view.capture == entry.capture).map(suffix),
    })
}

fn view(view: &View, Evidence { name, sha256, examined }: &Evidence) -> Value {
    let results = &examined.results;
    let (outcome, capture) = (view.outcome, &results.capture);
    let mut remarks = [&results.remarks[..], &outcome.remarks].concat();
    if let Some(other) = &outcome.setup.alternative {
        remarks.push(format!("another wiring fits about equally well: {}", other.wiring_options()));
    }
    let has_screen = outcome.setup.recording.unrecorded.is_empty();
    let no_findings = match results.findings().len() {
        _ if !has_screen => "None on the pins that are recorded.".to_owned(),
        0 => words::all_clear(results),
        _ => "None on this display.".to_owned(),
    };
    json!({
        "suffix": suffix(view),
        "name": name,
        "format": capture.format,
        "duration": (capture.end - capture.start).to_string(),
        "sha256": sha256,
        "resolution": outcome.setup.recording.period.to_string(),
        "transfers": outcome.counts.transfers,
        "setup": setup_parts(outcome),
        "remarks": remarks,
        "screens": if has_screen { screens(outcome) } else { String::new() },
        "findings": outcome.findings.iter().map(finding).collect::<Value>(),
        "no_findings": no_findings,
    })
}

/// The final ones, and the longest incident that is over by then.
fn screens(outcome: &Outcome) -> String {
    let healed = outcome.incidents.listed.iter().filter(|incident| incident.end.is_some());
    let longest = healed.rev().max_by_key(|incident| incident.length).map(|incident| {
        let both = glass::side_by_side(&[("as sent", &incident.sent), ("as shown", &incident.shown)]);
        format!("\nThe screen is wrong {}:\n{both}", words::stretch(incident))
    });
    glass::side_by_side(&glass::titled(outcome)) + &longest.unwrap_or_default()
}
