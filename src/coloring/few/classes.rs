//! The colour classes: the vertices that have each colour. Every change is reported to the change feed.
//!
//! The *rank* of a colour is its position among the colours that are in use. Ranks have no gaps, so a search that
//! works on ranks pays nothing for the unused colours below a high pin.

use crate::coloring::palette::BLANK;
use crate::engine::{Context, Meter, PerVertex};
use crate::graph::Slot;

/// The rank of a colour that is not in use. It is above all others.
pub(super) const NO_RANK: u32 = u32::MAX;

/// A colour and its vertices, of which there is at least one.
#[derive(Clone, Debug)]
struct Class {
    color: u32,
    members: Vec<Slot>,
}

/// The classes of all colours that are in use.
#[derive(Clone, Debug, Default)]
pub(super) struct Classes {
    /// In the order of their colours, and so by rank.
    classes: Vec<Class>,
    /// The rank of each colour, up to the highest that was ever used.
    ranks: Vec<u32>,
    /// Where each vertex is among the members of its class.
    positions: PerVertex<u32>,
}

impl Classes {
    /// The number of colours that are in use.
    #[inline(always)]
    pub(super) fn count(&self) -> u32 {
        self.classes.len() as u32
    }

    /// The colours that are in use, from the lowest up.
    pub(super) fn colors(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.classes.iter().map(|class| class.color)
    }

    /// The colour with this rank.
    #[inline(always)]
    pub(super) fn color_at(&self, rank: usize) -> u32 {
        self.classes[rank].color
    }

    /// The rank of `color`, or [`NO_RANK`].
    #[inline(always)]
    pub(super) fn rank_of(&self, color: u32) -> u32 {
        self.ranks.get(color as usize).copied().unwrap_or(NO_RANK)
    }

    /// Whether some colour below the highest is not in use.
    #[inline(always)]
    pub(super) fn has_gap(&self) -> bool {
        self.classes.last().is_some_and(|highest| highest.color >= self.count())
    }

    /// The vertices that have `color`.
    pub(super) fn members(&self, color: u32) -> &[Slot] {
        self.classes.get(self.rank_of(color) as usize).map_or(&[], |class| &class.members)
    }

    /// Moves `v` from the class of one colour to that of another. Either colour may be [`BLANK`].
    pub(super) fn transfer<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        from: u32,
        to: u32,
    ) {
        if from != BLANK {
            self.remove(v, from);
        }
        if to != BLANK {
            self.insert(v, to);
        }
        let label = |color: u32| (color != BLANK).then_some(color);
        cx.report(v, label(from), label(to));
    }

    fn remove(&mut self, v: Slot, color: u32) {
        let rank = self.rank_of(color) as usize;
        let members: &mut Vec<Slot> = &mut self.classes[rank].members;
        let position: u32 = self.positions[v];
        self.positions[members[members.len() - 1]] = position;
        members.swap_remove(position as usize);
        if members.is_empty() {
            self.classes.remove(rank);
            self.ranks[color as usize] = NO_RANK;
            self.update_ranks_from(rank);
        }
    }

    fn insert(&mut self, v: Slot, color: u32) {
        if self.rank_of(color) == NO_RANK {
            let rank: usize = self.classes.partition_point(|class| class.color < color);
            self.classes.insert(rank, Class { color, members: Vec::new() });
            self.ranks.resize(self.ranks.len().max(color as usize + 1), NO_RANK);
            self.update_ranks_from(rank);
        }
        let members: &mut Vec<Slot> =
            &mut self.classes[self.ranks[color as usize] as usize].members;
        self.positions.init(v, members.len() as u32);
        members.push(v);
    }

    fn update_ranks_from(&mut self, first_rank: usize) {
        for rank in first_rank..self.classes.len() {
            self.ranks[self.classes[rank].color as usize] = rank as u32;
        }
    }
}
