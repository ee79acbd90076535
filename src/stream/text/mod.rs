//! Turns the bytes of a file into lines of text, for the readers of the graph formats.
//!
//! `unwrap` removes the layers around the text: compression, an archive, and any encoding other
//! than UTF-8. It learns from `signature` which layer comes next. `lines` then splits the text.

#[cfg(feature = "formats")]
mod archive;
mod encoding;
#[cfg(feature = "gzip")]
mod gzip;
mod lines;
mod signature;
mod unwrap;
#[cfg(feature = "formats")]
mod zstd;

pub use encoding::Encoding;
pub(crate) use lines::{Lines, Sample};

/// A source of bytes: a file, a pipe, or a decoder that reads from another source.
type Input<'a> = Box<dyn std::io::Read + Send + 'a>;

/// The most bytes that are held in memory for an archive, or for a document that is parsed as a
/// whole. The limit keeps a small compressed file from using up all memory.
pub(crate) const MAX_HELD: usize = (1 << 31) - 1;

/// The bytes that a decompressor reads at a time. A larger buffer saves system calls, and takes
/// more of the cache.
#[cfg(feature = "gzip")]
const COMPRESSED_BUFFER_SIZE: usize = 1 << 16;

/// The error for a spreadsheet. An old workbook has a signature of its own, and a newer workbook is
/// a zip archive that only the names of its files give away.
const WORKBOOK_MESSAGE: &str = "the file is a workbook; save its edges as CSV";
