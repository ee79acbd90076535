//! What goes to standard error: notes, and the failures that end a command early.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

/// Prints a message to standard error, after the name of the program.
///
/// Unlike `eprintln!`, this function does not panic if standard error is closed.
pub fn note(message: impl Display) {
    let _ = writeln!(io::stderr(), "symbreak: {message}");
}

/// Why a command has ended early. Each kind of failure has its own exit status.
#[derive(Debug)]
pub enum Failure {
    /// The input, a file or another process cannot be used. The exit status is 1.
    Unusable(String),
    /// The flags contradict each other or the engine. The exit status is 2, as for clap's errors.
    WrongFlags(String),
    /// The verifier has rejected the solution. The exit status is 3.
    Unverified(String),
    /// The reader of standard output has closed the pipe, as `head` does. The exit status is 0.
    ClosedPipe,
}

impl Failure {
    /// Returns the failure for a `place`, such as a file or a flag, that cannot be used.
    pub fn at(place: impl Display, cause: impl Display) -> Self {
        Self::Unusable(format!("{place}: {cause}"))
    }

    /// Returns the failure for an error in opening `path` for reading.
    pub fn opening(path: &Path, error: io::Error) -> Self {
        Self::at(path.display(), format_args!("cannot open: {error}"))
    }

    /// Returns the failure for an error in writing to `path`, where `-` is standard output.
    pub fn writing(path: &Path, error: io::Error) -> Self {
        if path == Path::new("-") {
            return Self::writing_stdout(error);
        }
        Self::at(path.display(), format_args!("cannot write: {error}"))
    }

    /// Returns the failure for an error in writing to standard output.
    pub fn writing_stdout(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::at("standard output", format_args!("cannot write: {error}")),
        }
    }

    /// Prints the failure, unless it is only a closed pipe, and returns its exit status.
    pub fn report(self) -> ExitCode {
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
