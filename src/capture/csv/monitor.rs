//! What a serial monitor adds to a log: time stamps, and the firmware's other messages.

use crate::text::{counted, listed, quote};

/// The line without a stamp such as `12:34:56.789 -> ` or `[2024-05-01 12:34:56] `.
pub fn without_stamp(line: &[u8]) -> &[u8] {
    let inner = line.trim_ascii_start();
    let inner = inner.strip_prefix(b"[").unwrap_or(inner);
    let length = inner.iter().take_while(|byte| b"0123456789:.-T ".contains(byte)).count();
    let is_time_of_day = memchr::memchr_iter(b':', &inner[..length]).count() == 2;
    match inner[length..] {
        [b']' | b'>', ref rest @ ..] if is_time_of_day => rest.trim_ascii_start(),
        _ => line,
    }
}

#[derive(Clone, Default)]
pub struct Skipped {
    pub stamps: u64,
    lines: u64,
    first_line: String,
}

impl Skipped {
    pub fn add_line(&mut self, line: &[u8]) {
        if self.lines == 0 {
            self.first_line = quote(line.trim_ascii());
        }
        self.lines += 1;
    }

    pub fn remark(&self) -> Option<String> {
        let lines = format!("{} of other text, such as {}", counted(self.lines, "line"), self.first_line);
        let stamps = format!("{} of a serial monitor", counted(self.stamps, "time stamp"));
        let parts = [(self.lines > 0).then_some(lines), (self.stamps > 0).then_some(stamps)];
        (self.lines + self.stamps > 0).then(|| format!("skipped: {}", listed(parts.into_iter().flatten())))
    }
}
