//! Tables with one edge in each row: edge lists, CSV and KONECT.

mod cells;
mod doubts;
mod extras;
mod konect;
mod matrix;
mod names;
mod roles;
mod scores;
mod shape;
mod times;
mod weights;

use cells::{Cells, Separator};
use extras::Extras;
use konect::Konect;
pub(super) use matrix::{is_matrix, read_matrix};
use names::{named_ends, named_weight};
use roles::Roles;
use shape::{Shape, is_several_numbers, is_word};
pub(in crate::stream) use weights::read_weights;

use super::preamble::Preamble;
use super::{Header, Next, refuse_empty};
use crate::Update;
use crate::stream::text::{Lines, Sample};
use crate::stream::{Columns, Format, ReadError, ReadOptions};

pub(crate) struct Table {
    separator: Separator,
    roles: Roles,
    header: Option<Cells>,
    konect: Option<Konect>,
    extras: Extras,
    /// Whether a row may start like a comment: other names do, or the caller has said that this is CSV.
    takes_marks: bool,
    is_numeric: bool,
    /// What a comment says the number of rows is, and the highest number that has been a name.
    declared_rows: Option<u64>,
    highest: u64,
    watch: Watch,
    cells: Cells,
    rows: u64,
}

/// What the first rows make suspicious in later ones.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Watch {
    /// The format was decided from one row. If that has two words and the next has numbers, it was a title.
    UnseenTitle,
    /// All names so far are numbers, so a row of words may be a footer.
    Words,
    Nothing,
}

/// Whether the current line can be taken for an edge without a look at any other.
pub(super) fn is_plain_row(lines: &mut Lines<'_>, options: &ReadOptions) -> bool {
    let (mut cells, width) = (Cells::default(), options.columns.unwrap_or_default().count);
    // A dictionary might be read on into the next line.
    let is_read: bool = !lines.line().windows(2).any(|part| part == b"{'")
        && cells.read(lines, Separator::Blanks, Some(width)).is_ok();
    let has_other_separators: bool = lines.line().iter().any(|byte| b",;\"".contains(byte));
    is_read
        && cells.len() == width
        && (options.format == Some(Format::Edges)
            || !has_other_separators && named_ends(&cells).is_none())
}

impl Table {
    pub(super) fn open(
        lines: &mut Lines<'_>,
        header: &mut Header,
        sample: &Sample,
        preamble: &Preamble,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        let shape = Shape::of(sample, header.format, options)?;
        if shape.rows.is_empty() && shape.header.is_some() && sample.is_all {
            refuse_empty(options)?;
        }
        let konect: Option<Konect> =
            (header.format == Format::Konect).then(|| Konect::of(preamble, header));
        let comment: Option<Cells> =
            preamble.last_comment.as_ref().and_then(|comment| commented_header(comment, &shape));
        let mut roles: Roles = match options.columns {
            Some(columns) => columns.into(),
            None if konect.is_some() => {
                let count: usize = shape.rows.iter().map(Cells::len).max().unwrap_or(2).clamp(2, 4);
                let is_weighted: bool = options.wants_weights && count > 2 && !header.has_removals;
                Columns {
                    u: 0,
                    v: 1,
                    t: (count == 4).then_some(3),
                    s: is_weighted.then_some(2),
                    count,
                }
                .into()
            }
            None => roles::infer(
                &shape,
                shape.header.as_ref().or(comment.as_ref()),
                options.is_bipartite,
            )?,
        };
        if options.wants_weights && options.columns.is_none() && konect.is_none() {
            let (columns, names) = (&mut roles.columns, shape.header.as_ref().or(comment.as_ref()));
            columns.s = scores::column(lines, &shape, names, *columns, options.window.is_some());
            columns.t.take_if(|time| columns.s == Some(*time));
        }
        let has_marks: bool =
            shape.rows.iter().any(|row| matches!(row.get(roles.columns.v), [b'#' | b'%', _, ..]));
        let mut table = Self {
            extras: Extras::of(lines, &shape, roles.columns, options.is_directed),
            is_numeric: shape.is_numeric(),
            declared_rows: konect.map_or(preamble.edge_count, |konect| konect.declared_rows),
            highest: 0,
            separator: shape.separator,
            roles,
            header: shape.header.clone(),
            konect,
            takes_marks: options.format == Some(Format::Csv) || has_marks,
            watch: if options.format.is_none() && options.has_header.is_none() {
                Watch::UnseenTitle
            } else {
                Watch::Nothing
            },
            cells: Cells::default(),
            rows: 0,
        };
        if table.watch == Watch::UnseenTitle {
            if konect.is_none() {
                doubts::examine(lines, &shape, &table.roles, sample.is_all)?;
            }
            if shape.rows.len() > 1 || shape.header.is_some() {
                table.watch = Watch::Words;
            }
        }
        let may_hide_rows: bool = comment.is_none() && table.header.is_none();
        if may_hide_rows && table.takes_marks && shape.titles.is_empty() {
            lines.prepend(&preamble.marked);
        } else if let Some(comment) = preamble.last_comment.as_ref().filter(|_| may_hide_rows) {
            let mut comment: Lines<'_> = comment.lines();
            if comment.advance()? && table.is_marked_row(&comment) {
                return Err(comment.error("expected a first row that does not start like a comment; quote its name, or put a space after the mark"));
            }
        }
        if let Some(last) = shape.header.as_ref().or(shape.titles.last()) {
            while lines.advance()? && lines.number() < last.line {}
            table.cells.read(lines, table.separator, None)?;
        }
        table.describe(header, &shape);
        let named = || {
            shape
                .header
                .as_ref()
                .and_then(named_weight)
                .filter(|_| options.columns.is_none() && !options.wants_weights)
        };
        let source: Option<String> =
            table.roles.columns.s.or_else(named).map(|column| match &shape.header {
                Some(names) => {
                    format!("the column {:?}", String::from_utf8_lossy(names.get(column)))
                }
                None => format!("column {}", column + 1),
            });
        if !header.note_weights(lines, options.wants_weights, source.as_deref()) {
            table.roles.columns.s = None;
        }
        Ok(table)
    }

    fn describe(&self, header: &mut Header, shape: &Shape) {
        let Columns { u, v, count, .. } = self.roles.columns;
        if let Separator::Byte(byte) = self.separator
            && (byte != b'\t' || shape.header.is_some())
        {
            header.format = Format::Csv;
            header.notes.push(format!("separated by {:?}", char::from(byte)));
        }
        header
            .notes
            .extend(shape.titles.last().map(|title| format!("a title up to line {}", title.line)));
        header.notes.push(match &shape.header {
            Some(row) => {
                let [u, v] = [u, v].map(|end| String::from_utf8_lossy(row.get(end)));
                format!("a header on line {} with the ends {u:?} and {v:?}", row.line)
            }
            None => "no header".into(),
        });
        header.notes.extend((count > 2).then(|| format!("columns {}", self.roles.columns)));
        header.notes.extend(self.extras.describe());
    }

    #[inline(always)]
    pub(super) fn next(&mut self, lines: &mut Lines<'_>) -> Next {
        let Columns { u, v, count, .. } = self.roles.columns;
        let separator: u8 = if let Separator::Byte(byte) = self.separator { byte } else { b' ' };
        let is_plain: bool = self.rows >= 2
            && self.extras.reverse.is_none()
            && self.roles.columns.s.is_none()
            && self.konect.is_none_or(|konect| !konect.is_bipartite && !konect.is_dynamic);
        let ends: Option<(u64, u64)> = match count {
            _ if !is_plain => None,
            2 => lines.take_numbers::<2>(separator).map(|row| (row[u], row[v])),
            3 => lines.take_numbers::<3>(separator).map(|row| (row[u], row[v])),
            4 => lines.take_numbers::<4>(separator).map(|row| (row[u], row[v])),
            _ => None,
        };
        let Some((u, v)) = ends else { return self.any_row(lines) };
        (self.rows, self.highest) = (self.rows + 1, self.highest.max(u).max(v));
        Ok(Some(Update::InsertEdge(u.into(), v.into())))
    }

    /// Whether a line such as `#tag,ada` could be a row as well as a comment.
    fn is_marked_row(&self, lines: &Lines<'_>) -> bool {
        lines.is_marked()
            && match self.separator {
                Separator::Byte(byte) if self.takes_marks || !byte.is_ascii_whitespace() => {
                    lines
                        .line()
                        .split(|&other| other == byte)
                        .filter(|cell| !cell.is_empty())
                        .count()
                        >= 2
                }
                _ => {
                    self.takes_marks
                        && lines.fields().take_while(|field| !field.starts_with(b"{")).count() == 2
                }
            }
    }

    /// Leaves the row in `cells`.
    #[inline(never)]
    fn any_row(&mut self, lines: &mut Lines<'_>) -> Next {
        if self.extras.reverse.is_some() {
            return Ok(self.extras.reverse.take());
        }
        let Columns { u, v, count, .. } = self.roles.columns;
        while lines.advance()? {
            if lines.is_comment() && !self.is_marked_row(lines) {
                if lines.fields().count() == count
                    && lines.fields().next().is_some_and(|mark| mark.len() > 1)
                {
                    lines.warn(
                        "comment",
                        format_args!(
                            "line {} is skipped as a comment, though it has the shape of a row",
                            lines.number()
                        ),
                    );
                }
                continue;
            }
            if lines.is_comment() && !self.takes_marks {
                return Err(lines.error("expected a space after the mark of a comment; if this is a row, give --format csv"));
            }
            self.cells.read(lines, self.separator, Some(count))?;
            let cells: &Cells = &self.cells;
            let repeats_header: bool =
                self.header.as_ref().is_some_and(|header| header.iter().eq(cells.iter()));
            if repeats_header || cells.filled().next().is_none() {
                continue;
            }
            let may_be_short: bool =
                self.konect.is_some() && (u.max(v) + 1..=4).contains(&cells.len());
            // Among numbers, a lone one is more likely a row that was cut.
            if count == 2
                && cells.len() == 1
                && self.separator == Separator::Blanks
                && !self.is_numeric
                && self.rows > 0
                && is_word(cells.get(0))
            {
                lines.warn(
                    "lone",
                    format_args!("line {} has one name, and is read as a vertex", lines.number()),
                );
                return Ok(Some(Update::InsertVertex(lines.name(cells.get(0))?)));
            }
            if !cells.has_width(count) && !may_be_short {
                let hint: &str = if count == 2 && lines.numbers().is_some() {
                    " (if this is METIS, give --format metis)"
                } else {
                    ""
                };
                return Err(lines.error(format_args!("expected {count} columns{hint}")));
            }
            if self.separator == Separator::Byte(b'\t')
                && self.is_numeric
                && !cells.has_quotes
                && [u, v].iter().any(|&end| is_several_numbers(cells.get(end)))
            {
                return Err(lines.error(format_args!("expected {count} columns")));
            }
            let (u, v) = (lines.name(cells.get(u))?, lines.name(cells.get(v))?);
            self.watch(lines, [&u, &v].map(|end| end.number().is_some()))?;
            self.rows += 1;
            self.highest =
                [&u, &v].into_iter().filter_map(|end| end.number()).fold(self.highest, u64::max);
            let scored = self.roles.columns.s.filter(|&column| column < self.cells.len());
            let weight =
                scored.map_or(Ok(None), |column| scores::read(lines, self.cells.get(column)))?;
            return match self.konect {
                Some(konect) => konect.update(lines, [u, v], weight, self.cells.get(2)).map(Some),
                None => {
                    self.extras.apply(lines, &self.cells, Update::insertion(u, v, weight)).map(Some)
                }
            };
        }
        self.check_counts(lines);
        Ok(None)
    }

    /// SNAP counts an edge once where it lists both arcs.
    fn check_counts(&self, lines: &Lines<'_>) {
        let is_twice =
            |declared: u64| self.konect.is_none() && declared.checked_mul(2) == Some(self.rows);
        if let Some(declared) =
            self.declared_rows.filter(|&rows| rows != self.rows && !is_twice(rows))
        {
            lines.warn(
                "count",
                format_args!("the header declares {declared} rows, and there are {}", self.rows),
            );
        }
        if let Some(declared) = self
            .konect
            .and_then(|konect| konect.declared_vertices)
            .filter(|&count| count != self.highest)
        {
            lines.warn(
                "vertices",
                format_args!(
                    "the header declares {declared} vertices, and the highest id is {}",
                    self.highest
                ),
            );
        }
    }

    fn watch(&mut self, lines: &Lines<'_>, are_numbers: [bool; 2]) -> Result<(), ReadError> {
        self.watch = match (self.watch, self.rows, are_numbers) {
            (Watch::UnseenTitle, 0, [false, false]) => Watch::UnseenTitle,
            (Watch::UnseenTitle, 1, [true, true]) => {
                return Err(lines.error("expected words as in the row before; say with --header whether that is a title"));
            }
            (Watch::UnseenTitle | Watch::Words, _, [true, true]) => Watch::Words,
            (Watch::Words, 1.., _) => {
                lines.warn(
                    "words",
                    format_args!(
                        "line {} is read as an edge, though the names before it are numbers",
                        lines.number()
                    ),
                );
                Watch::Nothing
            }
            _ => Watch::Nothing,
        };
        Ok(())
    }
}

/// A comment such as `# source target time`, if it names the ends of rows of this shape.
fn commented_header(comment: &Sample, shape: &Shape) -> Option<Cells> {
    let marks: usize = comment.text.iter().take_while(|byte| b"#% ".contains(byte)).count();
    let bare = Sample { text: comment.text[marks..].to_vec(), ..*comment };
    let (mut lines, mut cells) = (bare.lines(), Cells::default());
    lines
        .advance()
        .ok()?
        .then(|| cells.read(&mut lines, shape.separator, Some(shape.width)))?
        .ok()?;
    let ends: [usize; 2] = named_ends(&cells).filter(|_| cells.len() == shape.width)?;
    (shape.width > 2 || ends == [0, 1]).then_some(cells)
}
