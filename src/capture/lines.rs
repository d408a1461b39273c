//! Walks the rows of a CSV or a log and decides what a bad last line means.

use crate::capture::Ending;
use crate::capture::input::Input;
use crate::error::Result;
use crate::units::Time;

pub trait RowSink {
    fn row(&mut self, line: &[u8]) -> Result<()>;

    /// A blank line or a comment.
    fn other_line(&mut self, _line: &[u8]) {}

    /// Takes as many whole lines from the start of `bytes` as a faster path can, and returns their length.
    fn plain_rows(&mut self, _bytes: &[u8]) -> usize {
        0
    }
}

pub struct Lines {
    input: Input,
    cut_line: Option<u64>,
}

/// Empty, only delimiters, a comment, or the code fence round a pasted file.
pub fn is_blank(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    line.iter().all(|byte| b",;\t|\" \x1a".contains(byte)) || is_comment(line) || line.starts_with(b"```")
}

pub fn is_comment(line: &[u8]) -> bool {
    let line = line.strip_prefix(b"\"").unwrap_or(line);
    // A spreadsheet's "#DIV/0!" or "#####" in the time column is a damaged row, not a comment.
    let has_levels =
        matches!(line.trim_ascii(), [_, second, .., b',' | b';' | b'\t', b'0' | b'1'] if *second != b' ');
    let is_error = matches!(
        line.split(|byte| b",;\t".contains(byte)).next(),
        Some(b"#DIV/0!" | b"#N/A" | b"#VALUE!" | b"#REF!" | b"#NUM!" | b"#NAME?")
    );
    (line.starts_with(b"#") && !has_levels && !is_error) || line.starts_with(b"//") || line.starts_with(b"; ")
}

impl Lines {
    pub fn new(input: Input) -> Self {
        Self { input, cut_line: None }
    }

    /// Passes on the rows that have arrived. False once there are no more.
    pub fn feed(&mut self, sink: &mut impl RowSink) -> Result<bool> {
        self.input.read_until(|bytes| memchr::memrchr(b'\n', bytes).is_some())?;
        let bytes = self.input.pending();
        let Some(last_line_end) = memchr::memrchr(b'\n', bytes) else {
            // Without its line end, a row that does not parse was cut off, not miswritten.
            if self.input.was_cut_short() || (!is_blank(bytes) && sink.row(bytes).is_err()) {
                self.cut_line = Some(self.input.line_at(0));
            }
            self.input.consume(bytes.len());
            return Ok(false);
        };
        let mut at = 0;
        while at <= last_line_end {
            at += sink.plain_rows(&bytes[at..=last_line_end]);
            let Some(length) = memchr::memchr(b'\n', &bytes[at..]) else { break };
            let line = &bytes[at..at + length];
            if is_blank(line) {
                sink.other_line(line);
            } else {
                sink.row(line).map_err(|error| self.input.blame(at, error))?;
            }
            at += length + 1;
        }
        self.input.consume(last_line_end + 1);
        Ok(true)
    }

    pub fn ending(&self, time: Time) -> Ending {
        let truncated = self.cut_line.map(|line| format!("the file ends in the middle of line {line}"));
        Ending { time, truncated, ..Ending::default() }
    }
}
