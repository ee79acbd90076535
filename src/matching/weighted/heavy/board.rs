//! The pairs with what a local search asks of them in O(1), and with an undo. Weights are in millionths.

use crate::engine::PerVertex;
use crate::graph::{Graph, Slot, Weight};
use crate::matching::weighted::pairs::Pairs;

/// The floor of a vertex that may be in no pair.
const CLOSED: i64 = Weight::MAX.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub(super) ends: [Slot; 2],
    /// Negative if the pair was split.
    pub(super) gain: i64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Board {
    pub(super) pairs: Pairs,
    /// What a vertex must give up for another pair: its lightest, or nothing if it has room.
    pub(super) floors: PerVertex<i64>,
    /// Each move since the last report.
    pub(super) moves: Vec<Move>,
    /// The inertia of one vertex.
    pub(super) inertia: i64,
}

impl Board {
    pub(super) fn of(pairs: Pairs, graph: &Graph, inertia: i64) -> Self {
        let mut board = Self {
            pairs,
            floors: PerVertex::filled(graph.slot_bound(), 0),
            moves: Vec::new(),
            inertia,
        };
        graph.vertices().for_each(|v| board.refresh(v.slot()));
        board
    }

    #[inline(always)]
    pub(super) fn refresh(&mut self, v: Slot) {
        self.floors[v] = if self.pairs.spare_capacity(v) > 0 {
            0
        } else {
            self.pairs.of(v).last().map_or(CLOSED, |last| last.1.0)
        };
    }

    /// The inertia of `v` and of the mate that it would give up.
    #[inline(always)]
    pub(super) fn inertia_at(&self, v: Slot) -> i64 {
        self.inertia << u32::from(self.floors[v] > 0)
    }

    /// The mate that `v` must give up for another.
    #[inline(always)]
    pub(super) fn displaced(&self, v: Slot) -> Option<Slot> {
        (self.floors[v] > 0).then(|| Some(self.pairs.of(v).last()?.0))?
    }

    #[inline]
    pub(super) fn pair(&mut self, u: Slot, v: Slot, weight: i64) {
        self.pairs.add(u, v, weight);
        self.note(u, v, weight);
    }

    #[inline]
    pub(super) fn split(&mut self, u: Slot, v: Slot) {
        let weight: i64 = self.pairs.remove(u, v);
        self.note(u, v, -weight);
    }

    #[inline(always)]
    fn note(&mut self, u: Slot, v: Slot, gain: i64) {
        self.refresh(u);
        self.refresh(v);
        self.moves.push(Move { ends: [u, v], gain });
    }

    /// Pairs two vertices whatever that displaces, and returns the displaced mates.
    #[inline]
    pub(super) fn force(&mut self, u: Slot, v: Slot, weight: i64) -> [Option<Slot>; 2] {
        let displaced =
            [u, v].map(|end| self.displaced(end).inspect(|&mate| self.split(end, mate)));
        self.pair(u, v, weight);
        displaced
    }

    /// Takes back the moves.
    pub(super) fn undo(&mut self) {
        while let Some(&Move { ends: [u, v], gain }) = self.moves.last() {
            if gain > 0 {
                self.split(u, v)
            } else {
                self.pair(u, v, -gain)
            }
            self.moves.truncate(self.moves.len() - 2);
        }
    }
}
