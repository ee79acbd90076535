//! Takes the graph file out of a zip or tar archive, in memory.
//!
//! Public data sets ship a graph together with a README, a licence and tables of metadata. Unless
//! the user names the wanted file, the graph file is recognized by its name.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use super::{Input, MAX_HELD, WORKBOOK_MESSAGE};
use crate::stream::ReadError;
use crate::stream::options::extension;

/// The extensions that only graph files have.
const GRAPH_EXTENSIONS: [&str; 19] = [
    "adjlist", "clq", "col", "dimacs", "edgelist", "edges", "el", "gexf", "gml", "gr", "graph",
    "graphml", "konect", "metis", "mis", "mtx", "net", "seq", "sif",
];
/// The extensions of files that may hold a graph or any other data.
const TEXT_EXTENSIONS: [&str; 7] = ["", "csv", "dat", "json", "tsv", "txt", "xml"];
/// How the names of hidden files, documentation and metadata start. The last three prefixes are
/// those of the KONECT collection.
const METADATA_PREFIXES: [&str; 8] =
    [".", "readme", "licen", "copying", "citation", "meta.", "ent.", "rel."];
/// How the name of the graph file starts in the KONECT collection.
const KONECT_GRAPH_PREFIX: &str = "out.";
/// The most paths that an error lists, so that the message stays readable for a large archive.
const MAX_LISTED_PATHS: usize = 20;

/// The path of a file in the archive, and the bytes of that file.
type ExtractedFile = (String, Vec<u8>);

/// How likely a file of the archive is to be the file to read, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// The file is never read.
    Excluded,
    /// The file is read only if no file is `Likely`.
    Possible,
    /// The file has the name of a graph file, or exactly the path that the user gave.
    Likely,
}

/// Takes the `wanted` file out of a zip archive, or else the file that looks like a graph.
pub(super) fn extract_from_zip(
    input: Input<'_>,
    wanted: Option<&str>,
) -> Result<ExtractedFile, ReadError> {
    // The directory of a zip archive is at its end, and a pipe cannot seek, so all is read first.
    let packed: Vec<u8> = read_at_most(input, MAX_HELD)?;
    let mut archive = zip::ZipArchive::new(Cursor::new(packed)).map_err(unreadable)?;
    let mut paths: Vec<String> =
        archive.file_names_raw().map(|path| String::from_utf8_lossy(path).into()).collect();
    // Excel and OpenDocument workbooks are zip archives, which always have one of these files.
    if paths.iter().any(|path| path == "[Content_Types].xml" || path == "mimetype") {
        return Err(ReadError::new(None, WORKBOOK_MESSAGE));
    }
    let chosen: usize = choose_file(&paths, wanted)?;
    let file = archive.by_index(chosen).map_err(unreadable)?;
    let bytes: Vec<u8> = read_at_most(file, MAX_HELD)?;
    Ok((paths.swap_remove(chosen), bytes))
}

/// Takes the `wanted` file out of a tar archive, or else the file that looks like a graph.
pub(super) fn extract_from_tar(
    input: Input<'_>,
    wanted: Option<&str>,
) -> Result<ExtractedFile, ReadError> {
    let mut archive = tar::Archive::new(input);
    let mut paths: Vec<String> = Vec::new();
    let mut contents: Vec<Vec<u8>> = Vec::new();
    let mut bytes_left: usize = MAX_HELD;
    for entry in archive.entries().map_err(unreadable)? {
        let mut entry = entry.map_err(unreadable)?;
        if !entry.header().entry_type().is_file() {
            continue;
        }
        let path: String =
            String::from_utf8_lossy(&entry.path_bytes()).trim_start_matches("./").into();
        // A tar archive has no directory, so every candidate is kept until all paths are known.
        let mut bytes: Vec<u8> = Vec::new();
        if rank(&path, wanted) != Rank::Excluded {
            bytes = read_at_most(&mut entry, bytes_left)?;
            bytes_left -= bytes.len();
            if bytes.len() as u64 != entry.size() {
                return Err(unreadable("it is cut short"));
            }
        }
        paths.push(path);
        contents.push(bytes);
    }
    // If the archive is compressed, the checksum is only tested once the input is read to its end.
    let mut rest = archive.into_inner().take(MAX_HELD as u64);
    io::copy(&mut rest, &mut io::sink()).map_err(unreadable)?;

    let chosen: usize = choose_file(&paths, wanted)?;
    Ok((paths.swap_remove(chosen), contents.swap_remove(chosen)))
}

/// Returns the index of the path with the highest rank. Fails if every path is excluded, or if
/// several paths tie and none of them is the main file of the others.
fn choose_file(paths: &[String], wanted: Option<&str>) -> Result<usize, ReadError> {
    let best_rank: Rank =
        paths.iter().map(|path| rank(path, wanted)).max().unwrap_or(Rank::Excluded);
    let candidates: Vec<usize> =
        (0..paths.len()).filter(|&i| rank(&paths[i], wanted) == best_rank).collect();

    // A main file has a shorter path than its companions, so no other candidate needs testing.
    let shortest: Option<usize> = candidates.iter().copied().min_by_key(|&i| paths[i].len());
    if best_rank != Rank::Excluded
        && let Some(main) = shortest
        && candidates.iter().all(|&i| i == main || is_companion(&paths[i], &paths[main]))
    {
        return Ok(main);
    }

    let listed: Vec<&str> =
        candidates.iter().take(MAX_LISTED_PATHS).map(|&i| paths[i].as_str()).collect();
    let how_many: &str = if best_rank == Rank::Excluded { "no" } else { "more than one" };
    let what: String = match wanted {
        Some(name) => format!("file {name:?}"),
        None => "graph file".into(),
    };
    let message =
        format!("the archive has {how_many} {what}; choose with --entry among {listed:?}");
    Err(ReadError::new(None, message))
}

/// Returns whether `path` only accompanies the matrix at `main_path`. The SuiteSparse collection
/// ships `name.mtx` together with `name_b.mtx` and the like.
fn is_companion(path: &str, main_path: &str) -> bool {
    match main_path.strip_suffix(".mtx") {
        Some(stem) => path.starts_with(&format!("{stem}_")),
        None => false,
    }
}

/// Ranks a path by how well it matches the `wanted` path or file name. If the user has named no
/// file, ranks the path by how much its file name looks like that of a graph.
fn rank(path: &str, wanted: Option<&str>) -> Rank {
    let file_name: &str = path.rsplit('/').next().unwrap_or(path);
    match wanted {
        Some(wanted) if wanted == path => Rank::Likely,
        Some(wanted) if wanted == file_name => Rank::Possible,
        Some(_) => Rank::Excluded,
        None => rank_as_graph(&file_name.to_lowercase()),
    }
}

/// Ranks a file name, given in lower case, by how much it looks like that of a graph.
fn rank_as_graph(file_name: &str) -> Rank {
    // The path of a folder ends with a slash, so its file name is empty.
    if file_name.is_empty() || METADATA_PREFIXES.iter().any(|start| file_name.starts_with(start)) {
        return Rank::Excluded;
    }
    let extension: String = extension(file_name);
    if file_name.starts_with(KONECT_GRAPH_PREFIX) || GRAPH_EXTENSIONS.contains(&extension.as_str())
    {
        Rank::Likely
    } else if TEXT_EXTENSIONS.contains(&extension.as_str()) {
        Rank::Possible
    } else {
        Rank::Excluded
    }
}

/// Reads `input` to its end. Fails if that gives more than `limit` bytes, where `limit` is what is
/// left of `MAX_HELD`.
fn read_at_most(input: impl Read, limit: usize) -> Result<Vec<u8>, ReadError> {
    let mut bytes: Vec<u8> = Vec::new();
    // One extra byte tells an input that is too long from an input that just fits.
    input.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() > limit {
        return Err(unreadable(format_args!(
            "it holds more than {MAX_HELD} bytes; unpack it first"
        )));
    }
    Ok(bytes)
}

/// Returns the error for an archive that is damaged or too large.
fn unreadable(cause: impl Display) -> ReadError {
    ReadError::new(None, format!("the archive cannot be read: {cause}"))
}
