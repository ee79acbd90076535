//! Ranks for the vertices, and the decision when they are worth computing. `cut.rs` says what they are for.
//!
//! The rank of a vertex is the number of its strongly connected component in the residual graph, in
//! the order in which Tarjan's algorithm completes the components. An arc with flow is in some minimum
//! cut exactly if its ends are in different components, so the ranks have a cut through each such arc.

use super::residual::Residual;
use crate::engine::{Context, Meter, PerVertex};
use crate::graph::{Graph, Slot};

/// The work per arc and slot that failed searches must have done before ranks are computed, which
/// takes about one such unit. A larger number wastes less on graphs where ranks do not help, and
/// more on searches where they do. The tests use 0 so that small graphs get there too.
const FAILED_WORK_PER_ARC: u64 = if cfg!(test) { 0 } else { 2 };

/// Ranks that have spared this many searches were worth computing. After ranks that have spared
/// fewer, the engine waits twice as long for the next ones.
const USES_TO_PAY_OFF: u32 = 16;

/// Stands for a number that a vertex has not been given yet.
const NONE: u32 = u32::MAX;

/// Decides when to compute ranks.
#[derive(Clone, Debug, Default)]
pub(super) struct RankSchedule {
    /// The work of the searches that have failed to reroute a unit, since ranks were last computed.
    pub(super) failed_work: u64,
    /// The number of searches that the current ranks have spared.
    pub(super) uses: u32,
    /// How often ranks have been computed since they last paid off.
    attempts: u32,
}

impl RankSchedule {
    /// Whether failed searches have cost enough to pay for new ranks.
    #[inline]
    pub(super) fn is_due(&self, graph: &Graph) -> bool {
        let size: u64 = (graph.edge_count() + graph.slot_bound()) as u64;
        let doublings: u32 = if self.uses >= USES_TO_PAY_OFF { 0 } else { self.attempts };
        self.failed_work
            > (FAILED_WORK_PER_ARC * size).saturating_mul(2_u64.saturating_pow(doublings))
    }

    /// Notes that new ranks have been computed.
    pub(super) fn restart(&mut self) {
        let attempts: u32 = if self.uses >= USES_TO_PAY_OFF { 0 } else { self.attempts };
        *self = Self { failed_work: 0, uses: 0, attempts: attempts.saturating_add(1) };
    }
}

/// A vertex on the path of the depth-first search.
struct Frame {
    /// The vertex.
    vertex: Slot,
    /// The position of the next residual arc to follow.
    cursor: u32,
    /// The earliest time of discovery among the unranked vertices that this vertex is known to reach.
    low: u32,
}

/// Ranks all slots so that no residual arc leads to a higher rank, and so that the vertices which
/// `source` reaches have the lowest ranks. O(n + m).
pub(super) fn rank_vertices<W: Meter>(
    cx: &mut Context<'_, W>,
    residual: &Residual,
    source: Slot,
) -> PerVertex<u32> {
    let slot_bound: usize = cx.graph().slot_bound();
    let mut ranks: PerVertex<u32> = PerVertex::filled(slot_bound, NONE);
    let mut discovered_at: PerVertex<u32> = PerVertex::filled(slot_bound, NONE);
    // The discovered vertices whose component is not complete yet.
    let mut unranked: Vec<Slot> = Vec::new();
    let mut path: Vec<Frame> = Vec::new();
    let mut time: u32 = 0;
    let mut next_rank: u32 = 0;
    cx.count(slot_bound);
    for root in std::iter::once(source).chain(ranks.slots()) {
        if discovered_at[root] == NONE {
            path.push(Frame { vertex: root, cursor: 0, low: time });
        }
        while let Some(Frame { vertex: v, cursor, low }) = path.last_mut() {
            if discovered_at[*v] == NONE {
                discovered_at[*v] = time;
                time += 1;
                unranked.push(*v);
            }
            if let Some(w) = residual.next_successor(cx, *v, cursor, |w| ranks[w] == NONE) {
                *cursor += 1;
                if discovered_at[w] == NONE {
                    path.push(Frame { vertex: w, cursor: 0, low: time });
                } else {
                    *low = discovered_at[w].min(*low);
                }
                continue;
            }
            let (v, low) = (*v, *low);
            path.pop();
            if low == discovered_at[v] {
                // `v` reaches nothing earlier, so it and the later vertices are a component.
                while let Some(w) = unranked.pop_if(|w| discovered_at[*w] >= low) {
                    ranks[w] = next_rank;
                }
                next_rank += 1;
            } else if let Some(parent) = path.last_mut() {
                parent.low = parent.low.min(low);
            }
        }
    }
    ranks
}
