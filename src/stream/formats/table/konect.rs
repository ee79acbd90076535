//! What KONECT's comments say about its rows.

use crate::stream::formats::preamble::Preamble;
use crate::stream::formats::{Header, on_side};
use crate::stream::text::Lines;
use crate::stream::time::{UNIT, parse_decimal};
use crate::stream::{Name, ReadError};
use crate::{Update, Weight};

#[derive(Clone, Copy)]
pub(super) struct Konect {
    pub(super) is_bipartite: bool,
    pub(super) is_dynamic: bool,
    pub(super) declared_rows: Option<u64>,
    /// Of a network with one kind of vertex.
    pub(super) declared_vertices: Option<u64>,
}

impl Konect {
    pub(super) fn of(preamble: &Preamble, header: &mut Header) -> Self {
        let words: &[String] = preamble.banner.as_ref().map_or(&[], |banner| &banner.1);
        let has = |word: &str| words.iter().any(|other| other == word);
        (header.is_symmetric, header.has_removals) = (has("sym"), has("dynamic"));
        header.notes.extend((!words.is_empty()).then(|| format!("`{}`", words.join(" "))));
        header.has_sides = has("bip");
        header.notes.extend(has("bip").then(|| "bipartite: left r1…, right c1…".into()));
        let size_line =
            preamble.last_comment.as_ref().and_then(|comment| str::from_utf8(&comment.text).ok());
        let [declared_rows, vertices] =
            [1, 2].map(|i| size_line.and_then(|line| line.split_whitespace().nth(i)?.parse().ok()));
        let declared_vertices: Option<u64> = vertices.filter(|_| !has("bip"));
        Self {
            is_bipartite: has("bip"),
            is_dynamic: has("dynamic"),
            declared_rows,
            declared_vertices,
        }
    }

    pub(super) fn update(
        self,
        lines: &Lines<'_>,
        [u, v]: [Name; 2],
        weight: Option<Weight>,
        third: &[u8],
    ) -> Result<Update<Name>, ReadError> {
        let (u, v) = if self.is_bipartite { (on_side('r', u), on_side('c', v)) } else { (u, v) };
        match self.is_dynamic.then(|| parse_decimal(third)) {
            None | Some(Some(UNIT)) => Ok(Update::insertion(u, v, weight)),
            Some(sign) if sign == Some(-UNIT) => Ok(Update::RemoveEdge(u, v)),
            Some(_) => {
                Err(lines.error("expected +1 or -1 in the third column of a dynamic network"))
            }
        }
    }
}
