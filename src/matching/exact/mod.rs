//! A maximum matching in a general graph: Gupta and Khan §5. `forest.rs` has the blossoms.
//!
//! **Idea.** Keep the labels of Edmonds' search between updates, as the proof that nothing augments. Most updates
//! leave that proof standing. Any other comes down to one or two new free vertices. Such a vertex looks for a free
//! one among the even vertices (`trace.rs`), and else grows a tree into the unlabelled ones (`grow.rs`).
//!
//! An augmenting path needs two free vertices, so one of them, the *spare*, may go without a label.
//! That matters on ordinary graphs, where one tree would often span nearly everything.
//!
//! **Invariant.** Every edge at an even vertex leads to an odd vertex or stays inside one blossom. Each odd vertex is
//! matched to the base of a blossom, and every free vertex but the spare is a base. Then no augmenting path
//! exists, and the odd vertices are a Tutte–Berge witness of that. A label may be *stale*: no path need lead to it.
//!
//! **Bound.** An update makes O(1) searches, which is O(m α(n)). Once insertions have spent O(m) without an augmentation,
//! the *complete* forest is grown, and further ones just continue that search, as in the paper. So all insertions
//! between two augmentations cost O(m α(n)) together: amortized, the size of the matching.
//!
//! **Departures.**
//! - The paper's fully dynamic algorithm searches from an end of the edge alone and without blossoms, and misses
//!   augmenting paths.
//! - Labels outlast an augmentation or a removal, and are taken away only where a search finds them stale.
//! - The path is retraced through the blossoms; the plain search that the paper suggests can fail.

mod forest;
mod grow;
mod trace;

use forest::{Forest, Label};
use grow::{LONG_SEARCH, Pending};
use trace::Step;

use super::mates::Mates;
use super::query::{self, MatchingEngine, MatchingProblem};
use crate::engine::saved::{self, Stored};
use crate::engine::{Context, Engine, Meter, Removed, answers};
use crate::graph::{Graph, Slot, Vertex};

/// The work for each edge that insertions may spend before the complete forest is grown.
const BUDGET: usize = if cfg!(test) { 1 } else { 4 };

/// A matching of the maximum size (`matching-exact`).
///
/// It may also trade one maximum matching for another, so it changes more than the other engines.
///
/// # Complexity
/// O(m α(n)) per update in the worst case, and O(1) for most edge updates that remove no matched edge.
/// O(α(n) · size of the matching) amortized while edges are only inserted. Starting from a graph takes O(n m α(n)) at worst.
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
    pending: Pending,
    steps: Vec<Step>,
    /// The one free vertex that has no label.
    spare: Option<Slot>,
    /// Whether each labelled vertex that has an edge hangs in the tree of a free one.
    is_complete: bool,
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
    fn solve<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        for v in cx.graph().vertices().map(Vertex::slot) {
            self.forest.insert_vertex(v);
            self.forest.plant(v);
        }
        self.complete_forest(cx);
    }

    #[cold]
    fn complete_forest<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.spare.take().into_iter().for_each(|spare| self.forest.plant(spare));
        let mut roots: Vec<Slot> = Vec::new();
        for &v in cx.graph().non_isolated() {
            cx.count(1);
            self.forest.labels[v] = Label::Outside;
            if self.mates.is_free(v) {
                self.forest.plant(v);
                roots.push(v);
            }
        }
        self.is_complete = true;
        self.grow_completely(cx, roots);
    }

    /// The complete forest leaves out the isolated vertices, so one that gets an edge is planted then.
    fn wake(&mut self, graph: &Graph, ends: &[Slot]) {
        ends.iter().filter(|&&v| graph.degree_at(v) == 1).for_each(|&v| self.forest.plant(v));
    }

    /// The end of an insertion, before which the matching had this size.
    fn settle<W: Meter>(&mut self, cx: &mut Context<'_, W>, size: usize) {
        self.race(cx);
        if self.mates.matched_edges() > size {
            self.begin_anew();
        } else if !self.is_complete && self.spent > BUDGET * cx.graph().edge_count() {
            branch!("exact: budget spent");
            self.complete_forest(cx);
        }
    }

    #[inline(always)]
    fn begin_anew(&mut self) {
        (self.is_complete, self.spent) = (false, 0);
    }

    /// A new edge leads from the even vertex `u` out of its blossom, to a vertex that is not odd.
    #[inline(never)]
    fn connect<W: Meter>(&mut self, cx: &mut Context<'_, W>, mut u: Slot, mut v: Slot) {
        if self.label(v) == Label::Even && self.mates.is_free(v) {
            (u, v) = (v, u);
        }
        while self.label(u) == Label::Even
            && !(self.label(v) == Label::Outside && self.make_odd(cx, v))
        {
            if self.set_free(cx, u) {
                return self.place(cx, u);
            }
            (u, v) = (v, u);
        }
    }

    /// Labels `v` and what lies beyond its mate, if that is little and has no free vertex.
    fn make_odd<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> bool {
        let Some(mate) = self.mates.of(v) else { return false };
        self.forest.labels[v] = Label::Odd;
        self.plant(mate);
        let is_done: bool = self.grow_below_matched(cx, LONG_SEARCH);
        if !is_done {
            self.forest.labels[v] = Label::Outside;
        }
        is_done
    }

    /// Frees the even vertex `v` at the cost of the odd vertex that its blossom is matched to.
    fn extract<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let odd: Option<Slot> = self.mates.split(cx, self.forest.base(v));
        self.forest.rematch(cx, &mut self.mates, v, None);
        self.forest.dissolve(cx, v);
        odd.into_iter().for_each(|odd| self.place(cx, odd));
    }

    #[inline(never)]
    fn lose_pair<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        match (self.label(u), self.label(v)) {
            (Label::Even, Label::Even) => {
                self.extract(cx, u);
                self.plant(u);
            }
            (Label::Outside, _) => {
                self.mates.split(cx, u);
                self.plant(u);
                self.plant(v);
            }
            (label, _) => {
                self.mates.split(cx, u);
                self.place(cx, if label == Label::Odd { u } else { v });
            }
        }
        self.race(cx);
    }

    /// The blossom of `v` has lost an edge that its paths may use.
    #[inline(never)]
    fn regrow_blossom<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let base: Slot = self.forest.base(v);
        self.forest.dissolve(cx, v);
        self.plant(base);
        if let Some(odd) = self.mates.of(base)
            && !self.grow_below_matched(cx, LONG_SEARCH)
        {
            branch!("exact: large blossom cut loose");
            self.mates.split(cx, base);
            self.place(cx, odd);
            self.plant(base);
        }
        self.race(cx);
    }
}

impl Engine for Exact {
    type Problem = MatchingProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = Self { mates: Mates::all_free(cx.graph().slot_bound()), ..Self::default() };
        self.mates.extend_greedily(cx);
        self.solve(cx);
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let size: usize = self.mates.matched_edges();
        self.mates.insert_vertex(v);
        self.forest.insert_vertex(v);
        if cx.degree(v) == 0 {
            return self.forest.plant(v);
        } else if self.is_complete {
            self.wake(cx.graph(), cx.neighbors(v));
            self.forest.plant(v);
            self.grow_completely(cx, [v]);
        } else {
            self.place(cx, v);
        }
        self.settle(cx, size);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        self.spare.take_if(|spare| *spare == v);
        self.begin_anew();
        match self.label(v) {
            Label::Even => self.extract(cx, v),
            Label::Odd => _ = self.mates.split(cx, v),
            Label::Outside => self.mates.split(cx, v).into_iter().for_each(|mate| self.plant(mate)),
        }
        self.race(cx);
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let (even, other) = if self.label(u) == Label::Even { (u, v) } else { (v, u) };
        if self.label(even) != Label::Even {
            return;
        }
        if self.is_complete {
            self.wake(cx.graph(), &[u, v]);
        }
        let size: usize = self.mates.matched_edges();
        match self.label(other) {
            Label::Odd => return,
            Label::Even if self.forest.base(u) == self.forest.base(v) => return,
            _ if self.is_complete => self.continue_at(cx, even, other),
            _ => self.connect(cx, even, other),
        }
        self.settle(cx, size);
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.begin_anew();
        if self.mates.of(u) == Some(v) {
            self.lose_pair(cx, u, v);
        } else if self.label(u) == Label::Even
            && self.label(v) == Label::Even
            && self.forest.relies_on(u, v)
        {
            self.regrow_blossom(cx, u);
        }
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
        let mut engine = Self { mates: Mates::load_from(state, cx)?, ..Self::default() };
        engine.solve(cx);
        Some(engine)
    }
}

#[cfg(test)]
impl crate::testing::Audit for Exact {
    fn audit(&self, graph: &Graph) {
        let mut forest: Forest = self.forest.clone();
        for v in graph.vertices().map(Vertex::slot) {
            let is_base: bool = self.label(v) == Label::Even && forest.base(v) == v;
            match self.mates.of(v).map(|mate| self.label(mate)) {
                None => assert!(is_base != (self.spare == Some(v))),
                Some(Label::Odd) => assert!(is_base),
                Some(Label::Even) => assert!(!is_base && self.label(v) != Label::Outside),
                Some(Label::Outside) => assert_eq!(self.label(v), Label::Outside),
            }
            for &w in graph.adjacent(v).iter().filter(|_| self.label(v) == Label::Even) {
                assert!(
                    self.label(w) == Label::Odd
                        || self.label(w) == Label::Even && forest.base(v) == forest.base(w)
                );
            }
        }
    }
}
