//! Tables with a number for each vertex.

use hashbrown::HashSet;

use super::cells::{Cells, Separator};
use super::names::{named_weight, names_a_vertex};
use super::shape::{Shape, is_number};
use crate::stream::formats::whole_weight;
use crate::stream::text::Lines;
use crate::stream::{Format, Name, ReadError, ReadOptions};

/// A file that was typed may mix them.
const SEPARATORS: [Separator; 4] =
    [Separator::Byte(b'\t'), Separator::Blanks, Separator::Byte(b','), Separator::Byte(b';')];

pub(in crate::stream) fn read_weights(
    lines: &mut Lines<'_>,
) -> Result<Vec<(Name, u64)>, ReadError> {
    let shape = Shape::of(&lines.sample()?, Format::Csv, &ReadOptions::default().header(false))?;
    let is_header = |row: &&Cells| {
        !row.iter().any(is_number) && (named_weight(row).is_some() || names_a_vertex(row, 0))
    };
    let header: Option<&Cells> =
        shape.rows.iter().take_while(|row| !row.iter().any(is_number)).find(is_header);
    let weight_at: usize = header.and_then(named_weight).unwrap_or(1);
    let named = header.and_then(|header| (0..header.len()).find(|&i| names_a_vertex(header, i)));
    let (name_at, width) =
        (named.unwrap_or(usize::from(weight_at == 0)), header.map_or(2, |_| shape.width));

    let (mut cells, mut seen, mut weights) = (Cells::default(), HashSet::<Name>::new(), Vec::new());
    while lines.advance_to_data()? {
        cells.read(lines, shape.separator, None)?;
        if cells.filled().next().is_none()
            || header
                .is_some_and(|header| cells.line <= header.line || header.iter().eq(cells.iter()))
        {
            continue;
        }
        let mut others =
            SEPARATORS.into_iter().filter(|_| header.is_none_or(|header| header.len() == 2));
        let weight: u64 = loop {
            match (
                whole_weight(cells.get(weight_at)).filter(|_| cells.has_width(width)),
                others.next(),
            ) {
                (Some(weight), _) => break weight,
                (None, Some(other)) if !cells.has_quotes => cells.read(lines, other, None)?,
                (None, _) => {
                    return Err(lines.error(
                        "expected a vertex, a space, tab or comma, and a whole positive weight",
                    ));
                }
            }
        };
        let name: Name = lines.name(cells.get(name_at))?;
        if !seen.insert(name.clone()) {
            return Err(lines.error("expected a vertex that has no weight yet"));
        }
        weights.push((name, weight));
    }
    Ok(weights)
}
