//! Decompresses a whole zstd file.
//!
//! A zstd file is a sequence of *frames*. A frame holds either compressed blocks and perhaps a
//! checksum, or metadata to skip. `ruzstd` decodes one frame, and leaves the rest to its caller.

use std::io::{self, BufRead, ErrorKind, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// Reads the decompressed bytes of all frames of a zstd file, and tests their checksums.
pub(super) struct ZstdReader<R> {
    /// The compressed bytes.
    input: R,
    /// The decoder of the current frame. Before the first frame, the decoder counts as finished.
    frame: FrameDecoder,
}

impl<R: BufRead> ZstdReader<R> {
    /// Starts before the first frame of `input`.
    pub(super) fn new(input: R) -> Self {
        Self { input, frame: FrameDecoder::new() }
    }

    /// Decodes one more block of the current frame.
    fn decode_block(&mut self) -> io::Result<()> {
        match self.frame.decode_blocks(&mut self.input, BlockDecodingStrategy::UptoBlocks(1)) {
            Ok(_) => Ok(()),
            Err(error) => self.fail(error),
        }
    }

    /// Fails if the finished frame has a checksum, and its decoded bytes have a different checksum.
    fn verify_checksum(&self) -> io::Result<()> {
        let stored: Option<u32> = self.frame.get_checksum_from_data();
        if stored.is_some() && stored != self.frame.get_calculated_checksum() {
            return Err(io::Error::new(ErrorKind::InvalidData, "the zstd checksum is wrong"));
        }
        Ok(())
    }

    /// Reads the header of the next frame. If the frame holds only metadata, skips all of it.
    fn start_next_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.input) {
            Ok(()) => Ok(()),
            // `ruzstd` reports a skippable frame as an error, though the file is sound.
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => self.skip(length.into()),
            Err(error) => self.fail(error),
        }
    }

    /// Discards the next `length` bytes of the input. Fails if the input ends sooner.
    fn skip(&mut self, length: u64) -> io::Result<()> {
        let skipped: u64 = io::copy(&mut self.input.by_ref().take(length), &mut io::sink())?;
        if skipped < length {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        Ok(())
    }

    /// Fails with the decoder's `error`. If no input is left, reports instead that the file is cut
    /// short, which is the likely cause.
    fn fail(&mut self, error: FrameDecoderError) -> io::Result<()> {
        if self.input.fill_buf()?.is_empty() {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        Err(io::Error::new(ErrorKind::InvalidData, error))
    }
}

impl<R: BufRead> Read for ZstdReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.frame.can_collect() == 0 {
            if !self.frame.is_finished() {
                self.decode_block()?;
                continue;
            }
            // The calculated checksum is complete only now that all bytes have been handed out.
            self.verify_checksum()?;
            if self.input.fill_buf()?.is_empty() {
                return Ok(0);
            }
            self.start_next_frame()?;
        }
        self.frame.read(buffer)
    }
}
