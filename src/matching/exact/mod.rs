//! A maximum matching in a general graph: Gupta and Khan §5.
//!
//! Edmonds' search grows alternating trees from the free vertices. It labels a vertex *even* or *odd*
//! by the length of an alternating path from a root, and merges each odd cycle into a *blossom*, all of
//! whose vertices are even. The *base* of a blossom is its vertex nearest to the root. An even vertex
//! on no such cycle counts as a blossom of its own. `forest.rs` has these structures. A vertex is named
//! by its [`Slot`], which is its index in the graph's arrays.
//!
//! **Idea.** Keep the labels between updates, as the proof that there is no augmenting path. Most
//! updates leave that proof standing. Any other update comes down to one or two new free vertices. A
//! new free vertex first searches backwards through the labelled vertices for another free vertex
//! (`trace.rs`). If there is none, it grows a tree into the unlabelled vertices (`grow.rs`).
//!
//! An augmenting path needs two free vertices, so one free vertex, the *spare*, may go without a label.
//! That matters on ordinary graphs, where its tree would often span nearly everything.
//!
//! **Invariant.** Every edge at an even vertex leads to an odd vertex or stays inside one blossom. Each
//! odd vertex is matched to the base of a blossom, and every free vertex but the spare is a base. Then
//! no augmenting path exists, and the odd vertices are a Tutte–Berge witness of that. A label may be
//! *stale*, which means that no alternating path from a free vertex leads to its vertex any longer.
//!
//! **Bound.** An update makes O(1) searches, which is O(m α(n)). Once insertions have done O(m) work
//! without an augmentation, the engine grows the *complete* forest, which has no stale label and no
//! spare. Further insertions just continue that search, as in the paper. So all insertions between two
//! augmentations cost O(m α(n)) together, which is O(α(n) · size of the matching) amortized.
//!
//! **Departures.**
//! - The paper's fully dynamic algorithm searches from one end of the edge alone and without blossoms,
//!   and misses augmenting paths.
//! - Labels outlast an augmentation or a removal, and are taken away only where a search finds them stale.
//! - The path is retraced through the blossoms. The plain search that the paper suggests can fail.
//! - The paper has no deferred repair (`deferred.rs`).

mod deferred;
mod forest;
mod grow;
mod trace;

use deferred::Scope;
use forest::{Forest, Label};
use grow::{Growth, LONG_SEARCH};
use trace::Step;

use super::mates::Mates;
use super::query::{self, MatchingEngine, MatchingProblem};
use crate::engine::saved::{self, Stored};
use crate::engine::{Context, Engine, Meter, Removed, answers};
use crate::graph::{Graph, Slot, Vertex};

/// The work per edge that insertions may do before the complete forest is grown. Growing it takes
/// O(m), so a larger budget pays that price less often, but lets more searches run into stale labels.
/// The tests use 1 so that small graphs get there too.
const SEARCH_BUDGET_PER_EDGE: u64 = if cfg!(test) { 1 } else { 4 };

/// A matching of the maximum size (`matching-exact`).
///
/// An update may replace one maximum matching by another, so this engine changes more pairs than the
/// other matching engines do.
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
    /// The matching.
    mates: Mates,
    /// The labels, trees and blossoms.
    forest: Forest,
    /// The trees that are being grown. It is empty between updates.
    growth: Growth,
    /// The queue of the latest backward search.
    steps: Vec<Step>,
    /// The one free vertex that has no label.
    spare: Option<Slot>,
    /// Whether each labelled vertex that has an edge is in the tree of a free vertex.
    is_complete: bool,
    /// The number of edges that all searches have examined.
    work: u64,
    /// What `work` was at the last augmentation or removal.
    work_at_budget_start: u64,
    /// The state of a scope of deferred repair.
    scope: Scope,
}

impl Exact {
    /// A set U that proves the matching maximum: its size is (n + |U| − odd(G − U)) / 2, where
    /// odd counts the components with an odd number of vertices. O(n).
    pub fn witness(&self, graph: &Graph) -> impl Iterator<Item = Vertex> + Clone + std::fmt::Debug {
        graph.vertices().filter(|v| self.forest.labels.get(v.slot()) == Some(&Label::Odd))
    }

    /// The label of `v`.
    #[inline(always)]
    fn label(&self, v: Slot) -> Label {
        self.forest.labels[v]
    }

    /// Makes any valid matching maximum, and replaces all labels, including those of isolated vertices.
    fn label_from_scratch<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.spare = None;
        for v in cx.graph().vertices().map(Vertex::slot) {
            self.forest.insert_vertex(v);
            self.forest.make_root(v);
        }
        self.grow_complete_forest(cx);
    }

    /// Replaces the labels of all vertices that have an edge, by a search from all free vertices.
    #[cold]
    fn grow_complete_forest<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        // The spare may be isolated, and the loop below would then miss it.
        if let Some(spare) = self.spare.take() {
            self.forest.make_root(spare);
        }
        let mut roots: Vec<Slot> = Vec::new();
        for &v in cx.graph().non_isolated() {
            cx.count(1);
            self.forest.labels[v] = Label::Unlabelled;
            if self.mates.is_free(v) {
                self.forest.make_root(v);
                roots.push(v);
            }
        }
        self.is_complete = true;
        self.continue_complete_forest(cx, roots);
    }

    /// Makes a root of each of these `ends` that has just got its first edge. The complete forest
    /// leaves out the isolated vertices, so their entries may date from an earlier tree.
    fn add_roots_for_first_edges(&mut self, graph: &Graph, ends: &[Slot]) {
        for &v in ends {
            if graph.degree_at(v) == 1 {
                self.forest.make_root(v);
            }
        }
    }

    /// Grows the trees that an insertion has started, and then checks the work budget. The matching
    /// had `size_before` edges before the insertion.
    fn finish_insertion<W: Meter>(&mut self, cx: &mut Context<'_, W>, size_before: usize) {
        self.grow_in_turns(cx);
        if self.mates.matched_edges() > size_before {
            return self.restart_budget();
        }
        let budget: u64 = SEARCH_BUDGET_PER_EDGE * cx.graph().edge_count() as u64;
        let is_budget_spent: bool = self.work - self.work_at_budget_start > budget;
        // The complete forest takes isolated vertices to be free, which the end of a removed pair is not.
        if is_budget_spent && !self.is_complete && self.scope.removed_pairs.is_empty() {
            branch!("exact: budget spent");
            self.grow_complete_forest(cx);
        }
    }

    /// Notes that labels may have become stale, and gives the insertions a new work budget.
    #[inline(always)]
    fn restart_budget(&mut self) {
        self.is_complete = false;
        self.work_at_budget_start = self.work;
    }

    /// Handles a new edge that leads from the even vertex `u` out of its blossom, to a vertex `v` that
    /// is not odd. The edge is harmless as soon as `v` is odd or neither end is even.
    #[inline(never)]
    fn insert_violating_edge<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        mut u: Slot,
        mut v: Slot,
    ) {
        // An end that is already free needs no search, so it goes first.
        if self.label(v) == Label::Even && self.mates.is_free(v) {
            (u, v) = (v, u);
        }
        while self.label(u) == Label::Even {
            if self.label(v) == Label::Unlabelled && self.try_to_make_odd(cx, v) {
                return;
            }
            if self.try_to_free(cx, u) {
                return self.match_or_start_tree(cx, u);
            }
            // The label of `u` was stale and is gone. That of `v` may still break the invariant.
            (u, v) = (v, u);
        }
    }

    /// Labels `v` odd and grows a tree from its mate, if that tree is small and meets no free vertex.
    /// Returns whether it was. The matching does not change either way.
    fn try_to_make_odd<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> bool {
        let Some(mate) = self.mates.of(v) else { return false };
        self.forest.labels[v] = Label::Odd;
        self.start_tree(mate);
        let is_grown: bool = self.grow_from_matched_roots(cx, LONG_SEARCH);
        if !is_grown {
            self.forest.labels[v] = Label::Unlabelled;
        }
        is_grown
    }

    /// Frees the even vertex `v` and takes the labels off its blossom. The odd vertex that the blossom
    /// was matched to loses its mate, and looks for another.
    fn free_within_blossom<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let odd: Option<Slot> = self.mates.split(cx, self.forest.base(v));
        self.forest.rematch(cx, &mut self.mates, v, None);
        self.forest.dissolve_blossom(cx, v);
        if let Some(odd) = odd {
            self.match_or_start_tree(cx, odd);
        }
    }

    /// Restores the invariant after the removal of the matched edge between `u` and `v`.
    #[inline(never)]
    fn remove_matched_edge<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        match (self.label(u), self.label(v)) {
            // The edge lay inside a blossom.
            (Label::Even, Label::Even) => {
                self.free_within_blossom(cx, u);
                self.start_tree(u);
            }
            (Label::Unlabelled, _) => {
                self.mates.split(cx, u);
                self.start_tree(u);
                self.start_tree(v);
            }
            // The even end is a base, and so may stay as it is now that it is free.
            (label_of_u, _) => {
                self.mates.split(cx, u);
                let odd: Slot = if label_of_u == Label::Odd { u } else { v };
                self.match_or_start_tree(cx, odd);
            }
        }
        self.grow_in_turns(cx);
    }

    /// Restores the invariant after the blossom of `v` has lost an unmatched edge that its paths may use.
    #[inline(never)]
    fn regrow_blossom<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let base: Slot = self.forest.base(v);
        self.forest.dissolve_blossom(cx, v);
        self.start_tree(base);
        if let Some(odd) = self.mates.of(base)
            && !self.grow_from_matched_roots(cx, LONG_SEARCH)
        {
            // As a free vertex, the base can become the spare, which saves labelling a large tree.
            branch!("exact: large blossom cut loose");
            self.mates.split(cx, base);
            self.match_or_start_tree(cx, odd);
            self.start_tree(base);
        }
        self.grow_in_turns(cx);
    }
}

impl Engine for Exact {
    type Problem = MatchingProblem;

    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        *self = Self { mates: Mates::all_free(cx.graph().slot_bound()), ..Self::default() };
        self.mates.extend_greedily(cx);
        self.label_from_scratch(cx);
    }

    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        let size_before: usize = self.mates.matched_edges();
        self.mates.insert_vertex(v);
        self.forest.insert_vertex(v);
        if cx.degree(v) == 0 || self.skips_searches(cx.graph()) {
            return self.forest.make_root(v);
        }
        if self.is_complete {
            self.add_roots_for_first_edges(cx.graph(), cx.neighbors(v));
            self.forest.make_root(v);
            self.continue_complete_forest(cx, [v]);
        } else {
            self.match_or_start_tree(cx, v);
        }
        self.finish_insertion(cx, size_before);
    }

    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
        let v: Slot = removed.slot();
        if self.spare == Some(v) {
            self.spare = None;
        }
        self.restart_budget();
        if self.skips_searches(cx.graph()) {
            self.mates.split(cx, v);
            return;
        }
        match self.label(v) {
            Label::Even => self.free_within_blossom(cx, v),
            // The former mate is a base, and so may stay as it is now that it is free.
            Label::Odd => _ = self.mates.split(cx, v),
            Label::Unlabelled => {
                if let Some(mate) = self.mates.split(cx, v) {
                    self.start_tree(mate);
                }
            }
        }
        self.grow_in_turns(cx);
    }

    #[inline(always)]
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        let (even, other) = if self.label(u) == Label::Even { (u, v) } else { (v, u) };
        if self.label(even) != Label::Even || self.skips_searches(cx.graph()) {
            return;
        }
        if self.is_complete {
            self.add_roots_for_first_edges(cx.graph(), &[u, v]);
        }
        let size_before: usize = self.mates.matched_edges();
        match self.label(other) {
            Label::Odd => return,
            Label::Even if self.forest.base(u) == self.forest.base(v) => return,
            _ if self.is_complete => self.add_edge_to_complete_forest(cx, even, other),
            _ => self.insert_violating_edge(cx, even, other),
        }
        self.finish_insertion(cx, size_before);
    }

    #[inline(always)]
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
        self.restart_budget();
        if self.mates.of(u) == Some(v) {
            if self.scope.is_open {
                self.note_removed_pair(cx.graph(), u, v);
            } else {
                self.remove_matched_edge(cx, u, v);
            }
        } else if self.label(u) == Label::Even
            && self.label(v) == Label::Even
            && self.forest.blossom_may_use_edge(u, v)
            && !self.skips_searches(cx.graph())
        {
            self.regrow_blossom(cx, u);
        }
    }

    fn begin_deferring<W: Meter>(&mut self, _cx: &mut Context<'_, W>) {
        self.scope.is_open = true;
        self.scope.work_before = self.work;
    }

    fn end_deferring<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        self.end_scope(cx);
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
        engine.label_from_scratch(cx);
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
                Some(Label::Even) => assert!(!is_base && self.label(v) != Label::Unlabelled),
                Some(Label::Unlabelled) => assert_eq!(self.label(v), Label::Unlabelled),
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
