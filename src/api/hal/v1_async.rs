//! embedded-hal-async 1.0. Virtual time passes at once, so every future is ready when it is first polled.

use embedded_hal::delay::DelayNs as BlockingDelay;
use embedded_hal::i2c::I2c as BlockingI2c;
use embedded_hal::spi::SpiDevice as BlockingSpi;
use embedded_hal_async::{delay, i2c, spi};

use super::handles::{VirtualDelay, VirtualI2c, VirtualSpi};
use crate::error::Error;

impl delay::DelayNs for VirtualDelay {
    async fn delay_ns(&mut self, nanoseconds: u32) {
        BlockingDelay::delay_ns(self, nanoseconds);
    }
}

impl i2c::I2c for VirtualI2c {
    async fn transaction(&mut self, address: u8, operations: &mut [i2c::Operation<'_>]) -> Result<(), Error> {
        BlockingI2c::transaction(self, address, operations)
    }
}

impl spi::SpiDevice for VirtualSpi {
    async fn transaction(&mut self, operations: &mut [spi::Operation<'_, u8>]) -> Result<(), Error> {
        BlockingSpi::transaction(self, operations)
    }
}

impl spi::SpiBus for VirtualSpi {
    async fn read(&mut self, words: &mut [u8]) -> Result<(), Error> {
        BlockingSpi::read(self, words)
    }

    async fn write(&mut self, words: &[u8]) -> Result<(), Error> {
        BlockingSpi::write(self, words)
    }

    async fn transfer(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), Error> {
        BlockingSpi::transfer(self, read, write)
    }

    async fn transfer_in_place(&mut self, words: &mut [u8]) -> Result<(), Error> {
        BlockingSpi::transfer_in_place(self, words)
    }

    async fn flush(&mut self) -> Result<(), Error> {
        Ok(())
    }
}
