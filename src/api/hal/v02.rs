//! embedded-hal 0.2, which older drivers still use.

use std::time::Duration;

use embedded_hal_02::blocking::delay::{DelayMs, DelayUs};
use embedded_hal_02::blocking::{i2c, spi};
use embedded_hal_02::digital::v2::{InputPin, OutputPin};

use super::handles::{VirtualDelay, VirtualI2c, VirtualPin, VirtualSpi};
use crate::error::Error;
use crate::virtual_display::I2cPart;

impl OutputPin for VirtualPin {
    type Error = Error;

    fn set_low(&mut self) -> Result<(), Error> {
        self.0.set_pin(self.1, false)
    }

    fn set_high(&mut self) -> Result<(), Error> {
        self.0.set_pin(self.1, true)
    }
}

impl InputPin for VirtualPin {
    type Error = Error;

    fn is_high(&self) -> Result<bool, Error> {
        self.0.get_pin(self.1)
    }

    fn is_low(&self) -> Result<bool, Error> {
        self.is_high().map(|is_high| !is_high)
    }
}

impl<Count: Into<u64>> DelayUs<Count> for VirtualDelay {
    fn delay_us(&mut self, microseconds: Count) {
        self.pass(Duration::from_micros(microseconds.into()));
    }
}

impl<Count: Into<u64>> DelayMs<Count> for VirtualDelay {
    fn delay_ms(&mut self, milliseconds: Count) {
        self.pass(Duration::from_millis(milliseconds.into()));
    }
}

impl i2c::Write for VirtualI2c {
    type Error = Error;

    fn write(&mut self, address: u8, bytes: &[u8]) -> Result<(), Error> {
        self.0.i2c_write(address, bytes)
    }
}

impl i2c::Read for VirtualI2c {
    type Error = Error;

    fn read(&mut self, address: u8, buffer: &mut [u8]) -> Result<(), Error> {
        self.0.i2c_read(address, buffer)
    }
}

impl i2c::WriteRead for VirtualI2c {
    type Error = Error;

    fn write_read(&mut self, address: u8, bytes: &[u8], buffer: &mut [u8]) -> Result<(), Error> {
        self.0.bench().i2c(address, &mut [I2cPart::Write(bytes), I2cPart::Read(buffer)])
    }
}

impl spi::Write<u8> for VirtualSpi {
    type Error = Error;

    fn write(&mut self, words: &[u8]) -> Result<(), Error> {
        self.0.spi_transfer(words).map(drop)
    }
}

impl spi::Transfer<u8> for VirtualSpi {
    type Error = Error;

    fn transfer<'w>(&mut self, words: &'w mut [u8]) -> Result<&'w [u8], Error> {
        let answer = self.0.spi_transfer(words)?;
        words.copy_from_slice(&answer);
        Ok(words)
    }
}
