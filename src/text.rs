//! Small helpers for text that came from a user's file or goes into a message.

use std::fmt::{self, Display};

/// Enough to recognise a cell or word, and short enough to keep a message on one line.
const LONGEST_QUOTE: usize = 40;

/// Escapes whatever could steer a terminal or reorder the text around it.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        let steers = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
        if c.is_control() || steers {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}

/// UTF-8 where the bytes are valid as such, else the code page that Windows tools use most.
pub fn decode(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(),
    }
}

/// A short, safe excerpt of input for an error message.
pub fn quote(bytes: impl AsRef<[u8]>) -> String {
    let text = decode(bytes.as_ref());
    let excerpt: String = text.chars().take(LONGEST_QUOTE).collect();
    let ellipsis = if excerpt.len() < text.len() { "..." } else { "" };
    format!("\"{}{ellipsis}\"", printable(&excerpt))
}

/// "1 write", "2 writes".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn listed<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// Options of the command line, each as its name without the dashes, and its value.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Flags(pub Vec<(String, String)>);

impl Flags {
    /// Adds the option if there is a value.
    pub fn with(mut self, name: &str, value: Option<impl Display>) -> Self {
        self.0.extend(value.map(|value| (name.to_owned(), value.to_string())));
        self
    }
}

impl Display for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags = self.0.iter().map(|(name, value)| format!("--{name} {}", shell_word(value)));
        f.write_str(&flags.collect::<Vec<_>>().join(" "))
    }
}

pub fn shell_word(text: &str) -> String {
    if text.chars().all(|c| c.is_ascii_alphanumeric() || "=,._-/".contains(c)) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', "'\\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terminal_controls_are_escaped() {
        assert_eq!(printable("a\x1b[2Jb\u{202e}\n°"), "a\\u{1b}[2Jb\\u{202e}\\n°");
    }

    #[test]
    fn legacy_micro_sign_is_decoded() {
        assert_eq!(decode(b"Time (\xb5s)"), "Time (µs)");
    }
}
