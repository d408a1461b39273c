//! The host's I2C and SPI hardware.

use super::i2c_target::I2cTarget;
use super::wires::{TICK, Wires};
use crate::chip::Address;
use crate::error::{Error, Result, bail};
use crate::pin::Role;
use crate::units::Span;

/// Nine clocks at the 3.4 MHz of I2C's fastest mode.
pub const FASTEST_I2C_BYTE: Span = Span::from_ns(2600);
/// Eight clocks at 100 MHz.
pub const FASTEST_SPI_BYTE: Span = Span::from_ns(80);

/// One part of an I2C transfer.
pub enum I2cPart<'a> {
    Write(&'a [u8]),
    Read(&'a mut [u8]),
}

impl I2cPart<'_> {
    const fn is_read(&self) -> bool {
        matches!(self, Self::Read(_))
    }
}

/// How the host clocks its bits on SPI. The default is mode 0, with the highest bit first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[must_use]
pub struct SpiFormat {
    idles_high: bool,
    samples_on_second_edge: bool,
    is_lowest_bit_first: bool,
}

impl SpiFormat {
    /// Twice the clock's polarity, plus its phase.
    ///
    /// # Errors
    /// If the mode is not 0 to 3.
    pub fn mode(mode: u8) -> Result<Self, Error> {
        if mode > 3 {
            bail!("{mode} is not an SPI mode: choose from 0 to 3");
        }
        Ok(Self {
            idles_high: mode & 2 != 0,
            samples_on_second_edge: mode & 1 != 0,
            is_lowest_bit_first: false,
        })
    }

    /// Whether each byte goes out, and comes in, with its lowest bit first.
    pub const fn lowest_bit_first(self, is_lowest_bit_first: bool) -> Self {
        Self { is_lowest_bit_first, ..self }
    }
}

/// Drives one I2C transfer.
struct I2cHost<'a> {
    wires: &'a mut Wires,
    byte_cost: Span,
}

impl Wires {
    /// False if the address is refused. Parts of one direction follow each other without a repeated START.
    pub fn i2c(&mut self, address: Address, parts: &mut [I2cPart], byte_cost: Span) -> bool {
        if parts.is_empty() {
            return true;
        }
        let mut host = I2cHost { wires: self, byte_cost };
        let mut messages = parts.chunk_by_mut(|a, b| a.is_read() == b.is_read());
        let is_answered = messages.all(|message| host.message(address, message));
        host.condition(false);
        is_answered
    }

    /// The clock goes to the level at which it rests.
    pub fn rest_spi_clock(&mut self, format: SpiFormat) {
        self.set(Role::Sck, format.idles_high);
        self.hold(TICK);
    }

    /// Sends each byte, and replaces it with the answer.
    pub fn spi_exchange(&mut self, bytes: &mut [u8], format: SpiFormat, byte_cost: Span) {
        let in_order = |byte: u8| if format.is_lowest_bit_first { byte.reverse_bits() } else { byte };
        for byte in bytes {
            let mut shifted = in_order(*byte);
            for _ in 0..8 {
                shifted = shifted << 1 | u8::from(self.spi_bit(shifted & 0x80 != 0, format, byte_cost / 16));
            }
            *byte = in_order(shifted);
        }
        self.rest_spi_clock(format);
    }

    /// Every display takes its bit as the clock rises. In modes 1 and 2 the data moves on that same edge. Here it
    /// misses the edge by a tick, so that the bytes are those meant, and the timing rules name the fault.
    fn spi_bit(&mut self, bit: bool, format: SpiFormat, half: Span) -> bool {
        let clock: &[(bool, Span)] = match (format.idles_high, format.samples_on_second_edge) {
            (false, false) | (true, true) => &[(false, half), (true, half)],
            (false, true) => &[(false, TICK), (true, half), (false, half)],
            (true, false) => &[(true, half), (false, half), (true, TICK)],
        };
        self.set(Role::Mosi, bit);
        let mut answer = false;
        for &(is_high, span) in clock {
            self.set(Role::Sck, is_high);
            self.hold(span);
            answer = if is_high { self.is_high(Role::Miso) } else { answer };
        }
        answer
    }
}

impl I2cHost<'_> {
    /// The host acknowledges every byte that it reads but the last of the whole message.
    fn message(&mut self, address: Address, parts: &mut [I2cPart]) -> bool {
        self.condition(true);
        if !self.write(address.0 << 1 | u8::from(parts[0].is_read())) {
            return false;
        }
        let mut unread: Vec<&mut u8> = Vec::new();
        for part in parts {
            match part {
                I2cPart::Write(bytes) => bytes.iter().for_each(|&byte| _ = self.write(byte)),
                I2cPart::Read(buffer) => unread.extend(buffer.iter_mut()),
            }
        }
        let count = unread.len();
        for (index, byte) in unread.into_iter().enumerate() {
            *byte = (0..8).fold(0, |byte, _| byte << 1 | u8::from(self.clock(true)));
            self.clock(index + 1 == count);
        }
        true
    }

    /// True if it is acknowledged.
    fn write(&mut self, byte: u8) -> bool {
        (0..8).rev().for_each(|bit| _ = self.clock(byte >> bit & 1 == 1));
        !self.clock(true)
    }

    /// Gives the level of SDA, which a device may hold low.
    fn clock(&mut self, sda: bool) -> bool {
        self.steps([(Role::Sda, sda), (Role::Scl, true), (Role::Scl, true)]);
        let level = self.wires.is_high(Role::Sda);
        self.steps([(Role::Scl, false)]);
        level
    }

    /// A START or a STOP: SDA moves while SCL is high.
    fn condition(&mut self, is_start: bool) {
        // After a read of no bytes, a device may be holding SDA for its first bit.
        self.wires.target = I2cTarget::default();
        self.steps([
            (Role::Sda, is_start),
            (Role::Scl, true),
            (Role::Sda, !is_start),
            (Role::Scl, !is_start),
        ]);
    }

    /// Each takes a quarter of a clock.
    fn steps<const N: usize>(&mut self, steps: [(Role, bool); N]) {
        const STEPS_A_BYTE: i64 = 4 * 9;
        for (line, is_high) in steps {
            self.wires.set(line, is_high);
            self.wires.hold(self.byte_cost / STEPS_A_BYTE);
        }
    }
}
