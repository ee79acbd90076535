//! Splits text into lines and fields without copying it.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{ErrorKind, Read};
use std::ops::Range;

use super::encoding::from_legacy;
use super::unwrap::{Layers, unwrap};
use super::{Input, MAX_HELD};
use crate::Weight;
use crate::stream::name::{leading_number, parse_number};
use crate::stream::{Name, ReadError, ReadOptions};

/// The buffer starts with this size, and so does a sample. That doubles until it has some lines.
const BUFFER: usize = 1 << 18;
const SAMPLED_LINES: usize = 8;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// Lines end with LF, CRLF or a bare CR. A line is handed out as soon as its end has arrived.
pub(crate) struct Lines<'a> {
    input: Input<'a>,
    buffer: Vec<u8>,
    unread: Range<usize>,
    current: Range<usize>,
    number: u64,
    after_cr: bool,
    pub(crate) layers: Layers,
    /// Each with its kind.
    warnings: RefCell<Vec<(&'static str, String)>>,
}

/// A copy of the coming lines, to try formats on.
pub(crate) struct Sample {
    pub(crate) text: Vec<u8>,
    /// Whether it reaches to the end of the input.
    pub(crate) is_all: bool,
    pub(crate) lines_before: u64,
}

impl Sample {
    pub(crate) fn lines(&self) -> Lines<'_> {
        Lines {
            number: self.lines_before,
            ..Lines::plain(Box::new(&self.text[..]), self.text.len() + 1)
        }
    }
}

impl<'a> Lines<'a> {
    /// Room for a METIS vertex with seven million neighbours.
    pub(crate) const MAX_LINE: usize = 1 << 26;

    pub(crate) fn new(input: Input<'a>, options: &ReadOptions) -> Result<Self, ReadError> {
        let (input, layers) = unwrap(input, options)?;
        Ok(Self { layers, ..Self::plain(input, BUFFER) })
    }

    fn plain(input: Input<'a>, size: usize) -> Self {
        Self {
            input,
            buffer: vec![0; size],
            unread: 0..0,
            current: 0..0,
            number: 0,
            after_cr: false,
            layers: Layers::default(),
            warnings: RefCell::default(),
        }
    }

    /// Moves to the next line, blank or not. Returns whether there is one.
    #[inline]
    pub(crate) fn advance_to_any(&mut self) -> Result<bool, ReadError> {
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
            (self.current, self.unread.start) = (start..end, end + 1);
            if !completes_crlf {
                // Files that were joined have a mark in the middle too.
                self.current.start += if self.line().starts_with(BYTE_ORDER_MARK) { 3 } else { 0 };
                self.number += 1;
                return Ok(true);
            }
        }
    }

    /// Moves to the next line that is not blank.
    #[inline]
    pub(crate) fn advance(&mut self) -> Result<bool, ReadError> {
        while self.advance_to_any()? {
            if !self.line().iter().all(u8::is_ascii_whitespace) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves to the next line that is neither blank nor a comment.
    #[inline]
    pub(crate) fn advance_to_data(&mut self) -> Result<bool, ReadError> {
        while self.advance()? {
            if !self.is_comment() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes the next line if it is just `N` short numbers, with one `separator` between two. Most
    /// lines of most files are, and this reads them in one pass; all others are left to `advance`.
    #[inline(always)]
    pub(crate) fn take_numbers<const N: usize>(&mut self, separator: u8) -> Option<[u64; N]> {
        let start: usize = self.unread.start;
        let window: &[u8; 64] = self.buffer[self.unread.clone()].first_chunk()?;
        let (mut numbers, mut at): ([u64; N], usize) = ([0; N], 0);
        for (i, number) in numbers.iter_mut().enumerate() {
            let (value, digits) = leading_number(window.get(at..)?)?;
            *number = value;
            at += digits + 1;
            if i + 1 < N && window.get(at - 1) != Some(&separator) {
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

    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    /// Steps back to before the line that it has just moved to.
    pub(crate) fn put_back(&mut self) {
        (self.unread.start, self.after_cr) = (self.current.start, false);
        self.number -= 1;
    }

    /// The whole lines among the coming bytes, without moving on. A line that was put back is among them.
    pub(crate) fn sample(&mut self) -> Result<Sample, ReadError> {
        let (mut is_all, mut enough): (bool, usize) = (false, BUFFER);
        loop {
            while !is_all && self.unread.len() < enough {
                is_all = self.read_more()? == 0;
            }
            let ends = self.buffer[self.unread.clone()]
                .iter()
                .take(enough)
                .filter(|byte| b"\r\n".contains(byte));
            if is_all || ends.count() >= SAMPLED_LINES || enough == Self::MAX_LINE {
                break;
            }
            enough *= 2;
        }
        let mut text: &[u8] = &self.buffer[self.unread.clone()];
        if !is_all {
            let last_end = text[..enough].iter().rposition(|&byte| byte == b'\n' || byte == b'\r');
            text = &text[..last_end.map_or(0, |end| end + 1)];
        }
        Ok(Sample { text: text.to_vec(), is_all, lines_before: self.number })
    }

    /// Puts these whole lines before the coming ones.
    pub(crate) fn prepend(&mut self, text: &[u8]) {
        self.buffer.splice(self.unread.start..self.unread.start, text.iter().copied());
        self.unread.end += text.len();
        self.number -= text.iter().filter(|&&byte| byte == b'\n').count() as u64;
    }

    /// The first few bytes that are not white space, or those of the first line, however long that is.
    pub(crate) fn head(&mut self) -> Result<&[u8], ReadError> {
        fn trimmed(bytes: &[u8]) -> &[u8] {
            bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes).trim_ascii_start()
        }
        loop {
            let head: &[u8] = trimmed(&self.buffer[self.unread.clone()]);
            if head.len() >= 16
                || line_end(head).is_some()
                || self.unread.len() >= BUFFER
                || self.read_more()? == 0
            {
                return Ok(trimmed(&self.buffer[self.unread.clone()]));
            }
        }
    }

    /// All that is left, for a format that does not go by lines.
    pub(crate) fn rest(&mut self) -> Result<String, ReadError> {
        let mut bytes: Vec<u8> = self.buffer[std::mem::take(&mut self.unread)].to_vec();
        self.input
            .by_ref()
            .take(MAX_HELD as u64)
            .read_to_end(&mut bytes)
            .map_err(|error| ReadError::io(None, error))?;
        if bytes.len() >= MAX_HELD {
            return Err(ReadError::new(
                None,
                format!("a file in this format must have less than {MAX_HELD} bytes"),
            ));
        }
        if bytes.starts_with(BYTE_ORDER_MARK) {
            bytes.drain(..BYTE_ORDER_MARK.len());
        }
        String::from_utf8(bytes).or_else(|error| {
            let text = from_legacy(error.as_bytes()).filter(|_| !self.layers.names.contains(&"UTF-8"));
            self.warn("encoding", "the file is not UTF-8, and is read as Windows-1252; --encoding names another code page");
            text.ok_or_else(|| ReadError::new(None, "expected text in UTF-8"))
        })
    }

    /// A sample of just the current line.
    pub(crate) fn this_line(&self) -> Sample {
        Sample { text: self.line().to_vec(), is_all: false, lines_before: self.number - 1 }
    }

    #[inline]
    pub(crate) fn line(&self) -> &[u8] {
        &self.buffer[self.current.clone()]
    }

    #[inline]
    pub(crate) fn fields(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.line().split(u8::is_ascii_whitespace).filter(|field| !field.is_empty())
    }

    #[inline]
    pub(crate) fn is_comment(&self) -> bool {
        matches!(self.line().trim_ascii_start().first(), Some(b'#' | b'%'))
    }

    /// Whether the line starts like `#tag`, which may be a name as well as a comment.
    pub(crate) fn is_marked(&self) -> bool {
        matches!(self.line(), [b'#' | b'%', next, ..] if !b" \t#%,;|".contains(next))
    }

    /// The fields of the line, if they are all whole numbers.
    pub(crate) fn numbers(&self) -> Option<Vec<u64>> {
        self.fields().map(parse_number).collect()
    }

    /// A name from the current line.
    #[inline]
    pub(crate) fn name(&self, field: &[u8]) -> Result<Name, ReadError> {
        let is_control = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
        if field.is_empty() {
            return Err(self.error("expected a name in both end columns"));
        } else if field.iter().any(is_control) {
            return Err(self.error("expected a name, without control characters"));
        }
        Name::from_bytes(field).map_or_else(|| self.legacy_name(field), Ok)
    }

    #[cold]
    fn legacy_name(&self, field: &[u8]) -> Result<Name, ReadError> {
        let text: Option<String> =
            from_legacy(field).filter(|_| !self.layers.names.contains(&"UTF-8"));
        let text: String = text.ok_or_else(|| self.error("expected names in UTF-8"))?;
        self.warn("encoding", format_args!(
            "line {}: a name is not UTF-8, and is read as Windows-1252: {text:?}; --encoding names another code page",
            self.number
        ));
        Ok(text.as_str().into())
    }

    /// The weight of an edge, in a field of the current line.
    pub(crate) fn weight(&self, field: &[u8]) -> Result<Weight, ReadError> {
        self.weight_at(Some(self.number), field)
    }

    /// The same, on any line.
    pub(crate) fn weight_at(&self, line: Option<u64>, field: &[u8]) -> Result<Weight, ReadError> {
        let text = || String::from_utf8_lossy(&field[..field.len().min(60)]);
        let (weight, is_exact) = Weight::nearest(field).map_err(|_| {
            ReadError::new(
                line,
                format!("expected a weight from -{0} to {0}, found {1:?}", Weight::MAX, text()),
            )
        })?;
        if !is_exact {
            let message = format_args!(
                "weights are rounded to six decimal places, such as {} to {weight}",
                text()
            );
            self.warn("rounded", ReadError::new(line, message.to_string()));
        }
        Ok(weight)
    }

    /// Keeps the first warning of each kind.
    #[cold]
    pub(crate) fn warn(&self, kind: &'static str, warning: impl Display) {
        let mut warnings = self.warnings.borrow_mut();
        if warnings.iter().all(|&(earlier, _)| earlier != kind) {
            warnings.push((kind, warning.to_string()));
        }
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        self.warnings.borrow().iter().map(|(_, warning)| warning.clone()).collect()
    }

    /// An error at the current line, which it quotes.
    #[cold]
    pub(crate) fn error(&self, expected: impl Display) -> ReadError {
        let text = String::from_utf8_lossy(self.line().trim_ascii());
        let shown: String = text.chars().take(60).collect();
        let more: &str = if shown.len() < text.len() { "…" } else { "" };
        ReadError::new(Some(self.number), format!("{expected}, found {shown:?}{more}"))
    }

    /// Returns whether there is more to read. A last line without an end is given one.
    #[cold]
    fn refill(&mut self) -> Result<bool, ReadError> {
        if self.read_more()? == 0 && !self.unread.is_empty() {
            self.buffer[self.unread.end] = b'\n';
            self.unread.end += 1;
        }
        Ok(!self.unread.is_empty())
    }

    /// Returns how many bytes came: none only at the end, where it leaves room for one.
    fn read_more(&mut self) -> Result<usize, ReadError> {
        if self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
            (self.unread, self.current) = (0..self.unread.len(), 0..0);
        }
        let (line, end) = (Some(self.number + 1), self.unread.end);
        if end >= Self::MAX_LINE {
            return Err(ReadError::new(line, format!("the line is longer than {end} bytes")));
        }
        if end == self.buffer.len() {
            self.buffer.resize(2 * end, 0);
        }
        loop {
            match self.input.read(&mut self.buffer[end..]) {
                Ok(count) => {
                    if count == 0 {
                        self.input = Box::new(std::io::empty()); // A terminal would wait for a second end.
                    }
                    self.unread.end += count;
                    return Ok(count);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(ReadError::io(line, error)),
            }
        }
    }
}

#[inline]
fn line_end(bytes: &[u8]) -> Option<usize> {
    bytes.iter().position(|&byte| byte == b'\n' || byte == b'\r')
}
