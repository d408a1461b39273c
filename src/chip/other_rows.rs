//! The rows of a datasheet that no capture of the bus can show.

use super::bus::Bus;
use super::module::{Module, OtherRow};

/// The module's own list, or else those that every module on this bus has.
pub fn other_rows(module: Option<&Module>, bus: Bus) -> Vec<OtherRow> {
    let row = |symbol: &str, what: &str, limit: &str, source: &str| OtherRow {
        symbol: symbol.to_owned(),
        what: what.to_owned(),
        limit: limit.to_owned(),
        source: source.to_owned(),
    };
    let mut rows = match module {
        Some(module) => module.other_rows.clone(),

        None => vec![row(
            "VDD-V0",
            "contrast voltage of an LCD",
            "depends on the module",
            "the module's datasheet",
        )],
    };
    if bus.is_i2c() && rows.iter().all(|row| row.symbol != "Cb") {
        rows.push(row(
            "Cb",
            "capacitance of each bus line",
            "max 400 pF",
            "NXP UM10204, standard and fast mode",
        ));
    }
    rows
}
