//! Logic 2's saved captures (.sal): a zip of run-length coded channels. Saleae does not document the
//! layout, so anything but the inner versions known to have it is refused.

use serde::Deserialize;

use super::archive::Archive;
use super::edges::{Edges, Merge};
use super::fields::{Fields, seconds};
use super::saleae_binary::MAGIC;
use super::{ChannelId, Header, Level, Opened, limits};
use crate::error::{Error, Result, bail, error};
use crate::pin::{Line, PinMap, Role};
use crate::units::{Frequency, Span, Tick, Time};

/// The type, in a channel file's header, of run-length coded levels.
const DIGITAL_RUNS: u32 = 100;
/// A chunk is read whole, so a damaged length must not claim all memory.
const LARGEST_CHUNK_BYTES: usize = 8 << 20;
const HOW_TO_EXPORT: &str = "in Logic 2, export it as CSV or binary (File > Export Raw Data)";

#[derive(Deserialize, Default)]
#[serde(default)]
struct Meta {
    data: MetaData,
}

#[derive(Deserialize, Default)]
#[serde(default, rename_all = "camelCase")]
struct MetaData {
    rows_settings: Vec<Row>,
    analyzers: Vec<Analyzer>,
    digital_trigger_time: Option<f64>,
    time_manager: Option<TimeManager>,
}

/// Older files put the channel's kind and number on the row itself.
#[derive(Deserialize, Default)]
#[serde(default)]
struct Row {
    name: String,
    #[serde(rename = "type")]
    kind: String,
    #[serde(alias = "deviceChannel")]
    index: Option<usize>,
    channel: Option<Box<Row>>,
}

#[derive(Deserialize, Default)]
#[serde(default)]
struct TimeManager {
    t0: Row,
}

#[derive(Deserialize, Default)]
#[serde(default)]
struct Analyzer {
    settings: Vec<Setting>,
}

#[derive(Deserialize, Default)]
#[serde(default)]
struct Setting {
    title: String,
    setting: Choice,
}

#[derive(Deserialize, Default)]
#[serde(default)]
struct Choice {
    value: Option<Number>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Number {
    Whole(usize),
    Other(serde::de::IgnoredAny),
}

impl MetaData {
    fn name(&self, number: usize) -> String {
        let is_it = |row: &&Row| {
            let channel = row.channel.as_deref().unwrap_or(row);
            channel.kind == "Digital" && channel.index == Some(number) && !row.name.is_empty()
        };
        self.rows_settings
            .iter()
            .find(is_it)
            .map_or_else(|| format!("Channel {number}"), |row| row.name.clone())
    }

    /// Logic shows times from the trigger if there was one.
    fn origin(&self) -> Result<Span> {
        let from_trigger = self.time_manager.as_ref().is_some_and(|times| times.t0.kind == "trigger");
        let trigger = self.digital_trigger_time.filter(|&time| from_trigger && time >= 0.0);
        Ok(seconds(trigger.unwrap_or(0.0))? - Time::ZERO)
    }

    /// The HD44780 analyzer titles its pins "E Signal", "DB4 Signal" and so on.
    fn saved_pins(&self, numbers: &[usize]) -> PinMap<ChannelId> {
        let pin = |setting: &Setting| {
            let role: Role = setting.title.strip_suffix(" Signal")?.replace("DB", "D").parse().ok()?;
            let Some(Number::Whole(number)) = setting.setting.value else { return None };
            Some((role, ChannelId(numbers.iter().position(|&recorded| recorded == number)?)))
        };
        let maps = self.analyzers.iter().map(|analyzer| analyzer.settings.iter().filter_map(pin).collect());
        maps.into_iter().find(|pins: &PinMap<ChannelId>| pins.has(&[Role::E, Role::Rs])).unwrap_or_default()
    }
}

pub fn open(archive: Archive) -> Result<Opened> {
    let meta: Meta = serde_json::from_str(&archive.metadata("meta.json")?)
        .map_err(|cause| error!("the capture's meta.json cannot be understood ({cause}): {HOW_TO_EXPORT}"))?;
    let members = archive.numbered("digital-", ".bin");
    limits::check("the number of channels", members.len(), Line::COUNT)?;
    let origin = meta.data.origin()?;
    let mut channels: Vec<Box<dyn Edges>> = Vec::new();
    let (mut period, mut kept) = (None, (Time::LONG_AGO, Time::NEVER));
    for (_, name) in &members {
        let runs = Runs::open(Fields::new(archive.joined([name.as_str()])?), origin)?;
        (period, kept) = (period.max(Some(runs.period)), runs.kept);
        channels.push(Box::new(runs));
    }
    let numbers: Vec<usize> = members.iter().map(|(number, _)| *number).collect();
    let has_volts = !archive.numbered("analog-", ".bin").is_empty();
    let unread = "the analog channels of a .sal are not read: to check them, use File > Export Raw Data";
    if channels.is_empty() && has_volts {
        bail!("{unread}");
    }
    let header = Header {
        remarks: has_volts.then(|| unread.to_owned()).into_iter().collect(),
        format: "Saleae capture".to_owned(),
        channels: numbers.iter().map(|&number| meta.data.name(number)).collect(),
        period,
        may_have_gaps: true,
        saved_pins: meta.data.saved_pins(&numbers),
        ..Header::default()
    };
    Ok(Opened { header, reader: Box::new(Merge::new(channels, kept)?) })
}

fn unexpected(what: &str) -> Error {
    error!("this .sal is damaged or laid out in an unknown way ({what}): {HOW_TO_EXPORT}")
}

struct Runs {
    fields: Fields,
    version: u32,
    tick: Tick,
    period: Span,
    origin: Span,
    kept: (Time, Time),
    chunks_left: u64,
    /// The current chunk's run lengths, and how many bytes of them are used up.
    coded: Vec<u8>,
    used: usize,
    position: u64,
    chunk_end: u64,
    high: bool,
}

impl Runs {
    fn open(mut fields: Fields, origin: Span) -> Result<Self> {
        let (magic, version, kind) = (fields.bytes()?, fields.u32()?, fields.u32()?);
        if &magic == MAGIC && !(1..=3).contains(&version) {
            bail!(
                "this .sal has inner version {version}, and only versions 1 to 3 can be read: {HOW_TO_EXPORT}"
            );
        } else if &magic != MAGIC || kind != DIGITAL_RUNS {
            return Err(unexpected("not a digital channel"));
        }
        fields.bytes::<1>()?;
        let rate = Frequency::from_hz(fields.f64()?).ok_or_else(|| unexpected("no sample rate"))?;
        let _wall_clock_start = fields.bytes::<16>()?;
        let tick = rate.tick();
        let mut bound = |otherwise: Time| match fields.bytes()? {
            [0] => Ok(otherwise),
            _ => Ok::<_, Error>(tick.time(fields.u64()?).ok_or_else(Time::out_of_range)? - origin),
        };
        let kept = (bound(Time::LONG_AGO)?, bound(Time::NEVER)?);
        let chunks_left = fields.u64()?;
        let (period, coded) = (rate.period(), Vec::new());
        Ok(Self {
            fields,
            version,
            tick,
            period,
            origin,
            kept,
            chunks_left,
            coded,
            used: 0,
            position: 0,
            chunk_end: 0,
            high: false,
        })
    }

    #[inline(never)]
    fn begin_chunk(&mut self) -> Result<()> {
        (self.position, self.chunk_end) = (self.fields.u64()?, self.fields.u64()?);
        if self.version == 1 {
            let _length_rate_and_one = self.fields.bytes::<24>()?;
        } else {
            self.high = self.fields.bytes::<2>()?[0] != 0;
        }
        let length = usize::try_from(self.fields.u64()?).unwrap_or(usize::MAX);
        limits::check("the size of a .sal chunk in bytes", length, LARGEST_CHUNK_BYTES)?;
        self.coded.resize(length, 0);
        self.fields.exactly(&mut self.coded)?;
        self.used = 0;
        if self.version == 1 {
            // Only the first index entry matters here: it has the starting level.
            for entry in 0..self.fields.u64()? {
                let (_offsets, level) = (self.fields.bytes::<16>()?, self.fields.u32()?);
                self.high = if entry == 0 { level != 0 } else { self.high };
            }
        }
        Ok(())
    }

    /// Six value bits in the first byte and seven in the others, each with a "more follows" flag above.
    #[inline(always)]
    fn run_length(&mut self) -> Option<u64> {
        let (mut value, mut more_flag) = (0u64, 0x40);
        loop {
            let byte = *self.coded.get(self.used)?;
            self.used += 1;
            value = value.checked_mul(128)? | u64::from(byte & (more_flag - 1));
            if byte & more_flag == 0 {
                return value.checked_add(1);
            }
            more_flag = 0x80;
        }
    }

    #[inline(always)]
    fn time(&self, sample: u64) -> Option<Time> {
        Some(self.tick.time(sample)? - self.origin)
    }
}

impl Edges for Runs {
    #[inline(always)]
    fn next(&mut self) -> Result<Option<(Time, Level)>> {
        while self.used == self.coded.len() {
            if self.position != self.chunk_end {
                return Err(unexpected("a chunk's runs do not add up to its length"));
            }
            let Some(chunks_left) = self.chunks_left.checked_sub(1) else {
                return self.fields.finish().map(|()| None);
            };
            self.chunks_left = chunks_left;
            let last_end = self.chunk_end;
            self.begin_chunk()?;
            if 0 < last_end && last_end < self.position {
                return Ok(Some((self.time(last_end).ok_or_else(Time::out_of_range)?, Level::Unknown)));
            }
        }
        let run = (self.time(self.position).ok_or_else(Time::out_of_range)?, Level::of(self.high));
        let end = self.run_length().and_then(|length| self.position.checked_add(length));
        (self.position, self.high) = (end.ok_or_else(|| unexpected("a broken run length"))?, !self.high);
        Ok(Some(run))
    }

    fn end(&self) -> Time {
        self.time(self.chunk_end).unwrap_or(Time::ZERO)
    }
}
