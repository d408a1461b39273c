//! How DDRAM addresses are arranged in lines.

use crate::chip::Dialect;

/// Every line length divides this, so a display shift can be kept modulo it.
pub const SHIFT_PERIOD: u16 = 640;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lines {
    count: u8,
    /// The distance between the lines' first addresses is 2 to this power.
    stride_bits: u8,
    length: u8,
}

impl Lines {
    pub const fn new(dialect: Dialect, count: u8) -> Self {
        let is_oled = matches!(dialect, Dialect::Ws0010);
        match count {
            1 => Self { count, stride_bits: 7, length: if is_oled { 128 } else { 80 } },
            2 => Self { count, stride_bits: 6, length: if is_oled { 64 } else { 40 } },
            _ => Self { count: 3, stride_bits: 4, length: 16 },
        }
    }

    #[inline]
    const fn split(self, address: u8) -> (u8, u8) {
        let line = address >> self.stride_bits;
        (line, address - (line << self.stride_bits))
    }

    #[inline]
    const fn join(self, line: u8, offset: u8) -> u8 {
        (line << self.stride_bits) + offset
    }

    /// The address itself if it exists. Past the end of a line, the excess runs on into the next.
    #[inline]
    pub const fn resolve(self, address: u8) -> u8 {
        let (line, offset) = self.split(address);
        if line >= self.count {
            self.join(line % self.count, offset)
        } else if offset >= self.length {
            self.join((line + 1) % self.count, offset - self.length)
        } else {
            address
        }
    }

    #[inline]
    pub const fn step(self, address: u8, increment: bool) -> u8 {
        let (line, offset) = self.split(self.resolve(address));
        match increment {
            true if offset + 1 < self.length => self.join(line, offset + 1),
            true => self.join((line + 1) % self.count, 0),
            false if offset > 0 => self.join(line, offset - 1),
            false => self.join((line + self.count - 1) % self.count, self.length - 1),
        }
    }

    /// The address shown `offset` cells into a line; `None` if the line is not driven.
    pub fn shown(self, line: u8, offset: u8, shift: u16) -> Option<u8> {
        (line < self.count)
            .then(|| self.join(line, ((u16::from(offset) + shift) % u16::from(self.length)) as u8))
    }

    /// The inverse of `shown`.
    pub fn place(self, address: u8, shift: u16) -> Option<(u8, u8)> {
        let (line, offset) = self.split(address);
        let shown_at = (u16::from(offset) + SHIFT_PERIOD - shift) % u16::from(self.length);
        (self.resolve(address) == address).then_some((line, shown_at as u8))
    }
}
