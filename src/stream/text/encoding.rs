//! Text that is not UTF-8.

#[cfg(feature = "formats")]
use std::io::{self, BufRead, BufReader, Cursor, Read};

use super::Input;
use crate::stream::{ParseOptionError, ReadError};

/// A text encoding, parsed from a label such as `windows-1251` or `shift_jis`. Any but `utf-8` needs the
/// feature `formats`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static str);

impl Encoding {
    pub(super) fn name(self) -> &'static str {
        self.0
    }
}

impl std::str::FromStr for Encoding {
    type Err = ParseOptionError;

    fn from_str(label: &str) -> Result<Self, ParseOptionError> {
        #[cfg(feature = "formats")]
        let name =
            encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(|e| e.name());
        #[cfg(not(feature = "formats"))]
        let name = label.eq_ignore_ascii_case("utf-8").then_some("UTF-8");
        name.map(Self).ok_or_else(|| {
            ParseOptionError("expected an encoding such as utf-8 or windows-1251".into())
        })
    }
}

/// Every byte is some letter in Windows-1252, so names that differ stay different whatever the code page.
#[cfg(feature = "formats")]
pub(super) fn from_legacy(bytes: &[u8]) -> Option<String> {
    Some(encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
}

#[cfg(not(feature = "formats"))]
pub(super) fn from_legacy(_bytes: &[u8]) -> Option<String> {
    None
}

#[cfg(feature = "formats")]
pub(super) fn transcode<'a>(input: Input<'a>, name: &str) -> Result<Input<'a>, ReadError> {
    let encoding = encoding_rs::Encoding::for_label(name.as_bytes()).expect("it has named itself");
    let decoder = Some(encoding.new_decoder_without_bom_handling());
    Ok(Box::new(Transcoder {
        input: BufReader::new(input),
        decoder,
        text: Cursor::default(),
        is_malformed: false,
    }))
}

#[cfg(not(feature = "formats"))]
pub(super) fn transcode<'a>(_input: Input<'a>, name: &str) -> Result<Input<'a>, ReadError> {
    Err(ReadError::needs("formats", name))
}

/// Fails at a malformed sequence. A replacement character could merge two names.
#[cfg(feature = "formats")]
struct Transcoder<'a> {
    input: BufReader<Input<'a>>,
    /// `None` after the end.
    decoder: Option<encoding_rs::Decoder>,
    text: Cursor<Vec<u8>>,
    is_malformed: bool,
}

#[cfg(feature = "formats")]
impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.fill_buf()?.is_empty() {
            if self.is_malformed {
                return Err(io::Error::new(
                    io::ErrorKind::InvalidData,
                    "the text breaks its encoding",
                ));
            }
            let Some(decoder) = &mut self.decoder else { break };
            let bytes: &[u8] = self.input.fill_buf()?;
            let (is_last, mut text) = (bytes.is_empty(), vec![0; 3 * bytes.len() + 16]);
            let (outcome, read, written) =
                decoder.decode_to_utf8_without_replacement(bytes, &mut text, is_last);
            self.is_malformed = matches!(outcome, encoding_rs::DecoderResult::Malformed(..));
            self.input.consume(read);
            self.decoder.take_if(|_| is_last);
            text.truncate(written);
            self.text = Cursor::new(text);
        }
        self.text.read(buffer)
    }
}
