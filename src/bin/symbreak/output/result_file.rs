//! Files that are replaced in one step, so that a kill or a full disk leaves the old one whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::Failure;

/// A file that is open already. Opening it anew would cut it short, or replace it.
enum Stream {
    Output,
    Errors,
    /// Another descriptor, such as `/dev/fd/3`.
    Other,
}

#[cfg(unix)]
fn is_same_file(path: &Path, stream: impl std::os::fd::AsFd) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |file: io::Result<fs::Metadata>| file.ok().map(|file| (file.dev(), file.ino()));
    let open = stream.as_fd().try_clone_to_owned().and_then(|copy| File::from(copy).metadata());
    identity(open).is_some_and(|open| identity(fs::metadata(path)) == Some(open))
}

#[cfg(not(unix))]
fn is_same_file<S>(_path: &Path, _stream: S) -> bool {
    false
}

fn stream(path: &Path) -> Option<Stream> {
    match path {
        _ if path == Path::new("-") || is_same_file(path, io::stdout()) => Some(Stream::Output),
        _ if is_same_file(path, io::stderr()) => Some(Stream::Errors),
        _ => (path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd"))
            .then_some(Stream::Other),
    }
}

pub fn create(path: &Path) -> io::Result<BufWriter<Box<dyn Write>>> {
    Ok(BufWriter::new(match stream(path) {
        Some(Stream::Output) => Box::new(io::stdout().lock()),
        Some(Stream::Errors) => Box::new(io::stderr()),
        Some(Stream::Other) => Box::new(File::options().append(true).open(path)?),
        None => Box::new(File::create(path)?),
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
                draft.persist(&target).map_err(|failure| failure.error)?;
                // The new name lasts once the folder is written. Not every system lets one be opened.
                target
                    .parent()
                    .into_iter()
                    .for_each(|folder| _ = File::open(folder).and_then(|folder| folder.sync_all()));
                Ok(())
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
        if stream(&self.0).is_some() || existing.as_ref().is_some_and(|file| !file.is_file()) {
            return Ok(None);
        }
        let target: PathBuf = resolve(&self.0)?;
        let directory: &Path = target.parent().unwrap_or(Path::new("."));
        // Opened by us, so that a new file gets the usual permissions and not a temporary file's.
        let draft = tempfile::Builder::new()
            .prefix(".symbreak")
            .make_in(directory, |path| File::create_new(path))?;
        if let Some(existing) = existing {
            // Most users may not give a file away, but may keep its group.
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                _ = fchown(&draft, None, Some(existing.gid()));
                _ = fchown(&draft, Some(existing.uid()), None);
            }
            draft.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Some((draft, target)))
    }
}

/// The absolute path, through any links, of a file that need not exist yet.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    const MAX_LINKS: usize = 40;
    let mut path: PathBuf = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let error: io::Error = match path.canonicalize() {
            Ok(existing) => return Ok(existing),
            Err(error) => error,
        };
        let (directory, name) = path.parent().zip(path.file_name()).ok_or(error)?;
        path = match fs::read_link(&path) {
            Ok(target) => directory.join(target),
            Err(_) => return Ok(directory.canonicalize()?.join(name)),
        };
    }
    Err(io::Error::other("too many levels of links"))
}

/// Fails if two of these are one file. The first is an input, or is written earlier.
pub fn check_distinct(roles: &[(&str, &Option<PathBuf>)]) -> Result<(), Failure> {
    let mut seen: Vec<(&str, PathBuf)> = Vec::new();
    for &(role, path) in roles {
        let file = path.as_deref().filter(|path| {
            path.as_os_str() != "-"
                && !path.starts_with("/dev/fd")
                && !path.to_string_lossy().starts_with("/dev/std")
                && (path.is_file() || !path.exists())
        });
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

pub fn check_svg(flag: &str, path: &Option<PathBuf>) -> Result<(), Failure> {
    match path.as_ref().and_then(|path| path.extension()?.to_str()) {
        Some("png" | "pdf" | "jpg") => Err(Failure::WrongFlags(format!("{flag} writes SVG only"))),
        _ => Ok(()),
    }
}
