//! A maximum matching in a general graph: Gupta and Khan §5. `forest.rs` has the blossoms.
//!
//! **Idea.** Keep Edmonds' search standing between updates: a tree of alternating paths from every
//! free vertex, grown as far as it goes. A new edge just continues that search.
//!
//! An augmenting path needs two free vertices, so one of them, the *spare*, may go without a tree.
//! That matters on ordinary graphs, where one tree would often span nearly everything and have to be
//! regrown after every other update.
//!
//! **Invariant.** Every edge at an even vertex leads to an odd vertex or stays inside one blossom.
//! Then no augmenting path exists, and the odd vertices are a Tutte–Berge witness of that.
//!
//! **Bound.** An update leads to at most one augmentation and regrows each vertex O(1) times, which
//! is O(m α(n)). While edges only come, the forest loses trees only at an augmentation, so all
//! updates between two of them cost O(m α(n)) together: amortized, the size of the matching. Giving
//! up a tree for a spare wastes work, so we do that only within a budget of O(m) between two of them.
//!
//! **Departures.**
//! - One search from all free vertices serves both of the paper's bounds. Its fully dynamic algorithm
//!   searches from an end of the edge alone and without blossoms, and misses augmenting paths.
//! - An augmentation or a removal takes out only the trees that it touches, not the whole forest.
//! - The path is retraced through the blossoms; the plain search that the paper suggests can fail.

mod forest;

use std::collections::VecDeque;

use forest::{Forest, Label};

use super::mates::Mates;
use super::query::{self, MatchingEngine, MatchingProblem};
use crate::engine::saved::{self, Stored};
use crate::engine::{Context, Engine, Meter, Removed, answers};
use crate::graph::{Graph, Slot, Vertex};

/// The number of examined edges at which a search first considers the spare.
const LONG_SEARCH: usize = if cfg!(test) { 4 } else { 128 };

/// A matching of the maximum size (`matching-exact`).
///
/// It may also trade one maximum matching for another, so it changes more than the other engines.
///
/// # Complexity
/// O(m α(n)) per update in the worst case, and O(1) for an edge update that touches no alternating
/// tree and removes no matched edge. O(α(n) · size of the matching) amortized while edges are only inserted. Starting from a graph
/// takes O(n m α(n)) at worst.
///
/// # Example
/// ```
/// use symbreak::Keyed;
/// use symbreak::matching::Exact;
///
/// let mut graph = Keyed::new(Exact::default());
/// for (u, v) in [(1, 2), (3, 4), (0, 1), (4, 5), (2, 3)] {
///     graph.insert_edge(u, v)?;
/// }
/// assert_eq!(graph.matching_size(), 3); // along an augmenting path of length 5
/// # Ok::<(), symbreak::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Exact {
    mates: Mates,
    forest: Forest,
    /// Every edge that breaks the invariant has an end in here.
    pending: VecDeque<Slot>,
    /// The one free vertex that is no root.
    spare: Option<Slot>,
    /// The work of the searches since the last augmentation or removal.
    spent: usize,
}

impl Exact {
    /// A set U that proves the matching maximum: its size is (n + |U| − odd(G − U)) / 2, where
    /// odd counts the components with an odd number of vertices. O(n).
    pub fn witness(&self, graph: &Graph) -> impl Iterator<Item = Vertex> + Clone + std::fmt::Debug {
        graph.vertices().filter(|v| self.forest.labels.get(v.slot()) == Some(&Label::Odd))
    }

    #[inline(always)]
    fn label(&self, v: Slot) -> Label {
        self.forest.labels[v]
    }

    /// The first search, from all free vertices.
    fn grow_forest<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        for v in cx.graph().vertices().map(Vertex::slot) {
            self.forest.insert_vertex(v);
            if self.mates.is_free(v) {
                self.plant(v);
            }
        }
        self.search(cx);
    }

    fn plant(&mut self, v: Slot) {
        self.forest.plant(v);
        self.pending.push_back(v);
    }

    fn grow(&mut self, parent: Slot, odd: Slot) {
        let even: Slot = self.mates.of(odd).expect("every free vertex but the spare is a root");
        self.forest.grow(parent, odd, even);
        self.pending.push_back(even);
    }

    /// Takes out the tree of `v`, if it has one, and returns its root. Only its odd vertices can have
    /// an even neighbour in another tree, so only they must look for a new place.
    fn uproot<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> Option<Slot> {
        let root: Slot = (self.label(v) != Label::Outside).then(|| self.forest.root(v))?;
        self.forest.uproot(cx, root, |orphan| self.pending.push_back(orphan));
        Some(root)
    }

    /// Restores the invariant on the edge from the even vertex `v` to `w`. Returns whether that
    /// augmented the matching, which takes `v` out of the forest.
    #[inline(always)]
    fn examine<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, w: Slot) -> bool {
        if self.spare == Some(w) {
            branch!("exact: path to the spare");
            self.spare = None;
            self.forest.plant(w);
        }
        match self.label(w) {
            Label::Odd => {}
            Label::Outside => self.grow(v, w),
            Label::Even if self.forest.root(v) != self.forest.root(w) => {
                self.spent = 0;
                self.forest.rematch(cx, &mut self.mates, v, Some(w));
                self.forest.rematch(cx, &mut self.mates, w, Some(v));
                self.uproot(cx, v);
                self.uproot(cx, w);
                return true;
            }
            Label::Even if self.forest.base(v) != self.forest.base(w) => {
                self.forest
                    .shrink(cx, &self.mates, (v, w), |turned| self.pending.push_back(turned));
            }
            Label::Even => {}
        }
        false
    }

    #[inline(never)]
    fn search<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let (mut examined, mut checkpoint): (usize, usize) = (0, LONG_SEARCH);
        while let Some(v) = self.pending.pop_front() {
            cx.count(1);
            // At most this, whether it is scanned or adopted. A tree is no larger than that sum.
            self.spent += 1 + cx.degree(v);
            if self.label(v) == Label::Even {
                let neighbors: &[Slot] = cx.graph().adjacent(v);
                let augmented_at: Option<usize> =
                    neighbors.iter().position(|&w| self.examine(cx, v, w));
                let count: usize = augmented_at.unwrap_or(neighbors.len());
                cx.count(count);
                examined += count;
            }
            // An orphan, or an even vertex whose tree went before all its edges were examined. If it is
            // the spare, the first parent augments, and it needs a second.
            while self.label(v) == Label::Outside
                && let Some(parent) = cx.find_neighbor(v, |w| self.label(w) == Label::Even)
            {
                branch!("exact: adoption");
                self.examine(cx, parent, v);
            }
            if examined >= checkpoint {
                checkpoint = 2 * examined;
                self.relieve_lone_tree(cx);
            }
        }
    }

    /// A tree that is the only one still growing can reach nothing but the spare. So let the spare grow
    /// towards it, or if there is none, give the tree up: flip the path to its newest vertex, which
    /// lies in the part that we hope not to explore, and make that the spare.
    #[cold]
    fn relieve_lone_tree<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let mut growing = self.pending.iter().rev().filter(|&&v| self.label(v) == Label::Even);
        let Some(&newest) = growing.next() else { return };
        cx.count(self.pending.len());
        if growing.any(|&v| self.forest.root(v) != self.forest.root(newest)) {
            return;
        }
        if let Some(spare) = self.spare.take() {
            self.plant(spare);
        } else if self.spent <= 4 * cx.graph().edge_count() {
            self.forest.rematch(cx, &mut self.mates, newest, None);
            self.uproot(cx, newest);
            self.spare = Some(newest);
        }
    }
}

impl Engine for Exact {
    type Problem = MatchingProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = Self { mates: Mates::all_free(cx.graph().slot_bound()), ..Self::default() };
        self.mates.extend_greedily(cx);
        self.grow_forest(cx);
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        self.mates.insert_vertex(v);
        self.forest.insert_vertex(v);
        self.plant(v);
        self.search(cx);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        self.spare.take_if(|spare| *spare == v);
        self.spent = 0;
        let freed: [Option<Slot>; 2] =
            [self.uproot(cx, v).filter(|&root| root != v), self.mates.split(cx, v)];
        freed.into_iter().flatten().for_each(|free| self.plant(free));
        self.search(cx);
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let (even, other) = if self.label(u) == Label::Even { (u, v) } else { (v, u) };
        if self.label(even) == Label::Even && self.label(other) != Label::Odd {
            self.examine(cx, even, other);
            self.search(cx);
        }
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let was_matched: bool = self.mates.of(u) == Some(v);
        let in_forest: bool = self.label(u) != Label::Outside && self.label(v) != Label::Outside;
        if !(was_matched
            || in_forest
                && self.forest.root(u) == self.forest.root(v)
                && self.forest.relies_on(u, v))
        {
            return;
        }
        self.spent = 0;
        if was_matched {
            self.mates.split(cx, u);
        }
        let freed =
            self.uproot(cx, u).into_iter().chain([u, v].into_iter().filter(|_| was_matched));
        freed.for_each(|free| self.plant(free));
        self.search(cx);
    }

    #[inline(always)]
    fn prefetch(&self, v: Slot) {
        self.mates.prefetch(v);
        self.forest.labels.prefetch(v);
    }

    answers!(|engine| engine.mates.matched_edges(), |engine, graph| {
        super::verify_maximum(graph, query::checked_pairs(engine, graph)?, engine.witness(graph))
    });
}

impl MatchingEngine for Exact {
    #[inline]
    fn mate(&self, v: Slot) -> Option<Slot> {
        self.mates.of(v)
    }
}

impl Stored for Exact {
    const NAME: &str = "matching-exact";

    fn restore<W: Meter>(state: &saved::State, cx: &mut Context<'_, W>) -> Option<Self> {
        // With its budget spent, the search trades no pair for a spare.
        let spent: usize = 4 * cx.graph().edge_count() + 1;
        let mut engine = Self { mates: Mates::saved_in(state, cx)?, spent, ..Self::default() };
        engine.grow_forest(cx);
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for Exact {
    fn audit(&self, graph: &Graph) {
        let mut forest: Forest = self.forest.clone();
        for v in graph.vertices().map(Vertex::slot) {
            assert_eq!(
                self.mates.is_free(v),
                self.spare == Some(v) || self.label(v) == Label::Even && forest.root(v) == v
            );
            for &w in graph.adjacent(v).iter().filter(|_| self.label(v) == Label::Even) {
                assert!(
                    self.label(w) == Label::Odd
                        || self.label(w) == Label::Even && forest.base(v) == forest.base(w)
                );
            }
        }
    }
}
