//! The memory of all neighbour lists that have outgrown their vertex's record.
//!
//! One array serves them all, in blocks of a few fixed sizes. Compared with one allocation per
//! list, that saves the allocator's time, and the array can sit on huge pages.

use super::Slot;
use super::hint::{grow_on_huge_pages, prefetch};

/// Blocks start at multiples of this many words, so that 32 bits can address 256 GiB.
const UNIT: usize = 16;

/// The start of a block.
pub(super) type Block = u32;

#[derive(Clone, Debug, Default)]
pub(super) struct Arena {
    words: Vec<Slot>,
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
        let start: usize = self.words.len();
        grow_on_huge_pages(&mut self.words, start + size, Slot::NONE);
        Block::try_from(start / UNIT).expect("the neighbour lists fit in 256 GiB")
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
        self.words.shrink_to_fit();
    }

    pub(super) fn used_words(&self) -> usize {
        self.words.len() - self.unused_words
    }

    pub(super) fn unused_words(&self) -> usize {
        self.unused_words
    }

    #[inline(always)]
    pub(super) fn get(&self, block: Block, len: usize) -> &[Slot] {
        let start: usize = block as usize * UNIT;
        &self.words[start..start + len]
    }

    #[inline(always)]
    pub(super) fn get_mut(&mut self, block: Block, len: usize) -> &mut [Slot] {
        let start: usize = block as usize * UNIT;
        &mut self.words[start..start + len]
    }

    pub(super) fn copy(&mut self, from: Block, to: Block, len: usize) {
        let start: usize = from as usize * UNIT;
        self.words.copy_within(start..start + len, to as usize * UNIT);
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, block: Block, offset: usize) {
        prefetch(self.words.as_ptr().wrapping_add(block as usize * UNIT + offset));
    }
}
