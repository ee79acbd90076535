//! Dinic's algorithm, whose time of O(n² m) does not depend on the capacities.
//!
//! Each phase gives every vertex a *level*, its distance from the source in the residual graph. The
//! phase then adds a *blocking flow*, which saturates an arc on every shortest augmenting path. So
//! the level of the sink rises from phase to phase. *Work* is a count of the arcs that are touched.

use super::residual::{ArcId, ResidualGraph};
use crate::engine::PerVertex;
use crate::graph::Slot;

/// The level of a vertex that the breadth-first search has not reached.
const UNREACHED: u32 = u32::MAX;

/// Makes the flow maximum. Returns the amount by which the value has grown, and the work done. The
/// indices of all vertices must be below `slot_bound`.
#[cold]
pub(super) fn maximize(
    residual: &mut ResidualGraph,
    slot_bound: usize,
    [source, sink]: [Slot; 2],
) -> (i128, usize) {
    let mut gain: i128 = 0;
    let mut work: usize = 0;
    loop {
        let levels: PerVertex<u32> = assign_levels(residual, slot_bound, [source, sink], &mut work);
        if levels[sink] == UNREACHED {
            return (gain, work);
        }
        gain += push_blocking_flow(residual, slot_bound, [source, sink], &levels, &mut work);
    }
}

/// Returns the distances from the source along arcs with residual capacity, by breadth-first
/// search. Vertices that are farther away than the sink may be left [`UNREACHED`].
fn assign_levels(
    residual: &ResidualGraph,
    slot_bound: usize,
    [source, sink]: [Slot; 2],
    work: &mut usize,
) -> PerVertex<u32> {
    let mut levels: PerVertex<u32> = PerVertex::filled(slot_bound, UNREACHED);
    levels[source] = 0;
    let mut queue: Vec<Slot> = vec![source];
    let mut scanned: usize = 0;
    while scanned < queue.len() && queue[scanned] != sink {
        let v: Slot = queue[scanned];
        scanned += 1;
        // Each arc counts twice: for this scan, and for the scan by the blocking flow.
        *work += 2 * residual.outgoing(v).len();
        for &arc in residual.outgoing(v) {
            let w: Slot = residual.head(arc);
            if residual.residual_capacity(arc) > 0 && levels[w] == UNREACHED {
                levels[w] = levels[v] + 1;
                queue.push(w);
            }
        }
    }
    levels
}

/// Augments along paths that go up one level with each arc, until no such path is left. The paths
/// are found by depth-first search. Returns the total amount.
fn push_blocking_flow(
    residual: &mut ResidualGraph,
    slot_bound: usize,
    [source, sink]: [Slot; 2],
    levels: &PerVertex<u32>,
    work: &mut usize,
) -> i128 {
    let mut gain: i128 = 0;
    // For each vertex, the position of the first outgoing arc that may still lead to the sink.
    let mut current_arc: PerVertex<usize> = PerVertex::filled(slot_bound, 0);
    let mut path: Vec<ArcId> = Vec::new();
    loop {
        let v: Slot = path.last().map_or(source, |&arc| residual.head(arc));
        if v == sink {
            let amount: i64 = residual.bottleneck(&path);
            for &arc in &path {
                residual.push_flow(arc, amount);
            }
            gain += i128::from(amount);
            *work += path.len();
            // The part of the path before the first saturated arc can be used again.
            let usable = path.iter().take_while(|&&arc| residual.residual_capacity(arc) > 0);
            path.truncate(usable.count());
        } else if let Some(&arc) = residual.outgoing(v).get(current_arc[v]) {
            if residual.residual_capacity(arc) > 0 && levels[residual.head(arc)] == levels[v] + 1 {
                path.push(arc);
            } else {
                current_arc[v] += 1;
            }
        } else {
            // `v` is a dead end, so retreat. If `v` is the source, the flow is blocking.
            let Some(arc) = path.pop() else { return gain };
            current_arc[residual.tail(arc)] += 1;
        }
    }
}
