//! Adjacency lists and SIF: a vertex and its neighbours on each line.

use super::Next;
use crate::Update;
use crate::stream::text::{Lines, Sample};
use crate::stream::{Format, Name};

pub(crate) struct Lists {
    /// The second field is a kind of interaction.
    is_sif: bool,
    /// In SIF, a file with tabs may have spaces in its names.
    has_tabs: bool,
    /// The rest of the line, last first.
    ready: Vec<Update<Name>>,
}

impl Lists {
    pub(super) fn new(format: Format, sample: &Sample) -> Self {
        let is_sif: bool = format == Format::Sif;
        Self { is_sif, has_tabs: is_sif && sample.text.contains(&b'\t'), ready: Vec::new() }
    }

    pub(super) fn next(&mut self, lines: &mut Lines<'_>) -> Next {
        if !self.ready.is_empty() || !lines.advance_to_data()? {
            return Ok(self.ready.pop());
        }
        let is_gap = |byte: &u8| match (self.is_sif, self.has_tabs) {
            (true, true) => *byte == b'\t',
            (true, false) => byte.is_ascii_whitespace(),
            (false, _) => byte.is_ascii_whitespace() || b",;".contains(byte),
        };
        let mut fields =
            lines.line().split(is_gap).map(<[u8]>::trim_ascii).filter(|field| !field.is_empty());
        let first: &[u8] = fields.next().unwrap_or_default();
        let v: Name =
            lines.name(first.strip_suffix(b":").filter(|_| !self.is_sif).unwrap_or(first))?;
        let has_kind: bool = self.is_sif && fields.next().is_some();
        for field in fields.rev() {
            self.ready.push(Update::InsertEdge(v.clone(), lines.name(field)?));
        }
        if has_kind && self.ready.is_empty() {
            return Err(
                lines.error("expected a lone vertex, or a vertex, an interaction and targets")
            );
        }
        Ok(self.ready.pop().or(Some(Update::InsertVertex(v))))
    }
}
