//! What goes to standard error: notes, and the ways in which a command ends early.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

/// Unlike `eprintln!`, it does not panic if standard error is closed.
pub fn note(message: impl Display) {
    let _ = writeln!(io::stderr(), "symbreak: {message}");
}

#[derive(Debug)]
pub enum Failure {
    /// The input or a file cannot be used.
    Unusable(String),
    WrongFlags(String),
    Unverified(String),
    /// Whoever reads our output has seen enough.
    ClosedPipe,
}

impl Failure {
    pub fn at(place: impl Display, cause: impl Display) -> Self {
        Self::Unusable(format!("{place}: {cause}"))
    }

    pub fn writing(path: &Path, error: io::Error) -> Self {
        if path == Path::new("-") {
            return Self::stdout(error);
        }
        Self::at(path.display(), format_args!("cannot write: {error}"))
    }

    pub fn stdout(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::at("standard output", format_args!("cannot write: {error}")),
        }
    }

    pub fn exit(self) -> ExitCode {
        let status: u8 = match self {
            Self::ClosedPipe => return ExitCode::SUCCESS,
            Self::Unusable(_) => 1,
            Self::WrongFlags(_) => 2,
            Self::Unverified(_) => 3,
        };
        note(format_args!("error: {self}"));
        ExitCode::from(status)
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Unusable(message) | Self::WrongFlags(message) | Self::Unverified(message) => {
                f.write_str(message)
            }
            Self::ClosedPipe => f.write_str("the pipe is closed"),
        }
    }
}

impl std::error::Error for Failure {}
