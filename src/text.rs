//! Small helpers for text that came from a user's file or goes into a message.

use std::fmt::Display;
use std::io::Read;
use std::path::Path;

use crate::error::{Result, bail, unreadable};

const LONGEST_QUOTE: usize = 40;
const LARGEST_DOCUMENT: u64 = 64 << 20;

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

/// Reads a file that a person edits: a configuration, profile, script or snapshot.
pub fn read_document(path: &Path) -> Result<String> {
    let read = || {
        let mut bytes = Vec::new();
        let file = std::fs::File::open(path).map_err(unreadable)?;
        file.take(LARGEST_DOCUMENT + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes.len() as u64 > LARGEST_DOCUMENT {
            bail!("is larger than the limit of {} MB", LARGEST_DOCUMENT >> 20);
        }
        let (encoding, skip) = encoding_rs::Encoding::for_bom(&bytes).unwrap_or((encoding_rs::UTF_8, 0));
        match encoding.decode_without_bom_handling_and_without_replacement(&bytes[skip..]) {
            Some(text) => Ok(text.replace("\r\n", "\n").replace('\r', "\n")),
            None => bail!("is not valid {}: save it as UTF-8", encoding.name()),
        }
    };
    read().map_err(|error| error.in_file(path.display()))
}

/// "1 write", "2 writes".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn listed<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// Declares an enum whose variants have fixed names, with `ALL`, `name`, `Display` and `FromStr`.
macro_rules! named_enum {
    ($(#[$meta:meta])* $visibility:vis enum $name:ident: $what:literal {
        $($(#[$variant_meta:meta])* $variant:ident = $text:literal,)*
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility enum $name { $($(#[$variant_meta])* $variant,)* }

        impl $name {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant,)*];

            pub(crate) const fn name(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> $crate::error::Result<Self> {
                let known = Self::ALL.iter().find(|known| known.name().eq_ignore_ascii_case(text.trim()));
                known.copied().ok_or_else(|| {
                    let (text, names) = ($crate::text::quote(text), $crate::text::listed(Self::ALL));
                    $crate::error::error!("{text} is not a known {}; choose from {names}", $what)
                })
            }
        }
    };
}

/// Lets TOML files spell a type the way the command line does.
macro_rules! deserialize_from_str {
    ($($name:ty),*) => {$(
        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    )*};
}

pub(crate) use {deserialize_from_str, named_enum};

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
