//! Splits text into lines without copying it.
//!
//! `Lines` is a cursor over a buffer of input. This file moves the cursor and fills the buffer,
//! `fields` parses the current line, and `look_ahead` inspects the coming lines.

mod fields;
mod look_ahead;

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{ErrorKind, Read};
use std::ops::Range;

pub(crate) use look_ahead::Sample;

use super::encoding::decode_windows_1252;
use super::unwrap::{Layers, unwrap};
use super::{Input, MAX_HELD};
use crate::stream::name::leading_number;
use crate::stream::{ReadError, ReadOptions};

/// The size with which the buffer starts. A larger buffer saves system calls, and takes more of
/// the cache. The buffer doubles whenever a line does not fit.
const INITIAL_BUFFER_SIZE: usize = 1 << 18;
/// The bytes that `take_numbers` looks at. A fixed size saves tests of bounds, and this size has
/// room for three numbers of 15 digits.
const NUMBERS_WINDOW_SIZE: usize = 64;
/// The most characters of a line, or bytes of a field, that a message quotes.
const MAX_QUOTED: usize = 60;
/// The byte-order mark in UTF-8, which some programs write at the start of a file.
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// A cursor over the lines of a text. The line that the cursor last moved to is the *current* line.
///
/// Lines end with LF, CRLF or a bare CR. A line is handed out as soon as its end has arrived, so
/// the writer of a pipe can wait for the answer to each line.
pub(crate) struct Lines<'a> {
    /// The text that has not reached the buffer yet.
    input: Input<'a>,
    /// The part of the text that is in memory.
    buffer: Vec<u8>,
    /// The bytes of `buffer` that have arrived and that the cursor has not passed yet.
    unread: Range<usize>,
    /// The bytes of `buffer` that make up the current line, without its line end.
    current: Range<usize>,
    /// The number of the current line, from 1. The number is 0 before the first line.
    number: u64,
    /// Whether the last line end was a CR, so that an LF right after it ends no further line.
    after_cr: bool,
    /// The compression, archives and encoding that were removed to get at the text.
    pub(crate) layers: Layers,
    /// Whether the edges are read as arcs, whose weights are capacities and may be unbounded.
    has_capacities: bool,
    /// The kind and the text of each warning. The cell lets a reader warn while it borrows a field.
    warnings: RefCell<Vec<(&'static str, String)>>,
}

impl<'a> Lines<'a> {
    /// The limit on the bytes of a line, so that a file without line ends cannot use up all memory.
    /// The limit leaves room for a METIS vertex with seven million neighbours.
    pub(crate) const MAX_LINE: usize = 1 << 26;

    /// Removes any compression, archive and encoding from `input`, and starts before its first
    /// line.
    pub(crate) fn new(input: Input<'a>, options: &ReadOptions) -> Result<Self, ReadError> {
        let (text, layers) = unwrap(input, options)?;
        let has_capacities: bool = options.is_directed && options.wants_weights;
        Ok(Self { layers, has_capacities, ..Self::from_text(text, INITIAL_BUFFER_SIZE) })
    }

    /// Starts before the first line of `input`, which is taken as plain text.
    fn from_text(input: Input<'a>, buffer_size: usize) -> Self {
        Self {
            input,
            buffer: vec![0; buffer_size],
            unread: 0..0,
            current: 0..0,
            number: 0,
            after_cr: false,
            layers: Layers::default(),
            has_capacities: false,
            warnings: RefCell::default(),
        }
    }

    /// Returns the current line, without its line end.
    #[inline]
    pub(crate) fn line(&self) -> &[u8] {
        &self.buffer[self.current.clone()]
    }

    /// Returns the number of the current line, from 1.
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    /// Returns whether the first character of the current line, after any blanks, is `#` or `%`.
    #[inline]
    pub(crate) fn is_comment(&self) -> bool {
        matches!(self.line().trim_ascii_start().first(), Some(b'#' | b'%'))
    }

    /// Moves to the next line, blank or not. Returns `false` at the end of the input.
    #[inline]
    pub(crate) fn advance_to_any(&mut self) -> Result<bool, ReadError> {
        // These unread bytes have no line end. Skipping them keeps the time for a long line linear.
        let mut searched: usize = 0;
        loop {
            let start: usize = self.unread.start;
            let Some(offset) = find_line_end(&self.buffer[start + searched..self.unread.end])
            else {
                searched = self.unread.len();
                if !self.refill()? {
                    return Ok(false);
                }
                continue;
            };
            let end: usize = start + searched + offset;
            searched = 0;
            // To look for an LF right after a CR could block on a pipe, so the LF is skipped here.
            let completes_crlf: bool = self.after_cr && end == start && self.buffer[end] == b'\n';
            self.after_cr = self.buffer[end] == b'\r';
            self.current = start..end;
            self.unread.start = end + 1;
            if completes_crlf {
                continue;
            }
            // Files that were concatenated have a byte-order mark in the middle too.
            if self.line().starts_with(BYTE_ORDER_MARK) {
                self.current.start += BYTE_ORDER_MARK.len();
            }
            self.number += 1;
            return Ok(true);
        }
    }

    /// Moves to the next line that is not blank. Returns `false` at the end of the input.
    #[inline]
    pub(crate) fn advance(&mut self) -> Result<bool, ReadError> {
        while self.advance_to_any()? {
            if !self.line().iter().all(u8::is_ascii_whitespace) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves to the next line that is neither blank nor a comment. Returns `false` at the end of
    /// the input.
    #[inline]
    pub(crate) fn advance_to_data(&mut self) -> Result<bool, ReadError> {
        while self.advance()? {
            if !self.is_comment() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves to the next line and returns its numbers, if that line is exactly `N` short numbers
    /// with one `separator` between neighbours.
    ///
    /// This fast path reads most lines of most files in one pass. For any other line, and near the
    /// end of the buffer, it returns `None` without moving, and the caller falls back on `advance`.
    #[inline(always)]
    pub(crate) fn take_numbers<const N: usize>(&mut self, separator: u8) -> Option<[u64; N]> {
        let start: usize = self.unread.start;
        let window: &[u8; NUMBERS_WINDOW_SIZE] = self.buffer[self.unread.clone()].first_chunk()?;
        let mut numbers: [u64; N] = [0; N];
        let mut consumed: usize = 0;
        for (i, number) in numbers.iter_mut().enumerate() {
            let (value, digits) = leading_number(window.get(consumed..)?)?;
            *number = value;
            // The byte after the digits must be a separator, or the line end after the last number.
            consumed += digits + 1;
            if i + 1 < N && window.get(consumed - 1) != Some(&separator) {
                return None;
            }
        }
        let line_length: usize = consumed - 1;
        match window.get(line_length..)? {
            [b'\n', ..] => {}
            [b'\r', b'\n', ..] => consumed += 1,
            _ => return None,
        }
        self.current = start..start + line_length;
        self.unread.start = start + consumed;
        self.after_cr = false;
        self.number += 1;
        Some(numbers)
    }

    /// Makes the current line unread again. Call this right after moving to the line, since reading
    /// more input drops the line from the buffer.
    pub(crate) fn put_back(&mut self) {
        self.unread.start = self.current.start;
        self.after_cr = false;
        self.number -= 1;
    }

    /// Puts `text` before the unread lines, and lowers the line number to match. `text` consists of
    /// lines that were read earlier, each ending with LF.
    pub(crate) fn prepend(&mut self, text: &[u8]) {
        self.buffer.splice(self.unread.start..self.unread.start, text.iter().copied());
        self.unread.end += text.len();
        self.number -= text.iter().filter(|&&byte| byte == b'\n').count() as u64;
    }

    /// Reads all remaining text at once, for a format that does not go by lines, such as XML.
    pub(crate) fn rest(&mut self) -> Result<String, ReadError> {
        let mut bytes: Vec<u8> = self.unread_bytes().to_vec();
        self.unread = 0..0;
        self.input
            .by_ref()
            .take(MAX_HELD as u64)
            .read_to_end(&mut bytes)
            .map_err(|error| ReadError::io(None, error))?;
        if bytes.len() >= MAX_HELD {
            let message = format!("a file in this format must have less than {MAX_HELD} bytes");
            return Err(ReadError::new(None, message));
        }
        if bytes.starts_with(BYTE_ORDER_MARK) {
            bytes.drain(..BYTE_ORDER_MARK.len());
        }
        match String::from_utf8(bytes) {
            Ok(text) => Ok(text),
            Err(error) => {
                self.warn(
                    "encoding",
                    "the file is not UTF-8, and is read as Windows-1252; \
                     --encoding names another code page",
                );
                self.decode_non_utf8(error.as_bytes())
                    .ok_or_else(|| ReadError::new(None, "expected text in UTF-8"))
            }
        }
    }

    /// Decodes bytes that are not valid UTF-8 as Windows-1252. Returns `None` if a byte-order mark
    /// or the user has declared the text to be UTF-8, or if the crate was built without the
    /// decoder.
    fn decode_non_utf8(&self, bytes: &[u8]) -> Option<String> {
        if self.layers.names.contains(&"UTF-8") {
            return None;
        }
        decode_windows_1252(bytes)
    }

    /// Records a warning, unless a warning of the same `kind` has been recorded before.
    #[cold]
    pub(crate) fn warn(&self, kind: &'static str, warning: impl Display) {
        let mut warnings = self.warnings.borrow_mut();
        if warnings.iter().all(|&(earlier_kind, _)| earlier_kind != kind) {
            warnings.push((kind, warning.to_string()));
        }
    }

    /// Returns the warnings so far, oldest first.
    pub(crate) fn warnings(&self) -> Vec<String> {
        self.warnings.borrow().iter().map(|(_, warning)| warning.clone()).collect()
    }

    /// Returns an error at the current line, which says what was `expected` and quotes the line.
    #[cold]
    pub(crate) fn error(&self, expected: impl Display) -> ReadError {
        let text = String::from_utf8_lossy(self.line().trim_ascii());
        let quoted: String = text.chars().take(MAX_QUOTED).collect();
        let ellipsis: &str = if quoted.len() < text.len() { "…" } else { "" };
        ReadError::new(Some(self.number), format!("{expected}, found {quoted:?}{ellipsis}"))
    }

    /// Returns the bytes that have arrived and that the cursor has not passed yet.
    fn unread_bytes(&self) -> &[u8] {
        &self.buffer[self.unread.clone()]
    }

    /// Reads more input to complete a line, and returns whether any bytes are unread. If the last
    /// line of the input has no line end, adds an LF.
    #[cold]
    fn refill(&mut self) -> Result<bool, ReadError> {
        let has_ended: bool = self.read_more()? == 0;
        if has_ended && !self.unread.is_empty() {
            self.buffer[self.unread.end] = b'\n';
            self.unread.end += 1;
        }
        Ok(!self.unread.is_empty())
    }

    /// Moves the unread bytes to the front of the buffer, and reads more input after them.
    ///
    /// Returns how many bytes came. The count is 0 only at the end of the input, and the buffer
    /// then has room for at least one more byte.
    fn read_more(&mut self) -> Result<usize, ReadError> {
        if self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
            self.current = 0..0;
        }
        let next_line: Option<u64> = Some(self.number + 1);
        let filled: usize = self.unread.end;
        if filled >= Self::MAX_LINE {
            let message = format!("the line is longer than {filled} bytes");
            return Err(ReadError::new(next_line, message));
        }
        if filled == self.buffer.len() {
            self.buffer.resize(2 * filled, 0);
        }
        let count: usize = loop {
            match self.input.read(&mut self.buffer[filled..]) {
                Ok(count) => break count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(ReadError::io(next_line, error)),
            }
        };
        if count == 0 {
            // Reading a terminal again would wait for the user to end the input a second time.
            self.input = Box::new(std::io::empty());
        }
        self.unread.end += count;
        Ok(count)
    }
}

/// Returns whether `byte` is an LF or a CR.
#[inline]
fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Returns the position of the first LF or CR in `bytes`.
#[inline]
fn find_line_end(bytes: &[u8]) -> Option<usize> {
    bytes.iter().position(|&byte| is_line_end(byte))
}
