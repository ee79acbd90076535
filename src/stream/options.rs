//! What a caller can say about how to read a stream.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::{DateOrder, Encoding, ParseOptionError, Span, WindowState};
use crate::Pinnable;

/// A text format for a stream of updates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// DynGraphLab's `.seq`: a header `# n m`, then `1 u v` to insert and `0 u v` to delete.
    Seq,
    /// `+ a b` and `- a b` for edges, `+ a` and `- a` for vertices; also [weights](ReadOptions::edge_weights) and
    /// [pins](ReadOptions::pins).
    Updates,
    /// One edge `u v` to insert on each line, perhaps with more columns.
    Edges,
    /// The same with commas, semicolons, tabs or bars between the columns, and with quotes.
    Csv,
    /// KONECT's `out.*`: an edge list under a banner such as `% bip unweighted`.
    Konect,
    /// METIS: a header `n m`, then the neighbours of each vertex.
    Metis,
    /// Matrix Market's coordinate format.
    MatrixMarket,
    /// DIMACS: a line such as `p edge n m`, then `e u v` or `a u v w`.
    Dimacs,
    /// PACE: a line such as `p tw n m`, then `u v`.
    Pace,
    /// GraphML. It needs the feature `formats`, as do the next two.
    GraphMl,
    /// Gephi's GEXF.
    Gexf,
    /// Node-link JSON, as D3 and NetworkX have it: `{"nodes": […], "links": […]}`.
    Json,
    /// GML: `graph [ node [ id 1 ] edge [ source 1 target 2 ] ]`.
    Gml,
    /// Pajek: `*Vertices n`, and then sections such as `*Edges`.
    Pajek,
    /// Cytoscape's SIF: a vertex, a kind of interaction, and neighbours.
    Sif,
    /// A vertex and its neighbours on each line.
    AdjacencyList,
    /// A table with a row and a column for each vertex, with or without their names.
    AdjacencyMatrix,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Seq,
        Self::Updates,
        Self::Edges,
        Self::Csv,
        Self::Konect,
        Self::Metis,
        Self::MatrixMarket,
        Self::Dimacs,
        Self::Pace,
        Self::GraphMl,
        Self::Gexf,
        Self::Json,
        Self::Gml,
        Self::Pajek,
        Self::Sif,
        Self::AdjacencyList,
        Self::AdjacencyMatrix,
    ];

    /// The name by which [`FromStr`] knows it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Seq => "seq",
            Self::Updates => "updates",
            Self::Edges => "edges",
            Self::Csv => "csv",
            Self::Konect => "konect",
            Self::Metis => "metis",
            Self::MatrixMarket => "mtx",
            Self::Dimacs => "dimacs",
            Self::Pace => "pace",
            Self::GraphMl => "graphml",
            Self::Gexf => "gexf",
            Self::Json => "json",
            Self::Gml => "gml",
            Self::Pajek => "pajek",
            Self::Sif => "sif",
            Self::AdjacencyList => "adjlist",
            Self::AdjacencyMatrix => "matrix",
        }
    }

    /// Whether it is a table, whose [`Columns`] can be named.
    pub fn has_columns(self) -> bool {
        matches!(self, Self::Edges | Self::Csv | Self::Konect)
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
/// `u` and `v` are the ends, `t` is a time, `s` is the edge's weight, score or capacity, and `w` is a column to ignore. Without a
/// [window](ReadOptions::window), rows are applied in the order of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Columns {
    pub(super) u: usize,
    pub(super) v: usize,
    pub(super) t: Option<usize>,
    pub(super) s: Option<usize>,
    pub(super) count: usize,
}

impl Default for Columns {
    fn default() -> Self {
        Self { u: 0, v: 1, t: None, s: None, count: 2 }
    }
}

impl FromStr for Columns {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, ParseOptionError> {
        let roles: Vec<&str> = text.split(',').map(str::trim).collect();
        let places =
            |role: &str| -> Vec<usize> { (0..roles.len()).filter(|&i| roles[i] == role).collect() };
        match (&places("u")[..], &places("v")[..], places("t").len(), places("s").len()) {
            (&[u], &[v], times @ 0..=1, scores @ 0..=1) if 2 + times + scores + places("w").len() == roles.len() => {
                Ok(Self { u, v, t: places("t").pop(), s: places("s").pop(), count: roles.len() })
            }
            _ => Err(ParseOptionError(
                "expected one u, one v, at most one t and one s, and any number of w, as in u,v,w,t".to_string(),
            )),
        }
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let role = |i: usize| match i {
            _ if i == self.u => "u",
            _ if i == self.v => "v",
            _ if Some(i) == self.t => "t",
            _ if Some(i) == self.s => "s",
            _ => "w",
        };
        f.write_str(&(0..self.count).map(role).collect::<Vec<&str>>().join(","))
    }
}

impl FromStr for DateOrder {
    type Err = ParseOptionError;

    fn from_str(name: &str) -> Result<Self, ParseOptionError> {
        let name_of = |order: Self| if order == Self::DayFirst { "dmy" } else { "mdy" };
        by_name(&[Self::DayFirst, Self::MonthFirst], name_of, name)
    }
}

/// How to read a stream. By default the content decides.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(super) format: Option<Format>,
    pub(super) columns: Option<Columns>,
    pub(super) file_name: Option<PathBuf>,
    pub(super) entry: Option<String>,
    pub(super) has_header: Option<bool>,
    pub(super) encoding: Option<Encoding>,
    pub(super) date_order: Option<DateOrder>,
    pub(super) window: Option<Span>,
    pub(super) earlier_window: Option<WindowState>,
    pub(super) is_directed: bool,
    pub(super) looks_ahead: bool,
    pub(super) wants_weights: bool,
    pub(super) keeps_zeros: bool,
    pub(super) is_bipartite: bool,
    pub(super) pinnable: Option<Pinnable>,
}

impl ReadOptions {
    /// Reads this format, whatever the content looks like.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Reads a table with these columns.
    pub fn columns(mut self, columns: Columns) -> Self {
        self.columns = Some(columns);
        self
    }

    /// Gives the file's name, whose extension is a hint where the content leaves a doubt.
    pub fn file_name(mut self, name: impl AsRef<Path>) -> Self {
        self.file_name = Some(name.as_ref().to_path_buf());
        self
    }

    /// Reads this file of a zip or tar archive, by its path or its name. Otherwise the archive must have just one that
    /// looks like a graph.
    pub fn entry(mut self, name: impl Into<String>) -> Self {
        self.entry = Some(name.into());
        self
    }

    /// Says whether the first row of a table names its columns.
    pub fn header(mut self, has_header: bool) -> Self {
        self.has_header = Some(has_header);
        self
    }

    /// Reads text in this encoding, unless it has a byte-order mark.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// Says how to read dates such as `01/02/2024`, in a file that never has a day above 12.
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.date_order = Some(order);
        self
    }

    /// Lets an edge expire this long after its latest row, as a [`Window`](super::Window) does.
    ///
    /// A table with times is read whole, and put into stable time order. Elsewhere the span counts rows.
    pub fn window(mut self, span: Span) -> Self {
        self.window = Some(span);
        self
    }

    /// Lets the [window](Self::window) go on from where that of an earlier reader [stood](super::Reader::window_state), so
    /// that two files read apart give the updates of one.
    pub fn resume_window(mut self, state: WindowState) -> Self {
        self.earlier_window = Some(state);
        self
    }

    /// Yields arcs, for a flow: a row `u v` is the arc from u to v, and a format that declares its
    /// edges to be undirected gives both arcs of each.
    pub fn directed(mut self, is_directed: bool) -> Self {
        self.is_directed = is_directed;
        self
    }

    /// Yields an [`InsertWeighted`](crate::Update::InsertWeighted) where the input has a weight for an edge. The
    /// [description](super::Reader::description) says where that is taken from. One with more than six decimal
    /// places is rounded, with a warning.
    pub fn edge_weights(mut self, wants_weights: bool) -> Self {
        self.wants_weights = wants_weights;
        self
    }

    /// Reads a 0 in a bipartite matrix as an edge of that weight, as a matrix of costs needs. By default a 0 is no edge.
    pub fn matrix_zeros(mut self, keeps_zeros: bool) -> Self {
        self.keeps_zeros = keeps_zeros;
        self
    }

    /// Says that the two ends of a row name different things, so they get the prefixes `r` and `c`.
    pub fn bipartite(mut self, is_bipartite: bool) -> Self {
        self.is_bipartite = is_bipartite;
        self
    }

    /// Reads the lines `= ITEM`, `! ITEM` and `~ ITEM` of the [updates](Format::Updates) as pins, bans and lifts of this
    /// kind of item. Otherwise they are errors.
    pub fn pins(mut self, kind: Pinnable) -> Self {
        self.pinnable = Some(kind);
        self
    }

    /// Says whether to wait for more than a first row of two plain names before deciding the format.
    ///
    /// That finds titles and some METIS files, but would stall a pipe whose writer waits for an answer.
    /// It is off, except that [`Reader::open`](super::Reader::open) turns it on for a regular file.
    pub fn look_ahead(mut self, looks_ahead: bool) -> Self {
        self.looks_ahead = looks_ahead;
        self
    }

    /// Whether the extension, under those for compression, is one of these.
    pub(super) fn has_extension(&self, extensions: &[&str]) -> bool {
        let name = self.file_name.as_ref().and_then(|path| path.file_name()).unwrap_or_default();
        extensions.contains(&&extension(&name.to_string_lossy())[..])
    }
}

/// In lower case, and under those for compression. It is empty if there is none.
pub(super) fn extension(name: &str) -> String {
    let name: String = name.to_lowercase();
    let parts = name.split('.').skip(1).filter(|part| !["gz", "xz", "bz2", "zst"].contains(part));
    parts.last().unwrap_or_default().into()
}
