//! One operation as a line of JSON. There are millions, so none is built as a `Value` first.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;

use crate::engine::OwnedOperation;
use crate::report::json::time;

#[derive(Serialize)]
struct Row<'a> {
    time_ns: Value,
    rs: u8,
    rw: u8,
    byte: Option<u8>,
    text: &'a str,
    display: usize,
    nibble: bool,
    row: Option<u8>,
    column: Option<u8>,
    findings: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    wires: Option<Vec<WireRow>>,
}

#[derive(Serialize)]
struct WireRow {
    time_ns: Value,
    text: String,
}

/// `line` is a buffer that the caller keeps, so that `out` gets each row in one piece.
pub fn write(
    operation: &OwnedOperation,
    with_wires: bool,
    line: &mut Vec<u8>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (transfer, position) = (operation.transfer, operation.position);
    let wires =
        operation.wires.iter().map(|(at, wire)| WireRow { time_ns: time(*at), text: wire.to_string() });
    let row = Row {
        time_ns: time(transfer.end),
        rs: transfer.rs.into(),
        rw: transfer.read.into(),
        byte: transfer.byte,
        text: &operation.text,
        display: operation.index,
        nibble: transfer.is_nibble(),
        row: position.map(|at| at.row + 1),
        column: position.map(|at| at.column + 1),
        findings: operation.marks.iter().map(|mark| mark.rule.name).collect(),
        wires: with_wires.then(|| wires.collect()),
    };
    line.clear();
    serde_json::to_writer(&mut *line, &row)?;
    line.push(b'\n');
    out.write_all(line)
}
