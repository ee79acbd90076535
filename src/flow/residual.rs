//! The arcs that carry flow, the two sides of a cut, and a search in the residual graph.
//!
//! The residual graph has the arcs without flow, and the reverse of each arc with flow.

use crate::engine::{Context, Meter, PerVertex};
use crate::graph::{Slot, SlotSets};

#[derive(Clone, Debug, Default)]
pub(super) struct Residual {
    pub(super) receivers: SlotSets,
    pub(super) senders: SlotSets,
    /// Whether a vertex is on the source's side.
    pub(super) is_near: PerVertex<bool>,
    /// What a search has seen, each with the position of the vertex that led there.
    seen: Vec<(Slot, u32)>,
    /// The residual arcs that the searches have found since the last push.
    pub(super) path: Vec<(Slot, Slot)>,
    /// The work of all searches, since somebody last reset it.
    pub(super) spent: usize,
}

impl Residual {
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

    /// Sends one unit along the path.
    pub(super) fn push<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        while let Some((from, to)) = self.path.pop() {
            cx.count(1);
            if !self.drain(cx, to, from) {
                self.receivers.insert(from, to);
                self.senders.insert(to, from);
                cx.report_edge(from, to, None, Some(0));
            }
        }
    }

    /// Takes one unit off a walk from `v` to the terminal on its side.
    pub(super) fn give_back<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        mut v: Slot,
        terminal: Slot,
    ) {
        let is_upstream: bool = self.is_near[v];
        while v != terminal {
            let onward: &SlotSets = if is_upstream { &self.senders } else { &self.receivers };
            let w: Slot = *onward.of(v).last().expect("flow is conserved");
            let (from, to) = if is_upstream { (w, v) } else { (v, w) };
            cx.count(1);
            self.drain(cx, from, to);
            v = w;
        }
    }

    /// Searches the side of `start` for one of the `goals`: backwards on the source's side, and forwards on the other.
    /// Returns the goal, and adds the way there to the path. If there is none, all that it has seen changes sides, which
    /// lets no further residual arc leave the source's.
    pub(super) fn search<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        start: Slot,
        goals: [Slot; 2],
    ) -> Option<Slot> {
        if goals.contains(&start) {
            return Some(start);
        }
        let (side, mut at) = (self.is_near[start], 0);
        let (used, reversed) =
            if side { (&self.senders, &self.receivers) } else { (&self.receivers, &self.senders) };
        self.is_near[start] = !side;
        self.seen.clear();
        self.seen.push((start, 0));
        let goal: Slot = 'search: loop {
            let (v, _) = *self.seen.get(at as usize)?;
            let arcs: &[Slot] =
                if side { cx.graph().predecessors(v) } else { cx.graph().adjacent(v) };
            for (i, &w) in arcs.iter().chain(reversed.of(v)).enumerate() {
                cx.count(1);
                self.spent += 1;
                if self.is_near[w] == side && (i >= arcs.len() || !used.contains(v, w)) {
                    if goals.contains(&w) {
                        break 'search w;
                    }
                    self.is_near[w] = !side;
                    self.seen.push((w, at));
                }
            }
            at += 1;
        };
        self.seen.iter().for_each(|&(v, _)| self.is_near[v] = side);
        let mut later: Slot = goal;
        while later != start {
            let (earlier, before) = self.seen[at as usize];
            self.path.push(if side { (later, earlier) } else { (earlier, later) });
            (later, at) = (earlier, before);
        }
        Some(goal)
    }
}
