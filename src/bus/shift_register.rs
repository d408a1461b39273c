//! Takes the clock, data and latch of a shift register; emits the byte that each latch pulse takes.

use super::bytes::ByteEvent;
use super::spi::{SpiDevice, SpiMasks};
use super::traffic::{Fault, Traffic};
use crate::capture::{FramePart, Sample};
use crate::pin::PinMap;
use crate::units::Time;

#[derive(Clone)]
pub struct ShiftRegister {
    masks: SpiMasks,
    levels: Option<u64>,
    shifted: u8,
    /// Clocks since the last latch.
    clocks: u32,
    /// All clocks so far, up to the eight that fill the register.
    known_bits: u8,
    has_latched: bool,
    pub events: Vec<ByteEvent>,
}

impl ShiftRegister {
    pub fn new(pins: &PinMap) -> Self {
        Self {
            masks: SpiMasks::new(pins),
            levels: None,
            shifted: 0,
            clocks: 0,
            known_bits: 0,
            has_latched: false,
            events: Vec::new(),
        }
    }

    /// Unlike an SPI device, it shifts whatever the level of its latch.
    pub fn feed(&mut self, samples: &[Sample], traffic: &mut Traffic) {
        for sample in samples {
            let before = self.levels.unwrap_or(sample.high);
            let levels = *self.levels.insert(sample.held(before));
            let (rises, is_latched) = (levels & !before, levels & !before & self.masks.select != 0);
            // A latch that rises with the clock takes the contents from before that clock.
            if is_latched {
                self.deselect(sample.time, traffic);
            }
            if rises & self.masks.clock != 0 {
                self.clock(&Sample::known(sample.time, levels), traffic);
                self.clocks -= u32::from(is_latched);
            }
        }
    }

    pub fn feed_parts(&mut self, parts: &[FramePart], traffic: &mut Traffic) {
        let masks = self.masks;
        parts.iter().for_each(|part| masks.deliver(part, self, traffic));
    }
}

impl SpiDevice for ShiftRegister {
    fn select(&mut self, _: Time) {}

    #[inline]
    fn clock(&mut self, levels: &Sample, _: &mut Traffic) -> bool {
        self.shifted = self.shifted << 1 | u8::from(levels.high & self.masks.mosi != 0);
        self.clocks = self.clocks.saturating_add(1);
        self.known_bits = (self.known_bits + 1).min(8);
        false
    }

    fn deselect(&mut self, time: Time, traffic: &mut Traffic) {
        let clocks = std::mem::take(&mut self.clocks);
        if self.has_latched && (1..8).contains(&clocks) {
            traffic.faults.push((time, Fault::ShortFrame { clocks, needed: 8 }));
        }
        // The register holds unknown bits until a whole byte has been seen going in.
        self.has_latched |= clocks >= 7 && self.known_bits == 8;
        if self.has_latched {
            self.events.push(ByteEvent::Byte { start: time, end: time, byte: self.shifted });
        }
    }
}
