//! The arcs that carry flow, and a search tree in the residual graph.
//!
//! The residual graph has the arcs without flow, and the reverse of each arc with flow.

use crate::engine::{Context, Meter, PerVertex};
use crate::graph::{Slot, SlotSets};

#[derive(Clone, Copy, Debug, Default)]
struct Visit {
    /// The vertex is in the tree if this is the current search, so a new one clears nothing.
    search: u64,
    parent: Slot,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Residual {
    pub(super) receivers: SlotSets,
    pub(super) senders: SlotSets,
    visits: PerVertex<Visit>,
    /// Counts from 1, so that 0 is no search.
    search: u64,
    /// Vertices of the tree whose arcs have yet to be followed, from `next` on.
    queue: Vec<Slot>,
    next: usize,
    orphans: Vec<Slot>,
}

impl Residual {
    pub(super) fn new(slot_bound: usize) -> Self {
        Self {
            visits: PerVertex::filled(slot_bound, Visit::default()),
            search: 1,
            ..Self::default()
        }
    }

    pub(super) fn insert_vertex(&mut self, v: Slot) {
        self.visits.init(v, Visit::default());
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, v: Slot) {
        self.visits.prefetch(v);
    }

    /// Takes the flow off an arc. Returns whether it had any.
    pub(super) fn drain<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        from: Slot,
        to: Slot,
    ) -> bool {
        let had_flow: bool = self.receivers.remove(from, to) && self.senders.remove(to, from);
        if had_flow {
            cx.report_edge(from, to, Some(0), None);
        }
        had_flow
    }

    /// Sends one unit down the tree to `end`, from the root that it hangs under.
    pub(super) fn push_to<W: Meter>(&mut self, cx: &mut Context<'_, W>, end: Slot) {
        let mut to: Slot = end;
        while let Some(from) = self.parent(to) {
            cx.count(1);
            if !self.drain(cx, to, from) {
                self.receivers.insert(from, to);
                self.senders.insert(to, from);
                cx.report_edge(from, to, None, Some(0));
            }
            to = from;
        }
    }

    #[inline(always)]
    pub(super) fn is_reached(&self, v: Slot) -> bool {
        self.visits.get(v).is_some_and(|visit| visit.search == self.search)
    }

    #[inline(always)]
    pub(super) fn parent(&self, v: Slot) -> Option<Slot> {
        self.is_reached(v).then(|| self.visits[v].parent).filter(|&parent| parent != Slot::NONE)
    }

    /// Empties the tree and plants `root`, unless that is `Slot::NONE`.
    pub(super) fn start_search(&mut self, root: Slot) {
        self.search += 1;
        self.queue.clear();
        self.next = 0;
        if root != Slot::NONE {
            self.reach(root, Slot::NONE);
        }
    }

    /// Adds `v` to the tree unless it is there; as a further root if `parent` is `Slot::NONE`.
    #[inline(always)]
    pub(super) fn reach(&mut self, v: Slot, parent: Slot) {
        if !self.is_reached(v) {
            self.visits[v] = Visit { search: self.search, parent };
            self.queue.push(v);
        }
    }

    /// Grows the tree until it has a vertex for which `is_goal` holds, or can grow no more.
    pub(super) fn grow<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        is_goal: impl Fn(Slot) -> bool,
    ) -> Option<Slot> {
        while let Some(&v) = self.queue.get(self.next) {
            if is_goal(v) {
                return Some(v);
            }
            self.next += 1;
            for &w in cx.neighbors(v) {
                if !self.is_reached(w) && !self.receivers.contains(v, w) {
                    self.reach(w, v);
                }
            }
            cx.count(1 + self.senders.of(v).len());
            (0..self.senders.of(v).len()).for_each(|i| self.reach(self.senders.of(v)[i], v));
        }
        self.queue.clear();
        self.next = 0;
        None
    }

    /// Takes the subtree of `top` out of the tree. Its vertices are orphans until `adopt_orphans`.
    pub(super) fn detach<W: Meter>(&mut self, cx: &mut Context<'_, W>, top: Slot) {
        let mut done: usize = self.orphans.len();
        self.visits[top].search = 0;
        self.orphans.push(top);
        while let Some(&v) = self.orphans.get(done) {
            done += 1;
            cx.count(1 + self.senders.of(v).len());
            for &w in cx.neighbors(v).iter().chain(self.senders.of(v)) {
                if self.parent(w) == Some(v) {
                    self.visits[w].search = 0;
                    self.orphans.push(w);
                }
            }
        }
    }

    /// Hangs each orphan under any vertex of the tree with a residual arc to it. Growing does the rest.
    pub(super) fn adopt_orphans<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        for i in 0..self.orphans.len() {
            let v: Slot = self.orphans[i];
            let unused =
                cx.graph().predecessors(v).iter().filter(|&&w| !self.senders.contains(v, w));
            let mut candidates = self.receivers.of(v).iter().chain(unused).inspect(|_| cx.count(1));
            if let Some(&parent) = candidates.find(|&&w| self.is_reached(w)) {
                branch!("flow: adoption");
                self.reach(v, parent);
            }
        }
        self.orphans.clear();
    }
}
