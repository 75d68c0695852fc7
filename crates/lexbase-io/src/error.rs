//! Errors that name the file and the line.

use std::fmt;

/// The result of reading or writing a file.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file could not be read or written. It prints as `file, line 3: cause; remedy`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    file: String,
    line: Option<usize>,
    message: String,
    io_kind: Option<std::io::ErrorKind>,
}

impl Error {
    pub(crate) fn io(file: &str, action: &str, error: &std::io::Error) -> Self {
        let message = match error.kind() {
            std::io::ErrorKind::NotFound => {
                format!("cannot {action} it: no such file or folder; check the path")
            }
            _ => format!("cannot {action} it: {error}"),
        };
        Self { file: file.to_owned(), line: None, message, io_kind: Some(error.kind()) }
    }

    /// The line at fault, counted from 1, if there is one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What the operating system said, if it was the one to refuse.
    pub fn io_kind(&self) -> Option<std::io::ErrorKind> {
        self.io_kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}, line {line}: {}", self.file, self.message),
            None => write!(f, "{}: {}", self.file, self.message),
        }
    }
}

impl std::error::Error for Error {}

pub(crate) type Parsed<T> = Result<T, Fault>;

/// An error inside a parser. It remembers a place in the text, so parsers need not count lines.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    address: usize,
    message: String,
}

impl Fault {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { address: 0, message: message.into() }
    }

    /// A fault at `place`, which is a slice of the text being read.
    pub(crate) fn at(place: &str, message: impl Into<String>) -> Self {
        Self { address: place.as_ptr().addr(), message: message.into() }
    }

    /// The same fault at `place`, for one found in a copy of the text.
    pub(crate) fn moved_to(self, place: &str) -> Self {
        Self::at(place, self.message)
    }

    pub(crate) fn in_file(self, file: &str, text: &str) -> Error {
        let before =
            self.address.checked_sub(text.as_ptr().addr()).and_then(|offset| text.as_bytes().get(..offset));
        let line = before.map(|before| memchr::memchr_iter(b'\n', before).count() + 1);
        Error { file: file.to_owned(), line, message: self.message, io_kind: None }
    }
}

impl From<lexbase::Error> for Fault {
    fn from(error: lexbase::Error) -> Self {
        Self::new(error.to_string())
    }
}

/// Returns early with a formatted [`Fault`]: `fail!(at place, ...)` or `fail!(...)`.
macro_rules! fail {
    (at $place:expr, $($message:tt)+) => { return Err($crate::error::Fault::at($place, format!($($message)+))) };
    ($($message:tt)+) => { return Err($crate::error::Fault::new(format!($($message)+))) };
}
pub(crate) use fail;

/// A piece of the user's file, made short and safe for a message.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(40).is_some() { "…" } else { "" })
}

/// "1 loop" or "3 loops".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
