//! The file of `--trace`.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use symbreak::engine::Slot;
use symbreak::network::Record;

use super::Episode;
use super::json::Object;
use super::result_file::create;
use crate::failure::Failure;
use crate::session::Owner;

/// One JSON line for each message.
pub struct Trace {
    path: PathBuf,
    out: BufWriter<Box<dyn Write>>,
    flush_each: bool,
}

impl Trace {
    pub fn create(path: &Path, flush_each: bool) -> Result<Self, Failure> {
        let out = create(path).map_err(|error| Failure::writing(path, error))?;
        Ok(Self { path: path.to_path_buf(), out, flush_each })
    }

    /// Writes the messages among the records from this position on.
    pub fn write(&mut self, owner: &Owner, episode: &Episode, first: usize) -> Result<(), Failure> {
        let name = |v: Option<Slot>| Some(episode.name(owner, v?)?.to_string());
        for record in &episode.records[first..] {
            if let Record::Message { round, from, to, kind, bits, .. } = *record {
                let line = Object::default().with("update", episode.update).with("round", round);
                let line = line
                    .with("from", name(from))
                    .with("to", name(to))
                    .with("kind", kind)
                    .with("bits", bits);
                writeln!(self.out, "{line}")
                    .map_err(|error| Failure::writing(&self.path, error))?;
            }
        }
        if self.flush_each { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.out.flush().map_err(|error| Failure::writing(&self.path, error))
    }
}
