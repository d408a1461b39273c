//! The streaming analyzer. Python gives its times in seconds.

use std::sync::{Mutex, MutexGuard, PoisonError};

use lcdscope::LiveAnalyzer;
use pyo3::prelude::*;

use crate::convert::{Settings, exception, options};
use crate::results::{self, Dict};

const NS: f64 = 1e9;

#[pyclass(frozen)]
pub struct Analyzer(Mutex<LiveAnalyzer>);

impl Analyzer {
    fn of(made: Result<LiveAnalyzer, lcdscope::Error>) -> PyResult<Self> {
        made.map(|inner| Self(Mutex::new(inner))).map_err(exception)
    }

    fn inner(&self) -> MutexGuard<'_, LiveAnalyzer> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Analyzer {
    #[staticmethod]
    fn of_levels(channels: Vec<String>, settings: Settings) -> PyResult<Self> {
        Self::of(LiveAnalyzer::of_levels(&channels, &options(&settings)?))
    }

    #[staticmethod]
    fn of_i2c(settings: Settings) -> PyResult<Self> {
        Self::of(LiveAnalyzer::of_i2c(&options(&settings)?))
    }

    #[staticmethod]
    fn of_spi(has_rs: bool, settings: Settings) -> PyResult<Self> {
        Self::of(LiveAnalyzer::of_spi(has_rs, &options(&settings)?))
    }

    fn push_levels(&self, time: f64, high: u64) -> PyResult<()> {
        self.inner().push_levels(time * NS, high).map_err(exception)
    }

    fn begin_frame(&self, time: f64) -> PyResult<()> {
        self.inner().begin_frame(time * NS).map_err(exception)
    }

    fn end_frame(&self, time: f64) -> PyResult<()> {
        self.inner().end_frame(time * NS).map_err(exception)
    }

    fn push_i2c_byte(&self, start: f64, end: f64, value: u8, acked: bool) -> PyResult<()> {
        self.inner().push_i2c_byte(start * NS..end * NS, value, acked).map_err(exception)
    }

    fn push_spi_word(
        &self,
        start: f64,
        end: f64,
        word: (u8, u16),
        rs: bool,
        reply: Option<u8>,
    ) -> PyResult<()> {
        self.inner().push_spi_word(start * NS..end * NS, word, rs, reply).map_err(exception)
    }

    fn pause(&self, time: f64) -> PyResult<()> {
        self.inner().pause(time * NS).map_err(exception)
    }

    fn finish(&self, time: f64) -> PyResult<()> {
        self.inner().finish(time * NS).map_err(exception)
    }

    fn take_operations<'py>(&self, py: Python<'py>) -> PyResult<Vec<Dict<'py>>> {
        let operations = self.inner().take_operations().map_err(exception)?;
        operations.iter().map(|operation| results::operation(py, operation)).collect()
    }

    fn analysis<'py>(&self, py: Python<'py>) -> PyResult<Dict<'py>> {
        let analysis = self.inner().analysis().map_err(exception)?;
        results::analysis(py, &analysis)
    }
}
