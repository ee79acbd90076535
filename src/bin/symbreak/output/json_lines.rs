//! A file with one JSON object on each line, written as the run goes.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use super::json::Object;
use super::result_file::create;
use crate::failure::Failure;

pub struct JsonLines {
    path: PathBuf,
    out: BufWriter<Box<dyn Write>>,
    flush_each: bool,
}

impl JsonLines {
    pub fn create(path: &Path, flush_each: bool) -> Result<Self, Failure> {
        let out = create(path).map_err(|error| Failure::writing(path, error))?;
        Ok(Self { path: path.to_path_buf(), out, flush_each })
    }

    /// Writes the lines of one update.
    pub fn write(&mut self, lines: impl IntoIterator<Item = Object>) -> Result<(), Failure> {
        for line in lines {
            writeln!(self.out, "{line}").map_err(|error| Failure::writing(&self.path, error))?;
        }
        if self.flush_each { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.out.flush().map_err(|error| Failure::writing(&self.path, error))
    }
}
