//! Snapshots: a capture's instructions, screens and findings as text. Comments are for the reader and are
//! not compared, so their wording can change without breaking a stored file.

use std::collections::BTreeSet;
use std::time::Duration;

use similar::{Algorithm, DiffTag};

use super::frames::Sight;
use super::looks::looks;
use super::screens::Shown;
use super::transcript::{Access, Kind, Transcriber};
use crate::analysis::{FinishedScreens, Observer};
use crate::emulator::{Action, Display, Screen};
use crate::engine::{Change, Listener, Operation, Outcome};
use crate::error::{Result, bail};
use crate::files::LARGEST_DOCUMENT;
use crate::rules::{Finding, Severity};
use crate::text::printable;
use crate::units::Time;

pub const EXTENSION: &str = "snapshot";
const HEADER: &str = "lcdscope snapshot, format ";
/// Format 1 holds one display. Format 2 may hold several, each under a `display` line. Both hold the text that
/// was sent. Format 3 holds the shown screen, with its glyphs, cursor and backlight.
pub const FORMAT: u32 = 3;
/// One row of the commonest display.
const BYTES_A_LINE: usize = 16;
/// In rows of text.
const TALLEST_SCREEN: usize = 4;
/// What a terminal shows without scrolling.
const MOST_DIFF_LINES: usize = 24;
/// After this, the diff of two long and very different snapshots is made coarsely.
const DIFF_PATIENCE: Duration = Duration::from_secs(2);

pub struct Recorder {
    sight: Sight,
    transcriber: Transcriber,
    frames: FinishedScreens,
    text: String,
    /// Data bytes that will share a line, and the text that they spell.
    run: Vec<Access>,
    run_text: String,
    /// A poll after a data byte; folded into the run so that polled text stays readable.
    polls_in_run: bool,
}

impl Recorder {
    pub fn new(sight: Sight) -> Self {
        Self {
            sight,
            transcriber: Transcriber::default(),
            frames: FinishedScreens::new(None),
            text: String::new(),
            run: Vec::new(),
            run_text: String::new(),
            polls_in_run: false,
        }
    }

    fn add_line(&mut self, statement: &str, comment: &str) {
        let line = if comment.is_empty() {
            format!("{statement}\n")
        } else {
            format!("{statement:16}  # {comment}\n")
        };
        self.text.push_str(&line);
    }

    fn end_run(&mut self) {
        if let Some(first) = self.run.first() {
            let values: String = self.run.iter().map(Access::value).collect();
            let statement =
                format!("{}{values}{}", first.verb(), if self.polls_in_run { " with polls" } else { "" });
            let comment =
                if self.run_text.is_empty() { String::new() } else { format!("\"{}\"", self.run_text) };
            self.add_line(&statement, &comment);
        }
        (self.run, self.run_text, self.polls_in_run) = (Vec::new(), String::new(), false);
    }

    fn add_screen(&mut self, screen: &Screen) {
        self.end_run();
        self.text.push_str(if screen.display_on == Some(false) {
            "screen, display off\n"
        } else {
            "screen\n"
        });
        let lines = screen.lines();
        self.text.extend(lines.iter().map(|row| format!("  |{row}|\n")));
        if self.sight == Sight::Shown {
            self.text.extend(looks(screen, &lines, true).iter().map(|look| format!("  {look}\n")));
        }
    }

    /// The lines for this display.
    pub fn finish(mut self, outcome: &Outcome) -> String {
        self.add_screen(if self.sight == Sight::Shown { &outcome.shown } else { &outcome.screen });
        self.text + &findings(outcome)
    }
}

fn findings(outcome: &Outcome) -> String {
    let describe = |finding: &Finding| match finding.severity {
        Severity::Note => format!("# allowed: {}\n", finding.rule),
        severity => format!("{severity} {}\n", finding.rule),
    };
    let lines: BTreeSet<String> =
        outcome.findings.iter().filter(|it| !it.is_about_names()).map(describe).collect();
    lines.into_iter().fold("\n".to_owned(), |text, line| text + &line)
}

/// The lines for one display without its bytes. `with_times` adds comments that help to read a difference.
pub fn of_screens(screens: &[Shown], outcome: &Outcome, with_times: bool) -> String {
    let mut text = String::new();
    for screen in screens {
        text += if screen.is_lit { "screen" } else { "screen, display off" };
        text += &if with_times { format!("  # at {}\n", screen.time) } else { "\n".to_owned() };
        text.extend(screen.masked.iter().map(|row| format!("  |{row}|\n")));
        text.extend(screen.looks.iter().map(|look| format!("  {look}\n")));
    }
    text + &findings(outcome)
}

pub fn has_bytes(text: &str) -> bool {
    text.lines().any(|line| line.starts_with("instruction") || line.starts_with("data"))
}

impl Observer for Recorder {
    fn has_enough(&self) -> bool {
        self.text.len() as u64 > LARGEST_DOCUMENT
    }
}

impl Listener for Recorder {
    fn display_changes(&mut self, time: Time, _: Change, display: &Display, _: &Display) {
        if let Some(entry) = self.transcriber.backlight(time, display).filter(|_| self.sight == Sight::Shown)
        {
            self.end_run();
            self.add_line(&entry.access.to_string(), "");
        }
    }

    fn operation(&mut self, operation: &Operation) {
        if !matches!(operation.action, Action::Status(_) | Action::Read(_)) {
            let (now, is_write) = (
                self.sight.of(operation.display, operation.shown),
                matches!(operation.action, Action::Write(_)),
            );
            if let Some((_, screen)) =
                self.frames.observe(operation.transfer.end, now, is_write).filter(|_| !operation.is_noise)
            {
                self.add_screen(&screen);
            }
        }
        let Some(entry) = self.transcriber.entry(operation) else { return };
        let continues = self.run.first().is_some_and(|first| first.unit == entry.access.unit);
        match entry.access.kind {
            Kind::Poll if continues => self.polls_in_run = true,
            Kind::Data => {
                if !continues || self.run.len() == BYTES_A_LINE {
                    self.end_run();
                }
                self.run.push(entry.access);
                self.run_text.extend(operation.character());
            }
            kind => {
                self.end_run();
                self.add_line(
                    &entry.access.to_string(),
                    if kind == Kind::Poll { "" } else { &entry.meaning },
                );
            }
        }
    }
}

/// The snapshot of these displays' lines. Refuses one that could not be read back.
pub fn assemble(displays: &[String]) -> Result<String> {
    let text = match displays {
        [only] => format!("{HEADER}{FORMAT}\n\n{only}end\n"),
        _ => {
            let sections: String =
                (1..).zip(displays).map(|(number, lines)| format!("\ndisplay {number}\n{lines}")).collect();
            format!("{HEADER}{FORMAT}\n{sections}end\n")
        }
    };
    if text.len() as u64 > LARGEST_DOCUMENT {
        bail!(
            "the snapshot would be larger than the limit of {} MB: record a shorter trace",
            LARGEST_DOCUMENT >> 20
        );
    }
    Ok(text)
}

/// The lines that are compared, each with its comment.
fn statements(text: &str) -> Vec<(String, &str)> {
    let statement = |line: &str| match line.starts_with('|') {
        true => line.to_owned(),
        false => line.split('#').next().unwrap_or_default().split_whitespace().collect::<Vec<_>>().join(" "),
    };
    text.lines()
        .map(|line| (statement(line.trim()), line.trim_end()))
        .filter(|(statement, _)| !statement.is_empty())
        .collect()
}

pub fn format_of(text: &str) -> Result<u32> {
    let header = text
        .lines()
        .map(str::trim)
        .find(|line| !line.is_empty() && !line.starts_with('#'))
        .unwrap_or_default();
    match statements(header).first().and_then(|(header, _)| header.strip_prefix(HEADER)?.parse::<u32>().ok())
    {
        Some(format @ 1..=FORMAT) => Ok(format),
        Some(format) => {
            bail!(
                "the snapshot has format {format}, and this lcdscope reads up to format {FORMAT}: \
                 upgrade lcdscope"
            )
        }
        None => bail!("this is not an lcdscope snapshot"),
    }
}

/// A short diff, if the snapshots differ in more than their format.
pub fn difference(stored: &str, recorded: &str) -> Result<Option<String>> {
    // Without bytes, the lines round a change are the rest of its screen and its time.
    let context = if has_bytes(recorded) { 1 } else { TALLEST_SCREEN };
    let (old, new) = (statements(stored), statements(recorded));
    format_of(stored)?;
    let (old, new) = (&old[1..], &new[1..]);
    let [old_keys, new_keys] =
        [old, new].map(|lines| lines.iter().map(|(statement, _)| statement.as_str()).collect::<Vec<_>>());
    if old_keys == new_keys {
        return Ok(None);
    }
    let deadline = std::time::Instant::now() + DIFF_PATIENCE;
    let changes =
        similar::capture_diff_slices_deadline(Algorithm::Myers, &old_keys, &new_keys, Some(deadline));
    let mut lines: Vec<String> = Vec::new();
    for group in similar::group_diff_ops(changes, context) {
        lines.extend((!lines.is_empty()).then(|| "  ...".to_owned()));
        for (tag, in_old, in_new) in group.iter().map(similar::DiffOp::as_tag_tuple) {
            let marked = |mark: char| move |(_, line): &(String, &str)| format!("{mark} {}", printable(line));
            if tag != DiffTag::Equal {
                lines.extend(old[in_old].iter().map(marked('-')));
            }
            lines.extend(new[in_new].iter().map(marked(if tag == DiffTag::Equal { ' ' } else { '+' })));
        }
    }
    if lines.len() > MOST_DIFF_LINES {
        let more = lines.split_off(MOST_DIFF_LINES).len();
        lines.push(format!("  ... and {more} more lines"));
    }
    Ok(Some(lines.join("\n")))
}
