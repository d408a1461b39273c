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
    /// Each row shows a line of its own. Otherwise rows 3 and 4 go on where rows 1 and 2 end.
    has_own_rows: bool,
    /// One bit for each line that is two rows high.
    tall: u8,
    /// The line, and the cell of a line, at which the glass begins.
    origin: (u8, u8),
}

impl Lines {
    /// `count` lines of `length` cells, whose first addresses lie `stride` apart. That is a power of two.
    pub const fn new(count: u8, stride: u8, length: u8) -> Self {
        Self {
            count,
            stride_bits: stride.ilog2() as u8,
            length,
            has_own_rows: false,
            tall: 0,
            origin: (0, 0),
        }
    }

    pub const fn one_to_a_row(self) -> Self {
        Self { has_own_rows: true, ..self }
    }

    /// `lines` has one bit for each line of double height.
    pub const fn with_tall(self, lines: u8) -> Self {
        Self { tall: lines, has_own_rows: self.has_own_rows || lines != 0, ..self }
    }

    pub const fn shown_from(self, line: u8, offset: u8) -> Self {
        Self { origin: (line, offset), ..self }
    }

    pub const fn count(self) -> u8 {
        self.count
    }

    pub const fn has_own_rows(self) -> bool {
        self.has_own_rows
    }

    /// Lines of 20 cells, as the controllers with an RE table have three or four of.
    pub const fn are_short(self) -> bool {
        self.length == 20
    }

    /// The first and the last address of each line.
    pub fn ranges(self) -> impl Iterator<Item = (u8, u8)> {
        (0..self.count).map(move |line| (self.join(line, 0), self.join(line, self.length - 1)))
    }

    /// The row in which a line begins, where each has its own.
    const fn row_of(self, line: u8) -> u8 {
        line + (self.tall & ((1 << line) - 1)).count_ones() as u8
    }

    /// One bit for each row that is the upper half of a tall line.
    pub fn tall_rows(self) -> u8 {
        let tall = (0..self.count).filter(|line| self.tall >> line & 1 == 1);
        tall.fold(0, |rows, line| rows | 1 << self.row_of(line))
    }

    /// The HD44780's 80 cells. Three rows have a line each, as the ST7036 arranges them.
    pub const fn usual(two_lines: bool, glass: Glass) -> Self {
        match two_lines {
            false => Self::new(1, 0x80, 80),
            true if glass.rows == 3 => Self::new(3, 0x10, 16).one_to_a_row(),
            true => Self::new(2, 0x40, 40),
        }
    }

    /// Which cell of RAM a position shows. A row in which no line begins gets one that is not driven.
    pub fn cell_at(self, glass: Glass, position: Position) -> RamCell {
        if !self.has_own_rows {
            return glass.cell_at(position);
        }
        let line = (0..self.count).find(|&line| self.row_of(line) == position.row);
        RamCell { unit: 0, line: line.unwrap_or(self.count), offset: position.column }
    }

    /// The inverse of `cell_at`.
    pub fn position_of(self, glass: Glass, cell: RamCell) -> Option<Position> {
        if self.has_own_rows {
            let position = Position { row: self.row_of(cell.line), column: cell.offset };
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

    /// How many cells there are from this address to the end of its line.
    #[inline]
    pub const fn cells_from(self, address: u8) -> u8 {
        let (line, offset) = self.split(address);
        if line < self.count { self.length.saturating_sub(offset) } else { 0 }
    }

    /// The address shown `offset` cells into a line; `None` if the line is not driven.
    pub fn shown(self, line: u8, offset: u8, shift: u16) -> Option<u8> {
        let shifted = (u16::from(offset + self.origin.1) + shift) % u16::from(self.length);
        (line < self.count).then(|| self.join((line + self.origin.0) % self.count, shifted as u8))
    }

    /// The inverse of `shown`.
    pub fn place(self, address: u8, shift: u16) -> Option<(u8, u8)> {
        let (line, offset) = self.split(address);
        let from_origin = u16::from(offset + self.length - self.origin.1);
        let shown_at = (from_origin + SHIFT_PERIOD - shift) % u16::from(self.length);
        (self.resolve(address) == address)
            .then_some(((line + self.count - self.origin.0) % self.count, shown_at as u8))
    }
}
