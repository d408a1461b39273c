//! Long synthetic captures at 10 MHz: an initialisation, then the same 64 random screens over and over.

mod packed;
mod text;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};

/// Of the parallel bus as a VCD.
const CHANGES_IN_200_MB: usize = 13_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Vcd,
    Csv,
    ScopeCsv,
    Sigrok,
    Saleae,
    Fst,
}

impl Format {
    pub const fn extension(self) -> &'static str {
        match self {
            Self::Vcd => "vcd",
            Self::Csv => "csv",
            Self::ScopeCsv => "scope.csv",
            Self::Sigrok => "sr",
            Self::Saleae => "sal",
            Self::Fst => "fst",
        }
    }
}

/// Ticks of 100 ns, with one bit a line.
type Change = (u64, u8);

pub struct Traffic {
    names: Vec<String>,
    changes: Vec<Change>,
    /// The changes from here on repeat.
    repeated_from: usize,
}

fn synthesise(lcdscope: &Path, script: &str) -> (Vec<String>, Vec<Change>) {
    let mut child = Command::new(lcdscope)
        .args(["synth", "-", "--format", "csv"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("lcdscope starts");
    child.stdin.take().expect("a pipe").write_all(script.as_bytes()).expect("the script is read");
    let text = String::from_utf8(child.wait_with_output().expect("a capture").stdout).expect("text");
    let mut rows = text.lines().filter(|line| !line.starts_with('#')).map(|line| line.split(','));
    let names = rows.next().expect("a header").skip(1).map(str::to_owned).collect();
    let change = |mut cells: std::str::Split<char>| {
        let nanoseconds: u64 = cells.next().expect("a time").replace('.', "").parse().expect("a time");
        (nanoseconds / 100, cells.rev().fold(0, |levels, cell| levels << 1 | u8::from(cell == "1")))
    };
    (names, rows.map(change).collect())
}

impl Traffic {
    /// `kind` is `parallel`, `i2c` (a PCF8574), or `faulty`: every strobe too short and every write too soon.
    pub fn new(lcdscope: &Path, kind: &str) -> Self {
        let bus = if kind == "i2c" { "pcf8574" } else { "parallel4" };
        let opening = format!("bus {bus}\nsample-rate 10MHz\ninit\n");
        let mut script =
            opening.clone() + if kind == "faulty" { "set pulse-width 100ns\npace 5us\n" } else { "" };
        let mut state = 1u32;
        for row in (1..=2).cycle().take(128) {
            script += &format!("goto {row} 1\ndata");
            for _ in 0..16 {
                state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                script += &format!(" {}", 32 + (state >> 16) % 60);
            }
            script.push('\n');
        }
        let (names, changes) = synthesise(lcdscope, &script);
        Self { names, changes, repeated_from: synthesise(lcdscope, &opening).1.len() - 1 }
    }

    fn endless(&self) -> impl Iterator<Item = Change> {
        let (opening, repeated) = self.changes.split_at(self.repeated_from);
        let length = repeated[repeated.len() - 1].0 - repeated[0].0 + 1000;
        opening.iter().copied().chain((0..).flat_map(move |round| {
            repeated.iter().map(move |&(tick, levels)| (tick + round * length, levels))
        }))
    }

    /// `scale` 1 gives 200 MB of text or of inflated .sr samples, or a .sal or FST with the traffic of that VCD.
    pub fn write(&self, format: Format, path: &Path, scale: u64) -> io::Result<()> {
        let (bytes, changes) = (scale * 200_000_000, scale as usize * CHANGES_IN_200_MB);
        let create = || File::create(path).map(BufWriter::new);
        match format {
            Format::Vcd => text::write_vcd(self, create()?, bytes),
            Format::Csv => text::write_csv(self, create()?, bytes),
            Format::ScopeCsv => text::write_volts(self, create()?, bytes),
            Format::Sigrok => packed::write_sigrok(self, create()?, bytes),
            Format::Saleae => packed::write_saleae(self, create()?, changes),
            Format::Fst => packed::write_fst(self, path, changes),
        }?;
        File::open(path)?.sync_all()
    }

    /// The levels at every tick.
    fn samples(&self) -> impl Iterator<Item = u8> {
        let runs = self.endless().zip(self.endless().skip(1));
        runs.flat_map(|((from, levels), (to, _))| std::iter::repeat_n(levels, (to - from) as usize))
    }
}
