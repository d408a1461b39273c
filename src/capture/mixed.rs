//! Joins the logic channels of a capture with analog channels that are stored apart from them.

use std::collections::VecDeque;

use super::{AnalogChannel, Batch, ChannelId, Ending, Header, Opened, Reader, Reading, Sample, limits};
use crate::error::{Result, bail};
use crate::pin::Line;
use crate::setup::Detail;
use crate::units::Time;

/// An analog channel that has the name of a logic channel is the same wire.
pub fn join(format: &str, logic: Option<Opened>, analog: Vec<Opened>) -> Result<Opened> {
    let (mut header, mut parts) = match logic {
        Some(logic) if analog.is_empty() => return Ok(logic),
        Some(Opened { header, reader }) => (header, vec![Part::new(reader, Vec::new())]),
        None => (Header::default(), Vec::new()),
    };
    let logic_channels = header.channels.len();
    (header.format, header.detail, header.has_two_clocks) =
        (format.to_owned(), Detail::Analog, logic_channels > 0);
    for Opened { header: own, reader } in analog {
        if own.analog.len() != own.channels.len() {
            bail!("only one of the files may have logic channels: name that file itself");
        }
        let mut lines = Vec::new();
        for (channel, (_, named)) in own.analog.iter().zip(own.channels.iter()) {
            let twin =
                (0..logic_channels).find(|&index| header.channels[ChannelId(index)].name == named.name);
            let line = Line::new(twin.unwrap_or(header.channels.len()));
            header.channels.0.extend(twin.is_none().then(|| named.clone()));
            limits::check("the number of channels", header.channels.len(), Line::COUNT)?;
            header.analog.push(AnalogChannel { line, has_logic_twin: twin.is_some(), ..*channel });
            lines.push(line);
        }
        header.remarks.extend(own.remarks);
        parts.push(Part::new(reader, lines));
    }
    Ok(Opened { header, reader: Box::new(Mixed(parts)) })
}

struct Part {
    reader: Box<dyn Reader>,
    /// The line of each of its analog channels. Empty for the logic part.
    lines: Vec<Line>,
    samples: VecDeque<Sample>,
    readings: VecDeque<Reading>,
    /// Everything before this time has been read.
    read_until: Time,
    ending: Ending,
}

impl Part {
    fn new(reader: Box<dyn Reader>, lines: Vec<Line>) -> Self {
        let (samples, readings) = (VecDeque::new(), VecDeque::new());
        Self { reader, lines, samples, readings, read_until: Time::LONG_AGO, ending: Ending::default() }
    }

    fn read_on(&mut self) -> Result<()> {
        let mut batch = Batch::default();
        let ending = self.reader.fill(&mut batch)?;
        self.read_until = batch.latest().unwrap_or(self.read_until);
        if let Some(ending) = ending {
            (self.ending, self.read_until) = (ending, Time::NEVER);
        }
        if self.lines.is_empty() {
            self.samples.extend(batch.samples);
        }
        let on_its_line =
            |reading: Reading| Some(Reading { line: *self.lines.get(reading.line.index())?, ..reading });
        self.readings.extend(batch.readings.into_iter().filter_map(on_its_line));
        Ok(())
    }
}

/// Reads on in the part that is furthest behind, so that each holds at most one batch.
struct Mixed(Vec<Part>);

impl Reader for Mixed {
    fn fill(&mut self, batch: &mut Batch) -> Result<Option<Ending>> {
        if let Some(behind) = self.0.iter_mut().min_by_key(|part| part.read_until) {
            behind.read_on()?;
        }
        let complete = self.0.iter().fold(Time::NEVER, |time, part| time.min(part.read_until));
        for Part { samples, readings, .. } in &mut self.0 {
            batch.samples.extend(samples.drain(..samples.partition_point(|sample| sample.time < complete)));
            batch
                .readings
                .extend(readings.drain(..readings.partition_point(|reading| reading.time < complete)));
        }
        let endings = || self.0.iter().map(|part| &part.ending);
        Ok((complete == Time::NEVER).then(|| Ending {
            time: endings().map(|ending| ending.time).max().unwrap_or_default(),
            truncated: endings().find_map(|ending| ending.truncated.clone()),
            remarks: endings().flat_map(|ending| ending.remarks.clone()).collect(),
            edges: None,
        }))
    }
}
