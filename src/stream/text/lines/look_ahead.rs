//! Inspects the coming lines without consuming them, so that the format can be detected.

use super::{BYTE_ORDER_MARK, INITIAL_BUFFER_SIZE, Lines, find_line_end, is_line_end};
use crate::stream::ReadError;

/// A sample grows until it has this many line ends, so that even a file with very long lines shows
/// a pattern. A CRLF counts as two.
const MIN_SAMPLE_LINE_ENDS: usize = 8;
/// The bytes that `head` waits for: enough for the keyword with which a format starts.
const MIN_HEAD_SIZE: usize = 16;

/// A copy of some lines, on which a format can be tried without consuming the input.
pub(crate) struct Sample {
    /// The lines.
    pub(crate) text: Vec<u8>,
    /// Whether the sample reaches to the end of the input.
    pub(crate) is_all: bool,
    /// How many lines of the input come before the sample.
    pub(crate) lines_before: u64,
}

impl Sample {
    /// Returns a cursor over the sample, whose lines have the same numbers as in the input.
    pub(crate) fn lines(&self) -> Lines<'_> {
        // The extra byte is room for a line end after the last line.
        let mut lines = Lines::from_text(Box::new(&self.text[..]), self.text.len() + 1);
        lines.number = self.lines_before;
        lines
    }
}

impl Lines<'_> {
    /// Copies the coming lines, without moving past them. A line that was put back comes first.
    pub(crate) fn sample(&mut self) -> Result<Sample, ReadError> {
        let mut size: usize = INITIAL_BUFFER_SIZE;
        let mut is_all: bool = false;
        loop {
            while !is_all && self.unread.len() < size {
                is_all = self.read_more()? == 0;
            }
            let line_ends: usize =
                self.unread_bytes().iter().take(size).filter(|&&byte| is_line_end(byte)).count();
            if is_all || line_ends >= MIN_SAMPLE_LINE_ENDS || size == Self::MAX_LINE {
                break;
            }
            size *= 2;
        }
        let mut text: &[u8] = self.unread_bytes();
        if !is_all {
            // Half a line could look malformed. Cutting within `size` bytes, however many have
            // arrived, gives the same sample from a pipe as from a file.
            text = match text[..size].iter().rposition(|&byte| is_line_end(byte)) {
                Some(last_line_end) => &text[..=last_line_end],
                None => &[],
            };
        }
        Ok(Sample { text: text.to_vec(), is_all, lines_before: self.number })
    }

    /// Returns a sample of just the current line.
    pub(crate) fn this_line(&self) -> Sample {
        Sample { text: self.line().to_vec(), is_all: false, lines_before: self.number - 1 }
    }

    /// Returns the unread bytes that have arrived, without a byte-order mark or white space in
    /// front. Waits only for `MIN_HEAD_SIZE` such bytes or for a line end, whichever comes first.
    pub(crate) fn head(&mut self) -> Result<&[u8], ReadError> {
        loop {
            let head: &[u8] = trim_start(self.unread_bytes());
            let is_enough: bool = head.len() >= MIN_HEAD_SIZE || find_line_end(head).is_some();
            // Endless white space must not make the buffer grow.
            let is_buffer_full: bool = self.unread.len() >= INITIAL_BUFFER_SIZE;
            if is_enough || is_buffer_full || self.read_more()? == 0 {
                return Ok(trim_start(self.unread_bytes()));
            }
        }
    }
}

/// Removes a byte-order mark and then any white space from the start of `bytes`.
fn trim_start(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes).trim_ascii_start()
}
