//! Edmonds' search forwards: trees grow from their roots into the unlabelled part of the graph.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::Exact;
use super::forest::Label;
use crate::engine::{Context, Engine, Meter};
use crate::graph::{Graph, Slot};

/// The number of examined edges from which a search is long.
pub(super) const LONG_SEARCH: usize = if cfg!(test) { 4 } else { 48 };

#[derive(Clone, Debug, Default)]
pub(super) struct Pending {
    /// Every edge that breaks the invariant has an end in here. Only a race uses the second queue.
    queues: [VecDeque<Slot>; 2],
    roots: SmallVec<[Slot; 4]>,
    /// The other vertices of their trees. This is quicker to go through than the trees' own lists.
    grown: Vec<[Slot; 2]>,
}

impl Pending {
    fn clear(&mut self) {
        self.queues.iter_mut().for_each(VecDeque::clear);
        self.roots.clear();
        self.grown.clear();
    }
}

impl Exact {
    /// Starts a tree for the next race, or for `grow_below_matched`.
    pub(super) fn plant(&mut self, v: Slot) {
        self.forest.plant(v);
        self.pending.roots.push(v);
        self.pending.queues[usize::from(!self.pending.queues[0].is_empty())].push_back(v);
    }

    /// Restores the invariant on the edge from the even vertex `v` to `w`. Returns whether that joined two trees and
    /// augmented the matching. The caller must then uproot them.
    #[inline(always)]
    fn examine<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        side: usize,
        v: Slot,
        w: Slot,
    ) -> bool {
        if self.spare == Some(w) {
            branch!("exact: path to the spare");
            self.spare = None;
            self.plant(w);
        }
        let (label, queue) = (self.label(w), &mut self.pending.queues[side]);
        match label {
            Label::Odd => {}
            Label::Outside => {
                let even: Slot = self.mates.of(w).expect("every free vertex but the spare is even");
                self.forest.grow(v, w, even);
                queue.push_back(even);
                self.pending.grown.push([w, even]);
            }
            Label::Even if self.forest.root(v) != self.forest.root(w) => {
                self.forest.rematch(cx, &mut self.mates, v, Some(w));
                self.forest.rematch(cx, &mut self.mates, w, Some(v));
                return true;
            }
            Label::Even if self.forest.base(v) != self.forest.base(w) => {
                self.forest.shrink(cx, &self.mates, (v, w), |turned| queue.push_back(turned));
            }
            Label::Even => {}
        }
        false
    }

    /// Examines the edges of the even vertex `v`, and returns the neighbour at which that augmented.
    #[inline(always)]
    fn scan<W: Meter>(&mut self, cx: &mut Context<'_, W>, side: usize, v: Slot) -> Option<Slot> {
        self.look_ahead(cx.graph(), side);
        for &w in cx.graph().adjacent(v) {
            cx.count(1);
            if self.examine(cx, side, v, w) {
                return Some(w);
            }
        }
        None
    }

    /// Fetches what the next scans will read: a record, then its neighbours' mates, and then the mates' nodes.
    #[inline(always)]
    fn look_ahead(&self, graph: &Graph, side: usize) {
        let coming = |distance: usize| self.pending.queues[side].get(distance).copied();
        let neighbors = |distance: usize| {
            coming(distance).into_iter().flat_map(|v| graph.adjacent(v).iter().take(12))
        };
        coming(4).into_iter().for_each(|v| graph.prefetch_record(v));
        for &w in neighbors(1) {
            self.prefetch(w);
            self.forest.prefetch(w);
        }
        neighbors(0).filter_map(|&w| self.mates.of(w)).for_each(|mate| self.forest.prefetch(mate));
    }

    /// Grows at most two planted trees in turns, at equal cost. So they meet half way, or the smaller is whole before
    /// the larger has cost more. A large one that is left then races the spare, or else becomes the spare.
    #[inline(never)]
    pub(super) fn race<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let (mut spent, mut patience) = ([0; 2], LONG_SEARCH);
        loop {
            let next = |side: usize| {
                let v: Slot = *self.pending.queues[side].front()?;
                Some((spent[side] + 1 + cx.degree(v), side, v))
            };
            let Some((cost, side, v)) = next(0).into_iter().chain(next(1)).min() else { break };
            if cost <= patience || !self.pending.queues[1 - side].is_empty() {
                self.pending.queues[side].pop_front();
                (self.spent, spent[side]) = (self.spent + cost - spent[side], cost);
                if self.scan(cx, side, v).is_some() {
                    self.replant(cx);
                    spent = [0; 2];
                }
            } else if let Some(spare) = self.spare.take() {
                self.plant(spare);
                spent[1 - side] = 0;
            } else {
                self.give_up(cx, side, patience > LONG_SEARCH);
                (spent, patience) = ([0; 2], 2 * cost);
            }
        }
        self.pending.clear();
    }

    /// The only tree that still grows can reach no free vertex, so its root becomes the spare. If that happens again,
    /// the trees shared a way into a large part of the graph. A flip then puts the spare beyond that way.
    #[cold]
    fn give_up<W: Meter>(&mut self, cx: &mut Context<'_, W>, side: usize, is_again: bool) {
        let newest: Slot = *self.pending.queues[side].back().expect("the tree still grows");
        if is_again {
            branch!("exact: spare beyond a shared way");
            self.forest.rematch(cx, &mut self.mates, newest, None);
        }
        self.spare = Some(if is_again { newest } else { self.forest.root(newest) });
        self.replant(cx);
    }

    /// Uproots all trees, since each may have stopped at another's odd vertices. Those that are still needed start anew.
    fn replant<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        let roots = std::mem::take(&mut self.pending.roots);
        cx.count(self.pending.grown.len());
        for &v in self.pending.grown.as_flattened().iter().chain(&roots) {
            self.forest.labels[v] = Label::Outside;
        }
        self.pending.clear();
        for root in roots {
            if self.mates.is_free(root) && self.spare != Some(root) {
                self.plant(root);
            }
        }
    }

    /// Grows the planted trees, whose roots are matched, so that nothing may augment. If they reach the spare or have more
    /// edges than the limit, it uproots them and returns `false`.
    pub(super) fn grow_below_matched<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        limit: usize,
    ) -> bool {
        let mut spent: usize = 0;
        while let Some(v) = self.pending.queues.iter_mut().find_map(VecDeque::pop_front) {
            spent += cx.degree(v);
            if spent > limit || self.spare.is_some_and(|spare| cx.has_edge(v, spare)) {
                self.replant(cx);
                return false;
            }
            self.scan(cx, 0, v);
        }
        self.pending.clear();
        self.spent += spent;
        true
    }

    /// Grows the complete forest, in which each of these vertices is even or an orphan.
    pub(super) fn grow_completely<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        from: impl IntoIterator<Item = Slot>,
    ) {
        self.pending.queues[0].extend(from);
        while let Some(v) = self.pending.queues[0].pop_front() {
            if self.label(v) == Label::Even
                && let Some(w) = self.scan(cx, 0, v)
            {
                self.uproot_both(cx, v, w);
            }
            // An orphan, or an even vertex whose tree went before all its edges were examined.
            if self.label(v) == Label::Outside
                && let Some(parent) = cx.find_neighbor(v, |w| self.label(w) == Label::Even)
            {
                branch!("exact: adoption");
                self.examine(cx, 0, parent, v);
            }
            self.pending.grown.clear();
        }
    }

    /// Goes on with the complete forest, at a new edge of the even vertex `v`.
    pub(super) fn continue_at<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, w: Slot) {
        if self.examine(cx, 0, v, w) {
            self.uproot_both(cx, v, w);
        }
        self.grow_completely(cx, []);
    }

    /// Only a tree's odd vertices can have an even neighbour in another, so only they are orphans.
    fn uproot_both<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, w: Slot) {
        for root in [v, w].map(|end| self.forest.root(end)) {
            self.forest.uproot(cx, root, |orphan| self.pending.queues[0].push_back(orphan));
        }
    }
}
