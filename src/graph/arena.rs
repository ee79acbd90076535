//! The memory of all neighbour lists that have outgrown their vertex's record.
//!
//! One array serves them all, in blocks of a few fixed sizes. Compared with one allocation per
//! list, that saves the allocator's time, and the array can sit on huge pages.

use super::Slot;
use super::hint::{HUGE_PAGE, grow_on_huge_pages, prefer_huge_pages, prefetch};

/// Blocks start at multiples of this many words, so that 32 bits can address 256 GiB.
const UNIT: usize = 16;

const HUGE_PAGE_WORDS: usize = HUGE_PAGE / size_of::<Slot>();
/// Beyond this, faulting in small pages one by one takes longer than clearing a huge one.
const LAST_SMALL: usize = HUGE_PAGE_WORDS / 16;

/// The start of a block.
pub(super) type Block = u32;

#[derive(Clone, Debug, Default)]
pub(super) struct Arena {
    words: Vec<Slot>,
    /// Where block 0 is. No result depends on it: it aligns the blocks with cache lines and pages.
    origin: usize,
    /// The unused blocks, by the integer logarithm of their size, which tells the sizes apart.
    unused: Vec<Vec<Block>>,
    unused_words: usize,
}

impl Arena {
    /// A block filled with `Slot::NONE`.
    pub(super) fn allocate(&mut self, size: usize) -> Block {
        if let Some(block) = self.unused.get_mut(size.ilog2() as usize).and_then(Vec::pop) {
            self.unused_words -= size;
            self.get_mut(block, size).fill(Slot::NONE);
            return block;
        }
        let start: usize = self.words.len() - self.origin;
        if self.words.len() + size > self.words.capacity()
            && self.words.capacity() < HUGE_PAGE_WORDS
        {
            self.relocate(start + size);
        }
        grow_on_huge_pages(&mut self.words, self.origin + start + size, Slot::NONE);
        Block::try_from(start / UNIT).expect("the neighbour lists fit in 256 GiB")
    }

    /// Makes room for this many words. Once the arena is on huge pages, it grows in place instead.
    #[cold]
    fn relocate(&mut self, len: usize) {
        let alignment: usize = if len > LAST_SMALL { HUGE_PAGE_WORDS } else { UNIT };
        // Zeros come untouched from the system, so the part before the origin takes no memory.
        let zeros: Vec<u32> = vec![0; (2 * len).next_multiple_of(alignment) + alignment];
        let mut words: Vec<Slot> = zeros.into_iter().map(Slot).collect();
        prefer_huge_pages(words.as_ptr(), words.len());
        let origin: usize = (words.as_ptr().addr() / size_of::<Slot>()).wrapping_neg() % alignment;
        words.truncate(origin);
        words.extend_from_slice(&self.words[self.origin..]);
        (self.words, self.origin) = (words, origin);
    }

    #[inline(always)]
    fn start(&self, block: Block) -> usize {
        (block as usize).wrapping_mul(UNIT).wrapping_add(self.origin)
    }

    pub(super) fn release(&mut self, block: Block, size: usize) {
        let class = size.ilog2() as usize;
        if class >= self.unused.len() {
            self.unused.resize_with(class + 1, Vec::new);
        }
        self.unused[class].push(block);
        self.unused_words += size;
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.words.drain(..std::mem::take(&mut self.origin));
        self.words.shrink_to_fit();
    }

    pub(super) fn used_words(&self) -> usize {
        self.words.len() - self.origin - self.unused_words
    }

    pub(super) fn unused_words(&self) -> usize {
        self.unused_words
    }

    #[inline(always)]
    pub(super) fn get(&self, block: Block, len: usize) -> &[Slot] {
        let start: usize = self.start(block);
        &self.words[start..start + len]
    }

    #[inline(always)]
    pub(super) fn get_mut(&mut self, block: Block, len: usize) -> &mut [Slot] {
        let start: usize = self.start(block);
        &mut self.words[start..start + len]
    }

    /// All words, and where among them this place is. It need not exist.
    #[inline(always)]
    pub(super) fn at_mut(&mut self, block: Block, offset: usize) -> (&mut [Slot], usize) {
        let at: usize = self.start(block).wrapping_add(offset);
        (&mut self.words, at)
    }

    pub(super) fn copy(&mut self, from: Block, to: Block, len: usize) {
        let start: usize = self.start(from);
        let target: usize = self.start(to);
        self.words.copy_within(start..start + len, target);
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, block: Block, offset: usize) {
        prefetch(self.words.as_ptr().wrapping_add(self.start(block).wrapping_add(offset)));
    }
}
