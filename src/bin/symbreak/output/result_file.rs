//! Files that are replaced in one step, so that a kill or a full disk leaves the old one whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::Failure;

/// Opening `/dev/stdout` anew would cut short, or replace, the file that it is redirected to.
fn is_stdout(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdout")
}

pub fn create(path: &Path) -> io::Result<BufWriter<Box<dyn Write>>> {
    Ok(BufWriter::new(if is_stdout(path) {
        Box::new(io::stdout().lock())
    } else {
        Box::new(File::create(path)?)
    }))
}

/// A regular file is replaced once all is written.
pub struct ResultFile(PathBuf);

impl ResultFile {
    /// Fails now if writing would fail for want of a directory or a permission.
    pub fn prepare(path: &Option<PathBuf>) -> Result<Option<Self>, Failure> {
        let Some(path) = path else { return Ok(None) };
        let file = Self(path.clone());
        file.draft().map_err(|error| Failure::writing(path, error))?;
        Ok(Some(file))
    }

    pub fn write(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let write_to = |out: &mut dyn Write| content(out).and_then(|()| out.flush());
        let written: io::Result<()> = self.draft().and_then(|draft| match draft {
            Some((draft, target)) => {
                write_to(&mut BufWriter::new(draft.as_file()))?;
                draft.as_file().sync_all()?;
                draft.persist(target).map(drop).map_err(|failure| failure.error)
            }
            None => write_to(&mut create(&self.0)?),
        });
        written.map_err(|error| Failure::writing(&self.0, error))
    }

    /// A temporary file and the path that it is to replace; none for a pipe or a device.
    fn draft(&self) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
        let existing: Option<fs::Metadata> = fs::metadata(&self.0).ok();
        if existing.as_ref().is_some_and(fs::Metadata::is_dir) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        if is_stdout(&self.0) || existing.as_ref().is_some_and(|file| !file.is_file()) {
            return Ok(None);
        }
        let target: PathBuf = resolve(&self.0)?;
        let directory: &Path = target.parent().unwrap_or(Path::new("."));
        // Opened by us, so that a new file gets the usual permissions and not a temporary file's.
        let draft = tempfile::Builder::new()
            .prefix(".symbreak")
            .make_in(directory, |path| File::create_new(path))?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Some((draft, target)))
    }
}

/// The absolute path, through any links, of a file that need not exist yet.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|error| {
        let absolute: PathBuf = std::path::absolute(path)?;
        let (directory, name) = absolute.parent().zip(absolute.file_name()).ok_or(error)?;
        Ok(directory.canonicalize()?.join(name))
    })
}

/// Fails if two of these are one file. The first is an input, or is written earlier.
pub fn check_distinct(roles: &[(&str, &Option<PathBuf>)]) -> Result<(), Failure> {
    let mut seen: Vec<(&str, PathBuf)> = Vec::new();
    for &(role, path) in roles {
        let file = path
            .as_deref()
            .filter(|path| path.as_os_str() != "-" && (path.is_file() || !path.exists()));
        let Some(file) = file.and_then(|path| resolve(path).ok()) else { continue };
        if let Some((other, _)) = seen.iter().find(|(_, earlier)| *earlier == file) {
            return Err(Failure::WrongFlags(format!(
                "{role} would overwrite {other}: {}",
                file.display()
            )));
        }
        seen.push((role, file));
    }
    Ok(())
}
