//! From a log of changed labels to its net changes.

use std::borrow::Cow;
use std::fmt::Debug;
use std::hash::Hash;

use hashbrown::HashMap;

/// Up to this many entries are searched one by one.
pub(super) const SCANNED: usize = 16;
/// A log is netted at this length, or at twice what that left the last time.
pub(super) const LONG: usize = 1 << 15;

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry<K, L> {
    pub(super) key: K,
    pub(super) before: L,
    pub(super) now: L,
}

/// One entry for each key, in the order of the first ones.
pub(super) fn netted<K: Copy + Hash + Eq, L: Copy>(log: &[Entry<K, L>]) -> Vec<Entry<K, L>> {
    let mut positions: HashMap<K, u32> = HashMap::with_capacity(log.len());
    let mut net: Vec<Entry<K, L>> = Vec::with_capacity(log.len());
    for &entry in log {
        let at: u32 = *positions.entry(entry.key).or_insert(net.len() as u32);
        match net.get_mut(at as usize) {
            Some(first) => first.now = entry.now,
            None => net.push(entry),
        }
    }
    net
}

/// The same, without a copy if the log is short and net already.
#[inline]
pub(super) fn net<K: Copy + Hash + Eq, L: Copy>(log: &[Entry<K, L>]) -> Cow<'_, [Entry<K, L>]> {
    let repeats = |i: usize| log[..i].iter().any(|entry| entry.key == log[i].key);
    if log.len() <= SCANNED && !(1..log.len()).any(repeats) {
        log.into()
    } else {
        netted(log).into()
    }
}

/// Each key with its first and its last label.
pub(super) fn changes<K: Copy + Hash + Eq + Debug, L: Copy + Debug>(
    log: &[Entry<K, L>],
) -> impl Iterator<Item = (K, L, L)> + Clone + Debug {
    let entries: Cow<'_, [Entry<K, L>]> = net(log);
    (0..entries.len()).map(move |i| (entries[i].key, entries[i].before, entries[i].now))
}
