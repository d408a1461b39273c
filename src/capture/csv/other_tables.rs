//! Recognises decoders' output that must not be taken for the levels of channels.

use super::layout::Layout;

/// Only Saleae's table for UART has these columns.
const UART_COLUMNS: [&str; 2] = ["Parity Error", "Framing Error"];

/// What the file is, if it is such output.
pub fn recognise(layout: &Layout) -> Option<&'static str> {
    let is_hexadecimal = |column| layout.sampled(column).next().is_some_and(|cell| cell.starts_with(b"0x"));
    let is_packet_table = layout.headings.is_empty() && is_hexadecimal(2) && is_hexadecimal(3);
    let is_sample_range = |line: &String| {
        let range = line.split(' ').next().and_then(|word| word.split_once('-'));
        range.is_some_and(|(from, to)| from.parse::<u64>().is_ok() && to.parse::<u64>().is_ok())
    };
    if UART_COLUMNS.iter().any(|name| layout.column_named(name).is_some()) {
        Some("a table of decoded UART bytes")
    } else if is_packet_table {
        Some("a table of decoded bytes without its header row")
    } else {
        layout
            .preamble
            .first()
            .is_some_and(is_sample_range)
            .then_some("a list of PulseView's annotations without an I2C address")
    }
}
