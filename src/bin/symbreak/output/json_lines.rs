//! Writes a file with one JSON object on each line, while the run goes on.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use super::destination;
use super::json::Object;
use crate::failure::Failure;

/// An open file of JSON lines.
pub struct JsonLines {
    /// The path of the file, for error messages.
    path: PathBuf,
    /// The file itself.
    out: BufWriter<Box<dyn Write>>,
    /// Whether the lines of each update are flushed at once, since a reader may wait for them.
    flushes_each_update: bool,
}

impl JsonLines {
    /// Opens `path` for writing, where `-` is standard output.
    pub fn create(path: &Path, flushes_each_update: bool) -> Result<Self, Failure> {
        let out = destination::open(path).map_err(|error| Failure::writing(path, error))?;
        Ok(Self { path: path.to_path_buf(), out, flushes_each_update })
    }

    /// Writes the lines of one update.
    pub fn write(&mut self, lines: impl IntoIterator<Item = Object>) -> Result<(), Failure> {
        for line in lines {
            writeln!(self.out, "{line}").map_err(|error| Failure::writing(&self.path, error))?;
        }
        if self.flushes_each_update {
            self.flush()?;
        }
        Ok(())
    }

    /// Writes out the buffered lines. Call this at the end, since dropping the file hides errors.
    pub fn flush(&mut self) -> Result<(), Failure> {
        self.out.flush().map_err(|error| Failure::writing(&self.path, error))
    }
}
