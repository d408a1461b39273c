//! Builds a sketch with its libraries and the stand-ins, as the Arduino IDE would for a board.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use rayon::prelude::*;
use regex::Regex;
use tempfile::TempDir;

use super::libraries::{Libraries, Library, entries, has_extension, sources_below, sources_in};
use super::prototypes::with_prototypes;
use super::stand_ins;
use crate::error::{Error, Result, bail, error, io_cause, unreadable};
use crate::text::{decode, listed};

/// An Uno's, as far as a PC has them. Without optimisation, `while (1);` stays in the program.
const FLAGS: [&str; 7] = [
    "-O0",
    "-w",
    "-fsigned-char",
    "-ffunction-sections",
    "-DARDUINO=10819",
    "-DF_CPU=16000000L",
    "-DLCDSCOPE",
];
const CPP_FLAGS: [&str; 2] = ["-std=gnu++17", "-fpermissive"];
/// As the IDE does, so that a function that nothing calls may call one that does not exist.
const DROP_UNUSED: &str = if cfg!(target_os = "macos") { "-Wl,-dead_strip" } else { "-Wl,--gc-sections" };
/// The first error is the one to mend.
const MOST_MESSAGE_LINES: usize = 24;
/// What a program that works on the chip's own registers names.
const CHIP_NAMES: &str = concat!(
    r"\b(",
    // Ports
    r"(PORT|DDR|PIN)[A-L]|",
    // I2C and SPI
    r"TW[BCDS]R|SP[CDS]R|",
    // Timers
    r"TCCR\d[ABC]|T(CNT|IMSK)\d|OCR\d[ABC]|",
    // The ADC and the UARTs
    r"ADMUX|ADCSR[AB]|UDR\d|UCSR\d[ABC]|",
    // The core and its interrupts
    r"SREG|MCU[CS]R|ISR|",
    // Ways to reach the registers
    r"digitalPinTo(Port|BitMask)|port(Out|In)putRegister|avr/\w+\.h",
    r")\b",
);

pub struct Project<'a> {
    pub sketch: &'a Path,
    pub libraries: &'a [PathBuf],
}

/// It is removed when this is dropped.
pub struct Program {
    pub folder: TempDir,
    pub path: PathBuf,
}

struct Compiler {
    /// The program, and any arguments that `CXX` has.
    words: Vec<String>,
    folder: PathBuf,
    includes: Vec<PathBuf>,
}

impl Project<'_> {
    pub fn build(&self) -> Result<Program> {
        let tabs = self.tabs()?;
        let sketch_folder = tabs[0].parent().unwrap_or(&tabs[0]);
        let folder = TempDir::new().map_err(unwritable)?;
        let core = stand_ins::write_to(folder.path()).map_err(unwritable)?;
        let joined = folder.path().join("sketch.cpp");
        fs::write(&joined, join(&tabs)?).map_err(unwritable)?;

        let words = std::env::var("CXX").unwrap_or_default().split_whitespace().map(str::to_owned).collect();
        let includes =
            vec![folder.path().join("arduino"), folder.path().to_owned(), sketch_folder.to_owned()];
        let mut compiler = Compiler { words, folder: folder.path().to_owned(), includes };
        let mut sources = vec![joined];
        if is_in_its_own_folder(&tabs[0]) {
            sources.extend(
                sources_in(sketch_folder).into_iter().chain(sources_below(&sketch_folder.join("src"))),
            );
        }
        compiler.add_libraries(
            &mut sources,
            &Libraries::new(self.libraries, sketch_folder)?,
            sketch_folder,
        )?;
        sources[0] = compiler.add_prototypes(&sources[0])?;
        sources.push(core);
        Ok(Program { path: compiler.build(&sources)?, folder })
    }

    /// The sketch's `.ino` files, the main one first.
    fn tabs(&self) -> Result<Vec<PathBuf>> {
        let mut main = std::path::absolute(self.sketch).map_err(unreadable)?;
        if main.is_dir() {
            let mut name =
                main.canonicalize().map_err(unreadable)?.file_name().unwrap_or_default().to_owned();
            name.push(".ino");
            main.push(name);
        }
        let is_tab = |path: &PathBuf| has_extension(path, &["ino", "pde"]);
        if !is_tab(&main) {
            bail!("this is not a sketch: name its .ino file, or its folder");
        }
        let beside = main.parent().filter(|_| is_in_its_own_folder(&main)).map(entries).unwrap_or_default();
        Ok([main.clone()]
            .into_iter()
            .chain(beside.into_iter().filter(|path| is_tab(path) && *path != main))
            .collect())
    }
}

/// Otherwise the files beside it may belong to other sketches.
fn is_in_its_own_folder(sketch: &Path) -> bool {
    let tabs = || {
        sketch.parent().map(entries).unwrap_or_default().into_iter().filter(|it| has_extension(it, &["ino"]))
    };
    let has_setup = |tab: &PathBuf| fs::read(tab).is_ok_and(|bytes| decode(&bytes).contains("void setup"));
    sketch.parent().and_then(Path::file_name) == sketch.file_stem() || tabs().filter(has_setup).count() <= 1
}

fn join(tabs: &[PathBuf]) -> Result<Vec<u8>> {
    let mut joined = b"#include <Arduino.h>\n".to_vec();
    for tab in tabs {
        let bytes = fs::read(tab).map_err(|cause| unreadable(cause).in_file(tab.display()))?;
        let name = tab.display().to_string().replace('\\', "/").replace(['"', '\n'], "_");
        joined.extend(format!("#line 1 \"{name}\"\n").bytes());
        joined.extend(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes));
        joined.push(b'\n');
    }
    Ok(joined)
}

fn unwritable(cause: std::io::Error) -> Error {
    error!("a temporary file cannot be written: {}", io_cause(&cause))
}

impl Compiler {
    fn run(&self, arguments: &[OsString]) -> Result<Vec<u8>> {
        let (program, own) =
            self.words.split_first().map_or(("c++", &[][..]), |(first, rest)| (first.as_str(), rest));
        let output = Command::new(program).args(own).args(arguments).env("LC_ALL", "C").output().map_err(|cause| {
            error!(
                "the C++ compiler `{program}` cannot be started: {}\nhelp: install g++ or Clang (on Windows, \
                 MinGW-w64), or name yours in the variable CXX",
                io_cause(&cause)
            )
        })?;
        if output.status.success() { Ok(output.stdout) } else { Err(complaint(&decode(&output.stderr))) }
    }

    fn translate(&self, source: &Path, steps: &[OsString]) -> Result<Vec<u8>> {
        let language: &[&str] = if has_extension(source, &["c"]) { &["-x", "c"] } else { &CPP_FLAGS };
        let flags = FLAGS.iter().chain(language).map(OsString::from);
        let includes = self.includes.iter().flat_map(|folder| ["-I".into(), folder.into()]);
        self.run(
            &flags.chain(includes).chain(steps.iter().cloned()).chain([source.into()]).collect::<Vec<_>>(),
        )
    }

    /// Adds the library of each header that is missing, until none is. The preprocessor names one at a time.
    fn add_libraries(
        &mut self,
        sources: &mut Vec<PathBuf>,
        known: &Libraries,
        sketch_folder: &Path,
    ) -> Result<()> {
        let mut next = 0;
        while let Some(source) = sources.get(next) {
            let Err(complaint) = self.translate(source, &["-M".into()]) else {
                next += 1;
                continue;
            };
            let Some(header) = missing_header(&complaint.to_string()) else { return Err(complaint) };
            let is_new = |library: &&Library| !self.includes.contains(&library.headers);
            let Some(library) = known.with_header(&header).filter(is_new) else {
                return Err(if header.starts_with("avr/") {
                    complaint
                } else {
                    no_library(&header, sketch_folder)
                });
            };
            self.includes.extend([library.headers.clone(), library.utility()]);
            sources.extend(library.sources());
        }
        Ok(())
    }

    fn add_prototypes(&self, source: &Path) -> Result<PathBuf> {
        // One character for each byte, so that strings in any encoding come through unchanged.
        let preprocessed: String =
            self.translate(source, &["-E".into()])?.into_iter().map(char::from).collect();
        let completed: Vec<u8> = with_prototypes(&preprocessed).chars().map(|byte| byte as u8).collect();
        let path = source.with_extension("ii");
        fs::write(&path, completed).map_err(unwritable)?;
        Ok(path)
    }

    fn build(&self, sources: &[PathBuf]) -> Result<PathBuf> {
        let compile = |(index, source): (usize, &PathBuf)| {
            let object = self.folder.join(format!("{index}.o")).into_os_string();
            self.translate(source, &["-c".into(), "-o".into(), object.clone()]).map(|_| object)
        };
        let objects: Vec<Result<OsString>> = sources.par_iter().enumerate().map(compile).collect();
        let mut arguments = objects.into_iter().collect::<Result<Vec<_>>>()?;
        let program = self.folder.join("sketch").with_extension(std::env::consts::EXE_EXTENSION);
        arguments.extend([DROP_UNUSED.into(), "-o".into(), program.clone().into()]);
        self.run(&arguments).map(|_| program)
    }
}

/// As GCC and Clang word it.
fn missing_header(message: &str) -> Option<String> {
    let pattern = Regex::new(r"fatal error: (?:'(.+)' file not found|(.+): No such file)").ok()?;
    Some(pattern.captures(message)?.iter().skip(1).flatten().next()?.as_str().to_owned())
}

fn no_library(header: &str, sketch_folder: &Path) -> Error {
    error!(
        "{header} is not in {}, and in no library\nhelp: install its library with the Arduino IDE, or give its \
         folder as --library",
        sketch_folder.display()
    )
}

fn complaint(message: &str) -> Error {
    let lines: Vec<&str> = message.lines().take(MOST_MESSAGE_LINES).collect();
    let mut names: Vec<&str> = Regex::new(CHIP_NAMES)
        .into_iter()
        .flat_map(|pattern| {
            let of_errors = message.lines().skip_while(|line| !line.contains("error"));
            of_errors.flat_map(|line| pattern.find_iter(line).map(|name| name.as_str())).collect::<Vec<_>>()
        })
        .collect();
    names.sort_unstable();
    names.dedup();
    let help = if names.is_empty() {
        "if the Arduino IDE compiles it, it may use something that has no stand-in".to_owned()
    } else {
        format!(
            "it uses the AVR's own registers or headers ({}), which a PC does not have. Put that code inside \
             `#ifndef LCDSCOPE`, or use digitalWrite and Wire",
            listed(names)
        )
    };
    error!("it does not compile on this computer:\n{}\nhelp: {help}", lines.join("\n").replace('\t', " "))
}
