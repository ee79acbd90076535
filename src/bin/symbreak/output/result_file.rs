//! Replaces a file atomically, so that a kill or a full disk leaves the old file whole.
//!
//! The new contents go into a temporary file in the same directory, the *draft*, which is then
//! renamed. A pipe, a device or an open stream cannot be replaced, and is written directly.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::destination;
use super::paths::resolve;
use crate::failure::Failure;

/// A file that is written in one go, at the end of a command.
pub struct ResultFile {
    /// The path as the user gave it.
    path: PathBuf,
}

impl ResultFile {
    /// Returns the result file at `path`, if a path is given. Fails now, rather than after a long
    /// run, if the directory is missing or may not be written.
    pub fn prepare(path: Option<&Path>) -> Result<Option<Self>, Failure> {
        let Some(path) = path else { return Ok(None) };
        // This draft is only a trial, and is deleted again when it is dropped.
        Draft::create(path).map_err(|error| Failure::writing(path, error))?;
        Ok(Some(Self { path: path.to_path_buf() }))
    }

    /// Makes what `write_contents` writes the new contents of the file.
    pub fn write(
        &self,
        write_contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.replace_or_write(write_contents).map_err(|error| Failure::writing(&self.path, error))
    }

    /// Writes through a draft if the file can be replaced, and otherwise writes directly.
    fn replace_or_write(
        &self,
        write_contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let write_and_flush = |out: &mut dyn Write| {
            write_contents(out)?;
            out.flush()
        };
        match Draft::create(&self.path)? {
            Some(draft) => {
                write_and_flush(&mut BufWriter::new(draft.file.as_file()))?;
                draft.commit()
            }
            None => write_and_flush(&mut destination::open(&self.path)?),
        }
    }
}

/// A temporary file that is to replace another file. A draft is deleted unless it is committed.
struct Draft {
    /// The temporary file.
    file: NamedTempFile,
    /// The path to replace, after following symbolic links so that the links stay.
    target: PathBuf,
}

impl Draft {
    /// Creates an empty draft for `path`. Returns `None` for a pipe, a device or an open stream.
    fn create(path: &Path) -> io::Result<Option<Self>> {
        let existing: Option<fs::Metadata> = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(fs::Metadata::is_dir) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let is_special: bool = existing.as_ref().is_some_and(|metadata| !metadata.is_file());
        if is_special || destination::is_open_stream(path) {
            return Ok(None);
        }
        let target: PathBuf = resolve(path)?;
        // A rename is atomic only within one file system, so the draft lies beside its target.
        let directory: &Path = target.parent().unwrap_or(Path::new("."));
        // `File::create_new` gives the usual permissions, where `tempfile` would give private ones.
        let file: NamedTempFile = tempfile::Builder::new()
            .prefix(".symbreak")
            .make_in(directory, |path| File::create_new(path))?;
        if let Some(existing) = existing {
            copy_ownership_and_permissions(&existing, file.as_file())?;
        }
        Ok(Some(Self { file, target }))
    }

    /// Puts the draft in the place of its target.
    fn commit(self) -> io::Result<()> {
        // The contents must reach the disk before the new name does, or a crash could lose both.
        self.file.as_file().sync_all()?;
        self.file.persist(&self.target).map_err(|failure| failure.error)?;
        // The rename survives a crash once the directory is on disk. Not every system lets a
        // directory be opened, so errors are ignored.
        if let Some(path) = self.target.parent()
            && let Ok(directory) = File::open(path)
        {
            _ = directory.sync_all();
        }
        Ok(())
    }
}

/// Gives `file` the permissions of the `existing` file, and its group and user where allowed.
fn copy_ownership_and_permissions(existing: &fs::Metadata, file: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Most users may set the group but may not give a file away, so these are separate calls.
        _ = fchown(file, None, Some(existing.gid()));
        _ = fchown(file, Some(existing.uid()), None);
    }
    file.set_permissions(existing.permissions())
}
