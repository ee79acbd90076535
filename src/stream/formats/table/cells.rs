//! One row of a table, cut into its cells.

use crate::stream::ReadError;
use crate::stream::text::Lines;

/// What stands between two cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    /// Any run of spaces and tabs. Quotes are part of a name.
    Blanks,
    /// This byte, outside quotes. Spaces around a cell are dropped.
    Byte(u8),
}

#[derive(Clone, Default)]
pub(super) struct Cells {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// Where the row starts.
    pub(super) line: u64,
}

impl Cells {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Empty beyond the last.
    pub(super) fn get(&self, i: usize) -> &[u8] {
        let Some(&end) = self.ends.get(i) else { return &[] };
        &self.bytes[i.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).map(|i| self.get(i))
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &[u8]> {
        self.iter().filter(|cell| !cell.is_empty())
    }

    /// Whether it has this many cells, and any further ones are empty.
    pub(super) fn has_width(&self, width: usize) -> bool {
        self.len() >= width && self.iter().skip(width).all(<[u8]>::is_empty)
    }

    /// Takes the row that starts on the current line, in the way that gives it the `width` if there is one.
    pub(super) fn read(
        &mut self,
        lines: &mut Lines<'_>,
        separator: Separator,
        width: Option<usize>,
    ) -> Result<(), ReadError> {
        self.line = lines.number();
        if let Separator::Byte(byte) = separator {
            self.clear();
            if lines.line().contains(&b'"') {
                return self.read_quoted(lines, byte);
            }
            lines
                .line()
                .split(|&other| other == byte)
                .for_each(|cell| self.push(cell.trim_ascii()));
            // Edge lists mix tabs and spaces.
            let is_blank: bool = byte.is_ascii_whitespace();
            if !is_blank || self.len() > 1 && width.is_none_or(|width| self.has_width(width)) {
                return Ok(());
            }
        }
        self.clear();
        lines.fields().for_each(|cell| self.push(cell));
        if Some(self.len()) != width {
            self.read_with_gaps(lines);
        }
        Ok(())
    }

    /// A time of day stays with its date, and the attributes `{…}` that NetworkX writes stay together.
    fn read_with_gaps(&mut self, lines: &Lines<'_>) {
        self.clear();
        for cell in lines.fields() {
            let last: &[u8] = self.get(self.len().saturating_sub(1));
            let is_clock: bool =
                matches!(cell, [b'0'..=b'9', b':', ..] | [b'0'..=b'2', b'0'..=b'9', b':', ..]);
            let is_day =
                || last.len() >= 6 && last.iter().all(|byte| b"0123456789-/.".contains(byte));
            let is_zone: bool =
                matches!(cell, b"AM" | b"PM" | b"UTC" | b"GMT" | [b'+' | b'-', _, _, _, _, ..]);
            let is_inside: bool = self.len() > 2 && last.starts_with(b"{") && !last.ends_with(b"}");
            if is_inside
                || is_clock && is_day()
                || is_zone && last.contains(&b':') && last.contains(&b' ')
            {
                self.ends.pop();
                self.bytes.push(b' ');
            }
            self.push(cell);
        }
    }

    fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
    }

    fn push(&mut self, cell: &[u8]) {
        self.bytes.extend_from_slice(cell);
        self.ends.push(self.bytes.len());
    }

    /// A quoted cell may go on over several lines.
    #[cfg(feature = "formats")]
    fn read_quoted(&mut self, lines: &mut Lines<'_>, separator: u8) -> Result<(), ReadError> {
        use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
        thread_local! {
            /// Building a parser takes longer than a hundred rows.
            static PARSER: std::cell::RefCell<Option<(u8, Box<Reader>)>> = const { std::cell::RefCell::new(None) };
        }
        let kept = PARSER.take().filter(|&(kept, _)| kept == separator);
        let mut parser = kept.map_or_else(
            || Box::new(ReaderBuilder::new().delimiter(separator).build()),
            |kept| kept.1,
        );
        let (mut text, mut at): (Vec<u8>, usize) = ([lines.line(), b"\n"].concat(), 0);
        while at < text.len() {
            at += text[at..].iter().take_while(|&&byte| byte == b' ').count();
            let (start, is_quoted) = (self.bytes.len(), text[at] == b'"');
            loop {
                let mut chunk: [u8; 256] = [0; 256];
                let (outcome, read, written) = parser.read_field(&text[at..], &mut chunk);
                self.bytes.extend_from_slice(&chunk[..written]);
                at += read;
                if matches!(outcome, ReadFieldResult::Field { .. }) {
                    break;
                } else if at == text.len() {
                    if self.bytes.len() > Lines::MAX_LINE || !lines.advance_to_any()? {
                        return Err(ReadError::new(Some(self.line), "a quote is never closed"));
                    }
                    (text, at) = ([lines.line(), b"\n"].concat(), 0);
                }
            }
            // Spaces count only inside the quotes.
            let spaces: usize =
                text[..at - 1].iter().rev().take_while(|&&byte| byte == b' ').count();
            if is_quoted && text[..at - 1 - spaces].last() != Some(&b'"') {
                return Err(lines.error("expected a separator after a closing quote; to keep quotes in names, give --format edges"));
            }
            self.bytes.truncate(self.bytes.len().saturating_sub(spaces).max(start));
            self.ends.push(self.bytes.len());
        }
        PARSER.set(Some((separator, parser)));
        Ok(())
    }

    #[cfg(not(feature = "formats"))]
    fn read_quoted(&mut self, _lines: &mut Lines<'_>, _separator: u8) -> Result<(), ReadError> {
        Err(ReadError::needs("formats", "a quoted field"))
    }
}
