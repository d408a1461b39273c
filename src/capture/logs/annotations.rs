//! The I2C annotations of sigrok-cli and PulseView, such as "120-160 i2c-1: Data write: 3C".

use super::reader::{Log, first_lines, read_log};
use super::transfers::{Pacer, header};
use crate::capture::input::Input;
use crate::capture::lines::RowSink;
use crate::capture::{Content, Header, Opened, ReadOptions};
use crate::chip::Address;
use crate::error::{Result, bail, error};
use crate::text::{decode, quote};
use crate::units::{Span, Tick, Time};

/// A byte's annotation ends within one clock of the edge that latches it.
const RESOLUTION: Span = Span::from_us(10);
/// Without times, the bytes follow each other as at 100 kHz.
const UNTIMED_BYTE: Span = Span::from_us(90);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Start,
    Stop,
    Answer { is_ack: bool },
    Address { value: u8, is_read: bool },
    Data(u8),
}

struct Annotation<'a> {
    samples: Option<(u64, u64)>,
    decoder: &'a str,
    meaning: Meaning,
}

/// `None` for single bits, and for the annotations of other decoders.
fn parse(line: &str) -> Result<Option<Annotation<'_>>> {
    let range =
        |word: &str| word.split_once('-').and_then(|(from, to)| from.parse().ok().zip(to.parse().ok()));
    let (samples, rest) = match line.split_once(' ') {
        Some((word, rest)) if let Some(samples) = range(word) => (Some(samples), rest),
        _ => (None, line),
    };
    let parts: Vec<&str> = rest.split(':').map(|part| part.trim().trim_matches('"')).collect();
    let byte =
        |digits: &str| u8::from_str_radix(digits, 16).map_err(|_| error!("{} is not a byte", quote(digits)));
    let (decoder, meaning) = match parts[..] {
        [decoder, .., "Start" | "Start repeat"] => (decoder, Meaning::Start),
        [decoder, .., "Stop"] => (decoder, Meaning::Stop),
        [decoder, .., answer @ ("ACK" | "NACK")] => (decoder, Meaning::Answer { is_ack: answer == "ACK" }),
        [decoder, .., kind @ ("Address write" | "Address read"), digits] => {
            (decoder, Meaning::Address { value: byte(digits)?, is_read: kind == "Address read" })
        }
        [decoder, .., "Data write" | "Data read", digits] => (decoder, Meaning::Data(byte(digits)?)),
        _ => return Ok(None),
    };
    Ok(Some(Annotation { samples, decoder, meaning }))
}

pub fn recognises(head: &[u8]) -> bool {
    first_lines(head).any(|line| {
        matches!(parse(&decode(line)), Ok(Some(Annotation { meaning: Meaning::Address { .. }, .. })))
    })
}

pub fn open(input: Input, options: &ReadOptions) -> Result<Opened> {
    let lines: Vec<String> = first_lines(input.pending()).map(decode).collect();
    let first: Vec<Annotation> = lines.iter().filter_map(|line| parse(line).ok()?).collect();
    let has_samples = first.iter().all(|annotation| annotation.samples.is_some());
    let rate = options.sample_rate.filter(|_| has_samples);
    let advice = if has_samples {
        "give --sample-rate to turn the sample numbers into times"
    } else {
        "sigrok-cli adds sample numbers with --protocol-decoder-samplenum"
    };
    let header = Header {
        is_untimed: rate.is_none(),
        remarks: rate.is_none().then(|| advice.to_owned()).into_iter().collect(),
        ..header("sigrok I2C annotations", rate.map_or(RESOLUTION, |rate| rate.period().max(RESOLUTION)))
    };
    let annotations = Annotations {
        tick: rate.map(|rate| rate.tick()),
        has_read_bit: has_read_bit(&first),
        decoder: first
            .iter()
            .find(|it| matches!(it.meaning, Meaning::Address { .. }))
            .map(|it| it.decoder.to_owned()),
        is_started: false,
        byte: None,
        last_sample: 0,
        pacer: Pacer::new(&[], Span::ZERO),
    };
    Ok(read_log(header, input, annotations))
}

/// The decoder can print an address together with its read bit. Then only its half is a display's.
fn has_read_bit(first: &[Annotation]) -> bool {
    let address = |annotation: &Annotation| match annotation.meaning {
        Meaning::Address { value, is_read } => Some((value, is_read)),
        _ => None,
    };
    let addresses = || first.iter().filter_map(address);
    let is_display = |value: u8| Address(value).suits_a_display();
    addresses().any(|(value, _)| value > 0x7F)
        || (addresses().all(|(value, is_read)| (value & 1 == 1) == is_read && !is_display(value))
            && addresses().any(|(value, _)| is_display(value >> 1)))
}

struct Annotations {
    tick: Option<Tick>,
    has_read_bit: bool,
    decoder: Option<String>,
    /// A START has come, and no address since.
    is_started: bool,
    /// The last byte, with its start and end, until it is known whether it is acknowledged.
    byte: Option<(u8, Time, Time)>,
    last_sample: u64,
    pacer: Pacer,
}

impl Annotations {
    fn times(&mut self, annotation: &Annotation) -> Result<(Time, Time)> {
        let Some((from, to)) = annotation.samples else { return Ok((Time::ZERO, Time::ZERO)) };
        if from < std::mem::replace(&mut self.last_sample, from) {
            bail!("the sample numbers go back: sort the lines by them, as with sort -n");
        }
        let time = |sample| {
            self.tick.map_or(Some(Time::ZERO), |tick| tick.time(sample)).ok_or_else(Time::out_of_range)
        };
        Ok((time(from)?, time(to)?))
    }

    fn end_byte(&mut self, acked: bool) {
        if let Some((value, start, end)) = self.byte.take() {
            let length = if self.tick.is_some() { end - start } else { UNTIMED_BYTE };
            self.pacer.put(start, length, Content::I2cByte { value, acked });
        }
    }
}

impl RowSink for Annotations {
    fn row(&mut self, line: &[u8]) -> Result<()> {
        let line = decode(line.trim_ascii());
        let Some(annotation) = parse(&line)? else { return Ok(()) };
        let first = self.decoder.get_or_insert_with(|| annotation.decoder.to_owned());
        if first != annotation.decoder {
            // Only I2C has these. A UART has a "Start" and a "Stop" too.
            if matches!(annotation.meaning, Meaning::Address { .. }) {
                bail!(
                    "there are annotations of {} and of {}: keep those of one bus",
                    quote(first),
                    quote(annotation.decoder)
                );
            }
            return Ok(());
        }
        let (start, end) = self.times(&annotation)?;
        // The list may have been cut down to addresses and data.
        self.end_byte(annotation.meaning != Meaning::Answer { is_ack: false });
        let was_started = std::mem::replace(&mut self.is_started, annotation.meaning == Meaning::Start);
        match annotation.meaning {
            Meaning::Start => self.pacer.put(start, Span::ZERO, Content::Begin),
            Meaning::Stop => self.pacer.put(start, Span::ZERO, Content::End),
            Meaning::Answer { .. } => {}
            Meaning::Address { value, is_read } => {
                if !was_started {
                    self.pacer.put(start, Span::ZERO, Content::Begin);
                }
                let sent = if self.has_read_bit { value } else { value << 1 | u8::from(is_read) };
                self.byte = Some((sent, start, end));
            }
            Meaning::Data(value) => self.byte = Some((value, start, end)),
        }
        Ok(())
    }
}

impl Log for Annotations {
    fn pacer(&mut self) -> &mut Pacer {
        &mut self.pacer
    }

    fn finish(&mut self) {
        self.end_byte(true);
        self.pacer.put(Time::ZERO, Span::ZERO, Content::End);
    }
}
