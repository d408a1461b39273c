//! Logic 2's binary export: a folder with a list of edge times, or of volts, for each channel.

use std::path::{Path, PathBuf};

use super::analog::{Block, ReadBlock, open_floats};
use super::edges::{Edges, Merge, read_each};
use super::fields::{Fields, seconds};
use super::mixed::join;
use super::{Header, Level, Opened, Store, limits};
use crate::error::{Result, bail};
use crate::pin::Line;
use crate::units::{Frequency, Span, Time};

pub const MAGIC: &[u8; 8] = b"<SALEAE>";
const DIGITAL: u32 = 0;
const ANALOG: u32 = 1;
const FORMAT: &str = "Saleae binary export";

/// Gives the bytes of one of the files.
pub type Fetch<'a> = &'a dyn Fn(&Path) -> Result<Store>;

/// `None` if none of the files is a channel.
pub fn open(members: &[PathBuf], fetch: Fetch) -> Result<Option<Opened>> {
    let (digital, analog) = (numbered(members, "digital_"), numbered(members, "analog_"));
    limits::check("the number of channels", digital.len().max(analog.len()), Line::COUNT)?;
    if digital.is_empty() && analog.is_empty() {
        return Ok(None);
    }
    let logic = (!digital.is_empty()).then(|| open_digital(&digital, fetch)).transpose()?;
    let volts = |&(number, path): &(u32, &Path)| {
        fetch(path).and_then(|file| open_analog(number, file)).map_err(|error| error.in_file(path.display()))
    };
    join(FORMAT, logic, analog.iter().map(volts).collect::<Result<_>>()?).map(Some)
}

fn numbered<'a>(members: &'a [PathBuf], prefix: &str) -> Vec<(u32, &'a Path)> {
    let number = |path: &Path| {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        name.strip_prefix(prefix)?.strip_suffix(".bin")?.parse().ok()
    };
    let mut files: Vec<_> = members.iter().filter_map(|path| Some((number(path)?, path.as_path()))).collect();
    files.sort();
    files
}

/// Gives the fields after the common start, and whether they come in chunks.
fn open_channel(file: Store, wanted: u32) -> Result<(Fields, bool)> {
    let mut fields = Fields::new(Box::new(file));
    let (magic, version, kind) = (fields.bytes()?, fields.u32()?, fields.u32()?);
    if &magic != MAGIC || kind != wanted {
        bail!(
            "this is not {} channel of a Saleae binary export",
            if wanted == DIGITAL { "a digital" } else { "an analog" }
        );
    } else if version > 1 {
        bail!("binary export version {version} is not known (0 and 1 are): export the capture as CSV");
    }
    Ok((fields, version == 1))
}

fn open_analog(number: u32, file: Store) -> Result<Opened> {
    let (mut fields, chunked) = open_channel(file, ANALOG)?;
    let mut left = if chunked { fields.u64()? } else { 1 };
    let next_block: ReadBlock = Box::new(move |fields| {
        let Some(fewer) = left.checked_sub(1) else { return Ok(None) };
        left = fewer;
        let start_seconds = fields.f64()?;
        let rate = if chunked {
            let _trigger_time = fields.f64()?;
            fields.f64()?
        } else {
            fields.u64()? as f64
        };
        let (downsampling, count) = (fields.u64()?, fields.u64()?);
        if !(rate > 0.0 && downsampling > 0) {
            bail!("an analog channel has no sample rate: export the capture again");
        }
        Ok(Some(Block { start_seconds, step_seconds: downsampling as f64 / rate, count }))
    });
    Ok(open_floats(&format!("Channel {number}"), true, fields, next_block))
}

fn open_digital(files: &[(u32, &Path)], fetch: Fetch) -> Result<Opened> {
    let (mut channels, mut rate): (Vec<Box<dyn Edges>>, _) = (Vec::new(), None);
    for (_, path) in files {
        let channel = fetch(path).and_then(EdgeTimes::open).map_err(|error| error.in_file(path.display()))?;
        rate = rate.or(channel.rate);
        channels.push(Box::new(channel));
    }
    let header = Header {
        format: FORMAT.to_owned(),
        channels: files.iter().map(|(number, _)| format!("Channel {number}")).collect(),
        period: rate.map(Frequency::period),
        may_have_gaps: true,
        ..Header::default()
    };
    Ok(Opened { header, reader: Box::new(Merge::new(channels, (Time::LONG_AGO, Time::NEVER))?) })
}

struct EdgeTimes {
    fields: Fields,
    /// Version 1 has many chunks, each with a rate.
    chunked: bool,
    rate: Option<Frequency>,
    chunks_left: u64,
    edges_left: u64,
    chunk_start: Option<Time>,
    high: bool,
    end: Time,
}

impl EdgeTimes {
    fn open(file: Store) -> Result<Self> {
        let (mut fields, chunked) = open_channel(file, DIGITAL)?;
        let chunks_left = if chunked { fields.u64()? } else { 1 };
        let mut channel = Self {
            fields,
            chunked,
            rate: None,
            chunks_left,
            edges_left: 0,
            chunk_start: None,
            high: false,
            end: Time::ZERO,
        };
        channel.begin_chunk()?;
        Ok(channel)
    }

    fn begin_chunk(&mut self) -> Result<()> {
        let Some(chunks_left) = self.chunks_left.checked_sub(1) else { return Ok(()) };
        self.chunks_left = chunks_left;
        self.high = self.fields.u32()? != 0;
        if self.chunked {
            self.rate = Frequency::from_hz(self.fields.f64()?);
        }
        self.chunk_start = Some(seconds(self.fields.f64()?)?);
        self.end = seconds(self.fields.f64()?)?;
        self.edges_left = self.fields.u64()?;
        Ok(())
    }

    fn next(&mut self) -> Result<Option<(Time, Level)>> {
        if self.chunk_start.is_none() && self.edges_left == 0 {
            let last_end = self.end;
            self.begin_chunk()?;
            // A chunk's end may be its last sample, or the one after it.
            let slack = self.rate.map_or(Span::ZERO, |rate| rate.period() * 2);
            if self.chunk_start.is_some_and(|start| start > last_end + slack) {
                return Ok(Some((last_end, Level::Unknown)));
            }
        }
        if let Some(start) = self.chunk_start.take() {
            return Ok(Some((start, Level::of(self.high))));
        }
        let Some(edges_left) = self.edges_left.checked_sub(1) else { return Ok(None) };
        (self.edges_left, self.high) = (edges_left, !self.high);
        Ok(Some((seconds(self.fields.f64()?)?, Level::of(self.high))))
    }
}

impl Edges for EdgeTimes {
    fn read(&mut self, count: usize, edges: &mut Vec<(Time, Level)>) -> Result<()> {
        read_each(count, edges, || self.next())
    }

    fn end(&self) -> Time {
        self.end
    }
}
