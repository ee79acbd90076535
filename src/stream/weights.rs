//! Files of vertex weights.

use std::io::Read;

use super::text::Lines;
use super::{Name, ReadError, ReadOptions, formats};

/// Reads a table of `vertex weight`, with whole positive weights and each vertex at most once. It may be separated,
/// quoted and compressed like a table of edges. With a header that names a weight or a capacity, it may have more columns.
///
/// # Example
/// ```
/// let weights = symbreak::stream::read_weights("# costs\ncore 10\n".as_bytes())?;
/// assert_eq!(weights, [("core".into(), 10)]);
/// # Ok::<(), symbreak::stream::ReadError>(())
/// ```
pub fn read_weights(input: impl Read + Send) -> Result<Vec<(Name, u64)>, ReadError> {
    read_weights_with(input, &ReadOptions::default())
}

/// The same, in the [encoding](ReadOptions::encoding) of these options.
pub fn read_weights_with(
    input: impl Read + Send,
    options: &ReadOptions,
) -> Result<Vec<(Name, u64)>, ReadError> {
    let options = ReadOptions { encoding: options.encoding, ..ReadOptions::default() };
    formats::read_weights(&mut Lines::new(Box::new(input), &options)?)
}
