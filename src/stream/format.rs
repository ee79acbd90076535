//! What a caller can say about how to read a stream.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

/// A text format for a stream of updates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// DynGraphLab's `.seq`: a header `# n m`, then `1 u v` to insert and `0 u v` to delete.
    Seq,
    /// `+ a b` and `- a b` for edges, `+ a` and `- a` for vertices.
    Updates,
    /// One edge `u v` to insert on each line.
    Edges,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Seq, Self::Updates, Self::Edges];

    /// The name by which [`FromStr`] knows it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Seq => "seq",
            Self::Updates => "updates",
            Self::Edges => "edges",
        }
    }
}

impl FromStr for Format {
    type Err = ParseOptionError;

    fn from_str(name: &str) -> Result<Self, ParseOptionError> {
        by_name(Self::ALL, Self::name, name)
    }
}

pub(super) fn by_name<T: Copy>(
    all: &[T],
    name_of: fn(T) -> &'static str,
    name: &str,
) -> Result<T, ParseOptionError> {
    all.iter().copied().find(|&value| name_of(value) == name).ok_or_else(|| {
        let names: Vec<&str> = all.iter().copied().map(name_of).collect();
        ParseOptionError(format!("expected one of: {}", names.join(", ")))
    })
}

/// The role of each column of an edge list, parsed from text such as `t,u,v`.
///
/// `u` and `v` are the ends, `t` is a time and `w` is a column to ignore. Rows are applied in the
/// order of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Columns {
    pub(super) u: usize,
    pub(super) v: usize,
    pub(super) count: usize,
}

impl Default for Columns {
    fn default() -> Self {
        Self { u: 0, v: 1, count: 2 }
    }
}

impl FromStr for Columns {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, ParseOptionError> {
        let roles: Vec<&str> = text.split(',').map(str::trim).collect();
        let places =
            |role: &str| -> Vec<usize> { (0..roles.len()).filter(|&i| roles[i] == role).collect() };
        match (&places("u")[..], &places("v")[..], places("t").len()) {
            (&[u], &[v], times @ 0..=1) if 2 + times + places("w").len() == roles.len() => {
                Ok(Self { u, v, count: roles.len() })
            }
            _ => Err(ParseOptionError(
                "expected one u, one v, at most one t and any number of w, as in u,v,w,t"
                    .to_string(),
            )),
        }
    }
}

/// Text that names no format, workload or list of columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseOptionError(String);

impl fmt::Display for ParseOptionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ParseOptionError {}

/// How to read a stream. By default the content decides.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(super) format: Option<Format>,
    pub(super) columns: Option<Columns>,
    pub(super) file_name: Option<PathBuf>,
}

impl ReadOptions {
    /// Reads this format, whatever the content looks like.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Reads an edge list with these columns.
    pub fn columns(mut self, columns: Columns) -> Self {
        self.columns = Some(columns);
        self
    }

    /// Gives the file's name, whose extension is a hint where the content leaves a doubt.
    pub fn file_name(mut self, name: impl AsRef<Path>) -> Self {
        self.file_name = Some(name.as_ref().to_path_buf());
        self
    }

    /// The extension in lower case, under a `.gz` if there is one.
    pub(super) fn extension(&self) -> Option<String> {
        let name: String = self.file_name.as_ref()?.file_name()?.to_string_lossy().to_lowercase();
        Some(name.trim_end_matches(".gz").rsplit_once('.')?.1.to_string())
    }
}
