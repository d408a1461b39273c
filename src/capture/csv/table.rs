//! Saleae's exports of decoded I2C and SPI, read as frames.

use super::cells::{self, either_mark};
use super::clock::Clock;
use super::columns::Radix;
use super::layout::Layout;
use crate::capture::frames::{Content, FrameClock, SpiWord};
use crate::capture::lines::{Lines, RowSink};
use crate::capture::{Batch, Ending, Header, Opened, ReadOptions, Reader};
use crate::error::{Result, bail, error};
use crate::setup::Detail;
use crate::text::{decode, quote};
use crate::units::{Span, Time};

/// A row's time says when its byte began, which places the latching edge to about one I2C bit.
const RESOLUTION: Span = Span::from_us(10);

pub fn recognises(layout: &Layout) -> bool {
    ["start_time", "Packet ID", "Decoded Protocol Result"]
        .iter()
        .any(|name| layout.column_named(name).is_some())
}

pub fn open(layout: &Layout, lines: Lines, options: &ReadOptions) -> Result<Opened> {
    let column = |names: &[&str]| names.iter().find_map(|name| layout.column_named(name));
    let at = Places {
        kind: column(&["type"]),
        duration: column(&["duration"]),
        packet: column(&["Packet ID"]),
        address: column(&["address"]),
        data: column(&["data"]),
        read: column(&["read", "Read/Write"]),
        ack: column(&["ack", "ACK/NAK"]),
        mosi: column(&["mosi"]),
        miso: column(&["miso"]),
    };
    let sampled = |column: Option<usize>| layout.sampled(column.unwrap_or(usize::MAX));
    let is_i2c = sampled(at.address).next().is_some();
    if !is_i2c && at.mosi.is_none() {
        bail!(
            "this table of decoded results has the columns of neither I2C nor SPI: export the raw data as \
             CSV instead"
        );
    }
    let values = sampled(if is_i2c { at.data } else { at.mosi }).chain(sampled(at.address));
    let is_number = |cell: &[u8]| Radix::Decimal.parse(cell).is_some();
    let radix = if values.clone().all(is_number) { Radix::Decimal } else { Radix::Ascii };
    let largest = values.filter_map(|cell| radix.parse(cell)).max().unwrap_or(0);
    let mut clock = Clock::new(layout, options.sample_rate)?;
    let times: Vec<Time> = sampled(clock.column).filter_map(|cell| clock.parse(cell).ok()).collect();
    let table = Table {
        delimiter: layout.delimiter,
        is_i2c,
        radix,
        word_bits: if is_i2c { 8 } else { (largest.checked_ilog2().unwrap_or(0) + 1).clamp(8, 32) },
        eight_bit_addresses: sampled(at.address.filter(|_| at.kind.is_none()))
            .filter_map(|cell| radix.parse(cell))
            .any(|address| address > 0x77 || address == 0x4E),
        frames_are_marked: sampled(at.kind).any(|kind| kind == b"enable" || kind == b"start")
            || sampled(at.packet).any(|id| id != b"0"),
        shortest_gap: times.windows(2).map(|pair| pair[1] - pair[0]).min().unwrap_or(Span::ZERO),
        open_frame: None,
        frames: FrameClock::START,
        batch: Batch::default(),
        at,
        clock,
    };
    let mut remarks = Vec::new();
    if !table.frames_are_marked {
        remarks.push(
            "the table does not mark where transfers end, so a pause between bytes is assumed to end one"
                .to_owned(),
        );
    }
    let header = Header {
        format: format!("Saleae {} table", if is_i2c { "I2C" } else { "SPI" }),
        channels: if is_i2c {
            ["SCL", "SDA"].iter().collect()
        } else {
            ["SCK", "MOSI", "CS", "MISO"].iter().collect()
        },
        period: Some(RESOLUTION),
        detail: Detail::Decoded,
        remarks,
        ..Header::default()
    };
    Ok(Opened { header, reader: Box::new(Decoded { lines, table }) })
}

struct Places {
    kind: Option<usize>,
    duration: Option<usize>,
    packet: Option<usize>,
    address: Option<usize>,
    data: Option<usize>,
    read: Option<usize>,
    ack: Option<usize>,
    mosi: Option<usize>,
    miso: Option<usize>,
}

struct Decoded {
    lines: Lines,
    table: Table,
}

struct Table {
    delimiter: u8,
    at: Places,
    clock: Clock,
    is_i2c: bool,
    radix: Radix,
    word_bits: u32,
    /// Logic 1 can print the address with its read bit. Logic 2's data table never does.
    eight_bit_addresses: bool,
    frames_are_marked: bool,
    shortest_gap: Span,
    /// For per-analyzer exports: the packet number and address that the last row had.
    open_frame: Option<Vec<u8>>,
    frames: FrameClock,
    batch: Batch,
}

impl Reader for Decoded {
    fn fill(&mut self, batch: &mut Batch) -> Result<Option<Ending>> {
        let more = self.lines.feed(&mut self.table)?;
        if !more {
            self.table.close_frame();
        }
        std::mem::swap(batch, &mut self.table.batch);
        Ok((!more).then(|| self.lines.ending(self.table.frames.now.max(Time::ZERO))))
    }
}

struct Row<'a> {
    cells: Vec<&'a [u8]>,
}

impl Row<'_> {
    /// Empty if the table has no such column.
    fn cell(&self, column: Option<usize>) -> Result<&[u8]> {
        match column {
            Some(column) => {
                self.cells.get(column).copied().ok_or_else(|| error!("the row has too few cells"))
            }
            None => Ok(&[]),
        }
    }

    fn word(&self, column: Option<usize>) -> Result<String> {
        self.cell(column).map(|cell| decode(cell).to_lowercase())
    }

    fn is_any_of(&self, column: Option<usize>, words: [&str; 2]) -> Result<bool> {
        Ok(words.contains(&self.word(column)?.as_str()))
    }
}

impl RowSink for Table {
    fn row(&mut self, line: &[u8]) -> Result<()> {
        let row = Row { cells: cells::split(line, self.delimiter).collect() };
        let kind = row.word(self.at.kind)?;
        let own_kinds: &[&str] = if self.is_i2c {
            &["", "start", "address", "data", "stop"]
        } else {
            &["", "enable", "result", "disable"]
        };
        let is_serial_text = kind == "data" && row.cell(self.at.ack)?.is_empty();
        if !own_kinds.contains(&kind.as_str()) || is_serial_text {
            return Ok(());
        }
        let time = self.clock.read(row.cell(self.clock.column)?)?;
        let length =
            either_mark(row.cell(self.at.duration)?).and_then(|seconds| Time::from_ps(seconds.scaled(12)?));
        let length = length.map_or(Span::ZERO, |length| length - Time::ZERO);
        let frame = [row.cell(self.at.packet)?, row.cell(self.at.address)?, row.cell(self.at.read)?].join(&0);
        let paused =
            !self.frames_are_marked && time - self.clock.now > self.shortest_gap + self.shortest_gap / 2;
        if paused || self.open_frame.as_ref().is_some_and(|open| *open != frame) {
            self.close_frame();
        }
        self.clock.advance(time);
        let acked = row.is_any_of(self.at.ack, ["true", "ack"])?;
        match kind.as_str() {
            "start" | "enable" => self.add(Content::Begin, Span::ZERO),
            "stop" | "disable" => self.add(Content::End, Span::ZERO),
            "address" => self.add(Content::I2cByte { value: self.address_byte(&row)?, acked }, length),
            "data" => {
                self.add(Content::I2cByte { value: self.value(&row, self.at.data)? as u8, acked }, length)
            }
            _ if self.is_i2c => self.add_addressed_byte(&row, frame, acked)?,
            _ => {
                let (sent, reply) = (self.value(&row, self.at.mosi)?, self.value(&row, self.at.miso).ok());
                if (kind.is_empty() || !self.frames_are_marked) && self.open_frame.replace(frame).is_none() {
                    self.add(Content::Begin, Span::ZERO);
                }
                self.add(
                    Content::SpiWord(SpiWord { bits: self.word_bits as u8, sent, reply, rs: false }),
                    length,
                );
            }
        }
        Ok(())
    }
}

impl Table {
    fn value(&self, row: &Row, column: Option<usize>) -> Result<u32> {
        let text = row.cell(column)?;
        match self.radix.parse(text) {
            Some(value) if value >> self.word_bits == 0 => Ok(value as u32),
            _ => bail!("{} is not a byte: export with the radix set to hexadecimal", quote(text)),
        }
    }

    /// The address and the read bit, as they are sent.
    fn address_byte(&self, row: &Row) -> Result<u8> {
        let address = self.value(row, self.at.address)? as u8;
        let shifted = if self.eight_bit_addresses { address & 0xFE } else { address << 1 };
        Ok(shifted | u8::from(row.is_any_of(self.at.read, ["true", "read"])?))
    }

    /// A per-analyzer export has one row for each data byte, and repeats the address in each.
    fn add_addressed_byte(&mut self, row: &Row, frame: Vec<u8>, acked: bool) -> Result<()> {
        // In the ASCII radix, a space leaves the cell empty.
        let has_data = !row.cell(self.at.data)?.is_empty() || (acked && self.radix == Radix::Ascii);
        let address = self.address_byte(row)?;
        let data = has_data.then(|| self.value(row, self.at.data)).transpose()?;
        if self.open_frame.replace(frame).is_none() {
            self.add(Content::Begin, Span::ZERO);
            self.add(Content::I2cByte { value: address, acked: has_data || acked }, Span::ZERO);
        }
        match data {
            Some(data) => self.add(Content::I2cByte { value: data as u8, acked }, Span::ZERO),
            None => self.close_frame(),
        }
        Ok(())
    }

    /// At the time of the last row.
    fn add(&mut self, content: Content, length: Span) {
        self.batch.parts.push(self.frames.part(self.clock.now, length, content));
    }

    fn close_frame(&mut self) {
        if self.open_frame.take().is_some() {
            self.add(Content::End, Span::ZERO);
        }
    }
}
