//! The native part of the Python package. It uses only lcdscope's public API, and gives plain dictionaries,
//! from which the package makes its typed results.

mod analyzer;
mod convert;
mod display;
mod results;

use std::ffi::OsString;
use std::path::PathBuf;

use lcdscope::Capture;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use convert::{Error, NoDisplayError, Settings, exception, options};

#[pyfunction]
fn analyze(py: Python<'_>, path: PathBuf, settings: Settings) -> PyResult<Bound<'_, PyDict>> {
    let options = options(&settings)?;
    let analysis = py.detach(|| Capture::open(path).analyze(&options)).map_err(exception)?;
    results::analysis(py, &analysis)
}

#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| lcdscope::run_command(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<Error>())?;
    module.add("NoDisplayError", module.py().get_type::<NoDisplayError>())?;
    module.add_function(wrap_pyfunction!(analyze, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    module.add_class::<analyzer::Analyzer>()?;
    module.add_class::<display::Display>()
}
