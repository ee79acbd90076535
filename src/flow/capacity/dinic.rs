//! Dinic's algorithm, whose time of O(n² m) does not depend on the capacities.
//!
//! Each phase gives every vertex a *level*, its distance from the source in the residual graph. The
//! phase then adds a *blocking flow*, which saturates an arc on every shortest augmenting path. So
//! the distance to the sink rises from phase to phase. *Work* is a count of the arcs that are touched.
//!
//! The terminals are not stored, so a path starts at a vertex with a positive excess, and ends at a
//! vertex with a negative excess.

use super::arcs::{Arc, ArcId};
use super::residual::ResidualGraph;
use crate::engine::PerVertex;
use crate::graph::Slot;

/// The level of a vertex that the breadth-first search has not reached.
const UNREACHED: u32 = u32::MAX;

/// Makes the flow maximum, and returns the work done.
#[cold]
pub(super) fn maximize(residual: &mut ResidualGraph) -> u64 {
    let mut work: u64 = 0;
    loop {
        let value_before: i128 = residual.value;
        let levels: PerVertex<u32> = assign_levels(residual);
        // For each vertex, the number of its outgoing arcs that can no longer lead to the sink.
        let mut dead_arcs: PerVertex<u32> = PerVertex::filled(residual.slot_bound, 0);
        for start in residual.slots() {
            work += push_blocking_flow(residual, start, &levels, &mut dead_arcs);
        }
        // The search and the blocking flow each scan the graph once.
        work += 2 * residual.size();
        if residual.value == value_before {
            return work;
        }
        branch!("capacity: Dinic gains");
    }
}

/// Returns the distances from the source along arcs with residual capacity, by breadth-first search.
fn assign_levels(residual: &ResidualGraph) -> PerVertex<u32> {
    let mut levels: PerVertex<u32> = PerVertex::filled(residual.slot_bound, UNREACHED);
    let mut queue: Vec<Slot> = residual.slots().filter(|&v| residual.excess(v) > 0).collect();
    for &v in &queue {
        levels[v] = 1;
    }
    let mut scanned: usize = 0;
    while let Some(&v) = queue.get(scanned) {
        scanned += 1;
        for (_, arc) in residual.arcs.scan(v) {
            if arc.residual > 0 && levels[arc.head] == UNREACHED {
                levels[arc.head] = levels[v] + 1;
                queue.push(arc.head);
            }
        }
    }
    levels
}

/// Augments along paths from `start` that go up one level with each arc, until no such path is left.
/// The paths are found by depth-first search. Returns their total length.
fn push_blocking_flow(
    residual: &mut ResidualGraph,
    start: Slot,
    levels: &PerVertex<u32>,
    dead_arcs: &mut PerVertex<u32>,
) -> u64 {
    let mut work: u64 = 0;
    let mut path: Vec<ArcId> = Vec::new();
    while residual.excess(start) > 0 {
        let v: Slot = path.last().map_or(start, |&arc| residual.arcs.get(arc).head);
        if residual.excess(v) < 0 {
            let at_ends: i64 = residual.excess(start).min(-residual.excess(v));
            let amount =
                path.iter().map(|&arc| residual.arcs.get(arc).residual).fold(at_ends, i64::min);
            for &arc in &path {
                residual.push(arc, amount);
            }
            residual.add_excess(start, -amount);
            residual.add_excess(v, amount);
            work += path.len() as u64;
            // The part of the path before the first saturated arc can be used again.
            let usable = path.iter().take_while(|&&arc| residual.arcs.get(arc).residual > 0);
            path.truncate(usable.count());
        } else if let Some(id) = residual.arcs.outgoing(v).nth(dead_arcs[v] as usize) {
            let arc: Arc = residual.arcs.get(id);
            if arc.residual > 0 && levels[arc.head] == levels[v] + 1 {
                path.push(id);
            } else {
                dead_arcs[v] += 1;
            }
        } else {
            // `v` is a dead end, so retreat. If `v` is the start, the flow is blocking.
            let Some(arc) = path.pop() else { break };
            dead_arcs[residual.arcs.tail(arc)] += 1;
        }
    }
    work
}
