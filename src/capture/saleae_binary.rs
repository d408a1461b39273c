//! Logic 2's binary export: a folder with a list of edge times for each channel.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::edges::{Edges, Fields, Merge, seconds};
use super::{Header, Level, Opened, limits};
use crate::error::{Result, bail, unreadable};
use crate::pin::Line;
use crate::units::{Frequency, Span, Time};

pub const MAGIC: &[u8; 8] = b"<SALEAE>";
const DIGITAL: u32 = 0;

pub fn open_folder(folder: &Path) -> Result<Opened> {
    let mut files: Vec<(u32, PathBuf)> = Vec::new();
    for entry in fs::read_dir(folder).map_err(unreadable)? {
        let path = entry.map_err(unreadable)?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let number = name.strip_prefix("digital_").and_then(|rest| rest.strip_suffix(".bin")?.parse().ok());
        files.extend(number.map(|number| (number, path)));
    }
    if files.is_empty() {
        bail!(
            "this folder holds no digital_N.bin files of a Saleae binary export: name the capture file itself"
        );
    }
    limits::check("the number of channels", files.len(), Line::COUNT)?;
    files.sort();
    let (mut channels, mut rate): (Vec<Box<dyn Edges>>, _) = (Vec::new(), None);
    for (_, path) in &files {
        let channel = EdgeTimes::open(path).map_err(|error| error.in_file(path.display()))?;
        rate = rate.or(channel.rate);
        channels.push(Box::new(channel));
    }
    let header = Header {
        format: "Saleae binary export".to_owned(),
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
    fn open(path: &Path) -> Result<Self> {
        let mut fields = Fields::new(Box::new(File::open(path).map_err(unreadable)?));
        let (magic, version, kind) = (fields.bytes()?, fields.u32()?, fields.u32()?);
        if &magic != MAGIC || kind != DIGITAL {
            bail!("this is not a digital channel of a Saleae binary export");
        } else if version > 1 {
            bail!("binary export version {version} is not known (0 and 1 are): export the capture as CSV");
        }
        let chunked = version == 1;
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
}

impl Edges for EdgeTimes {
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

    fn end(&self) -> Time {
        self.end
    }
}
