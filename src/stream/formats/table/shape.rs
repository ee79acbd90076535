//! The shape of a table, from a sample: its separator, its width, and where titles and a header end.

use hashbrown::{HashMap, HashSet};

use super::cells::{Cells, Separator, tuple};
use super::names::named_ends;
use crate::stream::formats::preamble::MAX_TITLES;
use crate::stream::name::parse_number;
use crate::stream::text::{Lines, Sample};
use crate::stream::time::{is_date, parse_decimal};
use crate::stream::{Format, ReadError, ReadOptions};

pub(super) struct Shape {
    pub(super) separator: Separator,
    pub(super) width: usize,
    pub(super) titles: Vec<Cells>,
    pub(super) header: Option<Cells>,
    pub(super) rows: Vec<Cells>,
}

pub(super) fn is_number(cell: &[u8]) -> bool {
    parse_decimal(cell).is_some()
}

pub(super) fn is_word(cell: &[u8]) -> bool {
    !cell.is_empty() && !is_number(cell) && !is_date(cell)
}

pub(super) fn is_missing(cell: &[u8]) -> bool {
    ["na", "n/a", "nan", "null", "none", "-"]
        .iter()
        .any(|mark| cell.eq_ignore_ascii_case(mark.as_bytes()))
}

/// Such as `1 2`, which is two cells under another separator and not a name.
pub(super) fn is_several_numbers(cell: &[u8]) -> bool {
    cell.contains(&b' ')
        && cell.split(|&byte| byte == b' ').all(|part| part.is_empty() || is_number(part))
}

/// At most so many rows of the sample. Those that cannot be read are left out.
pub(super) fn rows_under(
    sample: &Sample,
    separator: Separator,
    width: Option<usize>,
    most: usize,
) -> Vec<Cells> {
    let (mut lines, mut cells, mut rows) = (sample.lines(), Cells::default(), Vec::new());
    while rows.len() < most && lines.advance_to_data().unwrap_or(false) {
        if cells.read(&mut lines, separator, width).is_ok() && cells.filled().count() > 0 {
            rows.push(cells.clone());
        }
    }
    rows
}

/// Whether that holds for more than half of the sample's lines.
fn most_lines(sample: &Sample, holds: impl Fn(&[u8]) -> bool) -> bool {
    let (mut lines, mut balance): (Lines<'_>, isize) = (sample.lines(), 0);
    while lines.advance_to_data().unwrap_or(false) {
        balance += if holds(lines.line().trim_ascii()) { 1 } else { -1 };
    }
    balance > 0
}

impl Shape {
    pub(super) fn of(
        sample: &Sample,
        format: Format,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        // The commas in NetworkX's attributes separate no columns.
        let has_dictionaries: bool = most_lines(sample, |line| {
            let before = line.windows(2).position(|part| part == b" {").map(|at| &line[..at]);
            before.is_some_and(|ends| {
                ends.contains(&b' ') && !ends.ends_with(b",") && !ends.contains(&b'\t')
            }) && !line.ends_with(b"\"")
        });
        let bytes: &[u8] = match options.format {
            None if has_dictionaries => b"",
            _ if format == Format::Konect => b"",
            Some(Format::Edges) => b"",
            _ if sample.text.trim_ascii_start().starts_with(b"\"") => b"\t;,| ",
            _ => b"\t;,|",
        };
        let width: Option<usize> = options.columns.map(|columns| columns.count);
        let blanks = Self::under(sample, Separator::Blanks, width);
        let present = bytes.iter().filter(|byte| sample.text.contains(byte));
        let mut shapes: Vec<Self> =
            present.map(|&byte| Self::under(sample, Separator::Byte(byte), width)).collect();
        shapes.retain(|shape| shape.is_plausible(&blanks));
        if shapes.is_empty() || options.format != Some(Format::Csv) && blanks.is_plausible(&blanks)
        {
            shapes.push(blanks);
        }
        if options.format.is_none() && most_lines(sample, |line| tuple(line).is_some()) {
            shapes = vec![Self::under(sample, Separator::Tuple, width)];
        }
        let mut shape: Self = shapes
            .into_iter()
            .rev()
            .max_by_key(|shape| shape.fitting().count())
            .expect("there is one");
        if has_dictionaries
            && options.format.is_none()
            && width.is_none()
            && let Some(row) = shape.rows.iter().find(|row| {
                row.len() > 3 && !row.get(2).starts_with(b"{") && !is_number(row.get(2))
            })
        {
            let message = "a name has spaces in it, so the ends cannot be told apart; write the file with a tab between them";
            return Err(ReadError::new(Some(row.line), message));
        }
        if width.is_some_and(|_| shape.fitting().next().is_none())
            && let Some(row) = shape.rows.first()
        {
            let found: usize =
                Self::of(sample, format, &ReadOptions { columns: None, ..options.clone() })?.width;
            if found != shape.width && format != Format::Konect {
                return Err(ReadError::new(
                    Some(row.line),
                    format!("there are {found} columns, and --columns names {}", shape.width),
                ));
            }
        }
        let is_verbatim: bool = options.format == Some(Format::Edges) || format == Format::Konect;
        shape.split_off_head(options.has_header.or(is_verbatim.then_some(false)), is_verbatim)?;
        if options.has_header.is_none()
            && !is_verbatim
            && sample.is_all
            && shape.starts_with_counts()
        {
            shape.titles.push(shape.rows.remove(0));
        }
        Ok(shape)
    }

    fn under(sample: &Sample, separator: Separator, width: Option<usize>) -> Self {
        let rows: Vec<Cells> = rows_under(sample, separator, width, usize::MAX);
        let mut votes: HashMap<usize, (usize, usize)> = HashMap::new();
        for (i, row) in rows.iter().enumerate() {
            // A vote, and a later row's breaks a tie: the first may be a title.
            let (count, rank) = votes.entry(row.len()).or_default();
            *rank =
                if *count == 0 && !row.iter().any(is_word) { usize::MAX - i } else { i.max(*rank) };
            *count += 1;
        }
        let usual =
            votes.into_iter().filter(|&(width, _)| width >= 2).max_by_key(|&(_, vote)| vote);
        let width: usize = width.or(usual.map(|usual| usual.0)).unwrap_or(2);
        Self { separator, width, titles: Vec::new(), header: None, rows }
    }

    /// Whether the first row is just the numbers of vertices and of edges, the latter of which is no vertex.
    fn starts_with_counts(&self) -> bool {
        let Some((first, rest)) = self.rows.split_first().filter(|_| self.header.is_none()) else {
            return false;
        };
        let names: HashSet<&[u8]> = rest.iter().flat_map(|row| [row.get(0), row.get(1)]).collect();
        let counts: [Option<u64>; 2] = [names.len(), rest.len()].map(|count| Some(count as u64));
        rest.len() > 3 && first.iter().map(parse_number).eq(counts) && !names.contains(first.get(1))
    }

    /// Whether most cells are numbers, so that one such as `1 2` is two of them and no name.
    pub(super) fn is_numeric(&self) -> bool {
        let cells = || self.fitting().flat_map(|row| row.iter().take(2));
        2 * cells().filter(|cell| is_number(cell) || is_several_numbers(cell)).count()
            > cells().count()
    }

    fn fits(&self, row: &Cells) -> bool {
        row.has_width(self.width) && row.filled().count() >= 2
    }

    /// The rows that this separator cuts to the width.
    fn fitting(&self) -> impl Iterator<Item = &Cells> {
        self.rows.iter().filter(|row| self.fits(row))
    }

    /// Whether the separator is not just a part of the cells, nor leaves a better one in them.
    fn is_plausible(&self, blanks: &Self) -> bool {
        let mostly = |shape: &Self, holds: &dyn Fn(&Cells) -> bool| {
            2 * shape.fitting().filter(|row| holds(row)).count() > shape.fitting().count()
        };
        let count = |cell: &[u8], byte: u8| cell.iter().filter(|&&other| other == byte).count();
        let has_stray_end = |row: &Cells| row.iter().any(|cell| matches!(cell, [.., b',' | b';']));
        let is_wrong: bool = match self.separator {
            Separator::Blanks | Separator::Tuple => mostly(self, &has_stray_end),
            Separator::Byte(b'\t' | b' ') => {
                mostly(self, &has_stray_end)
                    || self.is_numeric()
                        && self
                            .fitting()
                            .any(|row| !row.has_quotes && row.iter().any(is_several_numbers))
            }
            Separator::Byte(byte) => mostly(blanks, &|row| {
                let is_inner =
                    |cell: &[u8]| cell.first() != Some(&byte) && cell.last() != Some(&byte);
                let [u, v] = [0, 1].map(|i| count(row.get(i), byte));
                let are_both_names: bool = u > 0
                    && u == v
                    && row.iter().all(is_inner)
                    && row.iter().skip(2).all(is_number);
                let is_decimal: bool = u + v == 0
                    && row.len() > 2
                    && row.iter().all(|cell| count(cell, byte) == 0 || is_number(cell));
                are_both_names && !row.get(0).starts_with(b"\"")
                    || is_decimal && row.iter().any(|cell| cell.contains(&byte))
            }),
        };
        !is_wrong && self.fitting().count() > 0
    }

    fn split_off_head(
        &mut self,
        has_header: Option<bool>,
        is_verbatim: bool,
    ) -> Result<(), ReadError> {
        let has_words = |row: &Cells| {
            row.iter().any(|cell| is_word(cell) && cell.iter().any(|&byte| byte > b'@'))
        };
        let most: usize = if is_verbatim { 1 } else { MAX_TITLES + 1 };
        let may_be_head: usize = self
            .rows
            .iter()
            .take(most)
            .enumerate()
            .take_while(|&(i, row)| has_words(row) && !self.names_a_vertex(i))
            .count();
        let is_named = |&i: &usize| {
            named_ends(&self.rows[i]).is_some_and(|ends| !self.is_like_the_rest(i, ends))
        };
        let first_fit: usize = self
            .rows
            .iter()
            .position(|row| self.fits(row))
            .filter(|&i| i <= may_be_head && i < most)
            .unwrap_or(0);
        let header_at: Option<usize> = match (has_header, (0..may_be_head).find(is_named)) {
            (Some(false), _) => None,
            (_, Some(named)) => Some(named),
            (Some(true), None) => Some(first_fit).filter(|_| !self.rows.is_empty()),
            (None, None) if self.numbers_its_columns() => Some(0),
            (None, None) => {
                (first_fit..may_be_head.min(first_fit + 3)).rev().find(|&i| self.heads_numbers(i))
            }
        };
        self.titles = self.rows.drain(..header_at.map_or(first_fit, |i| i + 1)).collect();
        self.header = self.titles.pop_if(|_| header_at.is_some());
        let is_counted = |(row, number): (&Cells, u64)| parse_number(row.get(0)) == Some(number);
        if let Some(header) = &mut self.header {
            if header.len() + 1 == self.width
                && header.has_quotes
                && self.rows.iter().zip(1..).all(is_counted)
            {
                header.add_first();
            }
            if self.rows.is_empty() {
                self.width = header.len();
            } else if header.len() != self.width
                && named_ends(header).is_some()
                && !header.has_width(self.width)
            {
                match self.rows.iter().find(|row| !row.has_width(header.len())) {
                    Some(row) => {
                        let message = format!(
                            "expected {} columns as in the header on line {}, found {}",
                            header.len(),
                            header.line,
                            row.len()
                        );
                        return Err(ReadError::new(Some(row.line), message));
                    }
                    None => self.width = header.len(),
                }
            }
        }
        Ok(())
    }

    /// pandas numbers the columns that have no name, and leaves that of any index empty.
    fn numbers_its_columns(&self) -> bool {
        let Some((first, rest)) = self.rows.split_first() else { return false };
        let has_words: bool =
            !rest.is_empty() && rest.iter().all(|row| row.iter().take(2).all(is_word));
        first.iter().take(3).eq([&b""[..], b"0", b"1"])
            || has_words && first.iter().map(parse_number).eq((0..self.width as u64).map(Some))
    }

    /// Whether a word of this row comes again below, so that it is no title.
    fn names_a_vertex(&self, i: usize) -> bool {
        let (row, below) = (&self.rows[i], &self.rows[i + 1..]);
        let words: Vec<&[u8]> = row.iter().take(16).filter(|cell| is_word(cell)).collect();
        let shares_one = |other: &Cells| {
            other.iter().any(|cell| words.contains(&cell))
                && named_ends(other).is_none()
                && self.fits(other)
        };
        named_ends(row).is_none() && below.iter().any(shares_one)
    }

    /// Whether the names at the ends of this row are vertices, such as `node1` above `node3`.
    fn is_like_the_rest(&self, i: usize, ends: [usize; 2]) -> bool {
        let stem = |cell: &[u8]| {
            cell.iter().copied().filter(|byte| !byte.is_ascii_digit()).collect::<Vec<u8>>()
        };
        let own: [&[u8]; 2] = ends.map(|end| self.rows[i].get(end));
        let stems: [Vec<u8>; 2] = own.map(stem);
        let mut others = self.rows[i + 1..].iter().map(|row| ends.map(|end| row.get(end)));
        others.any(|theirs| theirs != own && theirs.iter().any(|cell| stems.contains(&stem(cell))))
    }

    /// Whether it is a row of words above columns that have none.
    fn heads_numbers(&self, i: usize) -> bool {
        let (row, below) = (&self.rows[i], &self.rows[i + 1..]);
        let has_no_words = |column: &usize| {
            let mut cells = below.iter().map(|row| row.get(*column));
            is_word(row.get(*column))
                && cells.clone().any(|cell| !cell.is_empty())
                && !cells.by_ref().take(100).any(is_word)
        };
        let recurs =
            |cell: &[u8]| below.iter().any(|other| other.iter().any(|theirs| theirs == cell));
        self.fits(row)
            && row.filled().all(|cell| is_word(cell) && !is_missing(cell))
            && (0..self.width).filter(has_no_words).count() >= if self.width == 2 { 2 } else { 1 }
            && !row.filled().take(2).any(recurs)
    }
}
