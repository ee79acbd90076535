//! Tells the formats apart by their first lines, and refuses what it could only guess at.

use super::lines::Lines;
use super::name::parse_number;
use super::{Format, ReadError, ReadOptions};

/// The header of a `.seq` file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub(super) line: u64,
    pub(super) vertices: u64,
    pub(super) has_weights: bool,
}

/// Extensions of formats whose lines can look like edges and are not.
const OTHER_EXTENSIONS: [&str; 3] = ["graph", "metis", "mtx"];
const COLUMN_NAMES: [[&str; 2]; 8] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["u", "v"],
    ["id1", "id2"],
    ["id_1", "id_2"],
    ["node1", "node2"],
    ["fromnodeid", "tonodeid"],
];

/// Reads up to the first line of data, and leaves that to be read again.
pub(super) fn detect(
    lines: &mut Lines<'_>,
    options: &ReadOptions,
) -> Result<(Format, Option<Header>), ReadError> {
    let chosen: Option<Format> = options.format.or(options.columns.map(|_| Format::Edges));
    let mut header: Option<Header> = None;
    let mut has_data: bool = false;
    while !has_data && lines.advance()? {
        has_data = !lines.is_comment();
        header = header.or_else(|| seq_header(lines));
        if chosen.is_none() {
            refuse_banner(lines)?;
        }
    }
    let extension: Option<String> = options.extension();
    let format: Format = match chosen {
        Some(format) => format,
        None if has_data => format_of_data(lines, header, extension.as_deref())?,
        None if header.is_some() => Format::Seq,
        None => Format::Updates,
    };
    if format == Format::Seq && header.is_none() {
        const EXPECTED: &str = "expected the header `# n m` of a .seq file";
        return Err(if has_data { lines.error(EXPECTED) } else { ReadError::new(None, EXPECTED) });
    }
    if has_data {
        lines.put_back();
    }
    Ok((format, header.filter(|_| format == Format::Seq)))
}

fn seq_header(lines: &Lines<'_>) -> Option<Header> {
    let rest: &[u8] = lines.line().trim_ascii().strip_prefix(b"#")?;
    let fields = rest.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty());
    match fields.map(parse_number).collect::<Option<Vec<u64>>>()?[..] {
        [vertices, _] | [vertices, _, 0] => {
            Some(Header { line: lines.number(), vertices, has_weights: false })
        }
        [vertices, _, 1] => Some(Header { line: lines.number(), vertices, has_weights: true }),
        _ => None,
    }
}

/// In these files a size line is not an edge, or equal ids are not the same vertex.
fn refuse_banner(lines: &Lines<'_>) -> Result<(), ReadError> {
    let line: String = String::from_utf8_lossy(lines.line()).to_lowercase();
    let words: Vec<&str> = line.trim_start_matches('%').split_whitespace().take(2).collect();
    match words[..] {
        ["matrixmarket", ..] | ["bip", _] | ["sym" | "asym", "dynamic"]
            if line.starts_with('%') =>
        {
            Err(lines.error("expected .seq, updates or a plain edge list, not this format"))
        }
        _ => Ok(()),
    }
}

fn format_of_data(
    lines: &Lines<'_>,
    header: Option<Header>,
    extension: Option<&str>,
) -> Result<Format, ReadError> {
    let fields: Vec<&[u8]> = lines.fields().collect();
    let names_columns = |a: &[u8], b: &[u8]| {
        let is = |field: &[u8], name: &str| field.eq_ignore_ascii_case(name.as_bytes());
        COLUMN_NAMES.iter().any(|[first, second]| is(a, first) && is(b, second))
    };
    let doubt: &str = match fields[..] {
        _ if lines.line().contains(&0) => "expected UTF-8 text",
        [b"+" | b"-", ..] => return Ok(Format::Updates),
        [_] if header.is_some_and(|header| header.has_weights) => return Ok(Format::Seq),
        [b"0" | b"1", _, _] if header.is_some() => return Ok(Format::Seq),
        _ if extension == Some("seq") => return Ok(Format::Seq),
        _ if extension.is_some_and(|extension| OTHER_EXTENSIONS.contains(&extension)) => {
            "the extension names a format that is not read; if this is an edge list, give --format edges"
        }
        [a, b] if names_columns(a, b) => {
            "expected an edge; start a header with `#`, or give --format edges if this is an edge"
        }
        [[b'+' | b'-', ..], _] => {
            "expected a space after the sign of an update; for an edge list, give --format edges"
        }
        [[.., b',' | b';'], _] => "expected names separated by white space alone",
        [[b'"', ..], _] => "expected names without quotes; to keep the quotes, give --format edges",
        [_, _] => return Ok(Format::Edges),
        [_, _, _, ..] => "expected two columns; say which are the ends with --columns, as in u,v,t",
        _ => "expected `u v`, `+ u v` or the header `# n m` of a .seq file",
    };
    Err(lines.error(doubt))
}
