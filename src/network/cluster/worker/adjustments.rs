//! Counts an update's *adjustments*: the nodes whose label, their output, differs after the update,
//! and the edges of an orientation that point the other way. A change that is undone within the
//! same update does not count.

use crate::graph::{Slot, SlotSets};
use crate::network::cluster::partition::Partition;

/// One change of a node's label: the node, its label before, and its label after.
type LabelChange = (Slot, Option<u32>, Option<u32>);

/// Empties `log`, and returns the number of nodes whose last label in the log differs from their
/// first. The `uncounted` nodes are left out.
pub(super) fn drain_label_changes(log: &mut Vec<LabelChange>, uncounted: &[Slot]) -> u64 {
    // The sort is stable, so each node's changes stay in the order in which they happened.
    log.sort_by_key(|&(v, ..)| v);
    let mut adjustments: u64 = 0;
    for changes in log.chunk_by(|(u, ..), (v, ..)| u == v) {
        let (v, first_label, _) = changes[0];
        let (_, _, last_label) = changes[changes.len() - 1];
        adjustments += u64::from(first_label != last_label && !uncounted.contains(&v));
    }
    log.clear();
    adjustments
}

/// Applies the directions that nodes have given to edges during this update to `out_neighbors`.
/// Returns the number of edges that pointed away from a node of this worker and have been reversed.
///
/// `links` and `out_neighbors` are indexed by a node's position in this worker's arrays.
pub(super) fn apply_orientations(
    partition: &mut Partition<'_, '_>,
    links: &SlotSets,
    out_neighbors: &mut SlotSets,
) -> u64 {
    let mut arcs: Vec<(Slot, Slot)> = std::mem::take(&mut partition.oriented_edges);
    let undirected = |&(u, v): &(Slot, Slot)| (u.min(v), u.max(v));
    // The sort is stable, so the last direction of each edge is the last in its group.
    arcs.sort_by_key(undirected);
    let mut reversed: u64 = 0;
    for directions in arcs.chunk_by(|a, b| undirected(a) == undirected(b)) {
        let (tail, head) = directions[directions.len() - 1];
        if let Some(local_head) = partition.local_index(head) {
            let was_reversed: bool = out_neighbors.remove(local_head, tail);
            reversed += u64::from(was_reversed);
        }
        // An edge that has been deleted since it was oriented gets no direction.
        if let Some(local_tail) = partition.local_index(tail)
            && links.contains(local_tail, head)
            && !out_neighbors.contains(local_tail, head)
        {
            out_neighbors.insert(local_tail, head);
        }
    }
    reversed
}
