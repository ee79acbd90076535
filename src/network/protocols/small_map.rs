//! A map by neighbour that lies within its node while it is small.

use hashbrown::HashMap;

use crate::graph::Slot;
use crate::graph::hint::matches_in_bits;

const INLINE: usize = 9;

/// All operations are O(1) amortized. Its order is arbitrary.
#[derive(Clone, Debug)]
pub(super) enum SmallMap<T> {
    /// A free entry has [`Slot::NONE`].
    Few([Slot; INLINE], [T; INLINE]),
    Many(Box<HashMap<Slot, T>>),
}

impl<T: Copy + Default> SmallMap<T> {
    pub(super) fn new() -> Self {
        Self::Few([Slot::NONE; INLINE], [T::default(); INLINE])
    }

    #[inline]
    pub(super) fn get(&self, v: Slot) -> Option<T> {
        match self {
            Self::Few(slots, values) => Some(values[position(slots, v)?]),
            Self::Many(map) => map.get(&v).copied(),
        }
    }

    /// Sets or removes an entry, and returns the one before.
    #[inline]
    pub(super) fn replace(&mut self, v: Slot, value: Option<T>) -> Option<T> {
        let Self::Few(slots, values) = self else { return self.replace_among_many(v, value) };
        match (position(slots, v), value) {
            (Some(at), Some(value)) => Some(std::mem::replace(&mut values[at], value)),
            (Some(at), None) => {
                slots[at] = Slot::NONE;
                Some(values[at])
            }
            (None, Some(value)) => {
                match position(slots, Slot::NONE) {
                    Some(at) => (slots[at], values[at]) = (v, value),
                    None => self.rebuild(Some((v, value))),
                }
                None
            }
            (None, None) => None,
        }
    }

    #[inline(never)]
    fn replace_among_many(&mut self, v: Slot, value: Option<T>) -> Option<T> {
        let Self::Many(map) = self else { return None };
        let before: Option<T> = match value {
            Some(value) => map.insert(v, value),
            None => map.remove(&v),
        };
        if map.len() <= (map.capacity() / 8).max(INLINE - 2) {
            self.rebuild(None);
        }
        before
    }

    /// Takes the form that suits its entries and this further one.
    #[cold]
    fn rebuild(&mut self, further: Option<(Slot, T)>) {
        let count: usize = if let Self::Many(map) = self { map.len() } else { INLINE + 1 };
        branch!("net ranks: small again", count <= INLINE);
        let new: Self = if count <= INLINE {
            Self::new()
        } else {
            Self::Many(Box::new(HashMap::with_capacity(count)))
        };
        let old: Self = std::mem::replace(self, new);
        let mut put = |v: Slot, value: T| match &mut *self {
            Self::Many(map) => _ = map.insert(v, value),
            few => _ = few.replace(v, Some(value)),
        };
        old.for_each(&mut put);
        further.into_iter().for_each(|(v, value)| put(v, value));
    }

    pub(super) fn for_each(&self, mut visit: impl FnMut(Slot, T)) {
        match self {
            Self::Few(slots, values) => {
                let entries = slots.iter().zip(values).filter(|(v, _)| **v != Slot::NONE);
                entries.for_each(|(&v, &value)| visit(v, value));
            }
            Self::Many(map) => map.iter().for_each(|(&v, &value)| visit(v, value)),
        }
    }
}

/// Without a branch for each entry, since none could be predicted.
#[inline(always)]
fn position(slots: &[Slot; INLINE], v: Slot) -> Option<usize> {
    let [first @ .., last] = slots;
    let found: u32 =
        matches_in_bits(first, u32::MAX, v.number()) | u32::from(*last == v) << first.len();
    (found != 0).then_some(found.trailing_zeros() as usize)
}
