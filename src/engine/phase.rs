//! Phases: stretches of updates during which the edge count stays within a factor of two.

/// The edge count at the start of a phase, from which an engine derives its degree thresholds.
///
/// A phase lasts until the count has doubled or halved. That takes Ω(m) edge changes, which pay
/// for the O(m) work of adapting to new thresholds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Phase {
    edges: usize,
    /// It lasts while the count is among `span` numbers from `least` on.
    least: usize,
    span: usize,
}

impl Default for Phase {
    fn default() -> Self {
        Self::starting_at(0)
    }
}

impl Phase {
    pub(crate) fn starting_at(edges: usize) -> Self {
        let edges: usize = edges.max(1);
        Self { edges, least: edges.div_ceil(2), span: 2 * edges - edges.div_ceil(2) }
    }

    pub(crate) fn edges(self) -> usize {
        self.edges
    }

    #[inline(always)]
    pub(crate) fn is_over(self, edges: usize) -> bool {
        edges.wrapping_sub(self.least) >= self.span
    }

    /// ⌈m^(numerator/denominator)⌉, in integers so that every platform agrees.
    pub(crate) fn power(self, numerator: u32, denominator: u32) -> usize {
        let target: u128 = (self.edges as u128).saturating_pow(numerator);
        let (mut low, mut high): (usize, usize) = (1, self.edges);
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
