//! The residual graph. Each arc has two *halves*, one each way, with the amount that could still go that way.
//! Amounts are in millionths.

use hashbrown::HashMap;

use crate::engine::{Context, Meter, PerVertex};
use crate::graph::{Slot, Weight};

/// An even number is an arc itself, and the next is the way back, whose room is the arc's flow.
pub(super) type Half = u32;

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    to: Slot,
    /// Where it stands in the list of its start.
    place: u32,
    room: i64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Arcs {
    halves: Vec<Entry>,
    unused: Vec<Half>,
    leaving: PerVertex<Vec<Half>>,
    by_ends: HashMap<(Slot, Slot), Half>,
    /// The arcs whose flow has changed since the last report, with what it was.
    changed: Vec<(Half, i64)>,
    has_changed: Vec<bool>,
}

impl Arcs {
    pub(super) fn admit(&mut self, slot_bound: usize) {
        self.leaving.grow_to(slot_bound, Vec::new());
    }

    pub(super) fn count(&self) -> usize {
        self.by_ends.len()
    }

    #[inline(always)]
    pub(super) fn leaving(&self, v: Slot) -> &[Half] {
        &self.leaving[v]
    }

    #[inline(always)]
    pub(super) fn to(&self, half: Half) -> Slot {
        self.halves[half as usize].to
    }

    #[inline(always)]
    pub(super) fn from(&self, half: Half) -> Slot {
        self.to(half ^ 1)
    }

    #[inline(always)]
    pub(super) fn room(&self, half: Half) -> i64 {
        self.halves[half as usize].room
    }

    #[inline(always)]
    pub(super) fn flow(&self, arc: Half) -> i64 {
        self.room(arc | 1)
    }

    pub(super) fn find(&self, from: Slot, to: Slot) -> Option<Half> {
        self.by_ends.get(&(from, to)).copied()
    }

    /// It has no capacity yet.
    pub(super) fn insert(&mut self, from: Slot, to: Slot) -> Half {
        let arc: Half = self.unused.pop().unwrap_or_else(|| {
            self.halves.extend([Entry::default(); 2]);
            self.has_changed.push(false);
            self.halves.len() as Half - 2
        });
        for (half, start, end) in [(arc, from, to), (arc + 1, to, from)] {
            self.halves[half as usize] =
                Entry { to: end, place: self.leaving[start].len() as u32, room: 0 };
            self.leaving[start].push(half);
        }
        self.by_ends.insert((from, to), arc);
        arc
    }

    /// It must have no capacity left. Its ends can be read until the next insertion.
    pub(super) fn remove(&mut self, arc: Half) {
        self.by_ends.remove(&(self.from(arc), self.to(arc)));
        for half in [arc, arc + 1] {
            let (place, start) = (self.halves[half as usize].place, self.from(half));
            let list: &mut Vec<Half> = &mut self.leaving[start];
            self.halves[list[list.len() - 1] as usize].place = place;
            list.swap_remove(place as usize);
            if list.capacity() > 4 * list.len() + 8 {
                list.shrink_to(2 * list.len());
            }
        }
        self.unused.push(arc);
    }

    /// The arc's flow must be within it.
    pub(super) fn set_capacity(&mut self, arc: Half, capacity: i64) {
        self.halves[arc as usize].room = capacity - self.flow(arc);
    }

    #[inline(always)]
    pub(super) fn send(&mut self, half: Half, amount: i64) {
        if !std::mem::replace(&mut self.has_changed[half as usize / 2], true) {
            self.changed.push((half & !1, self.flow(half)));
        }
        self.halves[half as usize].room -= amount;
        self.halves[half as usize ^ 1].room += amount;
    }

    pub(super) fn report<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
        while let Some((arc, before)) = self.changed.pop() {
            self.has_changed[arc as usize / 2] = false;
            if before != self.flow(arc) {
                cx.report_flow(
                    self.from(arc),
                    self.to(arc),
                    Weight(before),
                    Weight(self.flow(arc)),
                );
            }
        }
    }
}
