//! DSView sessions (.dsl): a zip with each channel's samples packed one to a bit.

use super::archive::{Archive, probes, settings};
use super::edges::{Edges, Merge, read_each};
use super::fields::Fields;
use super::{Header, Level, Opened, limits};
use crate::error::{Result, bail, error};
use crate::pin::Line;
use crate::units::{Frequency, Tick, Time};

pub fn open(archive: Archive) -> Result<Opened> {
    let text = archive.metadata("header")?;
    let settings = settings(&text);
    let setting = |key: &str| settings.get(key).ok_or_else(|| error!("the DSView header lacks \"{key}\""));
    if settings.get("device mode").is_some_and(|mode| *mode != "0") {
        bail!("this DSView file is an oscilloscope or analog recording: export it as CSV");
    } else if archive.has("data") {
        bail!("this DSView file has the old single-block layout: export it as VCD or CSV");
    }
    let rate: Frequency = setting("samplerate")?.parse()?;
    let total: u64 =
        setting("total samples")?.parse().map_err(|_| error!("\"total samples\" is not a number"))?;
    let probes = probes(&settings);
    limits::check("the number of channels", probes.len(), Line::COUNT)?;
    let extents: Vec<(usize, u64)> =
        probes.keys().map(|number| archive.extent(&format!("L-{number}/"))).collect();
    let stated_blocks = settings.get("total blocks").and_then(|text| text.parse().ok());
    let saved = saved_range(&extents, stated_blocks).filter(|&saved| saved < total);
    let remarks =
        saved.map(|saved| format!("the file holds a range of {saved} of the capture's {total} samples"));
    let total = saved.unwrap_or(total);
    let end = rate.tick().time(total).ok_or_else(Time::out_of_range)?;
    let mut channels: Vec<Box<dyn Edges>> = Vec::new();
    for number in probes.keys() {
        let fields = Fields::new(archive.blocks(&format!("L-{number}/"), 0)?);
        let tick = rate.tick();
        channels.push(Box::new(Bits {
            fields,
            tick,
            total,
            end,
            loaded: 0,
            word_start: 0,
            word: 0,
            edges: 0,
        }));
    }
    let header = Header {
        format: "DSView session".to_owned(),
        channels: probes.values().collect(),
        period: Some(rate.period()),
        remarks: remarks.into_iter().collect(),
        ..Header::default()
    };
    Ok(Opened { header, reader: Box::new(Merge::new(channels, (Time::LONG_AGO, Time::NEVER))?) })
}

/// The samples that every channel has, if no block is missing. A save between cursors keeps the whole
/// capture's "total samples".
fn saved_range(extents: &[(usize, u64)], stated_blocks: Option<usize>) -> Option<u64> {
    let &(blocks, bytes) = extents.first()?;
    let is_whole = Some(blocks) == stated_blocks && extents.iter().all(|&other| other == (blocks, bytes));
    is_whole.then(|| bytes.saturating_mul(8))
}

struct Bits {
    fields: Fields,
    tick: Tick,
    total: u64,
    end: Time,
    loaded: u64,
    word_start: u64,
    word: u64,
    /// The samples of `word` that differ from their predecessor and are still to be reported.
    edges: u64,
}

impl Bits {
    fn next(&mut self) -> Result<Option<(Time, Level)>> {
        while self.edges == 0 {
            let count = (self.total - self.loaded).min(64);
            if count == 0 {
                return self.fields.finish().map(|()| None);
            }
            let mut bytes = [0; 8];
            self.fields.exactly(&mut bytes[..count.div_ceil(8) as usize])?;
            let word = u64::from_le_bytes(bytes);
            let changed = (word ^ (word << 1 | self.word >> 63)) | u64::from(self.loaded == 0);
            (self.word, self.edges) = (word, changed & (u64::MAX >> (64 - count)));
            (self.word_start, self.loaded) = (self.loaded, self.loaded + count);
        }
        let bit = self.edges.trailing_zeros();
        self.edges &= self.edges - 1;
        let time = self.tick.time(self.word_start + u64::from(bit)).ok_or_else(Time::out_of_range)?;
        Ok(Some((time, Level::of(self.word >> bit & 1 == 1))))
    }
}

impl Edges for Bits {
    fn read(&mut self, count: usize, edges: &mut Vec<(Time, Level)>) -> Result<()> {
        read_each(count, edges, || self.next())
    }

    fn end(&self) -> Time {
        self.end
    }
}
