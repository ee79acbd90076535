//! Converts text in other encodings to UTF-8.

#[cfg(feature = "formats")]
use std::io::{self, BufRead, BufReader, Cursor, Read};

use super::Input;
use crate::stream::{ParseOptionError, ReadError};

/// A text encoding, parsed from a label such as `windows-1251` or `shift_jis`. Every encoding other
/// than `utf-8` needs the feature `formats`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static str);

impl Encoding {
    /// Returns the standard name of the encoding, whichever of its labels it was parsed from.
    pub(super) fn name(self) -> &'static str {
        self.0
    }
}

impl std::str::FromStr for Encoding {
    type Err = ParseOptionError;

    fn from_str(label: &str) -> Result<Self, ParseOptionError> {
        match standard_name(label) {
            Some(name) => Ok(Self(name)),
            None => {
                Err(ParseOptionError("expected an encoding such as utf-8 or windows-1251".into()))
            }
        }
    }
}

/// Returns the standard name of the encoding with this label, if that encoding can be read.
#[cfg(feature = "formats")]
fn standard_name(label: &str) -> Option<&'static str> {
    let encoding = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?;
    Some(encoding.name())
}

/// Accepts only the label of UTF-8, since other encodings need the feature `formats`.
#[cfg(not(feature = "formats"))]
fn standard_name(label: &str) -> Option<&'static str> {
    if label.eq_ignore_ascii_case("utf-8") { Some("UTF-8") } else { None }
}

/// Decodes bytes as Windows-1252, which is the guess for text that is not UTF-8.
///
/// Windows-1252 gives every byte a character of its own. So even if the guess is wrong, names that
/// differ stay different.
#[cfg(feature = "formats")]
pub(super) fn decode_windows_1252(bytes: &[u8]) -> Option<String> {
    let (text, _had_errors) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes);
    Some(text.into_owned())
}

/// Returns `None`, since Windows-1252 needs the feature `formats`.
#[cfg(not(feature = "formats"))]
pub(super) fn decode_windows_1252(_bytes: &[u8]) -> Option<String> {
    None
}

/// Wraps `input` in a converter to UTF-8. `name` is the standard name of the input's encoding.
#[cfg(feature = "formats")]
pub(super) fn transcode<'a>(input: Input<'a>, name: &str) -> Result<Input<'a>, ReadError> {
    let encoding = encoding_rs::Encoding::for_label(name.as_bytes())
        .expect("the standard name of an encoding is one of its labels");
    Ok(Box::new(Transcoder {
        input: BufReader::new(input),
        decoder: Some(encoding.new_decoder_without_bom_handling()),
        decoded: Cursor::default(),
        is_malformed: false,
    }))
}

/// Fails, since encodings other than UTF-8 need the feature `formats`.
#[cfg(not(feature = "formats"))]
pub(super) fn transcode<'a>(_input: Input<'a>, name: &str) -> Result<Input<'a>, ReadError> {
    Err(ReadError::needs("formats", name))
}

/// Reads text in another encoding as UTF-8.
///
/// A malformed sequence is an error, because a replacement character could merge two names.
#[cfg(feature = "formats")]
struct Transcoder<'a> {
    /// The text in its own encoding.
    input: BufReader<Input<'a>>,
    /// The decoder, or `None` once the input has ended.
    decoder: Option<encoding_rs::Decoder>,
    /// The last piece that was converted, and how much of that piece has been handed out.
    decoded: Cursor<Vec<u8>>,
    /// Whether a malformed sequence follows `decoded`.
    is_malformed: bool,
}

#[cfg(feature = "formats")]
impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        /// The most bytes of UTF-8 that one byte of input can become.
        const MAX_EXPANSION: usize = 3;
        /// Extra bytes of output, for a character that began in the previous piece of input.
        const CARRY_OVER: usize = 16;

        while self.decoded.fill_buf()?.is_empty() {
            // The error waits until the text before it is used up, so that it gets the right line.
            if self.is_malformed {
                let message: &str = "the text breaks its encoding";
                return Err(io::Error::new(io::ErrorKind::InvalidData, message));
            }
            let Some(decoder) = &mut self.decoder else { break };
            let bytes: &[u8] = self.input.fill_buf()?;
            let is_last: bool = bytes.is_empty();
            let mut text: Vec<u8> = vec![0; MAX_EXPANSION * bytes.len() + CARRY_OVER];
            let (outcome, read, written) =
                decoder.decode_to_utf8_without_replacement(bytes, &mut text, is_last);
            self.is_malformed = matches!(outcome, encoding_rs::DecoderResult::Malformed(..));
            self.input.consume(read);
            if is_last {
                // A decoder panics if it is used again after the last piece.
                self.decoder = None;
            }
            text.truncate(written);
            self.decoded = Cursor::new(text);
        }
        self.decoded.read(buffer)
    }
}
