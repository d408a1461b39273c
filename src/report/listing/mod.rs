//! `decode`: one row an operation, written as the capture is read.

use std::io::{self, Write};

use super::json;
use super::style::{self, DIM, paint};
use crate::analysis::{Observer, Operation, Wants};
use crate::capture::{Header, Sample};
use crate::rules::Mark;
use crate::setup::Setup;
use crate::units::Time;

mod waveform;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    /// One JSON object a line
    #[value(alias = "json")]
    Jsonl,
    Csv,
    /// The display's lines with the instructions as string signals, for GTKWave and Surfer
    Vcd,
}

pub struct Listing<'a> {
    out: &'a mut dyn Write,
    format: Format,
    range: (Time, Time),
    with_wires: bool,
    waveform: Option<waveform::Annotated>,
    is_past_range: bool,
    failure: Option<io::Error>,
}

/// The rule, with its interval and its cause if it has them.
pub fn mark_text(mark: &Mark) -> String {
    let measured =
        mark.measured.map(|measured| format!(": {}, limit {}", measured.to - measured.from, measured.limit));
    let cause = mark.cause.map(|cause| format!(" (follows from {cause})"));
    format!("{}{}{}", mark.rule, measured.unwrap_or_default(), cause.unwrap_or_default())
}

/// Every text cell starts with a fixed word or a digit, so none can be taken for a formula.
fn csv_cell(text: &str) -> String {
    if text.contains([',', '"', ';']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.to_owned()
    }
}

impl<'a> Listing<'a> {
    pub fn new(out: &'a mut dyn Write, format: Format, range: (Time, Time), with_wires: bool) -> Self {
        Self { out, format, range, with_wires, waveform: None, is_past_range: false, failure: None }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.attempt(|listing| {
            listing
                .waveform
                .as_mut()
                .map_or(Ok(()), |waveform| waveform.write_until(Time::NEVER, listing.out))
        });
        self.failure.map_or(Ok(()), Err)
    }

    fn attempt(&mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) {
        if self.failure.is_none() {
            self.failure = write(self).err();
        }
    }

    fn write_text(&mut self, operation: &Operation) -> io::Result<()> {
        let transfer = operation.transfer;
        let kind = [["cmd ", "stat"], ["data", "read"]][usize::from(transfer.rs)][usize::from(transfer.read)];
        writeln!(
            self.out,
            "{:>16}  {kind}  {}  {}",
            transfer.end.in_column(),
            transfer.hex(),
            operation.text()
        )?;
        for (time, wire) in operation.wires {
            writeln!(
                self.out,
                "{}",
                paint(DIM, format_args!("{:>16}              {wire}", time.in_column()))
            )?;
        }
        for mark in operation.marks {
            let severity = mark.severity;
            writeln!(
                self.out,
                "{:28}{}",
                "",
                paint(style::of_severity(severity), format_args!("^ {severity} {}", mark_text(mark)))
            )?;
        }
        Ok(())
    }

    fn write_csv(&mut self, operation: &Operation) -> io::Result<()> {
        let transfer = operation.transfer;
        let byte = transfer.byte.map(|byte| format!("0x{byte:02X}")).unwrap_or_default();
        let place = operation
            .position()
            .map_or_else(|| ",".to_owned(), |at| format!("{},{}", at.row + 1, at.column + 1));
        let findings: Vec<&str> = operation.marks.iter().map(|mark| mark.rule.name).collect();
        let (rs, rw) = (u8::from(transfer.rs), u8::from(transfer.read));
        write!(
            self.out,
            "{},{rs},{rw},{byte},{},{place},{}",
            json::time(transfer.end),
            csv_cell(&operation.text()),
            findings.join(" ")
        )?;
        if self.with_wires {
            write!(
                self.out,
                ",{}",
                csv_cell(
                    &operation.wires.iter().map(|(_, wire)| wire.to_string()).collect::<Vec<_>>().join("; ")
                )
            )?;
        }
        writeln!(self.out)
    }
}

impl Observer for Listing<'_> {
    fn wants(&self) -> Wants {
        Wants { operations: true, wires: self.with_wires, ..Wants::default() }
    }

    fn begin(&mut self, setup: &Setup, _: &Header) {
        self.attempt(|listing| match listing.format {
            Format::Csv => writeln!(
                listing.out,
                "time_ns,rs,rw,byte,text,row,column,findings{}",
                if listing.with_wires { ",wires" } else { "" }
            ),
            Format::Vcd => listing
                .waveform
                .insert(waveform::Annotated::new(setup, listing.range))
                .write_header(listing.out),
            Format::Text | Format::Jsonl => Ok(()),
        });
    }

    fn samples(&mut self, samples: &[Sample]) {
        // Rows reach a pipe batch by batch, not only when a buffer fills.
        self.attempt(|listing| {
            listing
                .waveform
                .as_mut()
                .map_or(Ok(()), |waveform| waveform.add_samples(samples, listing.out))?;
            listing.out.flush()
        });
    }

    fn operation(&mut self, operation: &Operation) {
        self.is_past_range |= operation.transfer.end > self.range.1;
        if operation.transfer.end < self.range.0 || self.is_past_range {
            return;
        }
        self.attempt(|listing| match (listing.format, &mut listing.waveform) {
            (_, Some(waveform)) => waveform.add_operation(operation, listing.out),
            (Format::Jsonl, _) => writeln!(listing.out, "{}", json::operation(operation, listing.with_wires)),
            (Format::Csv, _) => listing.write_csv(operation),
            (Format::Text | Format::Vcd, _) => listing.write_text(operation),
        });
    }

    fn has_enough(&self) -> bool {
        self.failure.is_some() || self.is_past_range
    }
}
