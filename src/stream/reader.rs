//! The front of the readers.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::formats::{Body, Header, Vertices, detect, updates};
use super::stages::Stages;
use super::text::Lines;
use super::{Format, Name, ReadError, ReadOptions, Step, WindowState};
use crate::Update;

/// Reads updates from a file or a pipe, in any [`Format`].
///
/// It yields each update as written: self-loops and repeats are the caller's to skip. A header's
/// [`vertices`](Self::vertices) exist from the start, and are no updates. After an error it yields nothing
/// more. Memory is constant, unless the rows must be sorted by time, the file is an archive, or its format does not
/// have an edge on each line.
///
/// Gzip needs the feature `gzip`. Other compression, archives, other encodings than UTF-8, quoted fields, dates, XML and
/// JSON need the feature `formats`.
///
/// # Example
/// ```
/// use symbreak::stream::{ReadOptions, Reader};
/// use symbreak::{Keyed, Matching};
///
/// let text = "+ a b\n+ b c\n- a\n";
/// let mut graph = Keyed::new(Matching::default());
/// for update in Reader::new(text.as_bytes(), &ReadOptions::default())? {
///     graph.update(update?)?;
/// }
/// assert_eq!(graph.mate(&"b".into()), Some(&"c".into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Reader<'a> {
    lines: Lines<'a>,
    header: Header,
    body: Body,
    stages: Option<Box<Stages>>,
    failed: bool,
}

impl<'a> Reader<'a> {
    /// The most vertices that a header may declare. Each takes memory before any edge is read.
    pub const MAX_DECLARED_VERTICES: usize = 1 << 26;

    /// The most bytes in a line.
    pub const MAX_LINE: usize = Lines::MAX_LINE;

    /// Opens a file and reads enough of it to know its format.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, ReadError> {
        let file: File = File::open(&path).map_err(|error| ReadError::io(None, error))?;
        let looks_ahead: bool = options.looks_ahead || path.as_ref().is_file();
        Self::new(file, &options.clone().file_name(path).look_ahead(looks_ahead))
    }

    /// Reads enough of `input` to know its format. It needs no buffering.
    pub fn new(input: impl Read + Send + 'a, options: &ReadOptions) -> Result<Self, ReadError> {
        Self::boxed(Box::new(input), options)
    }

    fn boxed(input: Box<dyn Read + Send + 'a>, options: &ReadOptions) -> Result<Self, ReadError> {
        let mut lines: Lines<'a> = Lines::new(input, options)?;
        let inner = lines
            .layers
            .entry
            .as_ref()
            .map(|name| options.clone().file_name(name).look_ahead(true));
        let options: &ReadOptions = inner.as_ref().unwrap_or(options);
        let (mut header, mut body) = detect(&mut lines, options)?;
        let stages: Option<Box<Stages>> = Stages::new(&mut lines, &mut body, &mut header, options)?;
        Ok(Self { lines, header, body, stages, failed: false })
    }

    /// The format that is being read.
    pub fn format(&self) -> Format {
        self.header.format
    }

    /// How the input is being read, in one line for a person. The wording may change.
    pub fn description(&self) -> String {
        let mut parts: Vec<String> = vec![self.header.format.name().into()];
        parts.extend(self.lines.layers.names.iter().map(|&layer| layer.into()));
        parts.extend(self.lines.layers.entry.iter().map(|name| format!("the entry {name:?}")));
        parts.extend(self.header.notes.iter().cloned());
        self.stages.iter().for_each(|stages| stages.describe(&mut parts));
        parts.join(", ")
    }

    /// What a person should check, from the input so far: the first doubt of each kind.
    pub fn warnings(&self) -> Vec<String> {
        self.lines.warnings()
    }

    /// The number of the line that the last update came from, unless the file was read ahead as a whole.
    #[inline]
    pub fn line(&self) -> Option<u64> {
        let is_read_ahead: bool = self.stages.as_ref().is_some_and(|stages| stages.is_sorted())
            || matches!(self.body, Body::Metis(_) | Body::Listed(_));
        (!is_read_ahead).then(|| self.lines.number())
    }

    /// The vertex count n of a `.seq` header, after which every name is a number below n.
    pub fn declared_vertices(&self) -> Option<usize> {
        match self.header.vertices {
            Vertices::FromZero(count) => Some(count as usize),
            _ => None,
        }
    }

    /// The vertices that the header declares, in any format. Some may never get an edge. The two sides of
    /// a bipartite file are `r1`, `r2`, … and `c1`, `c2`, ….
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = Name> + Clone + fmt::Debug + use<> {
        self.header.names()
    }

    /// The vertex weights that the file gives.
    pub fn weights(&self) -> &[(Name, u64)] {
        &self.header.weights
    }

    /// The source and the sink of a DIMACS flow problem.
    pub fn terminals(&self) -> Option<(&Name, &Name)> {
        self.header.source.as_ref().zip(self.header.sink.as_ref())
    }

    /// Where the [window](ReadOptions::window) stands, if there is one. Ask once all is read. O(edges in it).
    pub fn window_state(&self) -> Option<WindowState> {
        self.stages.as_ref()?.window_state()
    }

    /// As [`next`](Iterator::next), and also takes the lines of the [updates](Format::Updates) that are no single
    /// [`Update`]. Under a window, or with sides, those stay errors.
    pub fn next_step(&mut self) -> Option<Result<Step, ReadError>> {
        match self.body {
            Body::Updates { wants_weights, pinnable } if self.stages.is_none() && !self.failed => {
                let step = updates::next_step(&mut self.lines, wants_weights, pinnable);
                step.inspect_err(|_| self.failed = true).transpose()
            }
            _ => self.next().map(|update| update.map(Step::Update)),
        }
    }

    #[inline(always)]
    fn read(&mut self) -> Result<Option<Update<Name>>, ReadError> {
        match &mut self.stages {
            _ if self.failed => Ok(None),
            None => self.body.next(&mut self.lines),
            Some(stages) => stages.next(&mut self.lines, &mut self.body),
        }
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Update<Name>, ReadError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.read().inspect_err(|_| self.failed = true).transpose()
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("format", &self.format()).finish_non_exhaustive()
    }
}
