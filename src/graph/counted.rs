//! Gives an iterator the length that its source knows.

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
