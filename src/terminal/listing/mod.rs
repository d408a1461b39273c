//! `decode`: one row an operation, written as the capture is read.

use std::io::{self, Write};

use super::style::{self, DIM, paint};
use crate::analysis::{InOrder, Observer};
use crate::capture::Sample;
use crate::engine::{Listener, Operation, OwnedOperation, Wants};
use crate::pin::PinMap;
use crate::report::table::Table;
use crate::setup::Setup;
use crate::units::Time;

mod jsonl;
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

/// What to list.
#[derive(Debug, Clone, Copy)]
pub struct Request {
    pub format: Format,
    pub from: Time,
    pub to: Time,
    pub with_wires: bool,
}

pub struct Listing<'a> {
    out: &'a mut dyn Write,
    request: Request,
    /// The displays and the verdict are known already, so nothing after the last row needs to be read.
    is_replay: bool,
    displays: Vec<PinMap>,
    /// How many displays were known when the header was written. A pipe may bring more later.
    displays_in_header: Option<usize>,
    in_order: InOrder,
    waveform: Option<waveform::Annotated>,
    /// Memory that each row uses again.
    line: Vec<u8>,
    row: Option<Box<OwnedOperation>>,
    is_past_range: bool,
    failure: Option<io::Error>,
}

impl<'a> Listing<'a> {
    pub fn new(out: &'a mut dyn Write, request: Request, is_replay: bool) -> Self {
        Self {
            out,
            request,
            is_replay,
            displays: Vec::new(),
            displays_in_header: None,
            in_order: InOrder::default(),
            waveform: None,
            line: Vec::new(),
            row: None,
            is_past_range: false,
            failure: None,
        }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.attempt(|listing| match &mut listing.waveform {
            Some(waveform) => waveform.write_until(Time::NEVER, listing.out),
            None => Ok(()),
        });
        self.failure.map_or(Ok(()), Err)
    }

    fn attempt(&mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) {
        if self.failure.is_none() && !self.displays.is_empty() {
            self.failure = self.write_header().and_then(|()| write(self)).err();
        }
    }

    fn table(&self) -> Table {
        Table { has_wires: self.request.with_wires, has_displays: self.displays_in_header > Some(1) }
    }

    fn write_header(&mut self) -> io::Result<()> {
        if self.displays_in_header.is_some() {
            return Ok(());
        }
        self.displays_in_header = Some(self.displays.len());
        match self.request.format {
            Format::Csv => self.table().write_header(self.out),
            Format::Vcd => {
                let waveform = waveform::Annotated::new(&self.displays, self.request.from, self.request.to);
                self.waveform.insert(waveform).write_header(self.out)
            }
            Format::Text | Format::Jsonl => Ok(()),
        }
    }

    fn write_row(&mut self, operation: &mut OwnedOperation) -> io::Result<()> {
        let Request { format, with_wires, .. } = self.request;
        let says_which_in_its_text = match format {
            Format::Text => self.displays.len() > 1,
            Format::Csv | Format::Vcd => Some(operation.index) >= self.displays_in_header,
            Format::Jsonl => false,
        };
        if says_which_in_its_text {
            operation.text.insert_str(0, &format!("Display {}: ", operation.index + 1));
        }
        match (format, &mut self.waveform) {
            (_, Some(waveform)) => waveform.add_operation(operation, self.out),
            (Format::Jsonl, _) => jsonl::write(operation, with_wires, &mut self.line, self.out),
            (Format::Csv, _) => self.table().write_row(operation, self.out),
            (Format::Text | Format::Vcd, _) => self.write_text(operation),
        }
    }

    fn write_text(&mut self, operation: &OwnedOperation) -> io::Result<()> {
        let transfer = operation.transfer;
        let kind = [["cmd ", "stat"], ["data", "read"]][usize::from(transfer.rs)][usize::from(transfer.read)];
        writeln!(self.out, "{:>16}  {kind}  {}  {}", transfer.end, transfer.hex(), operation.text)?;
        for (time, wire) in &operation.wires {
            writeln!(self.out, "{}", paint(DIM, format_args!("{:>16}              {wire}", time)))?;
        }
        for mark in &operation.marks {
            // A finding's time can be searched for here.
            let at = if mark.time == transfer.end { String::new() } else { format!(" at {}", mark.time) };
            let text = format!("^ {} {mark}{at}", mark.severity);
            writeln!(self.out, "{:28}{}", "", paint(style::of_severity(mark.severity), text))?;
        }
        Ok(())
    }
}

impl Listener for Listing<'_> {
    fn looks_at_ram(&self) -> bool {
        false
    }

    fn operation(&mut self, operation: &Operation) {
        if operation.transfer.end > self.request.to {
            self.is_past_range |= self.displays.len() == 1;
        } else if operation.transfer.end < self.request.from {
            // It is not asked for.
        } else if self.is_replay && self.displays.len() == 1 {
            // One display's operations are in order as they come.
            let mut row = self.row.take().unwrap_or_else(|| Box::new(operation.owned()));
            operation.copy_into(&mut row);
            self.attempt(|listing| listing.write_row(&mut row));
            self.row = Some(row);
        } else {
            self.in_order.add(operation);
        }
    }
}

impl Observer for Listing<'_> {
    fn wants(&self) -> Wants {
        Wants { wires: self.request.with_wires, ..Wants::OPERATIONS }
    }

    fn begin(&mut self, setup: &Setup) {
        self.displays.push(setup.wiring.pins);
    }

    fn samples(&mut self, samples: &[Sample]) {
        if self.request.format == Format::Vcd {
            self.attempt(|listing| match &mut listing.waveform {
                Some(waveform) => waveform.add_samples(samples, listing.out),
                None => Ok(()),
            });
        }
    }

    /// Rows reach a pipe batch by batch, not only when a buffer fills.
    fn complete_until(&mut self, time: Time) {
        self.is_past_range |= self.displays.len() > 1 && time > self.request.to;
        let mut operations = self.in_order.take_until(time);
        self.attempt(|listing| {
            operations.iter_mut().try_for_each(|operation| listing.write_row(operation))?;
            listing.out.flush()
        });
    }

    fn has_enough(&self) -> bool {
        self.failure.is_some() || (self.is_past_range && self.is_replay)
    }
}
