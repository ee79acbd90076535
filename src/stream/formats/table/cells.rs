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
    /// Commas, in a row that is a tuple as Python prints it.
    Tuple,
}

#[derive(Clone, Default)]
pub(super) struct Cells {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// Where the row starts.
    pub(super) line: u64,
    pub(super) has_quotes: bool,
}

/// What is inside a row such as `(1, 2)` or `[1, 2],`.
pub(super) fn tuple(line: &[u8]) -> Option<&[u8]> {
    let line: &[u8] = line.trim_ascii();
    let ([b'(', inner @ .., b')'] | [b'[', inner @ .., b']']) =
        line.strip_suffix(b",").unwrap_or(line)
    else {
        return None;
    };
    (inner.contains(&b',') && !inner.iter().any(|byte| b"()[]".contains(byte))).then_some(inner)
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
        (self.line, self.has_quotes) = (lines.number(), false);
        if let (Separator::Tuple, Some(inner)) = (separator, tuple(lines.line())) {
            self.clear();
            for cell in inner.splitn(3, |&byte| byte == b',').map(<[u8]>::trim_ascii) {
                self.push(if let [b'\'', name @ .., b'\''] | [b'"', name @ .., b'"'] = cell {
                    name
                } else {
                    cell
                });
            }
            return Ok(());
        }
        if let Separator::Byte(byte) = separator {
            self.clear();
            if lines.line().contains(&b'"') {
                self.has_quotes = true;
                self.read_quoted(lines, byte)?;
                self.split_lone_cell(byte);
                return Ok(());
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
        if Some(self.len()) != width
            || self.get(2).starts_with(b"{") && !self.get(2).ends_with(b"}")
        {
            self.read_with_gaps(lines);
            self.finish_dictionary(lines)?;
        }
        Ok(())
    }

    /// A spreadsheet that did not know the separator has put the whole row in one cell, and quoted that.
    fn split_lone_cell(&mut self, separator: u8) {
        if self.len() == 1 && !separator.is_ascii_whitespace() && !self.bytes.contains(&b'"') {
            let row: Vec<u8> = std::mem::take(&mut self.bytes);
            self.clear();
            row.split(|&byte| byte == separator).for_each(|cell| self.push(cell.trim_ascii()));
        }
    }

    /// A text among NetworkX's attributes may go on over several lines.
    fn finish_dictionary(&mut self, lines: &mut Lines<'_>) -> Result<(), ReadError> {
        while self.len() == 3 && self.get(2).starts_with(b"{'") && !self.bytes.ends_with(b"}") {
            if self.bytes.len() > Lines::MAX_LINE
                || !lines.advance()?
                || lines.line().windows(3).any(|part| part == b" {'")
            {
                return Err(ReadError::new(
                    Some(self.line),
                    "the attributes of the edge are never closed",
                ));
            }
            self.ends.pop();
            self.push(lines.line().trim_ascii_end());
        }
        Ok(())
    }

    /// R leaves the column of row names out of its header.
    pub(super) fn add_first(&mut self) {
        self.ends.insert(0, 0);
    }

    /// A time of day stays with its date. What NetworkX writes in `(…)` and in `{…}` stays together.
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
            let is_inside: bool = self.len() > 2
                && last.starts_with(b"{")
                && (!last.ends_with(b"}") || last.starts_with(b"{'"))
                || last.starts_with(b"(") && last.ends_with(b",");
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
