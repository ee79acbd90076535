//! The signs by which a file shows that it is no table: of a format that is read, or of one that is only named.

use hashbrown::HashSet;

use super::metis::Metis;
use super::preamble::Preamble;
use crate::stream::name::parse_number;
use crate::stream::text::{Lines, Sample};
use crate::stream::{Format, ReadError, ReadOptions};

/// The fields of a line.
type Row<'s> = Vec<&'s [u8]>;

fn unread<T>(name: &str) -> Result<T, ReadError> {
    Err(ReadError::new(
        None,
        format!("the file is {name}, which is not read; export it as GraphML, or its edges as CSV"),
    ))
}

/// The formats whose first line may be the whole file. Which XML it is shows later.
pub(super) fn by_head(head: &[u8]) -> Option<Format> {
    let second: Option<&u8> = head.get(1..)?.trim_ascii_start().first();
    match head[0] {
        b'<' if [&b"<?"[..], b"<!", b"<graphml", b"<gexf", b"<html"]
            .iter()
            .any(|start| head.starts_with(start)) =>
        {
            Some(Format::GraphMl)
        }
        b'{' | b'[' if matches!(second, None | Some(b'"' | b'{' | b'[')) => Some(Format::Json),
        _ => None,
    }
}

/// By the current line, which is the first that is no comment, or by an extension that only one format has.
pub(super) fn by_first_row(
    lines: &Lines<'_>,
    options: &ReadOptions,
) -> Result<Option<Format>, ReadError> {
    let line: Vec<u8> =
        lines.line().trim_ascii().iter().take(256).map(u8::to_ascii_lowercase).collect();
    let words: Row<'_> =
        line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect();
    match words[..] {
        [b"*vertices" | b"*network", ..] => Ok(Some(Format::Pajek)),
        [b"graph"]
        | [b"graph", [b'[', ..], ..]
        | [[b'g', b'r', b'a', b'p', b'h', b'[', ..], ..] => Ok(Some(Format::Gml)),
        [b"creator", [b'"', ..], ..] => Ok(Some(Format::Gml)),
        [b"version", url] if url.starts_with(b"https://git-lfs") => Err(ReadError::new(
            None,
            "the file is a Git LFS pointer; fetch the data with `git lfs pull`",
        )),
        [b"strict", b"graph" | b"digraph", ..] | [b"digraph" | b"digraph{" | b"graph{"] => {
            unread("DOT")
        }
        [b"graph" | b"digraph", [b'{', ..], ..] | [b"graph" | b"digraph", _, b"{", ..] => {
            unread("DOT")
        }
        [word] if word.starts_with(b">>") && word.windows(3).any(|part| part == b"6<<") => {
            unread("graph6")
        }
        [b"@nodes" | b"@arcs" | b"@edges" | b"@red_nodes"] => unread("LEMON's LGF"),
        [b"dl"]
        | [b"dl", [b'n', b'=', ..] | [b'n', b'r', b'=', ..], ..]
        | [b"dl", b"n" | b"nr", [b'=', ..], ..] => unread("UCINET's DL"),
        _ if options.has_extension(&["dot", "gv"]) => unread("DOT"),
        [_] if options.has_extension(&["g6", "s6", "d6"])
            || is_graph6(lines.line().trim_ascii()) =>
        {
            unread("graph6")
        }
        _ if options.has_extension(&["tgf"]) => unread("TGF"),
        _ if options.has_extension(&["lgl"]) => unread("LGL"),
        _ if options.has_extension(&["sif"]) => Ok(Some(Format::Sif)),
        _ => Ok(None),
    }
}

/// Its first letter gives the number of vertices, and so its length.
fn is_graph6(word: &[u8]) -> bool {
    let count = word.first().map_or(0, |&first| usize::from(first).saturating_sub(63));
    count > 3
        && word.iter().all(|byte| (63..=126).contains(byte))
        && word.len() == 1 + (count * (count - 1) / 2).div_ceil(6)
}

/// By the rows together.
pub(super) fn by_sample(
    sample: &Sample,
    preamble: &Preamble,
    options: &ReadOptions,
) -> Result<Option<Format>, ReadError> {
    let lines = sample.text.split(|byte| b"\r\n".contains(byte));
    let mut all: Vec<Row<'_>> = lines
        .map(|line| line.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty()).collect())
        .collect();
    all.retain(|row| !row.is_empty());
    let rows: Vec<&Row<'_>> = all.iter().filter(|row| !b"#%".contains(&row[0][0])).collect();
    let has_dictionary =
        |row: &&Row<'_>| row.len() > 1 && row[1].starts_with(b"{") && !row[0].starts_with(b"{");
    let is_update = |row: &&Row<'_>| matches!(row[..], [b"0" | b"1", u, v, ..] if [u, v].iter().all(|id| parse_number(id).is_some()));
    let is_hub = |row: &&Row<'_>| matches!(row[..], [b"#", _]);
    match rows.first().map(|row| &row[..]) {
        None => Ok(None),
        Some([first, ..])
            if first.starts_with(b"\"_id\",\"_labels\"") || first.starts_with(b"_id,_labels") =>
        {
            Err(ReadError::new(
                None,
                "the file is a Neo4j export of nodes and relationships together; export the relationships alone",
            ))
        }
        Some([_, count]) if parse_number(count).is_some() && rows.iter().any(has_dictionary) => {
            unread("NetworkX's multiline adjacency list")
        }
        _ if rows
            .iter()
            .all(|row| row.len() > 1 && matches!(row[0], [sign] if b"+-*?=!~".contains(sign))) =>
        {
            Ok(Some(Format::Updates))
        }
        _ if is_tgf(&all) => unread("TGF"),
        _ if preamble.last_comment.is_some()
            && all.iter().any(|row| is_hub(&row))
            && rows.iter().all(|row| row.len() == 1) =>
        {
            unread("LGL")
        }
        _ if preamble.size_line.is_some() && rows.iter().all(is_update) => Ok(Some(Format::Seq)),
        _ if options.has_extension(&["adjlist"]) => Ok(Some(Format::AdjacencyList)),
        _ => Ok((are_lists(&rows, sample.is_all) && !Metis::fits(sample))
            .then_some(Format::AdjacencyList)),
    }
}

/// Each vertex once with a label, a lone `#`, and then edges among them.
fn is_tgf(all: &[Row<'_>]) -> bool {
    let Some(at) = all.iter().position(|row| row[..] == [b"#"]) else { return false };
    let (nodes, edges) = (&all[..at], &all[at + 1..]);
    let ids: HashSet<&[u8]> = nodes.iter().map(|row| row[0]).collect();
    ids.len() == nodes.len()
        && !edges.is_empty()
        && nodes.iter().any(|row| row.get(1).is_none_or(|label| !ids.contains(label)))
        && edges.iter().all(|row| row.len() >= 2 && ids.contains(row[0]) && ids.contains(row[1]))
}

/// Each vertex has one line, and the lines are of several lengths or list each edge at both ends.
fn are_lists(rows: &[&Row<'_>], is_all: bool) -> bool {
    if rows.iter().all(|row| row[0].len() > 1 && row[0].ends_with(b":")) {
        return rows.len() > 1;
    }
    let owners: HashSet<&[u8]> = rows.iter().map(|row| row[0]).collect();
    let widths: HashSet<usize> = rows.iter().map(|row| row.len()).collect();
    let arcs: HashSet<[&[u8]; 2]> =
        rows.iter().flat_map(|row| row[1..].iter().map(|&w| [row[0], w])).collect();
    is_all
        && rows.len() >= 5
        && owners.len() == rows.len()
        && rows.iter().filter_map(|row| parse_number(row[0])).is_sorted()
        && arcs.iter().all(|[_, w]| owners.contains(w))
        && (widths.len() > 2
            || rows.iter().any(|row| row.len() > 2)
                && arcs.iter().all(|&[v, w]| arcs.contains(&[w, v])))
}
