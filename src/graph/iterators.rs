//! Adapters that give the public iterators what those of a collection have.

use std::fmt;

/// An iterator with the length that its source knows.
#[derive(Clone, Debug)]
pub(crate) struct Counted<I> {
    items: I,
    left: usize,
}

impl<I: Iterator> Counted<I> {
    pub(crate) fn new(items: I, count: usize) -> Self {
        Self { items, left: count }
    }
}

impl<I: Iterator> Iterator for Counted<I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        self.left = self.left.saturating_sub(1);
        self.items.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl<I: Iterator> ExactSizeIterator for Counted<I> {}

/// An engine's iterator, which need be neither `Clone` nor `Debug`. A clone starts it again, and skips
/// what has been taken.
pub(crate) struct Restarting<F, I> {
    start: F,
    items: I,
    taken: usize,
}

impl<F: Fn() -> I, I: Iterator> Restarting<F, I> {
    pub(crate) fn new(start: F) -> Self {
        Self { items: start(), start, taken: 0 }
    }
}

impl<F, I: Iterator> Iterator for Restarting<F, I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        self.items.next().inspect(|_| self.taken += 1)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.items.size_hint()
    }
}

impl<F: Fn() -> I + Clone, I: Iterator> Clone for Restarting<F, I> {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.start.clone());
        copy.by_ref().take(self.taken).for_each(drop);
        copy
    }
}

impl<F: Fn() -> I, I: Iterator<Item: fmt::Debug>> fmt::Debug for Restarting<F, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries((self.start)().skip(self.taken)).finish()
    }
}
