//! Turns edges with times into insertions and removals.

use std::collections::VecDeque;
use std::hash::Hash;
use std::ops::Sub;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use super::Name;
use super::time::Time;
use crate::{Error, Update};

/// Where the window of a [`Reader`](super::Reader) stands: its time, and when each edge in it was last seen.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct WindowState {
    pub(super) counts_rows: bool,
    pub(super) now: Option<Time>,
    pub(super) edges: Vec<(Time, Name, Name)>,
}

impl Window<Name, Time> {
    pub(super) fn state(&self, counts_rows: bool) -> WindowState {
        let rows = (self.expired..)
            .zip(&self.rows)
            .filter(|&(number, (_, edge))| self.latest.get(edge) == Some(&number));
        WindowState {
            counts_rows,
            now: self.now,
            edges: rows.map(|(_, (time, (u, v)))| (*time, u.clone(), v.clone())).collect(),
        }
    }

    /// Takes in the edges, none of which expires before the next row. Returns whether their times make sense.
    pub(super) fn resume(&mut self, state: &WindowState) -> bool {
        let length: Time = std::mem::replace(&mut self.length, Time::MAX);
        let times = state.edges.iter().map(|edge| edge.0).chain(state.now);
        let is_valid: bool = times.clone().is_sorted()
            && times.clone().all(|time| time.unsigned_abs() < Time::MAX as u128 / 2);
        for (time, u, v) in state.edges.iter().filter(|_| is_valid) {
            _ = self.feed(*time, Update::InsertEdge(u.clone(), v.clone()));
        }
        (self.length, self.now) = (length, self.now.max(state.now));
        is_valid
    }
}

/// Keeps the edges that were seen within a sliding window of time.
///
/// At time T the graph holds the edges with an insertion in (T − length, T], so a repeat keeps an edge
/// alive. `T` is any kind of time whose differences are of type `D`: numbers, or `Instant` with
/// `Duration`. Memory follows the insertions within the window, and each costs O(1) amortized.
///
/// # Example
/// ```
/// use symbreak::stream::Window;
/// use symbreak::{Keyed, Matching, Update};
///
/// let (mut window, mut graph) = (Window::new(60), Keyed::new(Matching::default()));
/// for (second, a, b) in [(0, "ada", "bo"), (30, "bo", "cy"), (70, "cy", "di")] {
///     graph.apply(window.feed(second, Update::InsertEdge(a, b))?)?;
/// }
/// assert!(!graph.contains_edge("ada", "bo"));
/// graph.apply(window.advance(100)?)?;
/// assert_eq!(graph.mate("cy"), Some(&"di"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Window<K, T = u64, D = T> {
    length: D,
    is_directed: bool,
    now: Option<T>,
    /// The insertions within the window, oldest first, and how many have left it.
    rows: VecDeque<(T, (K, K))>,
    expired: u64,
    /// For each edge that is alive, the number of its latest insertion.
    latest: HashMap<(K, K), u64>,
    updates: Vec<Update<K>>,
}

impl<K: Clone + Hash + Ord, T: Copy + Ord + Sub<Output = D>, D: Ord> Window<K, T, D> {
    /// A window over edges.
    pub fn new(length: D) -> Self {
        let (rows, latest, updates) = Default::default();
        Self { length, is_directed: false, now: None, rows, expired: 0, latest, updates }
    }

    /// A window over arcs, in which the two directions expire apart.
    pub fn directed(length: D) -> Self {
        Self { is_directed: true, ..Self::new(length) }
    }

    /// Moves on to `time`, and returns the removals that are due, oldest first. A time that goes back is
    /// an error, and changes nothing.
    pub fn advance(&mut self, time: T) -> Result<&[Update<K>], Error> {
        if self.now.is_some_and(|now| time < now) {
            return Err(Error::Unsupported("a window's time cannot go back"));
        }
        self.now = Some(time);
        self.updates.clear();
        while let Some((_, edge)) = self.rows.pop_front_if(|(seen, _)| time - *seen >= self.length)
        {
            if let Entry::Occupied(latest) = self.latest.entry(edge)
                && *latest.get() == self.expired
            {
                let ((u, v), _) = latest.remove_entry();
                self.updates.push(Update::RemoveEdge(u, v));
            }
            self.expired += 1;
        }
        Ok(&self.updates)
    }

    /// [Advances](Self::advance) to `time`, and returns the removals that are due and then `update`.
    ///
    /// An edge that you remove does not expire again. One that went with a removed vertex does, which
    /// changes nothing.
    pub fn feed(&mut self, time: T, update: Update<K>) -> Result<&[Update<K>], Error> {
        self.advance(time)?;
        if let Some([u, v]) = update.ends()
            && u != v
        {
            let edge: (K, K) = if self.is_directed || u < v {
                (u.clone(), v.clone())
            } else {
                (v.clone(), u.clone())
            };
            if update.is_insertion() {
                self.latest.insert(edge.clone(), self.expired + self.rows.len() as u64);
                self.rows.push_back((time, edge));
            } else {
                self.latest.remove(&edge);
            }
        }
        self.updates.push(update);
        Ok(&self.updates)
    }
}
