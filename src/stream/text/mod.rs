//! From the bytes of a file to its lines.

#[cfg(feature = "formats")]
mod archive;
mod encoding;
#[cfg(feature = "gzip")]
mod gzip;
mod lines;
mod unwrap;
#[cfg(feature = "formats")]
mod zstd;

pub use encoding::Encoding;
pub(crate) use lines::{Lines, Sample};

type Input<'a> = Box<dyn std::io::Read + Send + 'a>;

/// The most bytes of an archive, or of a document that is read as a whole.
pub(crate) const MAX_HELD: usize = (1 << 31) - 1;
