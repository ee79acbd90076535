//! Counts work, so that a bound on an algorithm's cost can be tested without a clock.
//!
//! *Work* is the number of adjacency entries and table slots that the engines touch. The counter,
//! or *meter*, is a type parameter, so a program that does not count work has no code for it.

/// Keeps the methods of a [`Meter`] private, and keeps other crates from implementing that trait.
pub(crate) mod sealed {
    /// The methods of a meter.
    pub trait Sealed {
        /// Whether this meter counts anything.
        const COUNTS: bool;

        /// Adds to the work of the current update.
        fn add(&mut self, units: usize);

        /// Ends the current update, and includes its work in the total and the maximum.
        fn end_update(&mut self);
    }
}

/// Chooses whether a [`Dynamic`](crate::Dynamic) or a [`Keyed`](crate::Keyed) counts the work of
/// its engines: [`Work`] counts, and [`NoWork`] does not.
pub trait Meter: sealed::Sealed + Default {}

/// The meter that counts nothing, and costs nothing.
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
    /// The work of all finished updates.
    total: u64,
    /// The work of the most expensive finished update.
    max: u64,
    /// The work of the update in progress.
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
