//! Reads lists of captures with known answers.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::chip::Glass;
use crate::emulator::Screen;
use crate::error::{Result, error};

/// One entry of a list. Other keys are ignored.
#[derive(Deserialize)]
struct Entry {
    capture: PathBuf,
    driver: Option<String>,
    bus: Option<String>,
    codes: Option<Vec<Row>>,
    /// In graphic mode, rows of `#` and `.`.
    pixels: Option<Vec<String>>,
    /// For each cell, `-` if the capture does not set it.
    #[serde(default)]
    seen: Vec<String>,
    /// Present if there is no display.
    refusal: Option<String>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Row {
    Hexadecimal(String),
    Codes(Vec<Option<u8>>),
}

pub struct Case {
    pub capture: PathBuf,
    /// Captures of one driver are left out together.
    pub driver: String,
    /// `None` if there is no display.
    pub answer: Option<Answer>,
}

pub struct Answer {
    pub bus: Option<String>,
    pub glass: Glass,
    cells: Vec<Option<u8>>,
    may_be_unknown: Vec<bool>,
    dots: Option<String>,
}

impl Answer {
    pub fn is_shown_by(&self, screen: &Screen) -> bool {
        if let Some(dots) = &self.dots {
            let shown = screen.pixels().unwrap_or_default().concat();
            return shown.contains('#')
                && shown.chars().zip(dots.chars()).all(|(shown, dot)| shown == dot || shown == '?');
        }
        let is_right = |(at, cell): (usize, &Option<u8>)| {
            self.cells.get(at) == Some(cell) || (cell.is_none() && self.may_be_unknown.get(at) == Some(&true))
        };
        screen.cells.len() == self.cells.len() && screen.cells.iter().enumerate().all(is_right)
    }
}

impl Row {
    fn cells(&self) -> Vec<Option<u8>> {
        let code = |text: &str, at: usize| u8::from_str_radix(text.get(at..at + 2)?, 16).ok();
        match self {
            Self::Hexadecimal(text) => (0..text.len()).step_by(2).map(|at| code(text, at)).collect(),
            Self::Codes(codes) => codes.clone(),
        }
    }
}

impl Entry {
    fn answer(&self) -> Option<Answer> {
        let rows: Vec<Vec<Option<u8>>> = match &self.pixels {
            Some(_) => vec![vec![None; 16]; 2],
            None => self.codes.as_ref()?.iter().map(Row::cells).collect(),
        };
        Some(Answer {
            bus: self.bus.clone(),
            glass: Glass::new(rows.first()?.len().try_into().ok()?, rows.len().try_into().ok()?),
            cells: rows.concat(),
            dots: self.pixels.as_ref().map(|rows| rows.concat()),
            may_be_unknown: self.seen.concat().chars().map(|mark| mark == '-').collect(),
        })
    }
}

/// The entries that have a screen or no display. Those without a `driver` count as one, named after the folder.
pub fn read(list: &Path) -> Result<Vec<Case>> {
    let text = std::fs::read_to_string(list).map_err(|error| error!("{}: {error}", list.display()))?;
    let entries: Vec<Entry> =
        serde_json::from_str(&text).map_err(|error| error!("{}: {error}", list.display()))?;
    let folder = list.parent().unwrap_or(Path::new(""));
    let folder_name = folder.file_name().unwrap_or_default().to_string_lossy();
    let case = |entry: Entry| {
        let answer = entry.answer();
        // "zephyr-4" and "zephyr-8" are one driver on two buses.
        let driver = entry.driver.as_deref().and_then(|name| name.split('-').next()).unwrap_or(&folder_name);
        let is_labelled = answer.is_some() || entry.refusal.is_some();
        is_labelled.then(|| Case { capture: folder.join(&entry.capture), driver: driver.to_owned(), answer })
    };
    Ok(entries.into_iter().filter_map(case).collect())
}
