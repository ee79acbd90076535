//! Removes the *layers* around the text of a file: compression, archives, and an encoding other
//! than UTF-8. A `.tar.gz` file has two layers, for example.

use std::io::{Cursor, Read};

use super::Input;
use super::encoding::{Encoding, transcode};
use super::signature::{ArchiveFormat, Compression, FileKind, identify};
use crate::stream::{ReadError, ReadOptions};

/// The most layers of compression and archives that are removed. Without a limit, a file that
/// unpacks to itself would be read forever.
const MAX_LAYERS: usize = 4;

/// The most memory that the xz decoder may take, in KiB. The limit of 1 GiB stops a damaged header
/// from asking for all memory, and is far above the 65 MiB that `xz -9` needs.
#[cfg(feature = "formats")]
const XZ_MEMORY_LIMIT_KIB: u32 = 1 << 20;

/// The layers that were removed from a file.
#[derive(Default)]
pub(crate) struct Layers {
    /// The name of each layer, outermost first, such as `gzip`, `tar` and `UTF-16LE`. `UTF-8` is
    /// listed only if a byte-order mark or the user has named that encoding.
    pub(crate) names: Vec<&'static str>,
    /// The path of the file that was taken out of the innermost archive, if there was an archive.
    pub(crate) entry: Option<String>,
}

/// Removes all layers from `input`. Returns the text inside, and a record of the layers.
///
/// Text in a known encoding is converted to UTF-8. Any other text is passed on as it is.
pub(super) fn unwrap<'a>(
    mut input: Input<'a>,
    options: &ReadOptions,
) -> Result<(Input<'a>, Layers), ReadError> {
    let mut layers = Layers::default();
    while layers.names.len() <= MAX_LAYERS {
        let (head, kind) = identify(&mut input)?;
        // A pipe cannot be rewound, so the bytes that were inspected are put back in front.
        input = Box::new(Cursor::new(head).chain(input));
        // The user's choice of a file applies to the outermost archive only.
        let wanted_entry: Option<&str> =
            if layers.entry.is_none() { options.entry.as_deref() } else { None };

        match kind {
            Some(FileKind::Compressed(method)) => {
                layers.names.push(method.name());
                input = decompress(input, method)?;
            }
            Some(FileKind::Archive(format)) => {
                let (path, bytes) = extract(input, format, wanted_entry)?;
                layers.names.push(format.name());
                layers.entry = Some(path);
                input = Box::new(Cursor::new(bytes));
            }
            _ if wanted_entry.is_some() => {
                let message: &str = "the file is no archive, so --entry does not apply";
                return Err(ReadError::new(None, message));
            }
            Some(FileKind::Unsupported(message)) => return Err(ReadError::new(None, message)),
            Some(FileKind::ByteOrderMark(encoding) | FileKind::BareUtf16(encoding)) => {
                return decode(input, Some(encoding), layers);
            }
            None => return decode(input, options.encoding.map(Encoding::name), layers),
        }
    }
    Err(ReadError::new(None, format!("the file is compressed more than {MAX_LAYERS} times over")))
}

/// Converts `input` to UTF-8 if its `encoding` is known, and records the encoding as the last
/// layer.
fn decode<'a>(
    mut input: Input<'a>,
    encoding: Option<&'static str>,
    mut layers: Layers,
) -> Result<(Input<'a>, Layers), ReadError> {
    if let Some(name) = encoding {
        layers.names.push(name);
        if name != "UTF-8" {
            input = transcode(input, name)?;
        }
    }
    Ok((input, layers))
}

/// Wraps `input` in the decoder for `method`. Fails if the crate was built without that decoder.
fn decompress<'a>(input: Input<'a>, method: Compression) -> Result<Input<'a>, ReadError> {
    #[cfg(feature = "formats")]
    let buffered =
        |input: Input<'a>| std::io::BufReader::with_capacity(super::COMPRESSED_BUFFER_SIZE, input);
    // `input` is part of the match so that it counts as used in a build without any decoder.
    match (method, input) {
        #[cfg(feature = "gzip")]
        (Compression::Gzip, input) => Ok(Box::new(super::gzip::GzipReader::new(input))),
        #[cfg(not(feature = "gzip"))]
        (Compression::Gzip, _) => Err(ReadError::needs("gzip", method.name())),
        #[cfg(feature = "formats")]
        (Compression::Xz, input) => {
            let allows_several_streams: bool = true;
            Ok(Box::new(lzma_rust2::XzReader::new_mem_limit(
                buffered(input),
                allows_several_streams,
                XZ_MEMORY_LIMIT_KIB,
            )))
        }
        #[cfg(feature = "formats")]
        (Compression::Bzip2, input) => {
            Ok(Box::new(bzip2::bufread::MultiBzDecoder::new(buffered(input))))
        }
        #[cfg(feature = "formats")]
        (Compression::Zstd, input) => Ok(Box::new(super::zstd::ZstdReader::new(buffered(input)))),
        #[cfg(not(feature = "formats"))]
        _ => Err(ReadError::needs("formats", method.name())),
    }
}

/// Takes one file out of an archive, and returns its path and its bytes. The file is the `wanted`
/// file if the user has named one, and otherwise the file that looks like a graph.
#[cfg(feature = "formats")]
fn extract(
    input: Input<'_>,
    format: ArchiveFormat,
    wanted: Option<&str>,
) -> Result<(String, Vec<u8>), ReadError> {
    match format {
        ArchiveFormat::Zip => super::archive::extract_from_zip(input, wanted),
        ArchiveFormat::Tar => super::archive::extract_from_tar(input, wanted),
    }
}

/// Fails, since archives need the feature `formats`.
#[cfg(not(feature = "formats"))]
fn extract(
    _input: Input<'_>,
    format: ArchiveFormat,
    _wanted: Option<&str>,
) -> Result<(String, Vec<u8>), ReadError> {
    Err(ReadError::needs("formats", format.name()))
}
