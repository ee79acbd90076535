//! Recognizes compression, archives and encodings by the first bytes of a file, its *signature*.

use std::io::Read;
use std::ops::Range;

use super::{Input, WORKBOOK_MESSAGE};
use crate::stream::ReadError;

/// What the signature of a file says about the rest of the file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FileKind {
    /// The file is compressed with this method.
    Compressed(Compression),
    /// The file is an archive of other files.
    Archive(ArchiveFormat),
    /// The file is text that starts with the byte-order mark of the encoding with this name.
    ByteOrderMark(&'static str),
    /// The file seems to be UTF-16 without a byte-order mark, in the encoding with this name: one
    /// of its first two bytes is zero, as in any ASCII character under UTF-16.
    BareUtf16(&'static str),
    /// The file is of a kind that is not read. The message tells the user what to do.
    Unsupported(&'static str),
}

/// A method of compression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Compression {
    Gzip,
    Xz,
    Bzip2,
    Zstd,
}

impl Compression {
    /// Returns the name of the method, as messages give it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
            Self::Zstd => "zstd",
        }
    }
}

/// The format of an archive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ArchiveFormat {
    Zip,
    Tar,
}

impl ArchiveFormat {
    /// Returns the name of the format, as messages give it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Zip => "zip",
            Self::Tar => "tar",
        }
    }
}

/// The error for a Parquet file.
const PARQUET_MESSAGE: &str = "the file is Parquet, which is not read; export its edges as CSV";
/// The error for text in UTF-32.
const UTF32_MESSAGE: &str = "the file is UTF-32; save it as UTF-8";

/// The known signatures, in which `?` stands for any byte. The first match counts, so the mark of
/// UTF-32 comes before the mark of UTF-16 with which it starts.
const SIGNATURES: [(&[u8], FileKind); 16] = [
    (b"\x1f\x8b", FileKind::Compressed(Compression::Gzip)),
    (b"\xfd7zXZ\0", FileKind::Compressed(Compression::Xz)),
    // A name could start with `BZh`, so the mark of the first block, or of the end, must follow.
    (b"BZh?1AY&SY", FileKind::Compressed(Compression::Bzip2)),
    (b"BZh?\x17rE8P\x90", FileKind::Compressed(Compression::Bzip2)),
    // A zstd file starts with a frame of data or with a skippable frame.
    (b"\x28\xb5\x2f\xfd", FileKind::Compressed(Compression::Zstd)),
    (b"?\x2a\x4d\x18", FileKind::Compressed(Compression::Zstd)),
    (b"PK\x03\x04", FileKind::Archive(ArchiveFormat::Zip)),
    (b"\xd0\xcf\x11\xe0", FileKind::Unsupported(WORKBOOK_MESSAGE)),
    (b"PAR1\x15", FileKind::Unsupported(PARQUET_MESSAGE)),
    (b"\xff\xfe\0\0", FileKind::Unsupported(UTF32_MESSAGE)),
    (b"\0\0\xfe\xff", FileKind::Unsupported(UTF32_MESSAGE)),
    (b"\xef\xbb\xbf", FileKind::ByteOrderMark("UTF-8")),
    (b"\xff\xfe", FileKind::ByteOrderMark("UTF-16LE")),
    (b"\xfe\xff", FileKind::ByteOrderMark("UTF-16BE")),
    (b"\0?", FileKind::BareUtf16("UTF-16BE")),
    (b"?\0", FileKind::BareUtf16("UTF-16LE")),
];

/// Where a tar archive has the word `ustar`. The archive starts with the name of its first file, so
/// it has no signature at the very start.
const TAR_SIGNATURE_RANGE: Range<usize> = 257..262;

/// Reads the first bytes of `input`. Returns those bytes, and the kind of file if they reveal one.
///
/// The bytes are read one at a time, and only while they could still become a signature. So a pipe
/// of plain text is never waited on for more than its first line.
pub(super) fn identify(input: &mut Input<'_>) -> Result<(Vec<u8>, Option<FileKind>), ReadError> {
    let mut head: Vec<u8> = Vec::new();
    read_while(input, &mut head, could_become_signature)?;
    let kind: Option<FileKind> = match_signature(&head);

    // A file name of one letter, followed by the zeros of a tar header, looks like UTF-16.
    if matches!(kind, None | Some(FileKind::BareUtf16(_))) {
        read_while(input, &mut head, could_become_tar_header)?;
    }
    // Text could have the word in the same place, but has no zeros to pad its fields.
    if head.get(TAR_SIGNATURE_RANGE) == Some(b"ustar") && head.contains(&0) {
        return Ok((head, Some(FileKind::Archive(ArchiveFormat::Tar))));
    }
    Ok((head, kind))
}

/// Appends one byte after another to `head`, until `needs_more(head)` is false or the input ends.
fn read_while(
    input: &mut Input<'_>,
    head: &mut Vec<u8>,
    needs_more: fn(&[u8]) -> bool,
) -> Result<(), ReadError> {
    while needs_more(head) {
        let count: usize =
            input.by_ref().take(1).read_to_end(head).map_err(|error| ReadError::io(None, error))?;
        if count == 0 {
            break;
        }
    }
    Ok(())
}

/// Returns whether `signature` and `head` agree, as far as the shorter of the two reaches.
fn agrees(signature: &[u8], head: &[u8]) -> bool {
    signature.iter().zip(head).all(|(&expected, &found)| expected == b'?' || expected == found)
}

/// Returns whether `head` is the start of a signature that is longer than `head`.
fn could_become_signature(head: &[u8]) -> bool {
    SIGNATURES.iter().any(|(signature, _)| signature.len() > head.len() && agrees(signature, head))
}

/// Returns whether `head` stops short of tar's signature, and has no line end to show it is text.
fn could_become_tar_header(head: &[u8]) -> bool {
    head.len() < TAR_SIGNATURE_RANGE.end && !head.contains(&b'\r') && !head.contains(&b'\n')
}

/// Returns the kind of file for the first of the `SIGNATURES` with which `head` starts.
fn match_signature(head: &[u8]) -> Option<FileKind> {
    for (signature, kind) in SIGNATURES {
        if signature.len() <= head.len() && agrees(signature, head) {
            return Some(kind);
        }
    }
    None
}
