//! Counting work, so that a bound can be tested without a clock.

pub(crate) mod sealed {
    pub trait Sealed {
        const COUNTS: bool;

        fn add(&mut self, units: usize);
        fn end_update(&mut self);
    }
}

/// Whether an owner counts work: [`NoWork`] or [`Work`].
pub trait Meter: sealed::Sealed + Default {}

/// Counts nothing, and costs nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct NoWork;

impl Meter for NoWork {}

impl sealed::Sealed for NoWork {
    const COUNTS: bool = false;

    #[inline(always)]
    fn add(&mut self, _units: usize) {}

    #[inline(always)]
    fn end_update(&mut self) {}
}

/// The number of adjacency entries and table slots that the engines have touched.
///
/// The graph's own O(1) cost for each edge is not included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Work {
    total: u64,
    max: u64,
    #[cfg_attr(feature = "serde", serde(skip))]
    current: u64,
}

impl Work {
    /// The work of all updates.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The work of the most expensive update.
    pub fn max(&self) -> u64 {
        self.max
    }
}

impl Meter for Work {}

impl sealed::Sealed for Work {
    const COUNTS: bool = true;

    #[inline(always)]
    fn add(&mut self, units: usize) {
        self.current += units as u64;
    }

    #[inline(always)]
    fn end_update(&mut self) {
        self.total += self.current;
        self.max = self.max.max(self.current);
        self.current = 0;
    }
}
