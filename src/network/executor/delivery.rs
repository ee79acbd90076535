//! The messages and alarms that arrive in one round, and how they are grouped into inboxes.
//!
//! Sending only appends to two arrays. When the round begins, one sort brings together what each
//! node receives, and lets the nodes act in the order in which they lie in memory. There is no
//! inbox per node, so the cost of a round follows its messages and not the size of the network.
//!
//! The sort is over 64-bit *keys*. The high half of a key is the id of the receiver, and the low
//! half is one of these, which sort in this order:
//!
//! | Low half | Meaning |
//! |---|---|
//! | below [`LOST`] | The receiver gets the message with this index. |
//! | [`LOST`] plus an id | The link from that node was deleted, so any message on it is lost. |
//! | [`ALARM`] | The receiver asked to be woken in this round. |

use std::ops::Range;

use crate::graph::Slot;
use crate::graph::hint::prefetch;

/// The bit that marks the low half of a key as the id of a sender whose message is lost.
const LOST: u32 = 1 << 31;

/// The low half of the key of an alarm.
const ALARM: u32 = u32::MAX;

/// From this many keys on, a radix sort is faster than a comparison sort. With fewer keys, setting
/// up the buckets of each pass costs more than the radix sort saves.
const RADIX_SORT_THRESHOLD: usize = 2048;

/// The bits of an id that one pass of the radix sort handles. More bits mean fewer passes, but more
/// buckets that must stay in the cache.
const RADIX_BITS: u32 = 10;

/// The number of buckets in one pass of the radix sort.
const BUCKET_COUNT: usize = 1 << RADIX_BITS;

/// The messages and alarms of one round.
#[derive(Clone, Debug)]
pub(in crate::network) struct Delivery<M> {
    /// Each message with its sender, in the order in which they were added.
    messages: Vec<(Slot, M)>,
    /// A key for each receiver of each message, for each deleted link and for each alarm.
    keys: Vec<u64>,
    /// A buffer for sorting one inbox, of packed pairs (sender, index of the message). Sorting
    /// integers instead of messages lets all protocols share one compiled copy of the sort.
    sort_buffer: Vec<u64>,
}

/// Packs a node and a number into an integer that sorts by node first.
#[inline(always)]
fn pack(v: Slot, low: u32) -> u64 {
    (u64::from(v.number()) << 32) | u64::from(low)
}

/// Returns the node and the number that [`pack`] put into `key`.
#[inline(always)]
fn unpack(key: u64) -> (Slot, u32) {
    (Slot::new((key >> 32) as u32), key as u32)
}

/// Returns the key which says that any message from `from` to `to` is lost.
#[inline(always)]
fn lost_key(from: Slot, to: Slot) -> u64 {
    pack(to, LOST | from.number())
}

// A derived implementation would require `M: Default`.
impl<M> Default for Delivery<M> {
    fn default() -> Self {
        Self { messages: Vec::new(), keys: Vec::new(), sort_buffer: Vec::new() }
    }
}

impl<M: Clone> Delivery<M> {
    /// Adds a message from `from` to `to`.
    #[inline(always)]
    pub(in crate::network) fn add(&mut self, from: Slot, to: Slot, message: M) {
        self.keys.push(pack(to, self.messages.len() as u32));
        self.messages.push((from, message));
    }

    /// Adds a message from `from` to each of the `receivers`, and stores the message only once.
    #[inline(always)]
    pub(super) fn add_broadcast(&mut self, from: Slot, receivers: &[Slot], message: M) {
        let index = self.messages.len() as u32;
        self.keys.extend(receivers.iter().map(|&to| pack(to, index)));
        self.messages.push((from, message));
    }

    /// Adds an alarm, which wakes `v` even if no message arrives for it.
    #[inline(always)]
    pub(super) fn add_alarm(&mut self, v: Slot) {
        self.keys.push(pack(v, ALARM));
    }

    /// Marks this round's message from `from` to `to` as lost, even if that message is added later.
    /// A mark takes O(1) time, where finding the message among the unsorted keys would not.
    #[inline(always)]
    pub(super) fn mark_lost(&mut self, from: Slot, to: Slot) {
        self.keys.push(lost_key(from, to));
    }

    /// Whether the round has no message, no alarm and no mark of a lost message.
    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// Replaces the contents of `self` by those of `next`, sorted by receiver, and empties `next`.
    #[inline(always)]
    pub(super) fn take_and_sort(&mut self, next: &mut Self) {
        // The two sides swap buffers, so that a round allocates nothing once the buffers have
        // grown.
        self.messages.clear();
        self.keys.clear();
        std::mem::swap(&mut self.messages, &mut next.messages);
        std::mem::swap(&mut self.keys, &mut next.keys);
        if self.keys.len() < RADIX_SORT_THRESHOLD {
            self.keys.sort_unstable();
        } else {
            radix_sort(&mut self.keys, &mut next.keys);
        }
    }

    /// Starts loading the message of the key at `position` into the cache. Returns the receiver of
    /// that key, or `None` if `position` is past the last key.
    #[inline(always)]
    pub(super) fn prefetch_message(&self, position: usize) -> Option<Slot> {
        let (receiver, low) = unpack(*self.keys.get(position)?);
        // For an alarm or a mark the address is out of bounds, which is harmless in a prefetch.
        prefetch(self.messages.as_ptr().wrapping_add(low as usize));
        Some(receiver)
    }

    /// Fills the empty `inbox` with the messages for the receiver whose keys start at `position`,
    /// sorted by sender, and advances `position` to the next receiver. Returns the receiver and
    /// whether it has an alarm, or `None` if no receiver is left.
    #[inline(always)]
    pub(super) fn fill_next_inbox(
        &mut self,
        position: &mut usize,
        inbox: &mut Vec<(Slot, M)>,
    ) -> Option<(Slot, bool)> {
        let start: usize = *position;
        let (receiver, _) = unpack(*self.keys.get(start)?);
        let mut has_alarm: bool = false;
        // Nodes usually act in order of id, so their messages are usually sorted by sender already.
        let mut needs_rebuild: bool = false;
        while let Some(&key) = self.keys.get(*position) {
            let (to, low) = unpack(key);
            if to != receiver {
                break;
            }
            match self.messages.get(low as usize) {
                Some(entry @ (sender, _)) => {
                    needs_rebuild |= inbox.last().is_some_and(|(previous, _)| previous >= sender);
                    inbox.push(entry.clone());
                }
                None if low == ALARM => has_alarm = true,
                // This key marks a lost message. Marks sort after messages, so the lost message is
                // in the inbox by now, if it exists.
                None => needs_rebuild |= !inbox.is_empty(),
            }
            *position += 1;
        }
        if needs_rebuild {
            self.rebuild_inbox(start..*position, inbox);
        }
        Some((receiver, has_alarm))
    }

    /// Removes the lost messages from `inbox` and sorts the others by sender. The keys at
    /// `positions` are those of one receiver, and `inbox` holds all their messages.
    #[inline(never)]
    fn rebuild_inbox(&mut self, positions: Range<usize>, inbox: &mut Vec<(Slot, M)>) {
        let (message_keys, other_keys) = self.keys[positions].split_at(inbox.len());
        for &key in message_keys {
            let (to, index) = unpack(key);
            let (from, _) = self.messages[index as usize];
            let is_lost: bool = other_keys.binary_search(&lost_key(from, to)).is_ok();
            branch!("network: message lost", is_lost);
            if !is_lost {
                self.sort_buffer.push(pack(from, index));
            }
        }
        self.sort_buffer.sort_unstable();
        inbox.clear();
        for pair in self.sort_buffer.drain(..) {
            let (_, index) = unpack(pair);
            inbox.push(self.messages[index as usize].clone());
        }
    }

    /// Removes the messages whose receivers belong to other workers (threads or processes that hold
    /// other nodes), and calls `forward(sender, receiver, message)` for each removed message.
    /// Alarms and marks of lost messages are only ever added for local nodes, so they all stay.
    #[cfg(feature = "timely")]
    pub(in crate::network) fn export(
        &mut self,
        is_local: impl Fn(Slot) -> bool,
        mut forward: impl FnMut(Slot, Slot, &M),
    ) {
        // The processor cannot predict which receivers are local, so the local keys are moved to
        // the front without a branch (Lomuto's partition, with an unconditional swap).
        let mut local_count: usize = 0;
        for position in 0..self.keys.len() {
            let (receiver, _) = unpack(self.keys[position]);
            self.keys.swap(local_count, position);
            local_count += usize::from(is_local(receiver));
        }
        for key in self.keys.drain(local_count..) {
            let (to, index) = unpack(key);
            let (from, message) = &self.messages[index as usize];
            forward(*from, to, message);
        }
    }
}

/// Sorts `keys`: by receiver with a least-significant-digit radix sort, and then the few keys of
/// each receiver by comparison. `buffer` is working space that is empty before and after the call.
fn radix_sort(keys: &mut Vec<u64>, buffer: &mut Vec<u64>) {
    if keys.is_sorted() {
        return;
    }
    branch!("network: a large round");
    // Digits above the highest bit of any receiver are zero in all keys, and need no pass.
    let used_bits: u64 = keys.iter().fold(0, |bits, key| bits | key);
    let width: u32 = u64::BITS - used_bits.leading_zeros();
    buffer.resize(keys.len(), 0);
    for shift in (32..width).step_by(RADIX_BITS as usize) {
        counting_sort(keys, buffer, shift);
        std::mem::swap(keys, buffer);
    }
    buffer.clear();
    for keys_of_receiver in keys.chunk_by_mut(|a, b| a >> 32 == b >> 32) {
        keys_of_receiver.sort_unstable();
    }
}

/// Copies `keys` into `sorted`, stably sorted by the digit whose lowest bit is bit `shift`.
#[inline]
fn counting_sort(keys: &[u64], sorted: &mut [u64], shift: u32) {
    let digit = |key: u64| (key >> shift) as usize % BUCKET_COUNT;
    let mut offsets: [usize; BUCKET_COUNT] = [0; BUCKET_COUNT];
    for &key in keys {
        offsets[digit(key)] += 1;
    }
    // A prefix sum turns the size of each bucket into the position of its first key.
    let mut start: usize = 0;
    for offset in &mut offsets {
        let size: usize = *offset;
        *offset = start;
        start += size;
    }
    for &key in keys {
        sorted[offsets[digit(key)]] = key;
        offsets[digit(key)] += 1;
    }
}
