//! How DDRAM addresses are arranged in lines.

use crate::chip::{Glass, Position, RamCell};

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
    /// `count` lines of `length` cells, whose first addresses lie `stride` apart. That is a power of two.
    pub const fn new(count: u8, stride: u8, length: u8) -> Self {
        Self { count, stride_bits: stride.ilog2() as u8, length }
    }

    /// The HD44780's 80 cells. Three rows have a line each, as the ST7036 arranges them.
    pub const fn usual(two_lines: bool, glass: Glass) -> Self {
        match two_lines {
            false => Self::new(1, 0x80, 80),
            true if glass.rows == 3 => Self::new(3, 0x10, 16),
            true => Self::new(2, 0x40, 40),
        }
    }

    /// Which cell of RAM a position shows. With more than two lines, each row has its own.
    pub const fn cell_at(self, glass: Glass, position: Position) -> RamCell {
        if self.count > 2 {
            RamCell { unit: 0, line: position.row, offset: position.column }
        } else {
            glass.cell_at(position)
        }
    }

    /// The inverse of `cell_at`.
    pub fn position_of(self, glass: Glass, cell: RamCell) -> Option<Position> {
        if self.count > 2 {
            let position = Position { row: cell.line, column: cell.offset };
            glass.contains(position).then_some(position)
        } else {
            glass.position_of(cell)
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
