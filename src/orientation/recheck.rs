//! When a vertex checks the directions of its edges again: the paper's Algorithm 1.

use std::ops::Range;

const CHECKS_PER_UPDATE: u32 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Recheck {
    /// The degree when the last round of checks began: the paper's p.
    pub(super) checked_at: u32,
    /// The edges before this position are yet to be checked. They go backwards, so that a removal,
    /// which moves the last one forward, hides none.
    pub(super) unchecked: u32,
}

impl Default for Recheck {
    fn default() -> Self {
        Self::done_at(0)
    }
}

impl Recheck {
    pub(crate) fn done_at(degree: u32) -> Self {
        Self { checked_at: degree.max(1), unchecked: 0 }
    }

    /// Starts over if the degree has doubled or halved.
    #[inline(always)]
    pub(crate) fn note_degree(&mut self, degree: u32) {
        if (degree > 2 * self.checked_at) | (2 * degree < self.checked_at) {
            *self = Self { unchecked: degree, ..Self::done_at(degree) };
        }
    }

    /// The positions in the list of neighbours to check with this update.
    #[inline(always)]
    pub(crate) fn next_positions(&mut self, degree: u32) -> Range<usize> {
        let end: u32 = self.unchecked.min(degree);
        self.unchecked = end.saturating_sub(CHECKS_PER_UPDATE);
        branch!("orientation: checks left over", self.unchecked > 0);
        self.unchecked as usize..end as usize
    }
}
