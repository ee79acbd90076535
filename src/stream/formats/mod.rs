//! One file for each format. Each reads a [`Header`], and then its [`Body`] row by row.

mod detect;
mod document;
mod entries;
mod lists;
mod metis;
mod preamble;
mod seq;
mod signs;
mod table;
pub(super) mod updates;
mod words;

use std::sync::Arc;

pub(super) use detect::detect;
pub(super) use table::read_weights;

use super::text::Lines;
use super::time::{Time, UNIT, parse_decimal};
use super::{Format, Name, ReadError, ReadOptions, Reader};
use crate::{Pinnable, Update};

pub(super) type TimedRow = (Time, Update<Name>);

/// The next update, if there is one.
type Next = Result<Option<Update<Name>>, ReadError>;

/// What a file says before its rows.
pub(super) struct Header {
    pub(super) format: Format,
    pub(super) vertices: Vertices,
    /// Those that it lists by name instead.
    pub(super) listed: Arc<[Name]>,
    pub(super) weights: Vec<(Name, u64)>,
    pub(super) source: Option<Name>,
    pub(super) sink: Option<Name>,
    /// A row stands for both directions.
    pub(super) is_symmetric: bool,
    /// Rows with times add and remove arcs.
    pub(super) has_removals: bool,
    /// The rows already name two sides.
    pub(super) has_sides: bool,
    /// What was decided, for the description.
    pub(super) notes: Vec<String>,
}

impl Header {
    fn new(format: Format) -> Self {
        Self {
            format,
            vertices: Vertices::FromOne(0),
            listed: Arc::default(),
            weights: Vec::new(),
            source: None,
            sink: None,
            is_symmetric: false,
            has_removals: false,
            has_sides: false,
            notes: Vec::new(),
        }
    }

    pub(super) fn names(
        &self,
    ) -> impl ExactSizeIterator<Item = Name> + Clone + std::fmt::Debug + use<> {
        let (numbered, listed) = (self.vertices, Arc::clone(&self.listed));
        (0..numbered.count() as usize + listed.len())
            .map(move |i| listed.get(i).cloned().unwrap_or_else(|| numbered.name(i as u64)))
    }

    fn declare(&mut self, vertices: Vertices, line: u64) -> Result<(), ReadError> {
        let (count, limit) = (vertices.count(), Reader::MAX_DECLARED_VERTICES);
        if count > limit as u64 {
            let message = format!("the header declares {count} vertices; the limit is {limit}");
            return Err(ReadError::new(Some(line), message));
        }
        self.vertices = vertices;
        Ok(())
    }

    /// Says where the edge weights come from, or that they are ignored. Returns whether there are any to read.
    fn note_weights(&mut self, lines: &Lines<'_>, wanted: bool, source: Option<&str>) -> bool {
        if let Some(source) = source.filter(|_| !wanted) {
            lines.warn(
                "weights",
                format_args!("the edge weights from {source} are ignored, so every weight or capacity is taken as 1"),
            );
        }
        let note = || {
            source.map_or("no edge weights".into(), |source| format!("edge weights from {source}"))
        };
        self.notes.extend(wanted.then(note));
        wanted && source.is_some()
    }

    /// Some formats allow a weight of 0, and no engine does.
    fn weigh(&mut self, lines: &Lines<'_>, v: u64, weight: u64) {
        if weight == 0 {
            lines.warn(
                "zero",
                format_args!("line {}: a vertex weight of 0 is taken as 1", lines.number()),
            );
        }
        self.weights.push((v.into(), weight.max(1)));
    }
}

#[derive(Clone, Copy)]
pub(super) enum Vertices {
    FromZero(u64),
    FromOne(u64),
    /// Rows and columns, each from 1.
    Sides(u64, u64),
}

impl Vertices {
    fn count(self) -> u64 {
        match self {
            Self::FromZero(count) | Self::FromOne(count) => count,
            Self::Sides(rows, columns) => rows.saturating_add(columns),
        }
    }

    fn name(self, i: u64) -> Name {
        match self {
            Self::FromZero(_) => i.into(),
            Self::FromOne(_) => (i + 1).into(),
            Self::Sides(rows, _) if i < rows => on_side('r', i + 1),
            Self::Sides(rows, _) => on_side('c', i + 1 - rows),
        }
    }
}

/// A positive whole number in any spelling, such as `5`, `5.0` or `5E+00`.
fn whole_weight(field: &[u8]) -> Option<u64> {
    // `1,200` and `1.200` may mean more than a thousand.
    let is_grouped: bool =
        matches!(field, [.., b',' | b'.', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9']);
    let number: Time = parse_decimal(field).filter(|number| number % UNIT == 0 && !is_grouped)?;
    u64::try_from(number / UNIT).ok().filter(|&weight| weight > 0)
}

/// A file that has text and no vertex was probably misread, unless the caller has named its format.
fn refuse_empty(options: &ReadOptions) -> Result<(), ReadError> {
    let message = "the file has no vertex and no edge; if it is meant to be so, name its --format";
    options.format.map(drop).ok_or_else(|| ReadError::new(None, message))
}

pub(super) fn on_side(side: char, id: impl std::fmt::Display) -> Name {
    format!("{side}{id}").as_str().into()
}

/// An id in a format that counts from 1.
#[inline]
fn checked_id(lines: &Lines<'_>, id: Option<u64>, count: u64) -> Result<u64, ReadError> {
    id.filter(|id| (1..=count).contains(id)).ok_or_else(|| {
        lines.error(format_args!("expected ids from 1 to {count}, the header's count"))
    })
}

pub(super) enum Body {
    Seq(u64),
    Updates {
        wants_weights: bool,
        pinnable: Option<Pinnable>,
    },
    Table(Box<table::Table>),
    Metis(metis::Metis),
    Entries(entries::Entries),
    Lists(lists::Lists),
    /// All has been read.
    Listed(std::vec::IntoIter<Update<Name>>),
}

impl Body {
    #[inline(always)]
    pub(super) fn next(&mut self, lines: &mut Lines<'_>) -> Next {
        match self {
            Self::Seq(vertices) => seq::next(lines, *vertices),
            Self::Updates { wants_weights, pinnable } => {
                updates::next(lines, *wants_weights, *pinnable)
            }
            Self::Table(table) => table.next(lines),
            Self::Metis(metis) => metis.next(lines),
            Self::Entries(entries) => entries.next(lines),
            Self::Lists(lists) => lists.next(lines),
            Self::Listed(updates) => Ok(updates.next()),
        }
    }
}
