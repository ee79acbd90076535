//! Splits text into lines and fields without copying it.

use std::io::{ErrorKind, Read};
use std::ops::Range;

use super::ReadError;
use super::name::leading_number;
use super::unwrap::Input;

/// The longest line, which is also the size of the buffer.
const MAX_LINE: usize = 1 << 20;

/// Lines end with LF, CRLF or a bare CR. A line is handed out as soon as its end has arrived.
pub(super) struct Lines<'a> {
    input: Input<'a>,
    buffer: Vec<u8>,
    unread: Range<usize>,
    current: Range<usize>,
    number: u64,
    after_cr: bool,
    repeat: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn new(input: Input<'a>) -> Self {
        let buffer: Vec<u8> = vec![0; MAX_LINE];
        Self {
            input,
            buffer,
            unread: 0..0,
            current: 0..0,
            number: 0,
            after_cr: false,
            repeat: false,
        }
    }

    /// Moves to the next line that is not blank. Returns whether there is one.
    #[inline]
    pub(super) fn advance(&mut self) -> Result<bool, ReadError> {
        if std::mem::take(&mut self.repeat) {
            return Ok(true);
        }
        let mut searched: usize = 0;
        loop {
            let start: usize = self.unread.start;
            let Some(length) = line_end(&self.buffer[start + searched..self.unread.end]) else {
                searched = self.unread.len();
                if !self.refill()? {
                    return Ok(false);
                }
                continue;
            };
            let end: usize = start + std::mem::take(&mut searched) + length;
            let completes_crlf: bool = self.after_cr && end == start && self.buffer[end] == b'\n';
            self.after_cr = self.buffer[end] == b'\r';
            self.number += u64::from(!completes_crlf);
            (self.current, self.unread.start) = (start..end, end + 1);
            if !self.line().iter().all(u8::is_ascii_whitespace) {
                return Ok(true);
            }
        }
    }

    /// Moves to the next line that is neither blank nor a comment.
    #[inline]
    pub(super) fn advance_to_data(&mut self) -> Result<bool, ReadError> {
        while self.advance()? {
            if !self.is_comment() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes the next line if it is just `N` short numbers, each followed by one separator. Most
    /// lines of most files are, and this reads them in one pass; all others are left to `advance`.
    #[inline(always)]
    pub(super) fn take_numbers<const N: usize>(&mut self) -> Option<[u64; N]> {
        let start: usize = self.unread.start;
        let window: &[u8; 64] =
            self.buffer[self.unread.clone()].first_chunk().filter(|_| !self.repeat)?;
        let (mut numbers, mut at): ([u64; N], usize) = ([0; N], 0);
        for (i, number) in numbers.iter_mut().enumerate() {
            let (value, digits) = leading_number(window.get(at..)?)?;
            *number = value;
            at += digits + 1;
            if i + 1 < N && !matches!(window.get(at - 1), Some(b' ' | b'\t')) {
                return None;
            }
        }
        let end: usize = at - 1;
        match window.get(end..)? {
            [b'\n', ..] => {}
            [b'\r', b'\n', ..] => at += 1,
            _ => return None,
        }
        (self.current, self.unread.start, self.after_cr) = (start..start + end, start + at, false);
        self.number += 1;
        Some(numbers)
    }

    pub(super) fn number(&self) -> u64 {
        self.number
    }

    /// Makes the next `advance` stay on the current line.
    pub(super) fn put_back(&mut self) {
        self.repeat = true;
    }

    #[inline]
    pub(super) fn line(&self) -> &[u8] {
        &self.buffer[self.current.clone()]
    }

    #[inline]
    pub(super) fn fields(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.line().split(u8::is_ascii_whitespace).filter(|field| !field.is_empty())
    }

    #[inline]
    pub(super) fn is_comment(&self) -> bool {
        matches!(self.line().trim_ascii_start().first(), Some(b'#' | b'%'))
    }

    /// An error at the current line, which it quotes.
    #[cold]
    pub(super) fn error(&self, expected: impl std::fmt::Display) -> ReadError {
        let text = String::from_utf8_lossy(self.line().trim_ascii());
        let shown: String = text.chars().take(60).collect();
        let more: &str = if shown.len() < text.len() { "…" } else { "" };
        ReadError::new(Some(self.number), format!("{expected}, found {shown:?}{more}"))
    }

    /// Returns whether there is more to read. A last line without an end is given one.
    #[cold]
    fn refill(&mut self) -> Result<bool, ReadError> {
        if self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
        }
        let (line, end) = (Some(self.number + 1), self.unread.end);
        if end == MAX_LINE {
            return Err(ReadError::new(line, format!("the line is longer than {MAX_LINE} bytes")));
        }
        match self.input.read(&mut self.buffer[end..]) {
            Ok(0) => {
                self.input = Box::new(std::io::empty()); // A terminal would wait for a second EOF.
                if end == 0 {
                    return Ok(false);
                }
                self.buffer[end] = b'\n';
                self.unread.end += 1;
            }
            Ok(count) => self.unread.end += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(ReadError::io(line, &error)),
        }
        Ok(true)
    }
}

#[inline]
fn line_end(bytes: &[u8]) -> Option<usize> {
    bytes.iter().position(|&byte| byte == b'\n' || byte == b'\r')
}
