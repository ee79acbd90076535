//! The memory of all lists that have outgrown their head.
//!
//! It comes in blocks whose sizes are powers of two, cut from chunks that never move. Compared with one
//! allocation for each list, that saves the allocator's time, and the chunks can sit on huge pages.

use crate::graph::Slot;
use crate::graph::hint::{HUGE_PAGE, prefer_huge_pages};

const LINE_WORDS: usize = 16;
const HUGE_PAGE_WORDS: usize = HUGE_PAGE / size_of::<Slot>();
/// Beyond this, faulting in small pages one by one takes longer than clearing a huge one.
const LAST_SMALL: usize = HUGE_PAGE_WORDS / 16;
/// The unused words that are never worth a compaction.
const SLACK: isize = 1 << 14;

#[derive(Default)]
pub(super) struct Arena {
    /// Reached only through the pointers that were handed out.
    chunks: Vec<Vec<u32>>,
    /// The part of the last chunk that was never handed out.
    fresh: std::ops::Range<usize>,
    /// The released blocks, by the logarithm of their size.
    unused: Vec<Vec<*mut Slot>>,
    /// Those that were ever handed out.
    words: usize,
    /// The unused words, less twice the used ones.
    balance: isize,
}

impl Arena {
    /// A block of `size` words, a power of two from 16 on. It starts a cache line, holds arbitrary numbers,
    /// and overlaps no other block in use. It is valid for as long as the arena.
    pub(super) fn allocate(&mut self, size: usize) -> *mut Slot {
        assert!(size.is_power_of_two() && size >= LINE_WORDS);
        self.balance -= 2 * size as isize;
        if let Some(block) = self.unused.get_mut(size.ilog2() as usize).and_then(Vec::pop) {
            self.balance -= size as isize;
            return block;
        }
        if self.fresh.len() < size {
            self.add_chunk(size);
        }
        let chunk: &mut Vec<u32> = self.chunks.last_mut().expect("there is a chunk");
        let block: *mut u32 = chunk.as_mut_ptr().wrapping_add(self.fresh.start);
        (self.fresh.start, self.words) = (self.fresh.start + size, self.words + size);
        block.cast()
    }

    /// Zeros come untouched from the system, so what is never handed out takes no memory.
    #[cold]
    fn add_chunk(&mut self, at_least: usize) {
        let wanted: usize = at_least.max(self.words);
        let alignment: usize = if wanted > LAST_SMALL { HUGE_PAGE_WORDS } else { LINE_WORDS };
        let size: usize = wanted.next_multiple_of(alignment);
        let chunk: Vec<u32> = vec![0; size + alignment];
        let start: usize = (chunk.as_ptr().addr() / size_of::<u32>()).wrapping_neg() % alignment;
        prefer_huge_pages(chunk.as_ptr().wrapping_add(start), size);
        self.chunks.push(chunk);
        self.fresh = start..start + size;
    }

    /// The block must be one of this size from this arena, and must not be used again.
    pub(super) fn release(&mut self, block: *mut Slot, size: usize) {
        let class = size.ilog2() as usize;
        if class >= self.unused.len() {
            self.unused.resize_with(class + 1, Vec::new);
        }
        self.unused[class].push(block);
        self.balance += 3 * size as isize;
    }

    #[inline(always)]
    pub(super) fn words(&self) -> usize {
        self.words
    }

    /// How many words are unused beyond twice the used ones, and some slack.
    #[inline(always)]
    pub(super) fn surplus(&self) -> isize {
        self.balance - SLACK
    }
}
