//! The neighbours of one vertex: an unordered set with O(1) operations, laid out for the cache.
//!
//! A short list lives inside the vertex's record. A longer one moves to the heap and is searched
//! by a vectorised scan. Only a hub gets a hash index, since below about a thousand entries the
//! scan is faster. The order of a list depends on the updates alone, never on a hash.

use hashbrown::HashMap;

use super::Slot;
use super::hint::prefetch;

const INLINE: usize = 12;
/// The degree above which a list is indexed. It bounds every scan.
const INDEX_ABOVE: usize = 1024;

#[derive(Clone, Debug)]
pub(crate) enum Adjacency {
    /// Unused places hold `Slot::NONE`, so a search can compare all of them without a branch.
    Inline {
        len: u32,
        items: [Slot; INLINE],
    },
    Spilled {
        items: Vec<Slot>,
        positions: Option<Box<HashMap<Slot, u32>>>,
    },
}

impl Default for Adjacency {
    fn default() -> Self {
        Self::Inline { len: 0, items: [Slot::NONE; INLINE] }
    }
}

impl Adjacency {
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Inline { len, .. } => *len as usize,
            Self::Spilled { items, .. } => items.len(),
        }
    }

    #[inline(always)]
    pub(crate) fn as_slice(&self) -> &[Slot] {
        match self {
            Self::Inline { len, items } => &items[..(*len as usize).min(INLINE)],
            Self::Spilled { items, .. } => items,
        }
    }

    #[inline(always)]
    pub(crate) fn contains(&self, v: Slot) -> bool {
        match self {
            Self::Inline { items, .. } => holds(items, v),
            Self::Spilled { items, positions: None } => scan(items, v).is_some(),
            Self::Spilled { positions: Some(positions), .. } => positions.contains_key(&v),
        }
    }

    /// Adds `v`, which must be absent.
    #[inline(always)]
    pub(crate) fn push(&mut self, v: Slot) {
        match self {
            Self::Inline { len, items } if (*len as usize) < INLINE => {
                items[*len as usize] = v;
                *len += 1;
            }
            Self::Spilled { items, positions: None } if items.len() < INDEX_ABOVE => items.push(v),
            _ => self.push_beyond_scan(v),
        }
    }

    #[inline(never)]
    fn push_beyond_scan(&mut self, v: Slot) {
        match self {
            Self::Inline { items, .. } => {
                let mut spilled: Vec<Slot> = Vec::with_capacity(2 * INLINE + 6);
                spilled.extend_from_slice(items);
                spilled.push(v);
                *self = Self::Spilled { items: spilled, positions: None };
            }
            Self::Spilled { items, positions } => {
                positions
                    .get_or_insert_with(|| Box::new(items.iter().copied().zip(0..).collect()))
                    .insert(v, items.len() as u32);
                items.push(v);
            }
        }
    }

    /// Removes `v` by moving the last entry into its place. Returns whether it was there.
    #[inline(always)]
    pub(crate) fn remove(&mut self, v: Slot) -> bool {
        match self {
            Self::Inline { len, items } => {
                let Some(at) = locate(items, v) else { return false };
                *len -= 1;
                items[at] = items[*len as usize];
                items[*len as usize] = Slot::NONE;
                true
            }
            Self::Spilled { items, positions } => {
                let found: Option<usize> = match positions {
                    None => scan(items, v),
                    Some(positions) => remove_position(positions, items, v),
                };
                let Some(at) = found else { return false };
                items.swap_remove(at);
                if items.len() < items.capacity() / 4 {
                    self.give_back_memory();
                }
                true
            }
        }
    }

    /// Runs at a quarter of the capacity and leaves half of it free, so that a degree which
    /// swings around any one value causes no copying.
    #[cold]
    fn give_back_memory(&mut self) {
        let Self::Spilled { items, positions } = self else { return };
        if items.len() <= INLINE / 2 {
            let mut inline: [Slot; INLINE] = [Slot::NONE; INLINE];
            inline[..items.len()].copy_from_slice(items);
            *self = Self::Inline { len: items.len() as u32, items: inline };
            return;
        }
        items.shrink_to(2 * items.len());
        if items.len() <= INDEX_ABOVE / 2 {
            *positions = None;
        } else if let Some(positions) = positions {
            positions.shrink_to_fit();
        }
    }

    /// Starts loading the parts of a spilled list that an update at `other` will touch first.
    #[inline(always)]
    pub(crate) fn prefetch(&self) {
        if let Self::Spilled { items, .. } = self {
            prefetch(items.as_ptr());
            prefetch(items.as_ptr().wrapping_add(items.len()));
        }
    }
}

/// Takes `v` out of the index and records the move that `swap_remove` is about to make.
#[inline(never)]
fn remove_position(positions: &mut HashMap<Slot, u32>, items: &[Slot], v: Slot) -> Option<usize> {
    let at: u32 = positions.remove(&v)?;
    if let Some(moved) = positions.get_mut(items.last()?) {
        *moved = at;
    }
    Some(at as usize)
}

/// No early exit, so that the compiler turns the loop into a few vector comparisons.
#[inline(always)]
fn holds<const N: usize>(chunk: &[Slot; N], v: Slot) -> bool {
    chunk.iter().fold(false, |found, &item| found | (item == v))
}

/// Relies on `v` occurring at most once.
#[inline(always)]
fn locate<const N: usize>(chunk: &[Slot; N], v: Slot) -> Option<usize> {
    let mut place: u32 = 0;
    for (i, &item) in chunk.iter().enumerate() {
        place |= u32::from(item == v).wrapping_neg() & (i as u32 + 1);
    }
    (place as usize).checked_sub(1)
}

#[inline]
fn scan(items: &[Slot], v: Slot) -> Option<usize> {
    const CHUNK: usize = 16;
    let Some(last) = items.last_chunk::<CHUNK>() else {
        return items.iter().position(|&item| item == v);
    };
    for (i, chunk) in items[..items.len() - 1].as_chunks::<CHUNK>().0.iter().enumerate() {
        if holds(chunk, v) {
            return locate(chunk, v).map(|at| i * CHUNK + at);
        }
    }
    locate(last, v).map(|at| items.len() - CHUNK + at)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn capacities(list: &Adjacency) -> (usize, usize) {
        match list {
            Adjacency::Inline { .. } => (0, 0),
            Adjacency::Spilled { items, positions } => {
                (items.capacity(), positions.as_ref().map_or(0, |p| p.capacity()))
            }
        }
    }

    #[test]
    fn a_hub_is_indexed_and_gives_its_room_back_as_it_shrinks() {
        let mut list = Adjacency::default();
        for i in 0..100_000 {
            list.push(Slot(i));
            assert_eq!(capacities(&list).1 > 0, list.len() > INDEX_ABOVE);
        }
        for i in 0..100_000 {
            assert!(list.remove(Slot(i * 7 % 100_000)));
            let (items, index) = capacities(&list);
            assert!(items <= 4 * list.len() + 3 && index <= 8 * list.len());
            assert!(index > 0 || list.len() <= INDEX_ABOVE);
        }
        assert_eq!(capacities(&list), (0, 0));
    }

    #[test]
    fn a_scan_finds_every_position_at_every_length() {
        for len in 0..200 {
            let items: Vec<Slot> = (0..len).map(Slot).collect();
            for i in 0..=len {
                assert_eq!(scan(&items, Slot(i)), (i < len).then_some(i as usize));
            }
        }
    }
}
