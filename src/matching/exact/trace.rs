//! The search backwards, from an odd vertex to a free vertex.
//!
//! Odd vertices and blossoms form a bipartite graph, in which a plain breadth-first search finds every
//! alternating path. If the search finds no path, all labels that it has seen are stale, and it takes
//! them away. So a failed search is paid for by the searches that gave those labels.

use super::Exact;
use super::forest::Label;
use crate::engine::{Context, Meter};
use crate::graph::Slot;

/// An odd vertex that the search has seen.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// The odd vertex.
    odd: Slot,
    /// The vertex by which the search entered the blossom that `odd` is matched to. The first step
    /// has `Slot::NONE`.
    entry: Slot,
    /// The position in the queue of the step whose odd vertex is adjacent to `entry`.
    parent: u32,
}

impl Exact {
    /// Matches the free vertex `v`, which must not be even, by an augmenting path through the labelled
    /// vertices. If there is no such path, starts a tree at `v`, which the caller must grow.
    pub(super) fn match_or_start_tree<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
        if self.search_backwards(cx, v) {
            self.grow_from_matched_roots(cx, usize::MAX);
        } else {
            self.start_tree(v);
        }
    }

    /// Makes the even vertex `v` free in a matching of the same size, and returns `true`. Returns
    /// `false` if the label of `v` was stale. In either case `v` is no longer even.
    pub(super) fn try_to_free<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) -> bool {
        let is_freed: bool = match self.mate_of_base(v) {
            Some(odd) => self.search_backwards(cx, odd),
            None => true,
        };
        if is_freed {
            self.forest.rematch(cx, &mut self.mates, v, None);
        }
        self.forest.dissolve_blossom(cx, v);
        if is_freed {
            // The label keeps the growing trees from taking `v` for the end of an augmenting path.
            self.forest.labels[v] = Label::Odd;
            self.grow_from_matched_roots(cx, usize::MAX);
        }
        is_freed
    }

    /// The odd vertex that the blossom of `even` is matched to, unless the base is free.
    #[inline(always)]
    fn mate_of_base(&mut self, even: Slot) -> Option<Slot> {
        let mate: Slot = self.mates.of(even)?;
        // Most even vertices are bases, and this test spares them the union-find structure.
        if self.label(mate) == Label::Even {
            self.mates.of(self.forest.base(even))
        } else {
            Some(mate)
        }
    }

    /// Looks for an alternating path from `start` to a free even vertex, flips the path, and returns
    /// `true`. The blossoms on the path are left as new trees, which the caller must grow. If there is
    /// no such path, every vertex that the search has seen is left unlabelled.
    fn search_backwards<W: Meter>(&mut self, cx: &mut Context<'_, W>, start: Slot) -> bool {
        // An odd vertex is marked as seen by taking its label away.
        self.forest.labels[start] = Label::Unlabelled;
        self.steps.clear();
        self.steps.push(Step { odd: start, entry: Slot::NONE, parent: 0 });
        let mut position: u32 = 0;
        while (position as usize) < self.steps.len() {
            if let Some(end) = self.scan_step(cx, position) {
                for step in &self.steps {
                    self.forest.labels[step.odd] = Label::Odd;
                }
                self.flip_path(cx, end, position);
                return true;
            }
            position += 1;
        }
        branch!("exact: stale labels", self.steps.len() > 1);
        for step in &self.steps[1..] {
            self.forest.dissolve_blossom(cx, step.entry);
        }
        false
    }

    /// Scans the edges of the odd vertex at this `position` in the queue, and queues the odd vertices
    /// beyond the adjacent blossoms. Stops at a neighbour whose blossom has a free base, and returns it.
    #[inline(always)]
    fn scan_step<W: Meter>(&mut self, cx: &mut Context<'_, W>, position: u32) -> Option<Slot> {
        let v: Slot = self.steps[position as usize].odd;
        self.work += 1 + cx.degree(v) as u64;
        for &entry in cx.graph().adjacent(v) {
            cx.count(1);
            if self.label(entry) != Label::Even {
                continue;
            }
            let Some(odd) = self.mate_of_base(entry) else { return Some(entry) };
            if self.label(odd) == Label::Odd {
                self.forest.labels[odd] = Label::Unlabelled;
                self.steps.push(Step { odd, entry, parent: position });
            }
        }
        None
    }

    /// Flips the path that ends with the edge from the step at `position` to the vertex `even`. The
    /// flip runs from there back to the start, so each base has lost its mate before the flip reaches it.
    fn flip_path<W: Meter>(&mut self, cx: &mut Context<'_, W>, mut even: Slot, mut position: u32) {
        while even != Slot::NONE {
            let Step { odd, entry, parent } = self.steps[position as usize];
            self.forest.rematch(cx, &mut self.mates, even, Some(odd));
            self.mates.set(cx, odd, Some(even));
            // The blossom has a new base, so its inner paths must be found again.
            let had_other_vertices: bool = self.forest.dissolve_blossom(cx, even);
            if had_other_vertices {
                branch!("exact: blossom on the way back");
                self.start_tree(even);
            }
            self.forest.labels[even] = Label::Even;
            even = entry;
            position = parent;
        }
    }
}
