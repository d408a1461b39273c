//! What the page's worker calls. `page/messages.js` has the types of the JSON.

mod file;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::io::{self, BufWriter, Write};

use lcdscope::page::{self, Checking, Replay};
use lcdscope::{Capture, Error, ErrorKind, Options, Report};
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

use file::BrowserFile;

/// Each piece becomes a `Blob` at once, so a list of any length takes no more memory than this.
const PIECE_BYTES: usize = 1 << 20;

#[wasm_bindgen]
extern "C" {
    /// These two are in `page/worker/main.js`.
    #[wasm_bindgen(js_name = keepPiece)]
    fn keep_piece(bytes: &[u8]);
    #[wasm_bindgen(js_name = noteCrash)]
    fn note_crash(message: &str);
}

/// An error as the JSON of a `Refusal`.
pub struct Refusal(Error);

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl From<Refusal> for JsValue {
    fn from(Refusal(error): Refusal) -> Self {
        let refusal = json!({
            "message": error.to_string(),
            "suggestion": error.suggested_options(),
            "optionsMayHelp": matches!(error.kind(), ErrorKind::NoDisplay | ErrorKind::InvalidOption),
        });
        refusal.to_string().into()
    }
}

#[wasm_bindgen]
pub fn choices() -> Result<String, Refusal> {
    Ok(page::choices()?.to_string())
}

/// Some files and the options for them. A capture is analysed when it is first asked about.
#[wasm_bindgen]
pub struct Job {
    files: Vec<(String, BrowserFile)>,
    /// As on the command line, with `expect` among them.
    options: Vec<(String, String)>,
    unfinished: HashMap<usize, Checking>,
    reports: HashMap<usize, Report>,
    /// By capture and display.
    replays: HashMap<(usize, usize), Replay>,
}

#[wasm_bindgen]
impl Job {
    /// Takes lists of pairs in JSON: each file's name and size, and each option's name and value.
    #[wasm_bindgen(constructor)]
    pub fn new(files: &str, options: &str) -> Result<Self, JsError> {
        let files: Vec<(String, u64)> = serde_json::from_str(files)?;
        let files = files.into_iter().enumerate();
        Ok(Self {
            files: files.map(|(index, (name, size))| (name, BrowserFile::new(index, size))).collect(),
            options: serde_json::from_str(options)?,
            unfinished: HashMap::new(),
            reports: HashMap::new(),
            replays: HashMap::new(),
        })
    }

    /// The captures' names, and the matching command line.
    pub fn outline(&self) -> String {
        let captures = self.captures();
        let names: Value = captures.iter().map(Capture::name).collect();
        json!({ "names": names, "command": page::command_line(&captures, &self.options) }).to_string()
    }

    pub fn channels(&self, capture: usize) -> Result<String, Refusal> {
        Ok(json!(page::channels(self.open(capture), &self.setup_options()?)?).to_string())
    }

    /// Analyses a little more of the capture. False once nothing is left.
    pub fn step(&mut self, capture: usize) -> Result<bool, Refusal> {
        let mut checking = self.take_checking(capture)?;
        let goes_on = checking.step()?;
        self.unfinished.insert(capture, checking);
        Ok(goes_on)
    }

    pub fn summary(&mut self, capture: usize) -> Result<String, Refusal> {
        Ok(page::summary(self.report(capture)?).to_string())
    }

    pub fn excerpt(&mut self, capture: usize, display: usize, focus: Option<f64>) -> Result<String, Refusal> {
        self.report(capture)?;
        let report = &self.reports[&capture];
        let replay = match self.replays.entry((capture, display)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(Replay::new(report, display)?),
        };
        Ok(replay.excerpt(report, focus)?.to_string())
    }

    /// Gives a file to `keepPiece`.
    pub fn save(&mut self, capture: usize, product: Product) -> Result<(), Refusal> {
        let bytes = match product {
            Product::Report => self.report(capture)?.html()?.into_bytes(),
            Product::BoardReport => {
                Report::html_of_board(self.captures(), &self.setup_options()?)?.into_bytes()
            }
            Product::Json => self.report(capture)?.json().into_bytes(),
            Product::Picture => page::picture(self.report(capture)?, false)?,
            Product::ShownPicture => page::picture(self.report(capture)?, true)?,
            Product::Instructions => {
                let out = BufWriter::with_capacity(PIECE_BYTES, Pieces);
                return Ok(self.report(capture)?.write_instructions(out)?);
            }
        };
        keep_piece(&bytes);
        Ok(())
    }
}

#[wasm_bindgen]
pub enum Product {
    Report,
    BoardReport,
    Json,
    Picture,
    ShownPicture,
    Instructions,
}

impl Job {
    fn captures(&self) -> Vec<Capture> {
        Capture::from_files(self.files.clone())
    }

    /// WebAssembly cannot catch a panic, so its message is noted before the worker ends.
    fn open(&self, capture: usize) -> Capture {
        let capture = self.captures().swap_remove(capture);
        let name = capture.name();
        std::panic::set_hook(Box::new(move |panic| {
            note_crash(&match page::error_behind_a_panic(&name) {
                Some(error) => error.to_string(),
                None => format!("{name}: this is a bug in lcdscope, please report it: {panic}"),
            });
        }));
        capture
    }

    fn setup_options(&self) -> Result<Options, Error> {
        let mut of_the_setup = self.options.iter().filter(|(name, _)| name != "expect");
        of_the_setup.try_fold(Options::new(), |options, (name, value)| options.with(name, value))
    }

    fn take_checking(&mut self, index: usize) -> Result<Checking, Error> {
        match self.unfinished.remove(&index) {
            Some(checking) => Ok(checking),
            None => Checking::new(self.open(index), &self.setup_options()?),
        }
    }

    fn report(&mut self, index: usize) -> Result<&Report, Error> {
        if !self.reports.contains_key(&index) {
            let mut report = self.take_checking(index)?.finish()?;
            for (_, text) in self.options.iter().filter(|(name, _)| name == "expect") {
                report.expect(text)?;
            }
            self.reports.insert(index, report);
        }
        Ok(&self.reports[&index])
    }
}

struct Pieces;

impl Write for Pieces {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        keep_piece(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
