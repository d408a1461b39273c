//! Takes the clock, data and latch of a 74HC595; emits the levels of its eight outputs.

use super::{Fault, Traffic, Wire};
use crate::capture::Sample;
use crate::pin::{PinMap, Role};

pub struct ShiftRegister {
    clock: u64,
    data: u64,
    latch: u64,
    levels: Option<u64>,
    shifted: u8,
    /// Clocks since the last latch.
    clocks: u32,
    has_latched: bool,
    samples: Vec<Sample>,
}

impl ShiftRegister {
    pub fn new(pins: &PinMap) -> Self {
        let (clock, data, latch) = (pins.mask(Role::Sck), pins.mask(Role::Mosi), pins.mask(Role::Latch));
        Self {
            clock,
            data,
            latch,
            levels: None,
            shifted: 0,
            clocks: 0,
            has_latched: false,
            samples: Vec::new(),
        }
    }

    pub fn pins(&mut self, samples: &[Sample], traffic: &mut Traffic) -> &[Sample] {
        self.samples.clear();
        for sample in samples {
            let before = self.levels.unwrap_or(sample.high);
            let levels = *self.levels.insert(sample.held(before));
            if levels & !before & self.clock != 0 {
                self.shifted = self.shifted << 1 | u8::from(levels & self.data != 0);
                self.clocks = self.clocks.saturating_add(1);
            }
            if levels & !before & self.latch != 0 {
                let clocks = std::mem::take(&mut self.clocks);
                if self.has_latched && (1..8).contains(&clocks) {
                    traffic.faults.push((sample.time, Fault::ShortFrame { clocks, needed: 8 }));
                }
                // The register holds unknown bits until a whole byte has been seen going in.
                self.has_latched |= clocks >= 8;
                if self.has_latched {
                    self.samples.push(Sample::known(sample.time, self.shifted.into()));
                    traffic.note(sample.time, || Wire::ExpanderPins(self.shifted));
                }
            }
        }
        &self.samples
    }
}
