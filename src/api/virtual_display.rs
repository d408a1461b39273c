//! A display for a driver's tests.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::analysis::DisplayAnalysis;
use super::options::Options;
use crate::analysis::Settings;
use crate::emulator::Screen;
use crate::error::{Error, ErrorKind, error, io_cause};
use crate::pin::Role as Pin;
use crate::rules::Finding;
use crate::virtual_display::{Bench, I2cPart, Simulation, SpiFormat};

/// A display that a driver talks to in place of the hardware, on a virtual clock.
///
/// It answers reads and the busy flag as the chip does. A clone is another handle to the same display. With the
/// feature `embedded-hal`, it also gives out pins, buses and delays for a driver to own.
///
/// ```
/// use std::time::Duration;
/// use lcdscope::{Bus, Options, VirtualDisplay};
///
/// let display = VirtualDisplay::new(&Options::new().bus(Bus::I2c).controller("aip31068")?)?;
/// display.i2c_write(0x3E, &[0x00, 0x38, 0x0C, 0x06, 0x01])?;
/// display.sleep(Duration::from_micros(500))?; // Clear needs three times as long.
/// display.i2c_write(0x3E, b"\x40Hello")?;
///
/// assert_eq!(display.screen().rows()[0].trim_end(), "Hello");
/// assert_eq!(display.findings()[0].rule(), "busy-write");
/// # Ok::<(), lcdscope::Error>(())
/// ```
#[derive(Clone)]
pub struct VirtualDisplay {
    bench: Arc<Mutex<Bench>>,
    pub(super) settings: Arc<Settings>,
}

impl VirtualDisplay {
    /// What the options leave out is a 16x2 HD44780 at 5 V on the 4-bit bus, or the usual controller,
    /// address and backpack of the bus that they give. The wait after power-on is judged only if they give
    /// its time.
    ///
    /// # Errors
    /// If the options contradict each other.
    pub fn new(options: &Options) -> Result<Self, Error> {
        Self::with(options, Simulation::new())
    }

    /// The same with other costs, or with a display that is less kind.
    ///
    /// # Errors
    /// Also if the simulation does not suit the display.
    pub fn with(options: &Options, simulation: Simulation) -> Result<Self, Error> {
        let bench = Bench::new(&options.0, &simulation).map_err(Error::in_options)?;
        Ok(Self { bench: Arc::new(Mutex::new(bench)), settings: Arc::new(options.0.clone()) })
    }

    /// A test that has panicked may still want to look at the display.
    pub(super) fn bench(&self) -> MutexGuard<'_, Bench> {
        self.bench.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Sets a pin high (`true`) or low. WR, RD and CS start high, and the other pins low. SCL and SDA start
    /// high too, which releases them.
    ///
    /// # Errors
    /// If the bus has no such pin.
    pub fn set_pin(&self, pin: Pin, is_high: bool) -> Result<(), Error> {
        self.bench().set_pin(pin, is_high)
    }

    /// Reads a pin. During a read, the display drives the data pins. It also pulls SDA low.
    ///
    /// # Errors
    /// If the bus has no such pin.
    pub fn get_pin(&self, pin: Pin) -> Result<bool, Error> {
        self.bench().get_pin(pin)
    }

    /// Writes bytes to a 7-bit address, from START to STOP.
    ///
    /// # Errors
    /// If the bus is not I2C, or with [`ErrorKind::NoAnswer`] if the address is not the display's.
    pub fn i2c_write(&self, address: u8, bytes: &[u8]) -> Result<(), Error> {
        self.bench().i2c(address, &mut [I2cPart::Write(bytes)])
    }

    /// Fills the buffer from a 7-bit address.
    ///
    /// # Errors
    /// As for [`i2c_write`](Self::i2c_write). A controller that cannot be read does not answer.
    pub fn i2c_read(&self, address: u8, buffer: &mut [u8]) -> Result<(), Error> {
        self.bench().i2c(address, &mut [I2cPart::Read(buffer)])
    }

    /// Puts another device on the I2C bus, such as an RGB backlight. It only acknowledges, and reads as 0xFF.
    ///
    /// # Errors
    /// If the bus is not I2C, or the address is the display's.
    pub fn add_i2c_device(&self, address: u8) -> Result<(), Error> {
        self.bench().add_i2c_device(address).map_err(Error::in_options)
    }

    /// Changes the mode and the bit order of SPI.
    ///
    /// # Errors
    /// If the bus is not SPI.
    pub fn set_spi_format(&self, format: SpiFormat) -> Result<(), Error> {
        self.bench().set_spi_format(format).map_err(Error::in_options)
    }

    /// Sends bytes on SPI and gives what MISO has answered. Chip select is active meanwhile, unless the
    /// driver has ever set it as a pin.
    ///
    /// # Errors
    /// If the bus is not SPI.
    pub fn spi_transfer(&self, bytes: &[u8]) -> Result<Vec<u8>, Error> {
        let mut exchanged = bytes.to_vec();
        self.bench().spi_frame(|bench| {
            bench.spi_exchange(&mut exchanged);
            Ok(exchanged)
        })
    }

    /// Lets virtual time pass. It returns at once.
    ///
    /// # Errors
    /// If the clock would pass 40 days.
    pub fn sleep(&self, duration: Duration) -> Result<(), Error> {
        self.bench().sleep(duration)
    }

    /// Changes the time that a byte takes, as a driver does when it sets the bus's clock.
    ///
    /// # Errors
    /// If no bus of this kind is so fast.
    pub fn set_byte_cost(&self, cost: Duration) -> Result<(), Error> {
        self.bench().set_byte_cost(cost).map_err(Error::in_options)
    }

    /// The virtual time since the display was made.
    pub fn now(&self) -> Duration {
        Duration::from_nanos(self.bench().wires.now.ps().unsigned_abs() / 1000)
    }

    /// What the display shows now.
    pub fn screen(&self) -> Screen {
        self.bench().wires.chips[0].display.screen()
    }

    /// The findings so far. Those that spoil the screen come first.
    pub fn findings(&self) -> Vec<Finding> {
        self.bench().outcome().findings
    }

    /// All results so far. Its screen is the one that the driver meant, with no write lost.
    pub fn analysis(&self) -> DisplayAnalysis {
        DisplayAnalysis::new(self.bench().outcome(), &self.settings.policy)
    }

    pub(super) fn vcd(&self) -> Result<Vec<u8>, Error> {
        self.bench().vcd()
    }

    /// Saves the traffic so far: as `FILE.vcd`, or with the feature `reports` as the report `FILE.html`.
    ///
    /// # Errors
    /// If the file has another extension or cannot be written, or the run was too long to be kept.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let bytes = match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "vcd" => self.vcd()?,
            #[cfg(feature = "reports")]
            "html" => self.report()?.html()?.into_bytes(),
            _ => {
                return Err(error!("name the file FILE.vcd, or with the feature `reports` FILE.html")
                    .in_file(path.display()));
            }
        };
        let unwritable = |cause| error!("cannot be written: {}", io_cause(&cause)).of_kind(ErrorKind::Io);
        std::fs::write(path, bytes).map_err(|cause| unwritable(cause).in_file(path.display()))
    }

    /// [Saves](Self::save) the traffic if the test panics while the guard is alive.
    ///
    /// ```
    /// let display = lcdscope::VirtualDisplay::new(&lcdscope::Options::new())?;
    /// let _guard = display.save_on_panic("target/failure.vcd");
    /// assert!(display.findings().is_empty());
    /// # Ok::<(), lcdscope::Error>(())
    /// ```
    pub fn save_on_panic(&self, path: impl Into<PathBuf>) -> SaveOnPanic {
        SaveOnPanic { display: self.clone(), path: path.into() }
    }
}

/// What [`VirtualDisplay::save_on_panic`] gives.
#[must_use = "the traffic is saved only if the guard is still alive at the panic"]
pub struct SaveOnPanic {
    display: VirtualDisplay,
    path: PathBuf,
}

impl Drop for SaveOnPanic {
    fn drop(&mut self) {
        if std::thread::panicking() {
            // The test harness shows this beside the panic's own message.
            match self.display.save(&self.path) {
                Ok(()) => eprintln!("lcdscope has saved the display's traffic as {}", self.path.display()),
                Err(error) => eprintln!("lcdscope could not save the display's traffic: {error}"),
            }
        }
    }
}
