//! Why a stream could not be read.

use std::{fmt, io};

/// Why a stream could not be read, and at which line.
#[derive(Debug)]
pub struct ReadError(Box<Details>);

#[derive(Debug)]
struct Details {
    line: Option<u64>,
    message: String,
    io: Option<io::Error>,
}

impl ReadError {
    pub(super) fn new(line: Option<u64>, message: impl Into<String>) -> Self {
        Self(Box::new(Details { line, message: message.into(), io: None }))
    }

    pub(super) fn io(line: Option<u64>, error: io::Error) -> Self {
        let message: String = match error.kind() {
            io::ErrorKind::UnexpectedEof => "the compressed data is cut short".to_string(),
            _ => format!("cannot read: {error}"),
        };
        Self(Box::new(Details { line, message, io: Some(error) }))
    }

    #[cfg(not(feature = "formats"))]
    pub(super) fn needs(feature: &str, what: &str) -> Self {
        Self::new(None, format!("{what} needs the feature `{feature}`"))
    }

    /// The line at fault, from 1, if there is one.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The kind of failure, if the input could not be read at all.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.io.as_ref().map(io::Error::kind)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.0.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for ReadError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.0.io.as_ref()?)
    }
}

// An `io::Error` is neither, but this one is only ever read.
impl std::panic::UnwindSafe for ReadError {}
impl std::panic::RefUnwindSafe for ReadError {}

/// Text that is no value of the option that it was given for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseOptionError(pub(super) String);

impl fmt::Display for ParseOptionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ParseOptionError {}
