//! Saleae's exports of decoded I2C and SPI. Edges are drawn back from the bytes, so that the ordinary bus
//! decoders serve; the header marks them as unfit for timing.

use super::cells::{self, either_mark};
use super::clock::Clock;
use super::columns::Radix;
use super::layout::Layout;
use super::lines::{Lines, RowSink};
use crate::capture::{Batch, Ending, Header, Level, Opened, ReadOptions, Reader, Sample};
use crate::error::{Result, bail, error};
use crate::setup::Detail;
use crate::text::{decode, quote};
use crate::units::{Span, Time};

const CLOCK: u64 = 1;
const DATA: u64 = 2;
const SELECT: u64 = 4;
const REPLY: u64 = 8;
/// The distance between drawn edges where the table gives no duration.
const STEP: Span = Span::from_ns(2);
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
            "this table of decoded results is neither I2C nor SPI by columns: export the raw data as CSV instead"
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
        eight_bit_addresses: sampled(at.address)
            .filter_map(|cell| radix.parse(cell))
            .any(|address| address > 0x77 || address == 0x4E),
        frames_are_marked: sampled(at.kind).any(|kind| kind == b"enable" || kind == b"start")
            || sampled(at.packet).any(|id| id != b"0"),
        shortest_gap: times.windows(2).map(|pair| pair[1] - pair[0]).min().unwrap_or(Span::ZERO),
        open_frame: None,
        pen: Sample::known(Time::LONG_AGO, if is_i2c { CLOCK | DATA } else { CLOCK | SELECT }),
        batch: Batch::default(),
        at,
        clock,
    };
    let mut remarks = Vec::new();
    if !table.frames_are_marked {
        remarks.push(
            "the table does not mark where transfers end, so pauses between bytes are taken for that"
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
    /// Logic 1 can print the address with its read bit.
    eight_bit_addresses: bool,
    frames_are_marked: bool,
    shortest_gap: Span,
    /// For per-analyzer exports: the packet number and address that the last row had.
    open_frame: Option<Vec<u8>>,
    pen: Sample,
    batch: Batch,
}

impl Reader for Decoded {
    fn fill(&mut self, batch: &mut Batch) -> Result<Option<Ending>> {
        let more = self.lines.feed(&mut self.table)?;
        if !more {
            self.table.close_frame();
        }
        std::mem::swap(batch, &mut self.table.batch);
        Ok((!more).then(|| self.lines.ending(self.table.pen.time.max(Time::ZERO))))
    }
}

impl RowSink for Table {
    fn row(&mut self, line: &[u8]) -> Result<()> {
        let cells: Vec<&[u8]> = cells::split(line, self.delimiter).collect();
        let cell = |at: Option<usize>| match at {
            Some(at) => cells.get(at).copied().ok_or_else(|| error!("the row has too few cells")),
            None => Ok(&[][..]),
        };
        let word = |at: Option<usize>| cell(at).map(|cell| decode(cell).to_lowercase());
        let kind = word(self.at.kind)?;
        let own_kinds: &[&str] = if self.is_i2c {
            &["", "start", "address", "data", "stop"]
        } else {
            &["", "enable", "result", "disable"]
        };
        let is_serial_text = kind == "data" && word(self.at.ack)?.is_empty();
        if !own_kinds.contains(&kind.as_str()) || is_serial_text {
            return Ok(());
        }
        let (radix, most) = (self.radix, (1u128 << self.word_bits) - 1);
        let value = |at: Option<usize>| {
            let text = cell(at)?;
            let value = radix.parse(text).filter(|&value| value <= most);
            value.map(|value| value as u32).ok_or_else(|| {
                error!("{} is not a byte: export with the radix set to hexadecimal", quote(text))
            })
        };
        let time = self.clock.read(cell(self.clock.column)?)?;
        let length =
            either_mark(cell(self.at.duration)?).and_then(|seconds| Time::from_ps(seconds.scaled(12)?));
        let length = length.map_or(Span::ZERO, |length| length - Time::ZERO);
        let acked = ["true", "ack"].contains(&word(self.at.ack)?.as_str());
        let read = ["true", "read"].contains(&word(self.at.read)?.as_str());
        let frame = [cell(self.at.packet)?, cell(self.at.address)?, cell(self.at.read)?].join(&0);
        let paused =
            !self.frames_are_marked && time - self.clock.now > self.shortest_gap + self.shortest_gap / 2;
        if paused || self.open_frame.as_ref().is_some_and(|open| *open != frame) {
            self.close_frame();
        }
        if self.clock.rows == 0 {
            self.pen.time = time - STEP;
            self.batch.samples.push(self.pen);
        }
        self.clock.advance(time);
        self.pen.time = self.pen.time.max(time - STEP);
        let address = || {
            value(self.at.address)
                .map(|a| if self.eight_bit_addresses { a & 0xFE } else { a << 1 & 0xFE } | u32::from(read))
        };
        match kind.as_str() {
            "start" | "enable" => self.begin(),
            "stop" | "disable" => self.end(),
            "address" => self.i2c_byte(address()?, acked, length),
            "data" => self.i2c_byte(value(self.at.data)?, acked, length),
            _ if self.is_i2c => {
                let has_data = !cell(self.at.data)?.is_empty() || (acked && radix == Radix::Ascii);
                let (address, data) = (address()?, has_data.then(|| value(self.at.data)).transpose()?);
                if self.open_frame.replace(frame).is_none() {
                    self.begin();
                    self.i2c_byte(address, has_data || acked, Span::ZERO);
                }
                match data {
                    Some(data) => self.i2c_byte(data, acked, Span::ZERO),
                    None => self.close_frame(),
                }
            }
            _ => {
                let (sent, reply) = (value(self.at.mosi)?, value(self.at.miso).ok());
                if (kind.is_empty() || !self.frames_are_marked) && self.open_frame.replace(frame).is_none() {
                    self.begin();
                }
                self.clock_out(sent, reply, self.word_bits, length);
            }
        }
        Ok(())
    }
}

impl Table {
    fn draw(&mut self, line: u64, high: bool, step: Span) {
        self.pen.time = self.pen.time + step;
        self.pen.set(line, Level::of(high));
        self.batch.samples.push(self.pen);
    }

    fn draw_all(&mut self, changes: &[(u64, bool)]) {
        changes.iter().for_each(|&(line, high)| self.draw(line, high, STEP));
    }

    fn begin(&mut self) {
        match (self.is_i2c, self.pen.high & DATA != 0) {
            (true, true) => self.draw_all(&[(DATA, false)]),
            (true, false) => self.draw_all(&[(CLOCK, false), (DATA, true), (CLOCK, true), (DATA, false)]),
            (false, _) => self.draw_all(&[(SELECT, false)]),
        }
    }

    fn end(&mut self) {
        if self.is_i2c {
            self.draw_all(&[(CLOCK, false), (DATA, false), (CLOCK, true), (DATA, true)]);
        } else {
            self.draw_all(&[(SELECT, true)]);
        }
    }

    fn close_frame(&mut self) {
        if self.open_frame.take().is_some() {
            self.end();
        }
    }

    fn i2c_byte(&mut self, byte: u32, acked: bool, length: Span) {
        self.clock_out(byte << 1 | u32::from(!acked), None, 9, length);
    }

    fn clock_out(&mut self, word: u32, reply: Option<u32>, bits: u32, length: Span) {
        let step = (length / i64::from(3 * bits)).max(STEP);
        for bit in (0..bits).rev() {
            self.draw(CLOCK, false, step);
            if !self.is_i2c {
                self.pen.set(REPLY, reply.map_or(Level::Unknown, |reply| Level::of(reply >> bit & 1 == 1)));
            }
            self.draw(DATA, word >> bit & 1 == 1, step);
            self.draw(CLOCK, true, step);
        }
    }
}
