//! From the bytes of a file to the bytes of its text.

use std::io::{self, Cursor, Read};

use super::ReadError;

pub(super) type Input<'a> = Box<dyn Read + Send + 'a>;

const GZIP: &[u8] = b"\x1f\x8b";
const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";
const REFUSED: [(&[u8], &str); 6] = [
    (b"\xfd7zXZ", "the file is compressed with xz; decompress it first"),
    (b"\x28\xb5\x2f\xfd", "the file is compressed with zstd; decompress it first"),
    (b"BZh91AY", "the file is compressed with bzip2; decompress it first"),
    (b"PK\x03\x04", "the file is a zip archive; unpack it first"),
    (b"\xff\xfe", "the file is UTF-16; save it as UTF-8"),
    (b"\xfe\xff", "the file is UTF-16; save it as UTF-8"),
];

/// Decompresses and drops a byte-order mark.
pub(super) fn unwrap(mut input: Input<'_>) -> Result<Input<'_>, ReadError> {
    let mut head: Vec<u8> = signature(&mut input)?;
    if head == GZIP {
        input = gunzip(Box::new(Cursor::new(head).chain(input)))?;
        head = signature(&mut input)?;
    }
    if let Some((_, advice)) = REFUSED.iter().find(|(magic, _)| *magic == head) {
        return Err(ReadError::new(None, *advice));
    }
    Ok(if head == UTF8_MARK { input } else { Box::new(Cursor::new(head).chain(input)) })
}

/// Reads only while the bytes could still become a signature, so that a pipe is never waited on
/// for more than its first line.
fn signature(input: &mut Input<'_>) -> Result<Vec<u8>, ReadError> {
    let known = [GZIP, UTF8_MARK].into_iter().chain(REFUSED.map(|(magic, _)| magic));
    let mut head: Vec<u8> = Vec::new();
    while known.clone().any(|magic| magic.len() > head.len() && magic.starts_with(&head)) {
        let read: io::Result<usize> = input.by_ref().take(1).read_to_end(&mut head);
        if read.map_err(|error| ReadError::io(None, &error))? == 0 {
            break;
        }
    }
    Ok(head)
}

#[cfg(feature = "gzip")]
fn gunzip(input: Input<'_>) -> Result<Input<'_>, ReadError> {
    Ok(Box::new(flate2::read::MultiGzDecoder::new(input)))
}

#[cfg(not(feature = "gzip"))]
fn gunzip(_: Input<'_>) -> Result<Input<'_>, ReadError> {
    Err(ReadError::new(None, "the file is compressed with gzip, which needs the feature `gzip`"))
}
