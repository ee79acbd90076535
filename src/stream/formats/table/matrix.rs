//! Adjacency matrices: a row and a column for each vertex, with or without their names.

use super::cells::{Cells, Separator};
use super::shape::{is_missing, is_number, rows_under};
use crate::stream::formats::{Body, Header, Vertices, on_side};
use crate::stream::text::{Lines, Sample};
use crate::stream::time::{Time, UNIT, parse_decimal};
use crate::stream::{Name, ReadError, ReadOptions};
use crate::{Update, Weight};

const SEPARATORS: [Separator; 5] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b','),
    Separator::Blanks,
    Separator::Byte(b' '),
];

struct Layout {
    separator: Separator,
    /// The names of the columns, if it has them. Then each row starts with its own.
    labels: Option<Vec<Vec<u8>>>,
    /// The rows of the sample, without the header.
    rows: Vec<Cells>,
}

/// An empty cell and one such as `NA` are 0.
fn value(cell: &[u8]) -> Option<Time> {
    let cell: &[u8] = cell.trim_ascii();
    if cell.is_empty() || is_missing(cell) { Some(0) } else { parse_decimal(cell) }
}

impl Layout {
    /// The first that cuts the sample into a rectangle of numbers.
    fn of(sample: &Sample) -> Option<Self> {
        let present = SEPARATORS.into_iter().filter(
            |separator| !matches!(separator, Separator::Byte(byte) if !sample.text.contains(byte)),
        );
        present.into_iter().find_map(|separator| {
            let mut rows: Vec<Cells> = rows_under(sample, separator, None, 64);
            let width: usize = rows.last()?.len();
            let is_labelled: bool =
                rows.len() > 1 && (rows[0].len() + 1 == width || !is_number(rows[0].get(0)));
            let header: Option<Cells> = is_labelled
                .then(|| rows.remove(0))
                .filter(|header| header.len() == width || header.len() + 1 == width);
            let labels = header.map(|header| {
                header.iter().skip(header.len() + 1 - width).map(Vec::from).collect()
            });
            let fits = |row: &Cells| {
                row.len() == width
                    && row.iter().skip(is_labelled.into()).all(|cell| value(cell).is_some())
            };
            (width > 1 && is_labelled == labels.is_some() && rows.iter().all(fits))
                .then_some(Self { separator, labels, rows })
        })
    }

    fn width(&self) -> usize {
        self.labels.as_ref().map_or(self.rows[0].len(), Vec::len)
    }
}

/// Whether the rows have the names of the columns, or else there are as many as those, and they are symmetric or
/// have only 0 and 1. With less than four, the first two columns could as well be the ends of edges.
pub(in crate::stream) fn is_matrix(sample: &Sample) -> bool {
    let Some(layout) = Layout::of(sample) else { return false };
    let (rows, width, mut lines) = (&layout.rows, layout.width(), sample.lines());
    let height: usize = std::iter::from_fn(|| lines.advance_to_data().ok().filter(|&more| more))
        .count()
        - usize::from(layout.labels.is_some());
    let is_square: bool = if sample.is_all { height == width } else { height < width };
    let at = |i: usize, j: usize| value(rows[i].get(j));
    let is_symmetric = || (0..rows.len()).all(|i| (0..i).all(|j| at(i, j) == at(j, i)));
    let is_binary =
        || rows.iter().flat_map(Cells::iter).all(|cell| matches!(value(cell), Some(0 | UNIT)));
    is_square
        && match &layout.labels {
            // pandas numbers the rows and the columns of any table.
            Some(labels) => {
                let is_label = |name: &[u8]| {
                    labels
                        .iter()
                        .any(|label| label.trim_ascii().eq_ignore_ascii_case(name.trim_ascii()))
                };
                let are_in_order: bool =
                    rows.iter().zip(labels).all(|(row, label)| row.get(0) == label);
                match is_number(&labels[0]) {
                    true => width > 2 && are_in_order,
                    false => rows.iter().all(|row| is_label(row.get(0))),
                }
            }
            None => width >= 4 && (is_symmetric() || is_binary()),
        }
}

pub(in crate::stream) fn read_matrix(
    lines: &mut Lines<'_>,
    header: &mut Header,
    sample: &Sample,
    options: &ReadOptions,
) -> Result<Body, ReadError> {
    let layout: Layout = Layout::of(sample).ok_or_else(|| {
        ReadError::new(Some(lines.number() + 1), "expected rows of numbers, all of one length")
    })?;
    let (width, first, mut cells) =
        (layout.width(), usize::from(layout.labels.is_some()), Cells::default());
    let mut columns: Vec<Name> = (0..width as u64).map(Name::from).collect();
    if let Some(labels) = &layout.labels {
        lines.advance_to_data()?;
        cells.read(lines, layout.separator, None)?;
        columns = labels.iter().map(|label| lines.name(label)).collect::<Result<_, _>>()?;
    }
    let (mut rows, mut entries) =
        (Vec::<Name>::new(), Vec::<(usize, usize, Option<Weight>)>::new());
    let mut has_weights: bool = false;
    while lines.advance_to_data()? {
        cells.read(lines, layout.separator, None)?;
        if cells.len() != first + width {
            return Err(lines.error(format_args!("expected {} columns", first + width)));
        }
        for (j, cell) in cells.iter().skip(first).enumerate() {
            let number: Time = value(cell).ok_or_else(|| lines.error("expected numbers"))?;
            // An empty cell also has the value 0, and is no edge even where a written 0 is one.
            let is_kept_zero = || {
                options.keeps_zeros
                    && options.is_bipartite
                    && parse_decimal(cell.trim_ascii()).is_some()
            };
            if number != 0 || is_kept_zero() {
                has_weights |= number != UNIT;
                entries.push((
                    rows.len(),
                    j,
                    options.wants_weights.then(|| lines.weight(cell.trim_ascii())).transpose()?,
                ));
            }
        }
        rows.push(if first == 1 { lines.name(cells.get(0))? } else { (rows.len() as u64).into() });
    }
    let [of_rows, of_columns] =
        [&rows, &columns].map(|names| names.iter().collect::<hashbrown::HashSet<&Name>>());
    let (are_distinct, are_same) =
        (of_rows.len() + of_columns.len() == rows.len() + width, of_rows == of_columns);
    drop((of_rows, of_columns));
    header.has_sides = options.is_bipartite;
    if !are_distinct {
        return Err(ReadError::new(
            None,
            "two rows or two columns of the matrix have the same name",
        ));
    } else if options.is_bipartite {
        (rows, columns) = (
            rows.iter().map(|v| on_side('r', v)).collect(),
            columns.iter().map(|v| on_side('c', v)).collect(),
        );
    } else if !are_same {
        return Err(ReadError::new(
            None,
            "the rows of the matrix are not its columns; if they name different things, give --bipartite",
        ));
    }
    header.note_weights(lines, options.wants_weights, has_weights.then_some("the values"));
    (header.vertices, header.listed) = (
        Vertices::FromOne(0),
        rows.iter().chain(columns.iter().filter(|_| options.is_bipartite)).cloned().collect(),
    );
    let updates = entries
        .into_iter()
        .map(|(i, j, weight)| Update::insertion(rows[i].clone(), columns[j].clone(), weight));
    Ok(Body::Listed(updates.collect::<Vec<Update<Name>>>().into_iter()))
}
