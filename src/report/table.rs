//! The operations as CSV, one to a row.

use std::io::{self, Write};

use super::json;
use crate::engine::OwnedOperation;

/// Which of the optional columns it has.
#[derive(Clone, Copy)]
pub struct Table {
    pub has_wires: bool,
    pub has_displays: bool,
}

impl Table {
    pub fn write_header(self, out: &mut dyn Write) -> io::Result<()> {
        let wires = if self.has_wires { ",wires" } else { "" };
        let display = if self.has_displays { ",display" } else { "" };
        writeln!(out, "time_ns,rs,rw,byte,text,row,column,findings{wires}{display}")
    }

    pub fn write_row(self, operation: &OwnedOperation, out: &mut dyn Write) -> io::Result<()> {
        let transfer = operation.transfer;
        let (time, rs, rw) = (json::time(transfer.end), u8::from(transfer.rs), u8::from(transfer.read));
        let byte = transfer.byte.map(|byte| format!("0x{byte:02X}")).unwrap_or_default();
        let place = operation
            .position
            .map_or_else(|| ",".to_owned(), |at| format!("{},{}", at.row + 1, at.column + 1));
        let findings: Vec<&str> = operation.marks.iter().map(|mark| mark.rule.name).collect();
        write!(out, "{time},{rs},{rw},{byte},{},{place},{}", cell(&operation.text), findings.join(" "))?;
        if self.has_wires {
            let wires: Vec<String> = operation.wires.iter().map(|(_, wire)| wire.to_string()).collect();
            write!(out, ",{}", cell(&wires.join("; ")))?;
        }
        if self.has_displays {
            write!(out, ",{}", operation.index)?;
        }
        writeln!(out)
    }
}

/// Every text cell starts with a fixed word or a digit, so none can be taken for a formula.
fn cell(text: &str) -> String {
    if text.contains([',', '"', ';']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.to_owned()
    }
}
