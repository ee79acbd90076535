//! The files of `--output` and `--changes`.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde_json::json;
use symbreak::stream::Name;
use symbreak::{Change, Item};
use tempfile::NamedTempFile;

use crate::failure::Failure;

/// The fields of an item's output line.
fn fields(item: Item<Name>) -> Vec<String> {
    let mut fields: Vec<String> = Vec::new();
    if let Item::Color((), color) = item.map(|v| fields.push(v.to_string())) {
        fields.push(color.to_string());
    }
    fields
}

/// Quotes a field as CSV does, if a reader of tab-separated text would otherwise cut or trim it.
fn quoted(field: String) -> String {
    let is_plain: bool = !field.contains(['\t', '\n', '\r'])
        && !field.starts_with(['"', ' '])
        && !field.ends_with(' ');
    if is_plain { field } else { format!("\"{}\"", field.replace('"', "\"\"")) }
}

fn create(path: &Path) -> io::Result<BufWriter<Box<dyn Write>>> {
    let to_stdout: bool = path == Path::new("-");
    Ok(BufWriter::new(if to_stdout {
        Box::new(io::stdout().lock())
    } else {
        Box::new(File::create(path)?)
    }))
}

/// The final solution. A regular file is replaced in one step, once the whole solution is written.
pub struct SolutionFile(PathBuf);

impl SolutionFile {
    /// Fails now if writing would fail for want of a directory or a permission.
    pub fn prepare(path: &Path) -> Result<Self, Failure> {
        let file = Self(path.to_path_buf());
        file.draft().map_err(|error| Failure::writing(path, error))?;
        Ok(file)
    }

    pub fn write(&self, items: impl Iterator<Item = Item<Name>>) -> Result<(), Failure> {
        let write_to = |out: &mut dyn Write| -> io::Result<()> {
            for item in items {
                writeln!(
                    out,
                    "{}",
                    fields(item).into_iter().map(quoted).collect::<Vec<String>>().join("\t")
                )?;
            }
            out.flush()
        };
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
        if self.0 == Path::new("-") || existing.as_ref().is_some_and(|file| !file.is_file()) {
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

/// One JSON line for each update.
pub struct ChangeLog {
    path: PathBuf,
    out: BufWriter<Box<dyn Write>>,
    flush_each: bool,
    /// The update whose line is not written yet, with its changes so far.
    open: Option<(u64, Vec<Change<Name>>)>,
}

impl ChangeLog {
    pub fn create(path: &Path, flush_each: bool) -> Result<Self, Failure> {
        let out = create(path).map_err(|error| Failure::writing(path, error))?;
        Ok(Self { path: path.to_path_buf(), out, flush_each, open: None })
    }

    /// Ends the line before, and starts that of this update.
    pub fn begin(&mut self, update: u64, changes: Vec<Change<Name>>) -> Result<(), Failure> {
        self.end()?;
        self.open = Some((update, changes));
        Ok(())
    }

    pub fn extend(&mut self, later: Vec<Change<Name>>) {
        if let Some((_, changes)) = &mut self.open {
            changes.extend(later);
        }
    }

    pub fn end(&mut self) -> Result<(), Failure> {
        let Some((update, changes)) = self.open.take() else { return Ok(()) };
        let (mut removed, mut added): (Vec<Vec<String>>, Vec<Vec<String>>) = Default::default();
        for change in changes {
            match change {
                Change::Removed(item) => removed.push(fields(item)),
                Change::Added(item) => added.push(fields(item)),
            }
        }
        let line = json!({ "update": update, "removed": removed, "added": added });
        writeln!(self.out, "{line}").map_err(|error| Failure::writing(&self.path, error))?;
        if self.flush_each { self.flush() } else { Ok(()) }
    }

    /// Ends the last line, without the changes that an [extension](Self::extend) has undone.
    pub fn close(mut self) -> Result<(), Failure> {
        if let Some((_, changes)) = &mut self.open {
            let mut balance: BTreeMap<Item<Name>, i64> = BTreeMap::new();
            for change in changes.drain(..) {
                match change {
                    Change::Removed(item) => *balance.entry(item.normalized()).or_default() -= 1,
                    Change::Added(item) => *balance.entry(item.normalized()).or_default() += 1,
                }
            }
            balance.retain(|_, count| *count != 0);
            changes.extend(balance.into_iter().map(|(item, count)| match count {
                1.. => Change::Added(item),
                _ => Change::Removed(item),
            }));
        }
        self.end()?;
        self.flush()
    }

    fn flush(&mut self) -> Result<(), Failure> {
        self.out.flush().map_err(|error| Failure::writing(&self.path, error))
    }
}
