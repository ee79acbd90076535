//! Which slots have a vertex, and the generations that make handles safe.

use std::num::NonZeroU32;

use super::{Error, Graph, Slot, SlotSets, Vertex};

/// No vertex has this generation. A slot that would reach it is retired, and never reused.
pub(super) const RETIRED: NonZeroU32 = NonZeroU32::MAX;

/// A vertex's *record* is the head of its set of neighbours, one cache line, with its generation as a mark.
#[derive(Clone, Debug, Default)]
pub(super) struct Records {
    pub(super) sets: SlotSets,
    /// The handle that each vacant slot gives out next, in the order of reuse: last freed, first taken.
    pub(super) vacant: Vec<Vertex>,
    pub(super) retired: Vec<Slot>,
}

impl Records {
    pub(super) fn len(&self) -> usize {
        self.sets.bound() - self.vacant.len() - self.retired.len()
    }

    #[inline]
    pub(super) fn ensure_room(&self, additional: usize) -> Result<(), Error> {
        if additional > Graph::MAX_VERTICES - (self.sets.bound() - self.vacant.len()) {
            return Err(Error::TooManyVertices);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn next_vertex(&self) -> Vertex {
        self.vacant.last().copied().unwrap_or(Vertex::nth(self.sets.bound() as u32))
    }

    #[inline]
    pub(super) fn insert(&mut self) -> Result<Vertex, Error> {
        self.ensure_room(1)?;
        let v: Vertex = self.next_vertex();
        self.vacant.pop();
        self.sets.admit(v.slot);
        self.sets.mark_mut(v.slot).generation = v.generation.get();
        Ok(v)
    }

    /// Frees the slot of a live vertex that has no neighbours.
    pub(super) fn remove(&mut self, v: Vertex) {
        self.sets.mark_mut(v.slot).generation = 0;
        match v.generation.saturating_add(1) {
            RETIRED => self.retired.push(v.slot),
            generation => self.vacant.push(Vertex { generation, ..v }),
        }
    }

    #[inline(always)]
    pub(super) fn vertex(&self, slot: Slot) -> Option<Vertex> {
        Some(Vertex { slot, generation: NonZeroU32::new(self.sets.mark(slot)?.generation)? })
    }

    /// The sets at the ends of an edge, unless a handle is not valid or both are the same.
    #[inline(always)]
    pub(super) fn ends(&mut self, u: Vertex, v: Vertex) -> Option<super::sets::Ends<'_>> {
        let mut ends = self.sets.ends(u.slot, v.slot)?;
        (ends.mark(0).generation == u.generation.get()
            && ends.mark(1).generation == v.generation.get())
        .then_some(ends)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slot_that_runs_out_of_generations_is_retired() {
        let mut records = Records::default();
        let first = records.insert().unwrap();
        records.remove(first);
        records.vacant[0].generation = NonZeroU32::new(u32::MAX - 1).unwrap();
        let last = records.insert().unwrap();
        records.remove(last);
        let fresh = records.insert().unwrap();
        assert_eq!((fresh, records.len(), records.sets.bound()), (Vertex::nth(1), 1, 2));
        assert!(records.ends(first, fresh).is_none() && records.ends(last, fresh).is_none());
        assert_eq!(records.vertex(Slot(0)), None);
    }
}
