//! The readers. Other encodings, compression, quotes and dates need the feature `formats`.

#![cfg(feature = "formats")]

mod documents;
mod exports;
mod formats;
mod lines;
mod tables;
mod weights;
mod windows;
mod wrappings;

use std::io::Read;

use symbreak::Update;
use symbreak::stream::{ReadError, ReadOptions, Reader};

/// Hands out one byte at a time, as a slow pipe might.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}

/// The updates in the `updates` format, or the error. Both ways of arriving must agree, and they
/// take different paths: only a full buffer is parsed eight bytes at a time.
fn read_with(bytes: &[u8], options: &ReadOptions) -> Result<String, String> {
    let all = |reader: Result<Reader<'_>, ReadError>| {
        let lines = reader?.map(|update| {
            Ok(match update? {
                Update::InsertEdge(a, b) => format!("+ {a} {b}"),
                Update::InsertWeighted(a, b, weight) => format!("+ {a} {b} {weight}"),
                Update::RemoveEdge(a, b) => format!("- {a} {b}"),
                Update::InsertVertex(a) => format!("+ {a}"),
                Update::RemoveVertex(a) => format!("- {a}"),
                other => panic!("{other:?}"),
            })
        });
        Ok(lines.collect::<Result<Vec<_>, ReadError>>()?.join(", "))
    };
    let whole = all(Reader::new(bytes, options)).map_err(|error: ReadError| error.to_string());
    assert_eq!(whole, all(Reader::new(Trickle(bytes), options)).map_err(|error| error.to_string()));
    whole
}

fn read(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    read_with(bytes.as_ref(), &ReadOptions::default())
}

/// As the command line reads a file.
fn file() -> ReadOptions {
    ReadOptions::default().look_ahead(true)
}

fn read_file(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    read_with(bytes.as_ref(), &file())
}

/// The description and the warnings, once all is read.
fn remarks(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> String {
    let mut reader = Reader::new(bytes.as_ref(), options).unwrap();
    reader.by_ref().for_each(|update| drop(update.unwrap()));
    format!("{}\n{}", reader.description(), reader.warnings().join("\n"))
}

const PADDING: &str =
    "# a comment that is long enough for the lines before it to take the fast path\n";
