//! The search backwards, from an odd vertex to a free one.
//!
//! Odd vertices and blossoms form a bipartite graph, in which a plain breadth-first search finds every alternating
//! path. If it finds none, nothing that it has seen needs its label, so the work is paid for by the labelling.

use super::Exact;
use super::forest::Label;
use crate::engine::{Context, Meter};
use crate::graph::Slot;

/// An odd vertex that the search has seen.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    odd: Slot,
    /// The vertex by which the search entered the blossom that `odd` is matched to.
    entry: Slot,
    /// The position of the step that it came from.
    from: u32,
}

impl Exact {
    /// Gives the unlabelled free vertex `v` a mate among the even ones, or else plants it.
    pub(super) fn place<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        if self.trace(cx, v) {
            self.grow_below_matched(cx, usize::MAX);
        } else {
            self.plant(v);
        }
    }

    /// Makes the even vertex `v` free, in a matching of the same size, and returns whether that could be done. In
    /// either case `v` is no longer even.
    pub(super) fn set_free<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> bool {
        let is_freed: bool = self.mate_of_base(v).is_none_or(|odd| self.trace(cx, odd));
        if is_freed {
            self.forest.rematch(cx, &mut self.mates, v, None);
        }
        self.forest.dissolve(cx, v);
        if is_freed {
            self.forest.labels[v] = Label::Odd;
            self.grow_below_matched(cx, usize::MAX);
        }
        is_freed
    }

    #[inline(always)]
    pub(super) fn mate_of_base(&mut self, even: Slot) -> Option<Slot> {
        let mate: Slot = self.mates.of(even)?;
        if self.label(mate) == Label::Even {
            self.mates.of(self.forest.base(even))
        } else {
            Some(mate)
        }
    }

    /// Looks for an alternating path from `start` to a free even vertex, and flips it. The blossoms on it are left
    /// planted, to be grown again. Without a path, all that it has seen is left unlabelled.
    fn trace<W: Meter>(&mut self, cx: &mut Context<'_, W>, start: Slot) -> bool {
        // An odd vertex loses its label when it is seen.
        self.forest.labels[start] = Label::Outside;
        self.steps.clear();
        self.steps.push(Step { odd: start, entry: Slot::NONE, from: 0 });
        let mut from: u32 = 0;
        while let Some(&Step { odd, .. }) = self.steps.get(from as usize) {
            self.spent += 1 + cx.degree(odd);
            let end: Option<Slot> = cx.find_neighbor(odd, |entry| {
                if self.label(entry) != Label::Even {
                    return false;
                }
                let Some(odd) = self.mate_of_base(entry) else { return true };
                if std::mem::take(&mut self.forest.labels[odd]) == Label::Odd {
                    self.steps.push(Step { odd, entry, from });
                }
                false
            });
            if let Some(end) = end {
                self.steps.iter().for_each(|step| self.forest.labels[step.odd] = Label::Odd);
                self.flip(cx, end, from);
                return true;
            }
            from += 1;
        }
        branch!("exact: stale labels", self.steps.len() > 1);
        self.steps[1..].iter().for_each(|step| _ = self.forest.dissolve(cx, step.entry));
        false
    }

    /// From the free end back to the start, so that each base has lost its mate before the path reaches it.
    fn flip<W: Meter>(&mut self, cx: &mut Context<'_, W>, mut even: Slot, mut at: u32) {
        while even != Slot::NONE {
            let Step { odd, entry, from } = self.steps[at as usize];
            self.forest.rematch(cx, &mut self.mates, even, Some(odd));
            self.mates.set(cx, odd, Some(even));
            if self.forest.dissolve(cx, even) {
                branch!("exact: blossom on the way back");
                self.plant(even);
            }
            self.forest.labels[even] = Label::Even;
            (even, at) = (entry, from);
        }
    }
}
