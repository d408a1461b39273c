//! Tests that run whole captures through the layers. Every capture here is synthetic.

mod advice;
mod analog_files;
mod bare;
mod blink;
mod buses;
mod busy;
mod byte_logs;
mod causes;
mod compliance;
mod detection;
mod diagnosis;
mod displays;
mod encoders;
mod expanders;
mod expect;
mod facts;
mod faulty_boards;
mod firmware;
mod formats;
mod four_lines;
mod fst;
mod gaps;
mod incidents;
mod kinds;
mod late_start;
mod live;
mod logs;
mod modules;
mod mutation;
mod oracle;
mod other_devices;
mod pairing;
mod power;
mod programs;
mod refusals;
mod reports;
mod revision;
mod ringing;
mod round_trip;
mod rules;
mod sampling;
mod simulations;
mod sizes;
mod st7920;
mod start_bytes;
mod tall_and_icons;
mod text_forms;
mod timing;
mod tuned;
mod volts;

use std::io::{Cursor, Read};
use std::path::Path;

use crate::analysis::{Examined, Observer, Results, Settings, examine};
use crate::capture::{Level, Sample, Source};
use crate::engine::{Listener, Operation, Outcome};
use crate::error::Result;
use crate::rules::{Finding, Row};
use crate::seeded::seeded;
use crate::synth::{Script, Waveform};
use crate::units::Time;

/// Statements may be separated by `;`.
fn synth(script: &str) -> Waveform {
    Script::parse(&script.replace("; ", "\n"), Path::new(""))
        .and_then(|script| script.run())
        .unwrap_or_else(|error| panic!("{error} in:\n{script}"))
}

fn vcd(waveform: &Waveform) -> Vec<u8> {
    let mut bytes = Vec::new();
    waveform.write_vcd(&mut bytes).unwrap();
    bytes
}

/// Without the comments that state its origin and rate.
fn csv(waveform: &Waveform) -> String {
    let mut bytes = Vec::new();
    waveform.write_csv(&mut bytes).unwrap();
    String::from_utf8(bytes)
        .unwrap()
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| format!("{line}\n"))
        .collect()
}

/// Several recordings as one. Lines of the same name are one wire, which each drives in its own time.
fn together(waveforms: &[Waveform]) -> Waveform {
    let mut names: Vec<String> = Vec::new();
    let mut changes = Vec::new();
    for waveform in waveforms {
        for (line, name) in waveform.names.iter().enumerate() {
            if !names.contains(name) {
                names.push(name.clone());
            }
            let (mask, mut level) = (1 << names.iter().position(|known| known == name).unwrap(), None);
            for sample in &waveform.samples {
                let high = sample.high >> line & 1 == 1;
                if level.replace(high) != Some(high) || sample.time > Time::ZERO {
                    changes.push((sample.time, mask, high));
                }
            }
        }
    }
    changes.sort_by_key(|&(time, ..)| time);
    let mut samples: Vec<Sample> = Vec::new();
    for (time, mask, high) in changes {
        let mut sample = Sample::known(time, samples.last().map_or(0, |last| last.high));
        sample.set(mask, Level::of(high));
        samples.pop_if(|last| last.time == time);
        samples.push(sample);
    }
    Waveform { names, samples, rate: None, end: waveforms.iter().map(|waveform| waveform.end).max().unwrap() }
}

/// With the names of its lines replaced.
fn renamed(script: &str, name: impl Fn(&str) -> String) -> Waveform {
    let waveform = synth(script);
    Waveform { names: waveform.names.iter().map(|old| name(old)).collect(), ..waveform }
}

/// As a CSV with its channels shuffled and numbered, beside an idle line and two unrelated ones.
fn unnamed(script: &str) -> String {
    let ranks = [7, 3, 11, 0, 9, 5, 14, 2, 12, 6, 1, 13, 4, 10, 8, 15];
    csv(&programs::anonymised(&synth(script), &ranks, &[900, 31_000, 64_000]))
}

/// Options as they are printed, in the form that `options` takes.
fn as_words(printed: &str) -> String {
    printed.replace("Channel ", "").replace('\'', "").replace(" --", "\n").replace("--", "").replace(' ', "=")
}

impl Waveform {
    fn mask(&self, name: &str) -> u64 {
        1 << self.names.iter().position(|known| known == name).unwrap()
    }

    /// The positions of the samples at which a line changes.
    fn edges(&self, name: &str) -> Vec<usize> {
        let changes =
            |at: &usize| (self.samples[at - 1].high ^ self.samples[*at].high) & self.mask(name) != 0;
        (1..self.samples.len()).filter(changes).collect()
    }

    /// From just before a line's `edge`th edge on.
    fn since_edge(&self, name: &str, edge: usize) -> Self {
        let mut samples = self.samples[self.edges(name)[edge] - 1..].to_vec();
        samples[0].time = samples[0].time.max(samples[1].time - crate::units::Span::from_us(200));
        Self { samples, ..self.clone() }
    }
}

/// Options as `name=value` words.
fn options(words: &str) -> Settings {
    let mut options = Settings::default();
    for (name, value) in words.split_whitespace().filter_map(|word| word.split_once('=')) {
        options.set(name, value).unwrap();
    }
    options
}

fn source(bytes: impl AsRef<[u8]>) -> Source {
    Source::Pipe(Box::new(Cursor::new(bytes.as_ref().to_vec())))
}

/// Every write as RS and its byte, and every operation's text.
#[derive(Default)]
struct Log {
    writes: Vec<(bool, u8)>,
    texts: Vec<String>,
}

impl Observer for Log {}

impl Listener for Log {
    fn operation(&mut self, operation: &Operation) {
        let transfer = operation.transfer;
        if !transfer.read && !transfer.is_nibble() {
            self.writes.extend(transfer.byte.map(|byte| (transfer.rs, byte)));
        }
        self.texts.push(operation.text());
    }
}

fn decode(source: Source, words: &str) -> Result<(Outcome, Log)> {
    let (options, mut log) = (options(words), Log::default());
    examine(source, &options, &options.reading(), &mut log).map(|mut it| (it.results.displays.remove(0), log))
}

/// Of every display. The other helpers give the first.
fn results(source: Source, words: &str) -> Result<Results> {
    let options = options(words);
    examine(source, &options, &options.reading(), &mut Log::default()).map(|examined| examined.results)
}

fn read(bytes: impl AsRef<[u8]>, words: &str) -> Result<Outcome> {
    decode(source(bytes), words).map(|(outcome, _)| outcome)
}

fn check(script: &str, words: &str) -> Outcome {
    read(vcd(&synth(script)), words).unwrap()
}

/// As `check --expect` gives it.
fn expecting(text: &str, script: &str, words: &str) -> Outcome {
    let options = options(words);
    let mut examined = Examined::stored(source(vcd(&synth(script))), &options, &options.reading()).unwrap();
    examined.expect(text).unwrap();
    examined.results.displays.remove(0)
}

fn refusal(bytes: impl AsRef<[u8]>, words: &str) -> String {
    read(bytes, words).map(|outcome| outcome.screen.rows()).unwrap_err().to_string()
}

impl Outcome {
    fn rules(&self) -> Vec<&'static str> {
        self.findings.iter().map(Finding::rule).collect()
    }

    /// Without trailing spaces and trailing empty rows, joined by `|`.
    fn text(&self) -> String {
        self.screen
            .rows()
            .iter()
            .map(|row| row.trim_end())
            .collect::<Vec<_>>()
            .join("|")
            .trim_end_matches('|')
            .to_owned()
    }

    fn says(&self, words: &str) -> bool {
        self.findings.iter().any(|finding| finding.message.contains(words) || finding.help.contains(words))
    }

    fn remarks_on(&self, words: &str) -> bool {
        self.remarks.iter().any(|remark| remark.contains(words))
    }

    fn row(&self, name: &str) -> &Row {
        self.timing.iter().find(|row| row.parameter.name() == name).unwrap()
    }
}

/// A pipe that delivers a few bytes at a time, so that every token meets a chunk boundary.
struct Trickle(Cursor<Vec<u8>>, usize);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}
