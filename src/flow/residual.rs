//! The state of a flow with unit capacities: the arcs that carry flow, the two sides of a cut, and
//! a breadth-first search in the residual graph.
//!
//! The *residual graph* has every arc without flow, and the reverse of every arc with flow. The
//! residual graph is not stored: a search reads it off the graph and the arcs with flow. A vertex
//! is named by its [`Slot`], which is its index in the graph's arrays.

use crate::engine::{Context, Meter, PerVertex};
use crate::graph::{Slot, SlotSets};

/// The label by which the change feed, the record of changes to the solution, marks an arc that
/// carries flow. An arc without flow has no label.
const CARRIES_FLOW: Option<u32> = Some(0);

/// An entry in the queue of a breadth-first search.
#[derive(Clone, Copy, Debug)]
struct Visit {
    /// The vertex that the search has reached.
    vertex: Slot,
    /// The position in the queue of the vertex from which the search came. Unused for the start.
    parent: u32,
}

/// A unit flow, a cut, and the buffers for searching the residual graph.
#[derive(Clone, Debug, Default)]
pub(super) struct Residual {
    /// For each vertex, the vertices to which it sends flow.
    pub(super) receivers: SlotSets,
    /// For each vertex, the vertices from which it receives flow.
    pub(super) senders: SlotSets,
    /// Whether each vertex is on the source side of the cut. All others are on the sink side.
    pub(super) on_source_side: PerVertex<bool>,
    /// The vertices that the latest search visited, in the order of their discovery.
    queue: Vec<Visit>,
    /// The residual arcs that searches have found since the last augmentation, each as (from, to).
    pub(super) path: Vec<(Slot, Slot)>,
    /// The number of arcs that searches have examined since the engine last reset this counter.
    pub(super) search_work: usize,
}

impl Residual {
    /// Takes the flow off the arc from `from` to `to`. Returns whether the arc carried flow.
    pub(super) fn remove_flow<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        from: Slot,
        to: Slot,
    ) -> bool {
        if !self.receivers.remove(from, to) {
            return false;
        }
        self.senders.remove(to, from);
        cx.report_edge(from, to, CARRIES_FLOW, None);
        true
    }

    /// Sends one unit along every residual arc in `self.path`, and empties the path.
    pub(super) fn augment_along_path<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        while let Some((from, to)) = self.path.pop() {
            cx.count(1);
            // Sending a unit against an arc with flow cancels that flow.
            let has_cancelled: bool = self.remove_flow(cx, to, from);
            if !has_cancelled {
                self.receivers.insert(from, to);
                self.senders.insert(to, from);
                cx.report_edge(from, to, None, CARRIES_FLOW);
            }
        }
    }

    /// Cancels one unit of flow along a walk between `v` and `terminal`, which must be the terminal
    /// on the side of `v`.
    ///
    /// On the source side, `v` must have an excess (more inflow than outflow), and the walk goes
    /// upstream. On the sink side, `v` must have a deficit, and the walk goes downstream.
    pub(super) fn cancel_unit<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        mut v: Slot,
        terminal: Slot,
    ) {
        let is_upstream: bool = self.on_source_side[v];
        while v != terminal {
            let onward: &SlotSets = if is_upstream { &self.senders } else { &self.receivers };
            // Each step hands the excess or deficit to the next vertex, so an arc always leads on.
            let next: Slot = *onward.of(v).last().expect("flow is conserved");
            let (from, to) = if is_upstream { (next, v) } else { (v, next) };
            cx.count(1);
            self.remove_flow(cx, from, to);
            v = next;
        }
    }

    /// Looks for a residual path between `start` and either of the `goals`, within the side of the
    /// cut that `start` is on. On the source side the path must end at `start`, so the search runs
    /// backwards. On the sink side the path must begin at `start`.
    ///
    /// Returns the goal that was found, and appends the path to `self.path`. If no goal is found,
    /// every visited vertex changes sides. The visited set is closed in the direction of the
    /// search, so moving the set makes no further residual arc leave the source side.
    pub(super) fn find_path<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        start: Slot,
        goals: [Slot; 2],
    ) -> Option<Slot> {
        if goals.contains(&start) {
            return Some(start);
        }
        let is_source_side: bool = self.on_source_side[start];
        let (goal, mut position) = self.breadth_first_search(cx, start, goals)?;
        // The search has moved the visited vertices across the cut, which only a failure justifies.
        for visit in &self.queue {
            self.on_source_side[visit.vertex] = is_source_side;
        }
        let mut child: Slot = goal;
        while child != start {
            let Visit { vertex, parent } = self.queue[position];
            let arc = if is_source_side { (child, vertex) } else { (vertex, child) };
            self.path.push(arc);
            child = vertex;
            position = parent as usize;
        }
        Some(goal)
    }

    /// Runs the search of [`find_path`](Self::find_path). Returns the goal that was found, and the
    /// position in the queue of the vertex from which the search reached the goal.
    ///
    /// A vertex is marked as visited by moving it to the other side of the cut. That saves an array
    /// of marks, and leaves nothing to do after a failed search.
    #[inline(always)]
    fn breadth_first_search<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        start: Slot,
        goals: [Slot; 2],
    ) -> Option<(Slot, usize)> {
        let is_source_side: bool = self.on_source_side[start];
        // An arc with flow is blocked in the direction of the search, and open against it.
        let (flow_along, flow_against) = if is_source_side {
            (&self.senders, &self.receivers)
        } else {
            (&self.receivers, &self.senders)
        };
        self.on_source_side[start] = !is_source_side;
        self.queue.clear();
        self.queue.push(Visit { vertex: start, parent: 0 });
        let mut position: usize = 0;
        while let Some(&Visit { vertex: v, .. }) = self.queue.get(position) {
            let neighbors: &[Slot] =
                if is_source_side { cx.graph().predecessors(v) } else { cx.graph().adjacent(v) };
            for (i, &w) in neighbors.iter().chain(flow_against.of(v)).enumerate() {
                cx.count(1);
                self.search_work += 1;
                if self.on_source_side[w] != is_source_side {
                    continue;
                }
                let is_reverse_arc: bool = i >= neighbors.len();
                if !is_reverse_arc && flow_along.contains(v, w) {
                    continue;
                }
                if goals.contains(&w) {
                    return Some((w, position));
                }
                self.on_source_side[w] = !is_source_side;
                self.queue.push(Visit { vertex: w, parent: position as u32 });
            }
            position += 1;
        }
        None
    }
}
