//! Tells the formats apart. A banner or a first row settles most files; the rest are tried on a sample. A table is what
//! is left, and must then show that it is one.

use super::entries::{Entries, line_kind};
use super::lists::Lists;
use super::metis::Metis;
use super::preamble::{MAX_TITLES, Preamble};
use super::table::{self, Table};
use super::{Body, Header, document, refuse_empty, signs};
use crate::stream::text::{Lines, Sample};
use crate::stream::{Format, ReadError, ReadOptions};

/// Reads the header, and leaves the first row to come next.
pub(crate) fn detect(
    lines: &mut Lines<'_>,
    options: &ReadOptions,
) -> Result<(Header, Body), ReadError> {
    let is_free: bool = options.format.is_none() && options.columns.is_none();
    let whole: Option<Format> =
        if is_free { signs::by_head(lines.head()?) } else { options.format };
    if let Some(format @ (Format::GraphMl | Format::Gexf | Format::Json)) = whole {
        let mut header = Header::new(format);
        return document::read(lines, &mut header, options).map(|body| (header, body));
    }
    let mut preamble = Preamble::default();
    let has_row: bool = preamble.read(lines)?;
    let mut format: Option<Format> = preamble.format(has_row.then_some(lines));
    if !has_row && format != Some(Format::Seq) {
        preamble.last_comment.iter().try_for_each(|_| refuse_empty(options))?;
        lines.warn("empty", "the input has no rows");
    }
    if has_row && is_free && format.is_none() {
        format = signs::by_first_row(lines, options)?;
    }
    if has_row
        && options.pinnable.is_some()
        && matches!(lines.fields().next(), Some(b"=" | b"!" | b"~"))
    {
        format = Some(Format::Updates);
    }
    if options.columns.is_some() || options.has_header.is_some() {
        format.take_if(|format| matches!(format, Format::Seq | Format::Updates));
    }
    let format: Option<Format> = options.format.or(format);
    let is_plain: bool = has_row
        && (table::is_plain_row(lines, options) || lines.fields().next() == Some(b"*"))
        && !options.has_extension(&METIS)
        && !options.has_extension(&["adjlist"]);
    let first_row: Option<Sample> = has_row.then(|| lines.this_line());
    if has_row {
        lines.put_back();
    }
    let mut sample: Sample = match first_row {
        Some(row)
            if format.is_some_and(|format| {
                !format.has_columns() && !matches!(format, Format::Sif | Format::AdjacencyMatrix)
            }) =>
        {
            row
        }
        Some(row) if is_plain && !options.looks_ahead => row,
        _ => lines.sample()?,
    };
    let format: Option<Format> = match format {
        None if is_free => signs::by_sample(&sample, &preamble, options)?
            .or_else(|| table::is_matrix(&sample).then_some(Format::AdjacencyMatrix)),
        known => known,
    };
    let mut notes: Vec<String> = Vec::new();
    let format: Option<Format> = match format {
        None if !has_row => Some(Format::Updates).filter(|_| options.columns.is_none()),
        None => match under_titles(&sample, options) {
            Some((format, titles)) => {
                for _ in 0..titles.rows {
                    lines.advance()?;
                    preamble.read(lines)?.then(|| lines.put_back());
                }
                notes.extend(titles.last.map(|line| format!("a title up to line {line}")));
                sample = lines.sample()?;
                Some(format)
            }
            None if options.has_extension(&["seq"]) && is_seq_row(&sample) => Some(Format::Seq),
            None => None,
        },
        known => known,
    };
    let mut header = Header { notes, ..Header::new(format.unwrap_or(Format::Edges)) };
    if !header.format.has_columns() && (options.columns.is_some() || options.has_header.is_some()) {
        let message = format!(
            "this is {}, which has no columns to name; for an edge list, give --format edges",
            header.format.name()
        );
        return Err(ReadError::new(None, message));
    }
    let body: Body = match header.format {
        Format::Updates => {
            Body::Updates { wants_weights: options.wants_weights, pinnable: options.pinnable }
        }
        Format::Seq => match preamble.size_line {
            Some(size_line) => size_line.open(lines, &mut header)?,
            None => {
                return Err(ReadError::new(
                    Some(lines.number() + 1),
                    "expected the header `# n m` of a .seq file",
                ));
            }
        },
        Format::Metis => Body::Metis(Metis::open(lines, &mut header, options.wants_weights)?),
        Format::MatrixMarket => {
            let banner: Vec<String> = preamble.banner.map(|banner| banner.1).unwrap_or_default();
            Body::Entries(Entries::open_matrix(lines, &mut header, &banner, options.wants_weights)?)
        }
        Format::Dimacs | Format::Pace => {
            Body::Entries(Entries::open_problem(lines, &mut header, options.wants_weights)?)
        }
        Format::GraphMl | Format::Gexf | Format::Json | Format::Gml | Format::Pajek => {
            document::read(lines, &mut header, options)?
        }
        Format::Sif | Format::AdjacencyList => Body::Lists(Lists::new(header.format, &sample)),
        Format::AdjacencyMatrix => table::read_matrix(lines, &mut header, &sample, options)?,
        Format::Edges | Format::Csv | Format::Konect => {
            if sample.text.trim_ascii_start().iter().take(256).any(|&byte| byte == 0) {
                return Err(ReadError::new(None, "the file is not text"));
            }
            if format.is_none()
                && sample.text.trim_ascii().iter().any(|byte| b"\r\n".contains(byte))
                && Metis::fits(&sample)
            {
                lines.warn(
                    "metis",
                    "this is read as an edge list, but is valid METIS too; --format settles it",
                );
            }
            Body::Table(Box::new(Table::open(lines, &mut header, &sample, &preamble, options)?))
        }
    };
    Ok((header, body))
}

const METIS: [&str; 2] = ["graph", "metis"];

#[derive(Default)]
struct Titles {
    rows: usize,
    /// The last that is no DIMACS comment.
    last: Option<u64>,
}

/// Looks for a format other than a bare table, below any lines of words.
fn under_titles(sample: &Sample, options: &ReadOptions) -> Option<(Format, Titles)> {
    let (mut lines, mut titles, mut count) = (sample.lines(), Titles::default(), 0);
    let mut has_dimacs_comments: bool = false;
    while count <= MAX_TITLES {
        let mut preamble = Preamble::default();
        if !preamble.read(&mut lines).ok()? {
            return None;
        }
        let format: Option<Format> = preamble.format(Some(&lines));
        if let Some(format) = format.filter(|_| titles.rows > 0) {
            let is_problem: bool = matches!(format, Format::Dimacs | Format::Pace);
            return (is_problem || !has_dimacs_comments).then_some((format, titles));
        }
        if let Some(numbers) = lines.numbers() {
            lines.put_back();
            let rest = Sample { is_all: sample.is_all, ..lines.sample().ok()? };
            let format =
                numbered_format(&numbers, &rest, options).filter(|_| options.columns.is_none())?;
            return Some((format, titles));
        }
        if line_kind(&lines) == Some(b'c') {
            has_dimacs_comments = true;
        } else if lines.line().iter().any(u8::is_ascii_alphabetic) {
            (titles.last, count) = (Some(lines.number()), count + 1);
        } else {
            return None;
        }
        titles.rows += 1;
    }
    None
}

/// METIS, or a matrix that has lost its banner, given the numbers of the first row.
fn numbered_format(first: &[u64], sample: &Sample, options: &ReadOptions) -> Option<Format> {
    let (mut lines, mut widths) = (sample.lines(), Vec::<usize>::new());
    while lines.advance_to_any().ok()? {
        widths.extend((!lines.is_comment()).then(|| lines.fields().count()));
    }
    let rows = widths.iter().filter(|&&width| width > 0).count() as u64;
    let widest_share: u64 =
        (1..=5).map(|width| widths.iter().filter(|&&w| w == width).count() as u64).max()?;
    let is_table: bool = widths.iter().all(|&width| width == 0 || width == first.len());
    let has_n_lines: bool = sample.is_all && (rows - 1..widths.len() as u64).contains(&first[0]);
    if let &[height, width, entries] = first
        && (options.has_extension(&["mtx"])
            || height == width && !is_table && widest_share == rows - 1)
        && if sample.is_all { entries == rows - 1 } else { entries >= rows && !is_table }
    {
        return Some(Format::MatrixMarket);
    }
    let is_metis: bool = match (options.has_extension(&METIS), is_table) {
        (true, true) => has_n_lines || Metis::fits(sample),
        (false, true) => false,
        (true, false) => true,
        // Either reading of a broken file ends in an error; this picks the more helpful one.
        (false, false) => Metis::fits(sample) || has_n_lines && rows > 2 || 2 * widest_share < rows,
    };
    (is_metis && (2..=4).contains(&first.len())).then_some(Format::Metis)
}

fn is_seq_row(sample: &Sample) -> bool {
    let mut lines: Lines<'_> = sample.lines();
    lines.advance().is_ok() && matches!(lines.numbers().as_deref(), Some([0 | 1, _, _]))
}
