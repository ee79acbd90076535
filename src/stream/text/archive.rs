//! Takes the one graph file out of a zip or tar archive, in memory.

use std::io::{self, Cursor, Read};

use super::{Input, MAX_HELD};
use crate::stream::ReadError;

const GRAPHS: [&str; 19] = [
    "adjlist", "clq", "col", "dimacs", "edgelist", "edges", "el", "gexf", "gml", "gr", "graph",
    "graphml", "konect", "metis", "mis", "mtx", "net", "seq", "sif",
];
const TEXTS: [&str; 7] = ["", "csv", "dat", "json", "tsv", "txt", "xml"];
/// Names that start so are about the graph. The last three are KONECT's.
const ABOUT: [&str; 8] = [".", "readme", "licen", "copying", "citation", "meta.", "ent.", "rel."];

/// A file's name in the archive, and its bytes.
type Entry = (String, Vec<u8>);

/// How much a path looks like that of the graph: 0 not at all, 1 perhaps, 2 surely.
fn rank(path: &str, wanted: Option<&str>) -> u8 {
    let name: &str = path.rsplit('/').next().unwrap_or(path);
    if let Some(wanted) = wanted {
        return if path == wanted { 2 } else { u8::from(name == wanted) };
    }
    let name: String = name.to_lowercase();
    match &crate::stream::options::extension(&name)[..] {
        _ if name.is_empty() || ABOUT.iter().any(|start| name.starts_with(start)) => 0,
        extension if name.starts_with("out.") || GRAPHS.contains(&extension) => 2,
        extension => u8::from(TEXTS.contains(&extension)),
    }
}

/// The position of the one path that ranks highest.
fn choose(paths: &[String], wanted: Option<&str>) -> Result<usize, ReadError> {
    let highest: u8 = paths.iter().map(|path| rank(path, wanted)).max().unwrap_or(0);
    let best: Vec<usize> =
        (0..paths.len()).filter(|&i| rank(&paths[i], wanted) == highest).collect();
    // SuiteSparse ships `name.mtx` with `name_b.mtx` and the like.
    let is_main = |&i: &usize| {
        let prefix: Option<String> = paths[i].strip_suffix(".mtx").map(|stem| format!("{stem}_"));
        best.iter()
            .all(|&j| j == i || prefix.as_ref().is_some_and(|prefix| paths[j].starts_with(prefix)))
    };
    let shortest: Option<usize> = best.iter().copied().min_by_key(|&i| paths[i].len());
    shortest.filter(|i| highest > 0 && is_main(i)).ok_or_else(|| {
        let listed: Vec<&str> = best.iter().take(20).map(|&i| &paths[i][..]).collect();
        let count: &str = if highest == 0 { "no" } else { "more than one" };
        let kind: String = wanted.map_or("graph file".into(), |name| format!("file {name:?}"));
        ReadError::new(
            None,
            format!("the archive has {count} {kind}; choose with --entry among {listed:?}"),
        )
    })
}

fn damaged(error: impl std::fmt::Display) -> ReadError {
    ReadError::new(None, format!("the archive cannot be read: {error}"))
}

/// Reads to the end, out of a `room` that all files share.
fn hold(input: impl Read, room: &mut usize) -> Result<Vec<u8>, ReadError> {
    let mut bytes: Vec<u8> = Vec::new();
    input.take(*room as u64 + 1).read_to_end(&mut bytes).map_err(damaged)?;
    *room = room.checked_sub(bytes.len()).ok_or_else(|| {
        damaged(format_args!("it holds more than {MAX_HELD} bytes; unpack it first"))
    })?;
    Ok(bytes)
}

pub(super) fn from_zip(input: Input<'_>, wanted: Option<&str>) -> Result<Entry, ReadError> {
    let mut archive =
        zip::ZipArchive::new(Cursor::new(hold(input, &mut { MAX_HELD })?)).map_err(damaged)?;
    let mut paths: Vec<String> =
        archive.file_names_raw().map(|path| String::from_utf8_lossy(path).into()).collect();
    if paths.iter().any(|path| path == "[Content_Types].xml" || path == "mimetype") {
        return Err(ReadError::new(None, super::unwrap::WORKBOOK));
    }
    let chosen: usize = choose(&paths, wanted)?;
    Ok((
        paths.swap_remove(chosen),
        hold(archive.by_index(chosen).map_err(damaged)?, &mut { MAX_HELD })?,
    ))
}

pub(super) fn from_tar(input: Input<'_>, wanted: Option<&str>) -> Result<Entry, ReadError> {
    let (mut archive, mut room) = (tar::Archive::new(input), MAX_HELD);
    let (mut paths, mut files) = (Vec::<String>::new(), Vec::<Vec<u8>>::new());
    for entry in archive.entries().map_err(damaged)? {
        let mut entry = entry.map_err(damaged)?;
        if entry.header().entry_type().is_file() {
            let path: String =
                String::from_utf8_lossy(&entry.path_bytes()).trim_start_matches("./").into();
            let is_needed: bool = rank(&path, wanted) > 0;
            let bytes: Vec<u8> = if is_needed { hold(&mut entry, &mut room)? } else { Vec::new() };
            if is_needed && bytes.len() as u64 != entry.size() {
                return Err(damaged("it is cut short"));
            }
            paths.push(path);
            files.push(bytes);
        }
    }
    // Any checksum of the compression comes last.
    io::copy(&mut archive.into_inner().take(MAX_HELD as u64), &mut io::sink()).map_err(damaged)?;
    let chosen: usize = choose(&paths, wanted)?;
    Ok((paths.swap_remove(chosen), files.swap_remove(chosen)))
}
