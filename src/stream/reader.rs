//! The front of the readers.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::detect::detect;
use super::lines::Lines;
use super::unwrap::unwrap;
use super::{Columns, Format, Name, ReadError, ReadOptions, rows};
use crate::Update;

/// Reads updates from a file or a pipe, one at a time and in constant memory.
///
/// It yields each update as written: self-loops and repeats are the caller's to skip. After an
/// error it yields nothing more. Gzip input needs the feature `gzip`.
///
/// # Example
/// ```
/// use symbreak::stream::{ReadOptions, Reader};
/// use symbreak::{Keyed, Matching};
///
/// let text = "+ a b\n+ b c\n- a\n";
/// let mut graph = Keyed::new(Matching::default());
/// for update in Reader::new(text.as_bytes(), &ReadOptions::default())? {
///     graph.update(update?)?;
/// }
/// assert_eq!(graph.mate(&"b".into()), Some(&"c".into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Reader<'a> {
    lines: Lines<'a>,
    format: Format,
    columns: Columns,
    declared_vertices: Option<usize>,
    weights: Vec<(Name, u64)>,
    /// How many rows of an edge list, whose format nobody named, are yet to be checked for a title.
    rows_to_screen: u8,
    failed: bool,
}

impl<'a> Reader<'a> {
    /// The most vertices that a header may declare. Each takes memory before any edge is read.
    pub const MAX_DECLARED_VERTICES: usize = 1 << 26;

    /// Opens a file and reads as far as its first update.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, ReadError> {
        let file: File = File::open(&path).map_err(|error| ReadError::io(None, &error))?;
        Self::new(file, &options.clone().file_name(path))
    }

    /// Reads `input` as far as its first update. It needs no buffering.
    pub fn new(input: impl Read + Send + 'a, options: &ReadOptions) -> Result<Self, ReadError> {
        if options.columns.is_some() && options.format.is_some_and(|format| format != Format::Edges)
        {
            return Err(ReadError::new(None, "only an edge list has columns to name"));
        }
        let mut lines: Lines<'a> = Lines::new(unwrap(Box::new(input))?);
        let (format, header) = detect(&mut lines, options)?;
        let columns: Columns = options.columns.unwrap_or_default();
        let mut reader = Self {
            lines,
            format,
            columns,
            declared_vertices: None,
            weights: Vec::new(),
            rows_to_screen: if format == Format::Edges && options.format.is_none() { 2 } else { 0 },
            failed: false,
        };
        if let Some(header) = header {
            if header.vertices > Self::MAX_DECLARED_VERTICES as u64 {
                let (declared, limit) = (header.vertices, Self::MAX_DECLARED_VERTICES);
                let message =
                    format!("the header declares {declared} vertices; the limit is {limit}");
                return Err(ReadError::new(Some(header.line), message));
            }
            reader.declared_vertices = Some(header.vertices as usize);
            if header.has_weights {
                reader.read_header_weights(header.vertices)?;
            }
        }
        Ok(reader)
    }

    /// The format that is being read.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The vertex count n, if a header declares it. The vertices then exist from the start, and
    /// every name is a number below n.
    pub fn declared_vertices(&self) -> Option<usize> {
        self.declared_vertices
    }

    /// The vertex weights that the file gives before its updates.
    pub fn weights(&self) -> &[(Name, u64)] {
        &self.weights
    }

    fn read_header_weights(&mut self, vertices: u64) -> Result<(), ReadError> {
        for v in 0..vertices {
            if !self.lines.advance_to_data()? {
                let message = format!("the file ends after {v} of the {vertices} vertex weights");
                return Err(ReadError::new(None, message));
            }
            let Some(weight) = rows::weight(self.lines.line().trim_ascii()) else {
                return Err(self
                    .lines
                    .error(format_args!("expected a positive weight for vertex {v}")));
            };
            self.weights.push((v.into(), weight));
        }
        Ok(())
    }

    #[inline(always)]
    fn read(&mut self) -> Result<Option<Update<Name>>, ReadError> {
        if self.failed {
            return Ok(None);
        }
        if let Some(vertices) = self.declared_vertices {
            if let Some(numbers) = self.lines.take_numbers() {
                return rows::seq_numbers(&self.lines, numbers, vertices).map(Some);
            }
        } else if self.format == Format::Edges
            && self.rows_to_screen == 0
            && self.columns == Columns::default()
            && let Some([u, v]) = self.lines.take_numbers()
        {
            return Ok(Some(Update::InsertEdge(u.into(), v.into())));
        }
        self.read_any_line()
    }

    #[inline(never)]
    fn read_any_line(&mut self) -> Result<Option<Update<Name>>, ReadError> {
        if !self.lines.advance_to_data()? {
            return Ok(None);
        }
        Ok(Some(match self.format {
            Format::Seq => rows::seq(&self.lines, self.declared_vertices.unwrap_or(0))?,
            Format::Updates => rows::updates(&self.lines)?,
            Format::Edges => self.screen(rows::edge(&self.lines, self.columns)?)?,
        }))
    }

    /// A row of words above a row of numbers is a title or a header, whatever the words are.
    fn screen(&mut self, row: Update<Name>) -> Result<Update<Name>, ReadError> {
        let Update::InsertEdge(u, v) = &row else { return Ok(row) };
        self.rows_to_screen = match (self.rows_to_screen, u.number(), v.number()) {
            (2, None, None) => 1,
            (1, Some(_), Some(_)) => {
                return Err(self.lines.error(
                    "expected words as in the row before (start that with `#` if it is a title, or \
                     give --format edges if it is an edge)",
                ));
            }
            _ => 0,
        };
        Ok(row)
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Update<Name>, ReadError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.read().inspect_err(|_| self.failed = true).transpose()
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("format", &self.format).finish_non_exhaustive()
    }
}
