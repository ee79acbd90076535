//! From the bytes of a file to its lines.

mod encoding;
mod lines;
mod unwrap;
#[cfg(feature = "formats")]
mod zstd;

pub use encoding::Encoding;
pub(crate) use lines::{Lines, Sample};

type Input<'a> = Box<dyn std::io::Read + Send + 'a>;
