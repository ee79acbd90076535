//! Decompresses a whole gzip file.
//!
//! A gzip file is a sequence of *members*, each compressed on its own. Tapes and `tar` may pad the
//! file with zeros, so zeros after a member are skipped.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

use super::{COMPRESSED_BUFFER_SIZE, Input};

/// Reads the decompressed bytes of all members of a gzip file, one member after the other.
pub(super) struct GzipReader<'a> {
    /// The decoder of the current member, or `None` after the last member.
    member: Option<GzDecoder<BufReader<Input<'a>>>>,
}

impl<'a> GzipReader<'a> {
    /// Starts at the first member of `input`.
    pub(super) fn new(input: Input<'a>) -> Self {
        let input = BufReader::with_capacity(COMPRESSED_BUFFER_SIZE, input);
        Self { member: Some(GzDecoder::new(input)) }
    }

    /// Replaces the decoder of a member that has ended with a decoder for the bytes that follow.
    fn start_next_member(&mut self) {
        if let Some(ended) = self.member.take() {
            self.member = Some(GzDecoder::new(ended.into_inner()));
        }
    }
}

impl Read for GzipReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The loop takes a read of zero bytes for the end of a member, which needs room to read.
        if buffer.is_empty() {
            return Ok(0);
        }
        while let Some(member) = &mut self.member {
            let count: usize = member.read(buffer)?;
            if count > 0 {
                return Ok(count);
            }
            let compressed = member.get_mut();
            match compressed.fill_buf()?.first() {
                None => self.member = None,
                // No member starts with a zero, so this byte is padding.
                Some(0) => compressed.consume(1),
                Some(_) => self.start_next_member(),
            }
        }
        Ok(0)
    }
}
