//! One operation as a line of JSON. There are millions, so the keys are written as they stand. Text goes
//! through `serde_json`.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::engine::OwnedOperation;
use crate::report::json::time;
use crate::units::Time;

/// `line` is a buffer that the caller keeps, so that `out` gets each row in one piece.
pub fn write(
    operation: &OwnedOperation,
    with_wires: bool,
    line: &mut Vec<u8>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let OwnedOperation { transfer, position, .. } = operation;
    line.clear();
    add_time(line, br#"{"time_ns":"#, transfer.end)?;
    add(line, br#","rs":"#, &[b'0' + u8::from(transfer.rs)]);
    add(line, br#","rw":"#, &[b'0' + u8::from(transfer.read)]);
    add_number(line, br#","byte":"#, transfer.byte);
    line.extend_from_slice(br#","text":"#);
    serde_json::to_writer(&mut *line, &operation.text)?;
    add_number(line, br#","display":"#, Some(operation.index));
    add(line, br#","nibble":"#, if transfer.is_nibble() { b"true" } else { b"false" });
    add_number(line, br#","row":"#, position.map(|at| at.row + 1));
    add_number(line, br#","column":"#, position.map(|at| at.column + 1));
    line.extend_from_slice(br#","findings":"#);
    let rules: Vec<&str> = operation.marks.iter().map(|mark| mark.rule.name).collect();
    serde_json::to_writer(&mut *line, &rules)?;
    if with_wires {
        let wires = operation
            .wires
            .iter()
            .map(|(at, wire)| json!({ "time_ns": time(*at), "text": wire.to_string() }));
        line.extend_from_slice(br#","wires":"#);
        serde_json::to_writer(&mut *line, &wires.collect::<Value>())?;
    }
    line.extend_from_slice(b"}\n");
    out.write_all(line)
}

#[inline(always)]
fn add(line: &mut Vec<u8>, key: &[u8], value: &[u8]) {
    line.extend_from_slice(key);
    line.extend_from_slice(value);
}

#[inline(always)]
fn add_number(line: &mut Vec<u8>, key: &[u8], number: Option<impl itoa::Integer>) {
    match number {
        Some(number) => add(line, key, itoa::Buffer::new().format(number).as_bytes()),
        None => add(line, key, b"null"),
    }
}

#[inline(always)]
fn add_time(line: &mut Vec<u8>, key: &[u8], at: Time) -> io::Result<()> {
    if at.ps() % 1000 == 0 {
        add_number(line, key, Some(at.ps() / 1000));
        return Ok(());
    }
    line.extend_from_slice(key);
    Ok(serde_json::to_writer(line, &at.ns())?)
}
