//! Why a capture could not be analysed.

use std::fmt;

use crate::text::Flags;

/// A capture, option or stored file that cannot be used. The message names the file, the line where there
/// is one, and the cause.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(Box<Detail>);

/// What kind of thing went wrong, for a program that handles some errors and not others.
///
/// ```
/// use lcdscope::{Capture, ErrorKind, Options};
///
/// let error = Capture::open("no-such-file.vcd").analyze(&Options::new()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Io);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or stream cannot be read.
    Io,
    /// The capture is damaged or in an unknown format, or pushed signals are impossible.
    InvalidInput,
    /// An option is invalid, or contradicts another or the capture.
    InvalidOption,
    /// The capture was read, and holds no display traffic.
    NoDisplay,
    /// A virtual display has not acknowledged an I2C address.
    NoAnswer,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Detail {
    kind: Option<ErrorKind>,
    file: Option<String>,
    line: Option<u64>,
    cause: String,
    /// Options that the message suggests.
    suggestion: Flags,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self(Box::new(Detail {
            kind: None,
            file: None,
            line: None,
            cause: cause.to_string(),
            suggestion: Flags::default(),
        }))
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind.unwrap_or(ErrorKind::InvalidInput)
    }

    /// The options that the message suggests to try, as [`Options::with`](crate::Options::with) takes them.
    /// Most errors have none.
    pub fn suggested_options(&self) -> &[(String, String)] {
        &self.0.suggestion.0
    }

    pub(crate) fn suggesting(mut self, options: Flags) -> Self {
        self.0.suggestion = options;
        self
    }

    /// The innermost kind wins, so a profile that cannot be read is not called a bad option.
    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind.get_or_insert(kind);
        self
    }

    pub(crate) fn in_options(self) -> Self {
        self.of_kind(ErrorKind::InvalidOption)
    }

    pub(crate) fn at_line(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// The innermost file wins, so a fault in a profile is not blamed on the capture.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| crate::text::printable(&file.to_string()));
        self
    }

    pub(crate) fn from_toml(error: &toml::de::Error, text: &str) -> Self {
        let cause = Self::new(error.message().trim_end());
        match error.span().and_then(|span| text.as_bytes().get(..span.start)) {
            Some(before) => cause.at_line(memchr::memchr_iter(b'\n', before).count() as u64 + 1),
            None => cause,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.0.file {
            write!(f, "{file}: ")?;
        }
        if let Some(line) = self.0.line {
            write!(f, "line {line}: ")?;
        }
        let lines: Vec<String> = self.0.cause.split('\n').map(crate::text::printable).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Error {}

/// An I/O failure without the "(os error 2)" that helps nobody.
pub(crate) fn io_cause(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}

pub(crate) fn unreadable(error: std::io::Error) -> Error {
    use std::io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    // This is how a damaged archive shows.
    let is_damaged = matches!(error.kind(), InvalidData | InvalidInput | UnexpectedEof);
    let kind = if is_damaged { ErrorKind::InvalidInput } else { ErrorKind::Io };
    Error::new(format_args!("cannot be read: {}", io_cause(&error))).of_kind(kind)
}

macro_rules! error {
    ($($argument:tt)*) => { $crate::error::Error::new(format_args!($($argument)*)) };
}

macro_rules! bail {
    ($($argument:tt)*) => { return Err($crate::error::error!($($argument)*)) };
}

pub(crate) use {bail, error};
