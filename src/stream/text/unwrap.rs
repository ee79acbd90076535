//! Takes off compression, archives and encoding, which the first bytes of a file give away.

use std::io::{Cursor, Read};

use super::Input;
use super::encoding::{Encoding, transcode};
use crate::stream::{ReadError, ReadOptions};

/// A file that unpacks to itself must end somewhere.
const MAX_LAYERS: usize = 4;
/// A tar archive has `ustar` here.
const TAR_MARK: std::ops::Range<usize> = 257..262;
pub(super) const WORKBOOK: &str = "the file is a workbook; save its edges as CSV";

/// What was taken off a file.
#[derive(Default)]
pub(crate) struct Layers {
    pub(crate) names: Vec<&'static str>,
    /// The file that was taken out of an archive.
    pub(crate) entry: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wrapping {
    Packed(&'static str),
    Archive(&'static str),
    /// A byte-order mark, with the name of its encoding.
    Marked(&'static str),
    /// UTF-16 without a mark, which the zero half of a first letter or digit gives away.
    Unmarked(&'static str),
    Refused(&'static str),
}

use Wrapping::{Archive, Marked, Packed, Refused, Unmarked};

/// A `?` stands for any byte. The first that matches counts.
const SIGNATURES: [(&[u8], Wrapping); 16] = [
    (b"\x1f\x8b", Packed("gzip")),
    (b"\xfd7zXZ\0", Packed("xz")),
    (b"BZh?1AY&SY", Packed("bzip2")),
    (b"BZh?\x17rE8P\x90", Packed("bzip2")),
    (b"\x28\xb5\x2f\xfd", Packed("zstd")),
    (b"?\x2a\x4d\x18", Packed("zstd")),
    (b"PK\x03\x04", Archive("zip")),
    (b"\xd0\xcf\x11\xe0", Refused(WORKBOOK)),
    (b"PAR1\x15", Refused("the file is Parquet, which is not read; export its edges as CSV")),
    (b"\xff\xfe\0\0", Refused("the file is UTF-32; save it as UTF-8")),
    (b"\0\0\xfe\xff", Refused("the file is UTF-32; save it as UTF-8")),
    (b"\xef\xbb\xbf", Marked("UTF-8")),
    (b"\xff\xfe", Marked("UTF-16LE")),
    (b"\xfe\xff", Marked("UTF-16BE")),
    (b"\0?", Unmarked("UTF-16BE")),
    (b"?\0", Unmarked("UTF-16LE")),
];

/// The text in UTF-8.
pub(super) fn unwrap<'a>(
    mut input: Input<'a>,
    options: &ReadOptions,
) -> Result<(Input<'a>, Layers), ReadError> {
    let mut layers = Layers::default();
    while layers.names.len() <= MAX_LAYERS {
        let (head, wrapping) = signature(&mut input)?;
        input = Box::new(Cursor::new(head).chain(input));
        let encoding: Option<&'static str> = match wrapping {
            Some(Packed(method)) => {
                layers.names.push(method);
                input = unpack(input, method)?;
                continue;
            }
            Some(Archive(kind)) => {
                let wanted: Option<&str> =
                    options.entry.as_deref().filter(|_| layers.entry.is_none());
                let (name, bytes) = extract(input, kind, wanted)?;
                layers.names.push(kind);
                (layers.entry, input) = (Some(name), Box::new(Cursor::new(bytes)));
                continue;
            }
            _ if options.entry.is_some() && layers.entry.is_none() => {
                return Err(ReadError::new(
                    None,
                    "the file is no archive, so --entry does not apply",
                ));
            }
            Some(Refused(advice)) => return Err(ReadError::new(None, advice)),
            Some(Marked(name) | Unmarked(name)) => Some(name),
            None => options.encoding.map(Encoding::name),
        };
        layers.names.extend(encoding);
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
    let mut read_while = |head: &mut Vec<u8>, goes_on: &dyn Fn(&[u8]) -> bool| {
        while goes_on(head)
            && input
                .by_ref()
                .take(1)
                .read_to_end(head)
                .map_err(|error| ReadError::io(None, error))?
                > 0
        {}
        Ok::<(), ReadError>(())
    };
    read_while(&mut head, &|head| {
        SIGNATURES.iter().any(|(magic, _)| magic.len() > head.len() && agrees(magic, head))
    })?;
    let found =
        SIGNATURES.iter().find(|(magic, _)| magic.len() <= head.len() && agrees(magic, &head));
    let found: Option<Wrapping> = found.map(|&(_, wrapping)| wrapping);
    if matches!(found, None | Some(Unmarked(_))) {
        read_while(&mut head, &|head| {
            head.len() < TAR_MARK.end && !head.iter().any(|byte| b"\r\n".contains(byte))
        })?;
    }
    let is_tar: bool = head.get(TAR_MARK) == Some(b"ustar") && head.contains(&0);
    Ok((head, if is_tar { Some(Archive("tar")) } else { found }))
}

fn unpack<'a>(input: Input<'a>, method: &str) -> Result<Input<'a>, ReadError> {
    /// `xz -9` needs 65 MiB.
    #[cfg(feature = "formats")]
    const XZ_MEMORY_KIB: u32 = 1 << 20;
    #[cfg(feature = "formats")]
    let buffered = |input: Input<'a>| std::io::BufReader::with_capacity(1 << 16, input);
    match (method, input) {
        #[cfg(feature = "gzip")]
        ("gzip", input) => Ok(Box::new(super::gzip::Members::new(input))),
        #[cfg(feature = "formats")]
        ("xz", input) => {
            Ok(Box::new(lzma_rust2::XzReader::new_mem_limit(buffered(input), true, XZ_MEMORY_KIB)))
        }
        #[cfg(feature = "formats")]
        ("bzip2", input) => Ok(Box::new(bzip2::bufread::MultiBzDecoder::new(buffered(input)))),
        #[cfg(feature = "formats")]
        (_, input) => Ok(Box::new(super::zstd::Frames::new(buffered(input)))),
        #[cfg(not(feature = "formats"))]
        _ => Err(ReadError::needs(if method == "gzip" { method } else { "formats" }, method)),
    }
}

#[cfg(feature = "formats")]
fn extract(
    input: Input<'_>,
    kind: &str,
    wanted: Option<&str>,
) -> Result<(String, Vec<u8>), ReadError> {
    if kind == "zip" {
        super::archive::from_zip(input, wanted)
    } else {
        super::archive::from_tar(input, wanted)
    }
}

#[cfg(not(feature = "formats"))]
fn extract(_: Input<'_>, kind: &str, _: Option<&str>) -> Result<(String, Vec<u8>), ReadError> {
    Err(ReadError::needs("formats", kind))
}
