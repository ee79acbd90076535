//! Takes off compression and encoding, which the first bytes of a file give away.

use std::io::{Cursor, Read};

use super::Input;
use super::encoding::{Encoding, transcode};
use crate::stream::ReadError;

/// A file that unpacks to itself must end somewhere.
const MAX_LAYERS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wrapping {
    Packed(&'static str),
    /// A byte-order mark, with the name of its encoding.
    Marked(&'static str),
    /// UTF-16 without a mark, which the zero half of a first letter or digit gives away.
    Unmarked(&'static str),
    Refused(&'static str),
}

use Wrapping::{Marked, Packed, Refused, Unmarked};

/// A `?` stands for any byte. The first that matches counts.
const SIGNATURES: [(&[u8], Wrapping); 15] = [
    (b"\x1f\x8b", Packed("gzip")),
    (b"\xfd7zXZ\0", Packed("xz")),
    (b"BZh?1AY&SY", Packed("bzip2")),
    (b"BZh?\x17rE8P\x90", Packed("bzip2")),
    (b"\x28\xb5\x2f\xfd", Packed("zstd")),
    (b"?\x2a\x4d\x18", Packed("zstd")),
    (
        b"PK\x03\x04",
        Refused("the file is a zip archive or a workbook; unpack it, or save it as CSV"),
    ),
    (b"\xd0\xcf\x11\xe0", Refused("the file is a workbook; save it as CSV")),
    (b"\xff\xfe\0\0", Refused("the file is UTF-32; save it as UTF-8")),
    (b"\0\0\xfe\xff", Refused("the file is UTF-32; save it as UTF-8")),
    (b"\xef\xbb\xbf", Marked("UTF-8")),
    (b"\xff\xfe", Marked("UTF-16LE")),
    (b"\xfe\xff", Marked("UTF-16BE")),
    (b"\0?", Unmarked("UTF-16BE")),
    (b"?\0", Unmarked("UTF-16LE")),
];

/// The text in UTF-8, and the names of what was taken off.
pub(super) fn unwrap(
    mut input: Input<'_>,
    encoding: Option<Encoding>,
) -> Result<(Input<'_>, Vec<&'static str>), ReadError> {
    let mut layers: Vec<&'static str> = Vec::new();
    while layers.len() <= MAX_LAYERS {
        let (head, wrapping) = signature(&mut input)?;
        input = Box::new(Cursor::new(head).chain(input));
        let encoding: Option<&'static str> = match wrapping {
            Some(Packed(method)) => {
                layers.push(method);
                input = unpack(input, method)?;
                continue;
            }
            Some(Refused(advice)) => return Err(ReadError::new(None, advice)),
            Some(Marked(name) | Unmarked(name)) => Some(name),
            None => encoding.map(Encoding::name),
        };
        layers.extend(encoding);
        return match encoding.filter(|&name| name != "UTF-8") {
            Some(name) => Ok((transcode(input, name)?, layers)),
            None => Ok((input, layers)),
        };
    }
    Err(ReadError::new(None, format!("the file is compressed more than {MAX_LAYERS} times over")))
}

/// Reads only while the bytes could still become a signature, so that a pipe is never waited on for more
/// than its first line.
fn signature(input: &mut Input<'_>) -> Result<(Vec<u8>, Option<Wrapping>), ReadError> {
    let agrees =
        |magic: &[u8], head: &[u8]| magic.iter().zip(head).all(|(&a, &b)| a == b'?' || a == b);
    let mut head: Vec<u8> = Vec::new();
    while SIGNATURES.iter().any(|(magic, _)| magic.len() > head.len() && agrees(magic, &head)) {
        let read = input.by_ref().take(1).read_to_end(&mut head);
        if read.map_err(|error| ReadError::io(None, error))? == 0 {
            break;
        }
    }
    let found =
        SIGNATURES.iter().find(|(magic, _)| magic.len() <= head.len() && agrees(magic, &head));
    Ok((head, found.map(|&(_, wrapping)| wrapping)))
}

#[cfg(feature = "formats")]
fn unpack<'a>(input: Input<'a>, method: &str) -> Result<Input<'a>, ReadError> {
    /// `xz -9` needs 65 MiB.
    const XZ_MEMORY_KIB: u32 = 1 << 20;
    let input = std::io::BufReader::with_capacity(1 << 16, input);
    Ok(match method {
        "gzip" => Box::new(flate2::bufread::MultiGzDecoder::new(input)),
        "xz" => Box::new(lzma_rust2::XzReader::new_mem_limit(input, true, XZ_MEMORY_KIB)),
        "bzip2" => Box::new(bzip2::bufread::MultiBzDecoder::new(input)),
        _ => Box::new(super::zstd::Frames::new(input)),
    })
}

#[cfg(not(feature = "formats"))]
fn unpack<'a>(_input: Input<'a>, method: &str) -> Result<Input<'a>, ReadError> {
    match method {
        #[cfg(feature = "gzip")]
        "gzip" => Ok(Box::new(flate2::read::MultiGzDecoder::new(_input))),
        _ => Err(ReadError::needs(if method == "gzip" { method } else { "formats" }, method)),
    }
}
