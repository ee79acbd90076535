//! The priority queue of a search: a binary heap whose keys can be lowered in place.
//!
//! In a dense graph, one scan can lower the keys of most vertices. A heap that took a new entry each time
//! would grow with the edges; this one never has more entries than there are vertices.

/// When something happens in a search, and to which vertex. Keys compare by time, and equal times by the
/// order in which the search found their vertices. So equal weights give a breadth-first search.
///
/// All of it is packed into one integer, so that a comparison takes no branch: 96 bits of time, one bit
/// that marks a rescan, and 31 bits for the vertex's number in the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key(u128);

/// The bit of a key that marks a rescan.
const RESCAN: u128 = 1 << 31;

impl Key {
    /// The key of a vertex that the search has not found. Its time is later than any other.
    pub(super) const NEVER: Self = Self(u128::MAX);

    /// The search reaches its vertex number `index` at this time, which must not be negative.
    #[inline(always)]
    pub(super) fn reach(time: i128, index: usize) -> Self {
        Self((time as u128) << 32 | index as u128)
    }

    /// The search must scan its vertex number `index` again at this time. That comes after all vertices
    /// that are reached at the same time, since one of them may end the search.
    #[inline]
    pub(super) fn rescan(time: i128, index: usize) -> Self {
        Self(Self::reach(time, index).0 | RESCAN)
    }

    /// The time of the event.
    #[inline(always)]
    pub(super) fn time(self) -> i128 {
        (self.0 >> 32) as i128
    }

    /// The vertex's number in the search.
    #[inline(always)]
    pub(super) fn index(self) -> usize {
        (self.0 & (RESCAN - 1)) as usize
    }

    /// Whether the event is a rescan.
    #[inline(always)]
    pub(super) fn is_rescan(self) -> bool {
        self.0 & RESCAN != 0
    }
}

/// A min-heap with at most one key for each vertex of the search.
#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    heap: Vec<Key>,
    /// Where the key of each vertex is in the heap, by the vertex's number. An entry may be stale, and
    /// counts only if the heap has that vertex at that position.
    positions: Vec<u32>,
}

impl Queue {
    /// Inserts the key, or puts it in the place of a larger key for the same vertex.
    #[inline(always)]
    pub(super) fn insert_or_lower(&mut self, key: Key) {
        if key.index() >= self.positions.len() {
            self.positions.resize(2 * key.index() + 1, 0);
        }
        let mut position = self.positions[key.index()] as usize;
        if self.heap.get(position).is_none_or(|other| other.index() != key.index()) {
            position = self.heap.len();
            self.heap.push(key);
        }
        self.sift_up(position, key);
    }

    /// Removes the smallest key, if its time is before `deadline`.
    #[inline]
    pub(super) fn pop_before(&mut self, deadline: i128) -> Option<Key> {
        let smallest: Key = *self.heap.first().filter(|key| key.time() < deadline)?;
        let last: Key = self.heap.pop()?;
        if !self.heap.is_empty() {
            // The last key nearly always belongs near the bottom. So the hole moves all the way down, with
            // one comparison for each level, and the key rises from there.
            let mut hole: usize = 0;
            while let Some(&left) = self.heap.get(2 * hole + 1) {
                let is_right_smaller: bool =
                    self.heap.get(2 * hole + 2).is_some_and(|&right| right < left);
                let child: usize = 2 * hole + 1 + usize::from(is_right_smaller);
                self.place(hole, self.heap[child]);
                hole = child;
            }
            self.sift_up(hole, last);
        }
        Some(smallest)
    }

    /// Removes all keys.
    #[inline]
    pub(super) fn clear(&mut self) {
        self.heap.clear();
    }

    /// Puts `key` at `position`, or as far above it as the key belongs.
    #[inline(always)]
    fn sift_up(&mut self, mut position: usize, key: Key) {
        while position > 0 {
            let parent: usize = (position - 1) / 2;
            if self.heap[parent] < key {
                break;
            }
            self.place(position, self.heap[parent]);
            position = parent;
        }
        self.place(position, key);
    }

    /// Writes `key` to `position`, and records that.
    #[inline(always)]
    fn place(&mut self, position: usize, key: Key) {
        self.heap[position] = key;
        self.positions[key.index()] = position as u32;
    }
}
