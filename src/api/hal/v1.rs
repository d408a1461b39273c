//! embedded-hal 1.0.

use std::time::Duration;

use embedded_hal::delay::DelayNs;
use embedded_hal::{digital, i2c, spi};

use super::handles::{VirtualDelay, VirtualI2c, VirtualPin, VirtualSpi};
use crate::error::{Error, ErrorKind};
use crate::virtual_display::{Bench, I2cPart};

impl digital::Error for Error {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}

impl i2c::Error for Error {
    fn kind(&self) -> i2c::ErrorKind {
        match self.kind() {
            ErrorKind::NoAnswer => i2c::ErrorKind::NoAcknowledge(i2c::NoAcknowledgeSource::Address),
            _ => i2c::ErrorKind::Other,
        }
    }
}

impl spi::Error for Error {
    fn kind(&self) -> spi::ErrorKind {
        spi::ErrorKind::Other
    }
}

impl digital::ErrorType for VirtualPin {
    type Error = Error;
}

impl digital::OutputPin for VirtualPin {
    fn set_low(&mut self) -> Result<(), Error> {
        self.0.set_pin(self.1, false)
    }

    fn set_high(&mut self) -> Result<(), Error> {
        self.0.set_pin(self.1, true)
    }
}

impl digital::InputPin for VirtualPin {
    fn is_high(&mut self) -> Result<bool, Error> {
        self.0.get_pin(self.1)
    }

    fn is_low(&mut self) -> Result<bool, Error> {
        self.is_high().map(|is_high| !is_high)
    }
}

impl DelayNs for VirtualDelay {
    fn delay_ns(&mut self, nanoseconds: u32) {
        self.pass(Duration::from_nanos(nanoseconds.into()));
    }
}

impl i2c::ErrorType for VirtualI2c {
    type Error = Error;
}

impl i2c::I2c for VirtualI2c {
    fn transaction(&mut self, address: u8, operations: &mut [i2c::Operation]) -> Result<(), Error> {
        let parts = operations.iter_mut().map(|operation| match operation {
            i2c::Operation::Write(bytes) => I2cPart::Write(bytes),
            i2c::Operation::Read(buffer) => I2cPart::Read(buffer),
        });
        self.0.bench().i2c(address, &mut parts.collect::<Vec<_>>())
    }
}

impl spi::ErrorType for VirtualSpi {
    type Error = Error;
}

/// The shorter of the two buffers is padded with zeros.
fn transfer(bench: &mut Bench, read: &mut [u8], write: &[u8]) {
    let mut bytes = write.to_vec();
    bytes.resize(write.len().max(read.len()), 0);
    bench.spi_exchange(&mut bytes);
    read.copy_from_slice(&bytes[..read.len()]);
}

impl spi::SpiDevice for VirtualSpi {
    fn transaction(&mut self, operations: &mut [spi::Operation<u8>]) -> Result<(), Error> {
        self.0.bench().spi_frame(|bench| {
            for operation in operations {
                match operation {
                    spi::Operation::Read(read) => transfer(bench, read, &[]),
                    spi::Operation::Write(write) => transfer(bench, &mut [], write),
                    spi::Operation::Transfer(read, write) => transfer(bench, read, write),
                    spi::Operation::TransferInPlace(bytes) => bench.spi_exchange(bytes),
                    spi::Operation::DelayNs(nanoseconds) => {
                        bench.sleep(Duration::from_nanos((*nanoseconds).into()))?
                    }
                }
            }
            Ok(())
        })
    }
}

impl spi::SpiBus for VirtualSpi {
    fn read(&mut self, words: &mut [u8]) -> Result<(), Error> {
        spi::SpiDevice::read(self, words)
    }

    fn write(&mut self, words: &[u8]) -> Result<(), Error> {
        spi::SpiDevice::write(self, words)
    }

    fn transfer(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), Error> {
        spi::SpiDevice::transfer(self, read, write)
    }

    fn transfer_in_place(&mut self, words: &mut [u8]) -> Result<(), Error> {
        spi::SpiDevice::transfer_in_place(self, words)
    }

    fn flush(&mut self) -> Result<(), Error> {
        Ok(())
    }
}
