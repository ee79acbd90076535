//! Coalesces a log of label changes into one net change for each key.
//!
//! A key is a vertex or an edge, and its label is an engine's output for it. To *coalesce* the
//! entries of a key is to replace them by one entry, from the first old label to the last new one.
//! The journals of vertices and of edges both use this.

use std::borrow::Cow;
use std::fmt::Debug;
use std::hash::Hash;

use hashbrown::HashMap;

/// Up to this many entries are searched one by one. Beyond that, building an index is cheaper.
pub(super) const MAX_LINEAR_SEARCH: usize = 16;

/// A log of at least this length is coalesced when its buffer is full, instead of just growing. A
/// larger value takes more memory in a long batch, and a smaller one makes more batches pay for
/// hashing.
pub(super) const MIN_COMPACTION_LEN: usize = 1 << 15;

/// One change of the label of a key.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry<K, L> {
    /// The vertex or edge whose label changed.
    pub(super) key: K,
    /// The label before the change.
    pub(super) before: L,
    /// The label after the change.
    pub(super) after: L,
}

/// The log with one entry for each key, in the order in which the keys first appear. A key whose
/// label ends as it began keeps its entry.
pub(super) fn coalesce<K: Copy + Hash + Eq, L: Copy>(log: &[Entry<K, L>]) -> Vec<Entry<K, L>> {
    let mut positions: HashMap<K, u32> = HashMap::with_capacity(log.len());
    let mut coalesced: Vec<Entry<K, L>> = Vec::with_capacity(log.len());
    for &entry in log {
        // A new key gets the position just past the end, where its entry is then pushed.
        let position: u32 = *positions.entry(entry.key).or_insert(coalesced.len() as u32);
        match coalesced.get_mut(position as usize) {
            Some(first) => first.after = entry.after,
            None => coalesced.push(entry),
        }
    }
    coalesced
}

/// Gives the same entries as [`coalesce`], but borrows a short log in which no key repeats. That
/// is the usual case after a single update, which then allocates nothing.
#[inline]
pub(super) fn coalesce_if_needed<K: Copy + Hash + Eq, L: Copy>(
    log: &[Entry<K, L>],
) -> Cow<'_, [Entry<K, L>]> {
    let repeats_a_key = |i: usize| log[..i].iter().any(|earlier| earlier.key == log[i].key);
    if log.len() <= MAX_LINEAR_SEARCH && !(1..log.len()).any(repeats_a_key) {
        Cow::Borrowed(log)
    } else {
        Cow::Owned(coalesce(log))
    }
}

/// Each key of the log, with its first label and its last label.
pub(super) fn net_changes<K: Copy + Hash + Eq + Debug, L: Copy + Debug>(
    log: &[Entry<K, L>],
) -> impl Iterator<Item = (K, L, L)> + Clone + Debug {
    let entries: Cow<'_, [Entry<K, L>]> = coalesce_if_needed(log);
    // Indexing lets the iterator own the entries, whether they are borrowed or not.
    (0..entries.len()).map(move |i| (entries[i].key, entries[i].before, entries[i].after))
}
