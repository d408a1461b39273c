//! The workloads that are compressed.

use std::io::{self, Seek, Write};
use std::path::Path;

use fst_writer::{FstFileType, FstInfo, FstScopeType, FstSignalType, FstVarDirection, FstVarType};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::Traffic;

/// As sigrok writes them.
const SR_BLOCK: usize = 4 << 20;
/// Runs in one chunk of a .sal.
const SAL_CHUNK: usize = 4096;
/// Changes in one block of an FST file. A reader holds a whole block.
const FST_BLOCK: usize = 500_000;

pub fn write_sigrok(traffic: &Traffic, out: impl Write + Seek, size: u64) -> io::Result<()> {
    let (mut archive, options) = (ZipWriter::new(out), SimpleFileOptions::default());
    let probes: String =
        traffic.names.iter().zip(1..).map(|(name, number)| format!("probe{number}={name}\n")).collect();
    archive.start_file("metadata", options)?;
    write!(archive, "[device 1]\ncapturefile=logic-1\nsamplerate=10 MHz\n{probes}unitsize=1\n")?;
    let mut samples = traffic.samples();
    for number in 1..=size.div_ceil(SR_BLOCK as u64) {
        archive.start_file(format!("logic-1-{number}"), options)?;
        archive.write_all(&samples.by_ref().take(SR_BLOCK).collect::<Vec<u8>>())?;
    }
    archive.finish()?.flush()
}

pub fn write_saleae(traffic: &Traffic, out: impl Write + Seek, changes: usize) -> io::Result<()> {
    let (mut archive, options) = (ZipWriter::new(out), SimpleFileOptions::default());
    let row = |(line, name)| format!(r#"{{"name":"{name}","type":"Digital","deviceChannel":{line}}}"#);
    let rows: Vec<String> = traffic.names.iter().enumerate().map(row).collect();
    archive.start_file("meta.json", options)?;
    write!(archive, r#"{{"data":{{"rowsSettings":[{}]}}}}"#, rows.join(","))?;
    for line in 0..traffic.names.len() {
        let chunks = saleae_chunks(traffic, line, changes);
        let (version, kind, rate) = (2u32.to_le_bytes(), 100u32.to_le_bytes(), 1e7f64.to_le_bytes());
        let count = (chunks.len() as u64).to_le_bytes();
        archive.start_file(format!("digital-{line}.bin"), options)?;
        archive.write_all(&[&b"<SALEAE>"[..], &version, &kind, &[1], &rate, &[0; 18], &count].concat())?;
        chunks.iter().try_for_each(|chunk| archive.write_all(chunk))?;
    }
    archive.finish()?.flush()
}

fn saleae_chunks(traffic: &Traffic, line: usize, changes: usize) -> Vec<Vec<u8>> {
    let is_high = |levels: u8| levels >> line & 1 == 1;
    let (mut chunks, mut runs, mut count) = (Vec::new(), Vec::new(), 0);
    let (mut start, mut since, mut level) = (0u64, 0, is_high(traffic.changes[0].1));
    let mut first_level = level;
    for (index, (tick, levels)) in traffic.endless().enumerate().take(changes + 1) {
        if is_high(levels) == level && index < changes {
            continue;
        }
        push_run_length(tick - since, &mut runs);
        (since, level, count) = (tick, !level, count + 1);
        if count % SAL_CHUNK == 0 || index == changes {
            let [from, to, length] = [start, tick, runs.len() as u64].map(u64::to_le_bytes);
            chunks.push([&from[..], &to, &[first_level.into(), 0], &length, &runs].concat());
            (start, first_level, runs) = (tick, level, Vec::new());
        }
    }
    chunks
}

/// The length less one, most significant part first: six bits in the first byte and seven in the others, each
/// with a "more follows" flag above.
fn push_run_length(length: u64, runs: &mut Vec<u8>) {
    let value = length - 1;
    let later_bytes = (0..).find(|count| value >> (7 * count) < 0x40).unwrap_or(0);
    for left in (0..=later_bytes).rev() {
        let more_flag = if left == later_bytes { 0x40 } else { 0x80 };
        runs.push((value >> (7 * left)) as u8 & 0x7F | if left > 0 { more_flag } else { 0 });
    }
}

pub fn write_fst(traffic: &Traffic, path: &Path, changes: usize) -> io::Result<()> {
    let (version, date) = (String::new(), String::new());
    let info =
        FstInfo { start_time: 0, timescale_exponent: -7, version, date, file_type: FstFileType::Verilog };
    let write = || {
        let mut header = fst_writer::open_fst(path, &info)?;
        header.scope("lcd", "", FstScopeType::Module)?;
        let wire = |name| {
            header.var(name, FstSignalType::bit_vec(1), FstVarType::Wire, FstVarDirection::Implicit, None)
        };
        let wires = traffic.names.iter().map(wire).collect::<Result<Vec<_>, _>>()?;
        header.up_scope()?;
        let (mut body, mut before) = (header.finish()?, !traffic.changes[0].1);
        for (count, (tick, levels)) in (1..=changes).zip(traffic.endless()) {
            body.time_change(tick)?;
            let changed = levels ^ std::mem::replace(&mut before, levels);
            for (line, &wire) in wires.iter().enumerate().filter(|(line, _)| changed >> line & 1 == 1) {
                body.signal_change(wire, &[b'0' + (levels >> line & 1)])?;
            }
            if count % FST_BLOCK == 0 && count < changes {
                body.flush()?;
            }
        }
        body.finish()
    };
    write().map(drop).map_err(io::Error::other)
}
