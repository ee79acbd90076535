//! Opens a path for writing, with care for a path that names a stream which is already open.
//!
//! Under `--output /dev/stdout >> log`, for example, creating the file anew would wipe the log.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// A stream that the process was given when it started.
enum OpenStream {
    /// Standard output.
    Stdout,
    /// Standard error.
    Stderr,
    /// Another file descriptor, such as `/dev/fd/3`.
    OtherDescriptor,
}

/// Opens `path` for writing. An open stream is continued, and any other file starts empty.
pub(super) fn open(path: &Path) -> io::Result<BufWriter<Box<dyn Write>>> {
    let out: Box<dyn Write> = match find_open_stream(path) {
        Some(OpenStream::Stdout) => Box::new(io::stdout().lock()),
        Some(OpenStream::Stderr) => Box::new(io::stderr()),
        Some(OpenStream::OtherDescriptor) => Box::new(File::options().append(true).open(path)?),
        None => Box::new(File::create(path)?),
    };
    Ok(BufWriter::new(out))
}

/// Returns whether `path` names a stream that is already open, and so must not be replaced.
pub(super) fn is_open_stream(path: &Path) -> bool {
    find_open_stream(path).is_some()
}

/// Returns the open stream that `path` names, where `-` is standard output.
fn find_open_stream(path: &Path) -> Option<OpenStream> {
    if path == Path::new("-") || is_same_file(path, io::stdout()) {
        Some(OpenStream::Stdout)
    } else if is_same_file(path, io::stderr()) {
        Some(OpenStream::Stderr)
    } else if path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd") {
        Some(OpenStream::OtherDescriptor)
    } else {
        None
    }
}

/// Returns whether `path` leads to the file behind `stream`, by comparing devices and inodes.
#[cfg(unix)]
fn is_same_file(path: &Path, stream: impl std::os::fd::AsFd) -> bool {
    use std::os::unix::fs::MetadataExt;

    // A `File` closes its descriptor when it is dropped, so it gets a copy of the descriptor.
    let Ok(descriptor) = stream.as_fd().try_clone_to_owned() else { return false };
    let Ok(behind_stream) = File::from(descriptor).metadata() else { return false };
    let Ok(at_path) = std::fs::metadata(path) else { return false };
    behind_stream.dev() == at_path.dev() && behind_stream.ino() == at_path.ino()
}

/// Returns `false`, since files are compared by their inodes, which only Unix has.
#[cfg(not(unix))]
fn is_same_file<S>(_path: &Path, _stream: S) -> bool {
    false
}
