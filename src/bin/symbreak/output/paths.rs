//! Checks the paths that the flags give, before anything is written.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::failure::Failure;

/// The most symbolic links that are followed, so that a cycle of links ends. Linux has this limit.
const MAX_LINKS: usize = 40;

/// Returns the absolute path of a file, after following symbolic links. Unlike for
/// `Path::canonicalize`, only the file's directory has to exist.
pub(super) fn resolve(path: &Path) -> io::Result<PathBuf> {
    let mut path: PathBuf = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let error: io::Error = match path.canonicalize() {
            Ok(existing) => return Ok(existing),
            Err(error) => error,
        };
        let (Some(directory), Some(name)) = (path.parent(), path.file_name()) else {
            return Err(error);
        };
        path = match fs::read_link(&path) {
            // The path is a link to a file that does not exist yet.
            Ok(target) => directory.join(target),
            Err(_) => return Ok(directory.canonicalize()?.join(name)),
        };
    }
    Err(io::Error::other("too many levels of links"))
}

/// Returns whether `path` is a regular file, or will be a regular file once it is written.
pub(super) fn is_regular_or_new(path: &Path) -> bool {
    path.is_file() || !path.exists()
}

/// Fails if two of the paths lead to the same regular file.
///
/// Each path comes with its role, such as `--output`. The message says that the later role would
/// overwrite the earlier role, so list the inputs first.
pub fn check_distinct(roles: &[(&str, &Option<PathBuf>)]) -> Result<(), Failure> {
    let mut seen: Vec<(&str, PathBuf)> = Vec::new();
    for &(role, path) in roles {
        let Some(path) = path else { continue };
        // Several outputs may share a stream or a device, where nothing is overwritten.
        if names_descriptor(path) || !is_regular_or_new(path) {
            continue;
        }
        // A path that cannot be resolved gets a better message when it is opened.
        let Ok(file) = resolve(path) else { continue };
        if let Some((earlier_role, _)) = seen.iter().find(|(_, earlier)| *earlier == file) {
            let message = format!("{role} would overwrite {earlier_role}: {}", file.display());
            return Err(Failure::WrongFlags(message));
        }
        seen.push((role, file));
    }
    Ok(())
}

/// Returns whether `path` is spelled like an open descriptor: `-`, `/dev/fd/3` or `/dev/stdout`.
fn names_descriptor(path: &Path) -> bool {
    path.as_os_str() == "-"
        || path.starts_with("/dev/fd")
        || path.to_string_lossy().starts_with("/dev/std")
}

/// Fails if the path of `flag`, which writes SVG, has the extension of another format for images.
pub fn check_svg(flag: &str, path: Option<&Path>) -> Result<(), Failure> {
    let Some(extension) = path.and_then(Path::extension) else { return Ok(()) };
    if matches!(extension.to_str(), Some("png" | "pdf" | "jpg")) {
        return Err(Failure::WrongFlags(format!("{flag} writes SVG only")));
    }
    Ok(())
}
