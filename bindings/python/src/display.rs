//! The virtual display.

use std::path::PathBuf;
use std::time::Duration;

use lcdscope::{Pin, Simulation, SpiFormat, VirtualDisplay};
use pyo3::prelude::*;

use crate::convert::{Error, Settings, exception, options};
use crate::results::{self, Dict};

#[pyclass(frozen)]
pub struct Display(VirtualDisplay);

fn duration(seconds: f64) -> PyResult<Duration> {
    Duration::try_from_secs_f64(seconds)
        .map_err(|_| Error::new_err(format!("{seconds} is not a time of zero seconds or more")))
}

fn pin(name: &str) -> PyResult<Pin> {
    name.to_lowercase().replace("db", "d").replace('/', "").parse().map_err(exception)
}

#[pymethods]
impl Display {
    #[new]
    fn new(
        settings: Settings,
        pin_cost: Option<f64>,
        lose_busy_writes: bool,
        slowest_oscillator: bool,
        start_in: &str,
    ) -> PyResult<Self> {
        let mut simulation = Simulation::new().start_in(start_in.parse().map_err(exception)?);
        if let Some(seconds) = pin_cost {
            simulation = simulation.pin_cost(duration(seconds)?);
        }
        if lose_busy_writes {
            simulation = simulation.lose_busy_writes();
        }
        if slowest_oscillator {
            simulation = simulation.slowest_oscillator();
        }
        VirtualDisplay::with(&options(&settings)?, simulation).map(Self).map_err(exception)
    }

    fn set_byte_cost(&self, seconds: f64) -> PyResult<()> {
        self.0.set_byte_cost(duration(seconds)?).map_err(exception)
    }

    fn set_spi_format(&self, mode: u8, lowest_bit_first: bool) -> PyResult<()> {
        let format = SpiFormat::mode(mode).map_err(exception)?;
        self.0.set_spi_format(format.lowest_bit_first(lowest_bit_first)).map_err(exception)
    }

    fn add_i2c_device(&self, address: u8) -> PyResult<()> {
        self.0.add_i2c_device(address).map_err(exception)
    }

    fn is_on_spi(&self) -> bool {
        self.0.analysis().setup().channel(Pin::Sck).is_some()
    }

    fn set_pin(&self, name: &str, is_high: bool) -> PyResult<()> {
        self.0.set_pin(pin(name)?, is_high).map_err(exception)
    }

    fn get_pin(&self, name: &str) -> PyResult<bool> {
        self.0.get_pin(pin(name)?).map_err(exception)
    }

    fn i2c_write(&self, address: u8, bytes: &[u8]) -> PyResult<()> {
        self.0.i2c_write(address, bytes).map_err(exception)
    }

    /// No I2C driver reads more than a `u16` of bytes at once.
    fn i2c_read(&self, address: u8, count: u16) -> PyResult<Vec<u8>> {
        let mut bytes = vec![0; count.into()];
        self.0.i2c_read(address, &mut bytes).map_err(exception)?;
        Ok(bytes)
    }

    fn spi_transfer(&self, bytes: &[u8]) -> PyResult<Vec<u8>> {
        self.0.spi_transfer(bytes).map_err(exception)
    }

    fn sleep(&self, seconds: f64) -> PyResult<()> {
        self.0.sleep(duration(seconds)?).map_err(exception)
    }

    fn now(&self) -> f64 {
        self.0.now().as_secs_f64()
    }

    fn address(&self) -> Option<u8> {
        self.0.analysis().setup().address()
    }

    fn screen<'py>(&self, py: Python<'py>) -> PyResult<Dict<'py>> {
        results::screen(py, &self.0.screen())
    }

    fn findings<'py>(&self, py: Python<'py>) -> PyResult<Vec<Dict<'py>>> {
        results::findings(py, &self.0.findings())
    }

    fn analysis<'py>(&self, py: Python<'py>) -> PyResult<Dict<'py>> {
        results::display(py, &self.0.analysis())
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(path).map_err(exception)
    }
}
