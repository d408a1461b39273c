//! Merges formats that store each channel by itself into one stream of samples.

use std::io::{self, BufReader, Read};

use super::input::Bytes;
use super::{Batch, Ending, Level, Reader, Sample, limits};
use crate::error::{Result, bail, error, unreadable};
use crate::pin::Line;
use crate::units::Time;

/// One channel's levels in order of time, starting with its first.
pub trait Edges: Send {
    fn next(&mut self) -> Result<Option<(Time, Level)>>;

    /// Where the channel's recording stops; valid once `next` has returned `None`.
    fn end(&self) -> Time;
}

pub struct Merge {
    channels: Vec<Box<dyn Edges>>,
    upcoming: Vec<(Time, Level)>,
    current: Sample,
    last: Sample,
    /// The part that a trimmed capture keeps.
    kept: (Time, Time),
}

impl Merge {
    pub fn new(mut channels: Vec<Box<dyn Edges>>, kept: (Time, Time)) -> Result<Self> {
        limits::check("the number of channels", channels.len(), Line::COUNT)?;
        if channels.is_empty() {
            bail!("the capture has no digital channels");
        }
        let upcoming = channels.iter_mut().map(|edges| pull(edges.as_mut())).collect::<Result<_>>()?;
        Ok(Self { channels, upcoming, current: Sample::BLANK, last: Sample::BLANK, kept })
    }
}

fn pull(edges: &mut dyn Edges) -> Result<(Time, Level)> {
    Ok(edges.next()?.unwrap_or((Time::NEVER, Level::Unknown)))
}

impl Reader for Merge {
    fn fill(&mut self, batch: &mut Batch) -> Result<Option<Ending>> {
        let (first_kept, last_kept) = self.kept;
        while !batch.is_full() {
            let earliest = self.upcoming.iter().fold(Time::NEVER, |earliest, (time, _)| earliest.min(*time));
            if earliest == Time::NEVER || earliest > last_kept {
                let ends = self.channels.iter().map(|edges| edges.end());
                let recorded = if earliest == Time::NEVER { ends.max() } else { None };
                let time = recorded.unwrap_or(last_kept).min(last_kept).max(self.current.time);
                return Ok(Some(Ending { time, ..Ending::default() }));
            }
            self.current.time = earliest.max(first_kept);
            for (index, (edges, upcoming)) in self.channels.iter_mut().zip(&mut self.upcoming).enumerate() {
                while upcoming.0 <= self.current.time {
                    self.current.set(Line::new(index).mask(), upcoming.1);
                    let following = pull(edges.as_mut())?;
                    if following.0 < upcoming.0 {
                        bail!("the capture is damaged: time runs backwards on its channel {index}");
                    }
                    *upcoming = following;
                }
            }
            batch.push_change(self.current, &mut self.last);
        }
        Ok(None)
    }
}

/// Little-endian fields from a stream.
pub struct Fields(BufReader<Bytes>);

impl Fields {
    pub fn new(source: Bytes) -> Self {
        Self(BufReader::new(source))
    }

    #[inline]
    pub fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.exactly(&mut bytes).map(|()| bytes)
    }

    #[inline]
    pub fn exactly(&mut self, bytes: &mut [u8]) -> Result<()> {
        self.0.read_exact(bytes).map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => {
                error!("a channel's data is cut off: save or export the capture again")
            }
            _ => unreadable(cause),
        })
    }

    pub fn u32(&mut self) -> Result<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    pub fn u64(&mut self) -> Result<u64> {
        self.bytes().map(u64::from_le_bytes)
    }

    pub fn f64(&mut self) -> Result<f64> {
        self.bytes().map(f64::from_le_bytes)
    }

    /// Reads on to the end, which is where an archive verifies its checksum.
    pub fn finish(&mut self) -> Result<()> {
        io::copy(&mut self.0, &mut io::sink()).map(drop).map_err(unreadable)
    }
}

pub fn seconds(value: f64) -> Result<Time> {
    if !value.is_finite() {
        return Err(Time::out_of_range());
    }
    Time::from_ps((value * 1e12).round() as i128).ok_or_else(Time::out_of_range)
}
