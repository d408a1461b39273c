//! Logic 2's saved captures (.sal): a zip with a file for each channel. Saleae does not document the layout,
//! so anything but the inner versions known to have it is refused.

mod head;
mod meta;
mod readings;
mod runs;

use head::{ANALOG_READINGS, DIGITAL_RUNS, HOW_TO_EXPORT, Head};
use meta::{Meta, MetaData};
use readings::Readings;
use runs::Runs;

use super::analog::header_of_one;
use super::archive::Archive;
use super::edges::{Edges, Merge};
use super::fields::Fields;
use super::mixed::join;
use super::{Header, Opened, limits};
use crate::error::{Result, bail, error};
use crate::pin::Line;
use crate::units::Time;

const FORMAT: &str = "Saleae capture";

struct Channel {
    number: usize,
    head: Head,
    /// What follows the head.
    fields: Fields,
}

pub fn open(archive: Archive) -> Result<Opened> {
    let Meta { data: meta } = serde_json::from_str(&archive.metadata("meta.json")?)
        .map_err(|cause| error!("the capture's meta.json cannot be understood ({cause}): {HOW_TO_EXPORT}"))?;
    let (digital, mut analog) = (archive.numbered("digital-", ".bin"), archive.numbered("analog-", ".bin"));
    let uncalibrated = analog.extract_if(.., |(number, _)| meta.full_scale(*number).is_none()).count();
    let unread = format!("this .sal has no calibration for {uncalibrated} of its analog channels");
    if digital.is_empty() && analog.is_empty() && uncalibrated > 0 {
        bail!("{unread}: {HOW_TO_EXPORT}");
    }
    let digital = channels(&archive, &digital, DIGITAL_RUNS)?;
    let volts = |channel| open_analog(channel, &digital, &meta);
    let analog = channels(&archive, &analog, ANALOG_READINGS)?.into_iter().map(volts);
    let analog: Vec<Opened> = analog.collect::<Result<_>>()?;
    let has_only_volts = digital.is_empty() && !analog.is_empty();
    let logic = (!has_only_volts).then(|| open_digital(digital, &meta)).transpose()?;
    let mut opened = join(FORMAT, logic, analog)?;
    if uncalibrated > 0 {
        opened.header.remarks.push(format!("{unread}, so those are not read: {HOW_TO_EXPORT}"));
    }
    Ok(opened)
}

fn channels(archive: &Archive, members: &[(usize, String)], kind: u32) -> Result<Vec<Channel>> {
    limits::check("the number of channels", members.len(), Line::COUNT)?;
    let channel = |(number, name): &(usize, String)| {
        let mut fields = Fields::new(archive.joined([name.as_str()])?);
        Ok(Channel { number: *number, head: Head::read(&mut fields, kind)?, fields })
    };
    members.iter().map(channel).collect()
}

fn open_digital(channels: Vec<Channel>, meta: &MetaData) -> Result<Opened> {
    let (origin, numbers) = (meta.origin()?, channels.iter().map(|it| it.number).collect::<Vec<_>>());
    let header = Header {
        format: FORMAT.to_owned(),
        channels: numbers.iter().map(|&number| meta.name("Digital", number)).collect(),
        period: channels.iter().map(|channel| channel.head.rate.period()).max(),
        may_have_gaps: true,
        saved_pins: meta.saved_pins(&numbers),
        ..Header::default()
    };
    let kept = channels.last().map_or(Ok((Time::LONG_AGO, Time::NEVER)), |it| it.head.kept_times(origin))?;
    let runs = |it: Channel| Box::new(Runs::new(it.fields, &it.head, origin)) as Box<dyn Edges>;
    Ok(Opened { header, reader: Box::new(Merge::new(channels.into_iter().map(runs).collect(), kept)?) })
}

fn open_analog(channel: Channel, digital: &[Channel], meta: &MetaData) -> Result<Opened> {
    let Channel { number, head, fields } = channel;
    // Both kinds of one number are the same wire, whatever they are called.
    let has_twin = digital.iter().any(|other| other.number == number);
    let name = meta.name(if has_twin { "Digital" } else { "Analog" }, number);
    // The analog filter has a delay, which Logic takes off the channel's starting time.
    let delay = digital.first().map(|first| head.delay_after(&first.head)).transpose()?;
    let origin = meta.origin()? - delay.unwrap_or_default();
    let full_scale = meta.full_scale(number).ok_or_else(|| head::unexpected("no calibration"))?;
    let reader = Box::new(Readings::new(fields, &head, origin, full_scale)?);
    Ok(Opened { header: header_of_one(&name, true), reader })
}
