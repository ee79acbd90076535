//! The greedy colouring for a random order of the vertices: Censor-Hillel, Haramaty and Karnin §1.2.
//!
//! **Invariant.** Every vertex has the smallest colour that no earlier neighbour has.
//!
//! **Bound.** Vertices in doubt are looked at earliest first, so each scans its neighbours at most
//! once per update. The paper bounds the number that change for the independent set only: here a
//! change can spread further, the more so the denser the graph.
//!
//! **Departure.** The paper points to the standard reduction to an independent set, in Δ + 1 copies of
//! the graph. That needs Δ in advance, so we colour greedily instead.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::palette::{BLANK, Palette};
use super::query::{self, ColoringEngine, ColoringProblem};
use crate::engine::saved;
use crate::engine::{Context, Engine, Meter, PerVertex, Removed, answers};
use crate::graph::{Graph, Slot};
use crate::random::{priority, sort_by_priority};

type Rank = (u64, Slot);

/// A colouring that depends on the graph and not on its past (`coloring-random`).
///
/// # Complexity
/// O(Δ) for each edge that goes, plus O(Δ²) for each vertex that changes colour, and O((n + m) log n) per update at worst. It suits
/// sparse graphs; on dense ones one update can recolour much of the graph.
///
/// # Example
/// ```
/// use symbreak::Keyed;
/// use symbreak::coloring::RandomGreedy;
///
/// let forwards = Keyed::from_edges([(1, 2), (2, 3)], RandomGreedy::new(7))?;
/// let backwards = Keyed::from_edges([(3, 2), (2, 1)], RandomGreedy::new(7))?;
/// assert_eq!(forwards.color(&2), backwards.color(&2));
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct RandomGreedy {
    seed: u64,
    palette: Palette,
    priorities: PerVertex<u64>,
    in_doubt: BinaryHeap<Reverse<Rank>>,
    /// Where in its list each vertex last found a neighbour in place of one that it had lost.
    last_found: PerVertex<u32>,
}

impl RandomGreedy {
    /// An engine for the order that this seed selects.
    pub fn new(seed: u64) -> Self {
        Self { seed, ..Self::default() }
    }

    fn init(&mut self, graph: &Graph, v: Slot) -> Rank {
        self.palette.colors.init(v, BLANK);
        self.last_found.init(v, 0);
        self.priorities.init(v, priority(self.seed, graph.fingerprint(v)));
        self.rank(v)
    }

    #[inline(always)]
    fn rank(&self, v: Slot) -> Rank {
        (self.priorities[v], v)
    }

    fn right_color<W: Meter>(&mut self, cx: &mut Context<'_, W>, rank @ (_, v): Rank) -> u32 {
        self.palette.smallest_free(cx, v, |w| (self.priorities[w], w) < rank)
    }

    /// `v` has lost an earlier neighbour of this colour, and is in doubt unless it has another. The search begins
    /// where the last one ended, so a hub does not scan the same neighbours for each loss.
    #[inline]
    fn lose<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, color: u32) {
        if color >= self.color(v) {
            return;
        }
        let neighbors: &[Slot] = cx.graph().adjacent(v);
        let start: usize = (self.last_found[v] as usize).min(neighbors.len().saturating_sub(1));
        let replaces = |&at: &usize| {
            cx.count(1);
            self.color(neighbors[at]) == color && self.rank(neighbors[at]) < self.rank(v)
        };
        match (start..neighbors.len()).chain(0..start).find(replaces) {
            Some(at) => self.last_found[v] = at as u32,
            None => self.in_doubt.push(Reverse(self.rank(v))),
        }
    }

    /// To its neighbour `w`, the colour of `v` went from `before` to `now`. A later `w` is in doubt if
    /// it clashes with the new colour, or if it might take the old one.
    #[inline(always)]
    fn tell(&mut self, w: Slot, v: Slot, before: u32, now: u32) {
        let color: u32 = self.palette.colors[w];
        if ((color == now) | (color > before)) && self.rank(v) < self.rank(w) {
            self.in_doubt.push(Reverse(self.rank(w)));
        }
    }

    #[inline]
    fn repair<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let mut previous: Slot = Slot::NONE;
        while let Some(Reverse(rank @ (_, v))) = self.in_doubt.pop() {
            if std::mem::replace(&mut previous, v) == v {
                continue;
            }
            let color: u32 = self.right_color(cx, rank);
            if color != self.palette.colors[v] {
                let before: u32 = self.palette.paint(cx, v, color);
                cx.neighbors(v).iter().for_each(|&w| self.tell(w, v, before, color));
            }
        }
    }
}

impl Engine for RandomGreedy {
    type Problem = ColoringProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = Self::new(self.seed);
        let mut order: Vec<Rank> =
            cx.graph().vertices().map(|v| self.init(cx.graph(), v.slot())).collect();
        sort_by_priority(&mut order);
        for rank @ (_, v) in order {
            let color: u32 = self.right_color(cx, rank);
            self.palette.paint(cx, v, color);
        }
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let rank: Rank = self.init(cx.graph(), v);
        self.in_doubt.push(Reverse(rank));
        self.repair(cx);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let color: u32 = self.palette.paint(cx, removed.slot(), BLANK);
        cx.count(removed.neighbors().len());
        for &w in removed.neighbors() {
            if self.rank(removed.slot()) < self.rank(w) {
                self.lose(cx, w, color);
            }
        }
        self.repair(cx);
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.tell(u, v, BLANK, self.color(v));
        self.tell(v, u, BLANK, self.color(u));
        self.repair(cx);
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let (earlier, later) = if self.rank(u) < self.rank(v) { (u, v) } else { (v, u) };
        self.lose(cx, later, self.color(earlier));
        self.repair(cx);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.palette.colors.prefetch(v);
        self.priorities.prefetch(v);
    }

    answers!(|engine| engine.palette.colors_in_use(), |engine, graph| {
        super::verify_greedy(graph, |v| engine.color(v.slot()), |v| engine.rank(v.slot()))?;
        query::check_size(engine, graph)
    });
}

impl ColoringEngine for RandomGreedy {
    #[inline]
    fn color(&self, v: Slot) -> u32 {
        self.palette.colors[v]
    }
}

saved::stored_by_seed!(RandomGreedy, "coloring-random", seed);

#[cfg(test)]
impl crate::testing::Audit for RandomGreedy {
    fn audit(&self, _: &Graph) {
        assert!(self.in_doubt.is_empty());
    }
}
