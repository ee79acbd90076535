//! A gzip file: any number of members, and any zeros after them, as tapes and `tar` leave.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

use super::Input;

/// `None` after the last member.
pub(super) struct Members<'a>(Option<GzDecoder<BufReader<Input<'a>>>>);

impl<'a> Members<'a> {
    pub(super) fn new(input: Input<'a>) -> Self {
        Self(Some(GzDecoder::new(BufReader::with_capacity(1 << 16, input))))
    }
}

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.0.as_mut().filter(|_| !buffer.is_empty()) {
            let count: usize = member.read(buffer)?;
            if count > 0 {
                return Ok(count);
            }
            match member.get_mut().fill_buf()?.first() {
                None => self.0 = None,
                Some(0) => member.get_mut().consume(1),
                Some(_) => self.0 = self.0.take().map(|ended| GzDecoder::new(ended.into_inner())),
            }
        }
        Ok(0)
    }
}
