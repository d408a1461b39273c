//! The devices' side of I2C. It follows the two lines, and pulls SDA low to acknowledge and to answer.

use crate::chip::Address;

/// What is on the bus.
pub trait Devices {
    fn acknowledges(&self, address: Address, is_read: bool) -> bool;
    fn next_byte(&self, address: Address) -> u8;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Levels {
    pub scl: bool,
    pub sda: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Idle,
    Address,
    Write,
    Read(Address),
}

#[derive(Default)]
pub struct I2cTarget {
    phase: Phase,
    /// Of this byte. The ninth is that of the acknowledgement.
    clocks: u8,
    /// What has come in, or during a read what is to go out.
    byte: u8,
    pub pulls_low: bool,
}

impl I2cTarget {
    pub fn follow(&mut self, before: Levels, now: Levels, devices: &impl Devices) {
        match (before.scl, now.scl) {
            (true, true) if before.sda != now.sda => {
                *self = Self { phase: if now.sda { Phase::Idle } else { Phase::Address }, ..Self::default() };
            }
            _ if self.phase == Phase::Idle => {}
            (false, true) => self.take_bit(now.sda),
            (true, false) => self.prepare_bit(devices),
            _ => {}
        }
    }

    fn take_bit(&mut self, sda: bool) {
        self.clocks += 1;
        match (self.phase, self.clocks) {
            (Phase::Read(_), 9) if sda => self.phase = Phase::Idle,
            (Phase::Address, _) => self.byte = self.byte << 1 | u8::from(sda),
            _ => {}
        }
    }

    fn prepare_bit(&mut self, devices: &impl Devices) {
        self.clocks %= 9;
        self.pulls_low = match (self.phase, self.clocks) {
            (Phase::Address, 8) => {
                let (address, is_read) = (Address(self.byte >> 1), self.byte & 1 == 1);
                let addressed = if is_read { Phase::Read(address) } else { Phase::Write };
                self.phase = if devices.acknowledges(address, is_read) { addressed } else { Phase::Idle };
                self.phase == addressed
            }
            (Phase::Write, 8) => true,
            (Phase::Read(address), bit @ 0..8) => {
                if bit == 0 {
                    self.byte = devices.next_byte(address);
                }
                self.byte << bit & 0x80 == 0
            }
            _ => false,
        };
    }
}
