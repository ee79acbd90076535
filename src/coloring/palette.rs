//! The colour of each vertex, with every change reported, and the search for a free colour.

use crate::engine::{Context, Meter, PerVertex};
use crate::graph::Slot;

/// The colour of a vertex that has none yet.
pub(super) const BLANK: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Palette {
    pub(super) colors: PerVertex<u32>,
    /// The number of vertices of each colour.
    uses: Vec<u32>,
    colors_in_use: usize,
    /// Scratch space: one bit for each colour.
    taken: Vec<u64>,
}

impl Palette {
    pub(super) fn blank(slot_bound: usize) -> Self {
        Self { colors: PerVertex::filled(slot_bound, BLANK), ..Self::default() }
    }

    pub(super) fn colors_in_use(&self) -> usize {
        self.colors_in_use
    }

    /// Returns the colour that `v` had.
    #[inline]
    pub(super) fn paint<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, color: u32) -> u32 {
        let before: u32 = std::mem::replace(&mut self.colors[v], color);
        if let Some(uses) = self.uses.get_mut(before as usize) {
            *uses -= 1;
            self.colors_in_use -= usize::from(*uses == 0);
        }
        if color != BLANK {
            self.uses.resize(self.uses.len().max(color as usize + 1), 0);
            self.colors_in_use += usize::from(self.uses[color as usize] == 0);
            self.uses[color as usize] += 1;
        }
        let label = |color: u32| (color != BLANK).then_some(color);
        cx.report(v, label(before), label(color));
        before
    }

    /// The smallest colour that none of the neighbours of `v` has for which `matters` holds.
    #[inline]
    pub(super) fn smallest_free<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        matters: impl Fn(Slot) -> bool,
    ) -> u32 {
        // The answer is at most the degree, so every larger colour can share one spare bit.
        let spare: usize = cx.degree(v) + 1;
        self.taken.clear();
        self.taken.resize(spare / 64 + 1, 0);
        for &w in cx.neighbors(v) {
            let color: usize = (self.colors[w] as usize).min(spare);
            self.taken[color / 64] |= u64::from(matters(w)) << (color % 64);
        }
        let full: usize = self.taken.iter().take_while(|&&word| word == u64::MAX).count();
        64 * full as u32 + self.taken[full].trailing_ones()
    }
}
