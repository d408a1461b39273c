//! `check`: the screen and the findings of one capture or several.

use std::io::Write;

use serde_json::{Value, json};

use super::arguments::{Captures, CheckFormat, Input};
use super::{Console, Exit, Failure, tell};
use crate::analysis::Results;
use crate::error::Result;
use crate::report::json;
use crate::terminal::style::{BAD, BOLD, paint};
use crate::terminal::{ci, summary};

/// A capture's name, with its results or why it has none.
type Checked = (String, Result<Results>);

pub fn run(
    input: &Captures,
    format: CheckFormat,
    expected: &[String],
    console: &mut Console,
) -> Result<(), Failure> {
    let inputs = input.each()?;
    if let [only] = &inputs[..] {
        return print(&check(only, expected)?, format, console);
    }

    // One capture that cannot be read does not hide the others.
    let checked: Vec<Checked> =
        inputs.iter().map(|input| (input.source().name(), check(input, expected))).collect();
    let read: Vec<&Results> = checked.iter().flat_map(|(_, results)| results).collect();
    let unread: Vec<(&str, String)> = checked
        .iter()
        .filter_map(|(name, results)| Some((name.as_str(), results.as_ref().err()?.to_string())))
        .collect();
    let text = match format {
        CheckFormat::Text => {
            read.iter()
                .map(|results| {
                    format!("{}\n{}\n", paint(BOLD, &results.capture.name), summary::check(results))
                })
                .collect::<String>()
                + &overview(&checked)
        }
        CheckFormat::Json => {
            json::document(json!({ "captures": checked.iter().map(as_json).collect::<Value>() }))
        }
        CheckFormat::Junit => ci::check_junit(&read, &unread)?,
        CheckFormat::Github => read.iter().map(|results| ci::github(results)).collect(),
    };
    let has_errors = read.iter().any(|results| results.has_errors());
    console.finish(&text, if unread.is_empty() { Exit::failing_if(has_errors) } else { Exit::Unusable })?;
    console.out.flush()?;
    unread.iter().for_each(|(_, cause)| tell(&format!("{} {cause}", paint(BAD, "error:"))));
    Ok(())
}

pub fn print(results: &Results, format: CheckFormat, console: &mut Console) -> Result<(), Failure> {
    let text = match format {
        CheckFormat::Text => summary::check(results),
        CheckFormat::Json => json::document(json::check(results)),
        CheckFormat::Junit => ci::check_junit(&[results], &[])?,
        CheckFormat::Github => ci::github(results),
    };
    console.finish(&text, Exit::failing_if(results.has_errors()))
}

fn check(input: &Input, expected: &[String]) -> Result<Results> {
    let mut examined =
        input.examine(if expected.is_empty() { input.source() } else { input.source().stored()? })?;
    expected.iter().try_for_each(|text| examined.expect(text))?;
    Ok(examined.results)
}

fn overview(checked: &[Checked]) -> String {
    let line = |(name, results): &Checked| match results {
        Ok(results) => {
            let doubt = results.doubt().map(|doubt| format!(", but {doubt}")).unwrap_or_default();
            format!("{name}: {}{doubt}\n", summary::tally(results))
        }
        Err(_) => format!("{name}: not analysed\n"),
    };
    checked.iter().map(line).collect()
}

fn as_json((name, results): &Checked) -> Value {
    let mut value = results.as_ref().map_or_else(|cause| json!({ "error": cause.to_string() }), json::check);
    value["capture"] = json!(name);
    value
}
