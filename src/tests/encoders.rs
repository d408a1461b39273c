//! Writes a synthetic waveform in each analyzer's own format, from the layouts' descriptions.

use std::io::{Cursor, Write};

use crate::synth::Waveform;
use crate::units::Time;

/// The waveforms given to these functions are sampled at this rate.
pub const RATE: i64 = 2_000_000;

/// The names and contents of an archive's files.
pub type Members = Vec<(String, Vec<u8>)>;

pub fn sample_number(time: Time) -> u64 {
    (time.ps() / (1_000_000_000_000 / RATE)) as u64
}

pub fn zip(members: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn every_sample(waveform: &Waveform) -> Vec<u64> {
    let ends = waveform.samples.iter().skip(1).map(|next| next.time).chain([waveform.end]);
    let run = |(sample, end): (&crate::capture::Sample, Time)| {
        std::iter::repeat_n(sample.high, (sample_number(end) - sample_number(sample.time)) as usize)
    };
    waveform.samples.iter().zip(ends).flat_map(run).collect()
}

/// With `width` bytes a sample and the first probe disabled, in many blocks.
pub fn sigrok(waveform: &Waveform, width: usize) -> Members {
    let probes: String =
        waveform.names.iter().zip(2..).map(|(name, number)| format!("probe{number}={name}\n")).collect();
    let metadata = format!("[device 1]\ncapturefile=logic-1\nsamplerate=2 MHz\n{probes}unitsize={width}\n");
    let data: Vec<u8> = every_sample(waveform)
        .iter()
        .flat_map(|high| (high << 1).to_le_bytes().into_iter().take(width))
        .collect();
    let blocks = data
        .chunks(data.len() / 12)
        .zip(1..)
        .map(|(block, number)| (format!("logic-1-{number}"), block.to_vec()));
    [("version".to_owned(), b"2".to_vec()), ("metadata".to_owned(), metadata.into_bytes())]
        .into_iter()
        .chain(blocks)
        .collect()
}

pub fn dsview(waveform: &Waveform) -> Members {
    let samples = every_sample(waveform);
    let probes: String = waveform
        .names
        .iter()
        .enumerate()
        .map(|(line, name)| format!("probe{} = {name}\n", 2 * line))
        .collect();
    let header =
        format!("[header]\ndevice mode = 0\ntotal samples = {}\nsamplerate = 2 MHz\n{probes}", samples.len());
    let mut members = vec![("header".to_owned(), header.into_bytes())];
    for line in 0..waveform.names.len() {
        let packed: Vec<u8> = samples
            .chunks(8)
            .map(|byte| byte.iter().rev().fold(0, |bits, high| bits << 1 | (high >> line & 1) as u8))
            .collect();
        members.extend(
            packed
                .chunks(1024)
                .enumerate()
                .map(|(block, bytes)| (format!("L-{}/{block}", 2 * line), bytes.to_vec())),
        );
    }
    members
}

fn run_length(length: u64) -> Vec<u8> {
    let (value, extra) = (length - 1, (0..9).find(|extra| (length - 1) >> (6 + 7 * extra) == 0).unwrap());
    let first = (value >> (7 * extra)) as u8 | if extra > 0 { 0x40 } else { 0 };
    [first]
        .into_iter()
        .chain((0..extra).rev().map(|n| (value >> (7 * n)) as u8 & 0x7F | if n > 0 { 0x80 } else { 0 }))
        .collect()
}

fn saleae_channel(levels: &[bool], version: u32) -> Vec<u8> {
    const CHUNK: usize = 9000;
    let words = |words: &[u64]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let mut bytes = [
        &b"<SALEAE>"[..],
        &version.to_le_bytes(),
        &100u32.to_le_bytes(),
        &[1],
        &(RATE as f64).to_le_bytes(),
        &[0; 18],
    ]
    .concat();
    bytes.extend(words(&[levels.len().div_ceil(CHUNK) as u64]));
    for (chunk, first) in levels.chunks(CHUNK).zip((0..).step_by(CHUNK)) {
        let runs: Vec<u8> =
            chunk.chunk_by(|a, b| a == b).flat_map(|run| run_length(run.len() as u64)).collect();
        let (length, size) = (chunk.len() as u64, runs.len() as u64);
        bytes.extend(match version {
            1 => [
                words(&[first, first + length, length, RATE as u64, 1, size]),
                runs,
                words(&[1, 0, 0]),
                u32::from(chunk[0]).to_le_bytes().to_vec(),
            ]
            .concat(),
            _ => [words(&[first, first + length]), vec![chunk[0].into(), 0], words(&[size]), runs].concat(),
        });
    }
    bytes
}

/// `data` is the content of meta.json's `data` object.
pub fn saleae(waveform: &Waveform, version: u32, data: &str) -> Members {
    let samples = every_sample(waveform);
    let channel = |line: usize| {
        (
            format!("digital-{line}.bin"),
            saleae_channel(&samples.iter().map(|high| high >> line & 1 == 1).collect::<Vec<_>>(), version),
        )
    };
    (0..waveform.names.len())
        .map(channel)
        .chain([("meta.json".to_owned(), format!("{{\"data\": {{{data}}}}}").into_bytes())])
        .collect()
}

pub fn saleae_names(waveform: &Waveform) -> String {
    let row = |(line, name)| {
        format!("{{\"name\": \"{name}\", \"channel\": {{\"type\": \"Digital\", \"deviceChannel\": {line}}}}}")
    };
    format!(
        "\"rowsSettings\": [{}]",
        waveform.names.iter().enumerate().map(row).collect::<Vec<_>>().join(",")
    )
}

pub fn saleae_binary(waveform: &Waveform, line: usize, version: u32) -> Vec<u8> {
    let seconds = |time: Time| (time.ns() / 1e9).to_le_bytes();
    let edges: Vec<u8> = waveform
        .samples
        .windows(2)
        .filter(|pair| (pair[0].high ^ pair[1].high) >> line & 1 == 1)
        .flat_map(|pair| seconds(pair[1].time))
        .collect();
    let level = ((waveform.samples[0].high >> line & 1) as u32).to_le_bytes();
    let opening = if version == 0 {
        level.to_vec()
    } else {
        [&1u64.to_le_bytes()[..], &level, &(RATE as f64).to_le_bytes()].concat()
    };
    [
        &b"<SALEAE>"[..],
        &version.to_le_bytes(),
        &[0; 4],
        &opening,
        &seconds(Time::ZERO),
        &seconds(waveform.end),
        &(edges.len() as u64 / 8).to_le_bytes(),
        &edges,
    ]
    .concat()
}

/// One line a change: `time` formats nanoseconds, `levels` the lines' bits.
pub fn rows(waveform: &Waveform, time: impl Fn(i64) -> String, levels: impl Fn(u64) -> String) -> String {
    waveform
        .samples
        .iter()
        .map(|sample| format!("{}{}\n", time(sample.time.ps() / 1000), levels(sample.high)))
        .collect()
}

pub fn cells(high: u64, count: usize, before_each: &str) -> String {
    (0..count).map(|line| format!("{before_each}{}", high >> line & 1)).collect()
}

/// Readings of two lines every 50 ns, each rising as an RC circuit with this time constant does.
pub fn volts(waveform: &Waveform, rise_ns: f64, supply: f64) -> Vec<[f64; 2]> {
    let mut level = [supply; 2];
    let mut step = |high: u64| {
        for (line, volts) in level.iter_mut().enumerate() {
            *volts = if high >> line & 1 == 1 {
                *volts + (supply - *volts) * (1.0 - (-50.0 / rise_ns).exp())
            } else {
                0.0
            };
        }
        level
    };
    let ripple = |(index, volts): (usize, [f64; 2])| {
        volts.map(|volts| volts + supply * 0.01 * ((index * 7 % 5) as f64 - 2.0))
    };
    every_sample(waveform)
        .into_iter()
        .flat_map(|high| [high; 10])
        .map(&mut step)
        .enumerate()
        .map(ripple)
        .collect()
}

/// Logic 2's data table and its per-analyzer export, for frames of acknowledged writes 1 ms apart.
pub fn i2c_tables(address: u8, frames: &[Vec<u8>]) -> [String; 2] {
    let mut tables = [
        "name,type,start_time,duration,\"ack\",\"address\",\"read\",\"data\"\n",
        "Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n",
    ]
    .map(str::to_owned);
    let mut now = 0.1;
    for frame in frames {
        tables[0] += &format!(
            "\"I2C\",\"start\",{now:.9},4e-08,,,,\n\
             \"I2C\",\"address\",{:.9},8.6e-05,true,0x{address:02X},false,\n",
            now + 1e-5
        );
        for byte in frame {
            now += 1e-4;
            tables[0] += &format!("\"I2C\",\"data\",{now:.9},8.6e-05,true,,,0x{byte:02X}\n");
            tables[1] += &format!("{now:.15},0,0x{address:02X},0x{byte:02X},Write,ACK\r\n");
        }
        tables[0] += &format!("\"I2C\",\"stop\",{:.9},4e-08,,,,\n", now + 1e-4);
        now += 1e-3;
    }
    tables
}
