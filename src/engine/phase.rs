//! Phases: stretches of updates during which the edge count stays within a factor of two.
//!
//! Several algorithms compare degrees with a power of m, the number of edges. Such a threshold
//! cannot follow every update, so an engine fixes m for a phase. The phase lasts until the edge
//! count has doubled or halved. That takes Ω(m) edge changes, which pay for the O(m) work of
//! adapting to a new threshold.

use super::saved::{Field, State};
use crate::graph::Graph;

/// The saved edge count at the start of the phase, from which the engine's threshold follows.
const PHASE: Field<usize> = Field::new("phase");

/// The edge count at the start of a phase, and the range of edge counts in which the phase lasts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Phase {
    /// The edge count at the start of the phase, or 1 if the graph had no edge.
    edges: usize,
    /// The least edge count at which the phase lasts: half of `edges`, rounded up.
    range_start: usize,
    /// The number of edge counts at which the phase lasts. The range ends just before 2 × `edges`.
    range_len: usize,
}

impl Default for Phase {
    fn default() -> Self {
        Self::starting_at(0)
    }
}

impl Phase {
    /// A phase that starts when the graph has this many edges.
    pub(crate) fn starting_at(edges: usize) -> Self {
        let edges: usize = edges.max(1);
        let range_start: usize = edges.div_ceil(2);
        Self { edges, range_start, range_len: 2 * edges - range_start }
    }

    /// The edge count at the start of the phase, or 1 if the graph had no edge.
    pub(crate) fn edges(self) -> usize {
        self.edges
    }

    /// Whether a graph with this many edges needs a new phase, because the count has doubled or has
    /// fallen below half. For a graph without edges every phase is over.
    #[inline(always)]
    pub(crate) fn is_over(self, edges: usize) -> bool {
        // A count below the range wraps around to a huge number, so one comparison tests both ends.
        edges.wrapping_sub(self.range_start) >= self.range_len
    }

    /// ⌈m^(numerator/denominator)⌉, where m is the edge count at the start of the phase. The
    /// exponent must be at most 1. The power is computed in integers so that every platform agrees.
    pub(crate) fn power(self, numerator: u32, denominator: u32) -> usize {
        // Binary search for the least x with x^denominator ≥ m^numerator.
        let target: u128 = (self.edges as u128).saturating_pow(numerator);
        let mut low: usize = 1;
        let mut high: usize = self.edges;
        while low < high {
            let middle: usize = low.midpoint(high);
            if (middle as u128).saturating_pow(denominator) >= target {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        low
    }

    /// Adds the phase to a saved state.
    pub(crate) fn save_to(self, state: &mut State) {
        state.put(PHASE, self.edges());
    }

    /// The phase in a saved state. Returns `None` if the phase is missing, or could not be the
    /// current phase of this graph.
    pub(crate) fn load_from(state: &State, graph: &Graph) -> Option<Self> {
        let edges: usize = state.get(PHASE)?;
        // This test comes first, because a forged count could overflow in `starting_at`.
        if edges > 2 * graph.edge_count() + 1 {
            return None;
        }
        let phase = Self::starting_at(edges);
        if graph.edge_count() > 0 && phase.is_over(graph.edge_count()) {
            return None;
        }
        Some(phase)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powers_are_rounded_up_exactly() {
        let power = |m, n, d| Phase::starting_at(m).power(n, d);
        assert_eq!([power(0, 2, 3), power(8, 2, 3), power(9, 2, 3)], [1, 4, 5]);
        assert_eq!([power(1_000_000, 2, 3), power(1_000_001, 1, 2)], [10_000, 1001]);
    }
}
