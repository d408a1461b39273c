//! Long synthetic captures at 10 MHz: an initialisation, then the same 64 random screens over and over.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};

const SR_BLOCK: usize = 4 << 20;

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

    /// For a .sr, `size` is that of the inflated samples.
    pub fn write(&self, path: &Path, size: u64) -> io::Result<()> {
        let mut out = BufWriter::new(File::create(path)?);
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("sr") => self.write_session(&mut out, size)?,
            extension => self.write_text(&mut out, size, extension == Some("vcd"))?,
        }
        out.into_inner()?.sync_all()
    }

    fn write_text(&self, out: &mut impl Write, size: u64, is_vcd: bool) -> io::Result<()> {
        let identifier = |line: usize| b'!' + line as u8;
        if is_vcd {
            let variables: String = self
                .names
                .iter()
                .enumerate()
                .map(|(line, name)| format!("$var wire 1 {} {name} $end\n", identifier(line) as char))
                .collect();
            writeln!(
                out,
                "$timescale 100 ns $end\n$scope module lcd $end\n{variables}$upscope $end\n$enddefinitions \
                 $end"
            )?;
        } else {
            writeln!(out, "Time [s],{}", self.names.join(","))?;
        }
        let (mut row, mut written, mut before) = (Vec::new(), 0, !self.changes[0].1);
        for (tick, levels) in self.endless() {
            row.clear();
            if is_vcd {
                write!(row, "#{tick}")?
            } else {
                write!(row, "{}.{:07}00", tick / 10_000_000, tick % 10_000_000)?
            }
            for line in (0..self.names.len()).filter(|line| !is_vcd || (levels ^ before) >> line & 1 == 1) {
                let level = b'0' + (levels >> line & 1);
                if is_vcd { row.extend([b'\n', level, identifier(line)]) } else { row.extend([b',', level]) }
            }
            row.push(b'\n');
            out.write_all(&row)?;
            (written, before) = (written + row.len() as u64, levels);
            if written >= size {
                break;
            }
        }
        Ok(())
    }

    fn write_session(&self, out: &mut BufWriter<File>, size: u64) -> io::Result<()> {
        let (mut archive, options) = (zip::ZipWriter::new(out), zip::write::SimpleFileOptions::default());
        let probes: String =
            self.names.iter().zip(1..).map(|(name, number)| format!("probe{number}={name}\n")).collect();
        archive.start_file("metadata", options)?;
        write!(archive, "[device 1]\ncapturefile=logic-1\nsamplerate=10 MHz\n{probes}unitsize=1\n")?;
        let runs = self.endless().zip(self.endless().skip(1));
        let mut samples =
            runs.flat_map(|((from, levels), (to, _))| std::iter::repeat_n(levels, (to - from) as usize));
        for number in 1..=size.div_ceil(SR_BLOCK as u64) {
            archive.start_file(format!("logic-1-{number}"), options)?;
            archive.write_all(&samples.by_ref().take(SR_BLOCK).collect::<Vec<u8>>())?;
        }
        archive.finish().map(drop).map_err(io::Error::from)
    }
}
