//! The slab of vertex records, and the generations that make handles safe.

use std::num::NonZeroU32;
use std::ptr;

use slab::Slab;

use super::adjacency::List;
use super::hint::{prefer_huge_pages, prefetch};
use super::{Error, Graph, Slot, Vertex};

/// A slot whose generations are used up keeps a record of this generation and is never reused.
const RETIRED: NonZeroU32 = NonZeroU32::MAX;

/// One vertex, in one cache line.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Record {
    pub(super) neighbors: List,
    /// The position in the graph's list of vertices that have an edge, if this is one.
    pub(super) rank: u32,
    pub(super) generation: NonZeroU32,
}

impl Record {
    /// Call before adding a neighbour to the vertex in this slot.
    #[inline(always)]
    pub(super) fn enlist(&mut self, slot: Slot, non_isolated: &mut Vec<Slot>) {
        if self.neighbors.len() == 0 {
            self.rank = non_isolated.len() as u32;
            non_isolated.push(slot);
        }
    }
}

// The slab wraps a record in an enum of this shape, whose tag must not cost a second line.
const _: () = assert!(size_of::<Result<Record, usize>>() == 64);

#[derive(Debug, Default)]
pub(super) struct Records {
    slab: Slab<Record>,
    /// The handle that each vacant slot gives out next, in the slab's order of reuse: last freed, first
    /// taken.
    pub(super) vacant: Vec<Vertex>,
    retired: usize,
    /// Where slot 0 lies in memory. Asking the slab would read the very line we want to prefetch.
    base: usize,
}

impl Clone for Records {
    fn clone(&self) -> Self {
        let mut copy = Self { slab: self.slab.clone(), vacant: self.vacant.clone(), ..*self };
        if let Some((index, _)) = self.slab.iter().next() {
            copy.locate_base(index);
        }
        copy
    }
}

impl Records {
    pub(super) fn len(&self) -> usize {
        self.slab.len() - self.retired
    }

    pub(super) fn slot_bound(&self) -> usize {
        self.slab.len() + self.vacant.len()
    }

    pub(super) fn ensure_room(&self, additional: usize) -> Result<(), Error> {
        if additional > Graph::MAX_VERTICES - self.slab.len() {
            return Err(Error::TooManyVertices);
        }
        Ok(())
    }

    pub(super) fn reserve(&mut self, additional: usize) {
        self.slab.reserve_exact(additional);
    }

    /// The slab would drop vacant slots at its end, and with them its order of reuse. So those are filled
    /// while it shrinks.
    pub(super) fn shrink_to_fit(&mut self) {
        let vacant: Vec<Vertex> = self.vacant.clone();
        vacant.iter().for_each(|_| _ = self.insert());
        self.slab.shrink_to_fit();
        if !self.slab.is_empty() {
            self.locate_base(0);
        }
        vacant.iter().for_each(|v| _ = self.slab.remove(v.index()));
        self.vacant = vacant;
    }

    pub(super) fn next_vertex(&self) -> Vertex {
        self.vacant.last().copied().unwrap_or(Vertex::nth(self.slab.len() as u32))
    }

    pub(super) fn insert(&mut self) -> Result<Vertex, Error> {
        self.ensure_room(1)?;
        let v: Vertex = self.next_vertex();
        self.vacant.pop();
        let full: bool = self.slab.len() == self.slab.capacity();
        self.slab.insert(Record { neighbors: List::EMPTY, rank: 0, generation: v.generation });
        if full || self.slab.len() == 1 {
            self.locate_base(v.index());
        }
        Ok(v)
    }

    fn locate_base(&mut self, occupied: usize) {
        let base: *const Record = ptr::from_ref(&self.slab[occupied]).wrapping_sub(occupied);
        self.base = base.addr();
        prefer_huge_pages(base, self.slab.capacity());
    }

    /// Frees the slot of a live vertex.
    pub(super) fn remove(&mut self, v: Vertex) {
        let next: NonZeroU32 = v.generation.saturating_add(1);
        if next == RETIRED {
            self.slab[v.index()].generation = RETIRED;
            self.retired += 1;
        } else {
            self.slab.remove(v.index());
            self.vacant.push(Vertex { generation: next, ..v });
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, v: Vertex) -> Result<&Record, Error> {
        let record: Option<&Record> = self.slab.get(v.index());
        record
            .filter(|record| record.generation == v.generation && v.generation != RETIRED)
            .ok_or(Error::UnknownVertex(v))
    }

    /// The records of the two ends of an edge.
    #[inline(always)]
    pub(super) fn ends_mut(&mut self, u: Vertex, v: Vertex) -> Result<[&mut Record; 2], Error> {
        self.get(u)?;
        self.get(v)?;
        self.slab.get_disjoint_mut([u.index(), v.index()]).map_err(|_| Error::SelfLoop)
    }

    #[inline(always)]
    pub(super) fn at(&self, slot: Slot) -> Option<&Record> {
        self.slab.get(slot.index())
    }

    #[inline]
    pub(super) fn occupied_mut(&mut self, slot: Slot) -> &mut Record {
        &mut self.slab[slot.index()]
    }

    #[inline]
    pub(super) fn vertex(&self, slot: Slot) -> Option<Vertex> {
        let generation: NonZeroU32 = self.at(slot)?.generation;
        (generation != RETIRED).then_some(Vertex { slot, generation })
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, slot: Slot) {
        prefetch(ptr::without_provenance::<Record>(self.base).wrapping_add(slot.index()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_prefetch_address_of_every_record_is_right_after_growth_and_cloning() {
        let mut records = Records::default();
        for _ in 0..1000 {
            records.insert().unwrap();
        }
        records.remove(Vertex::nth(0));
        for records in [&records, &records.clone()] {
            for (index, record) in &records.slab {
                assert_eq!(ptr::from_ref(record).addr(), records.base + 64 * index);
            }
        }
    }

    #[test]
    fn a_slot_that_runs_out_of_generations_is_retired() {
        let mut records = Records::default();
        let first = records.insert().unwrap();
        records.remove(first);
        records.vacant[0].generation = NonZeroU32::new(u32::MAX - 1).unwrap();
        let last = records.insert().unwrap();
        records.remove(last);
        let fresh = records.insert().unwrap();
        assert_eq!((fresh, records.len(), records.slot_bound()), (Vertex::nth(1), 1, 2));
        assert!(records.get(first).is_err() && records.get(last).is_err());
        assert_eq!(records.vertex(Slot(0)), None);
    }
}
