//! What arrives in one round.
//!
//! Sending only appends. One sort then brings each receiver's mail together, and lets the nodes act in the
//! order in which they lie in memory. So nothing here is as large as the network.

use crate::graph::Slot;

/// The low half of a key is the position of a letter, or this and the far end of a link that was cut, or
/// [`ALARM`].
const CUT: u32 = 1 << 31;
const ALARM: u32 = u32::MAX;
/// From this many keys on, counting is quicker than comparing.
const RADIX_FROM: usize = 2048;

#[derive(Clone, Debug)]
pub(in crate::network) struct Delivery<M> {
    /// Each message, with its sender.
    letters: Vec<(Slot, M)>,
    /// The high half of each is a receiver.
    keys: Vec<u64>,
    /// Scratch space: the senders of one inbox with their letters, so that one sort serves all protocols.
    senders: Vec<u64>,
}

#[inline(always)]
fn pack(v: Slot, low: u32) -> u64 {
    u64::from(v.number()) << 32 | u64::from(low)
}

#[inline(always)]
fn unpack(key: u64) -> (Slot, u32) {
    (Slot::new((key >> 32) as u32), key as u32)
}

impl<M> Default for Delivery<M> {
    fn default() -> Self {
        Self { letters: Vec::new(), keys: Vec::new(), senders: Vec::new() }
    }
}

impl<M: Clone> Delivery<M> {
    #[inline(always)]
    pub(in crate::network) fn add(&mut self, from: Slot, to: Slot, message: M) {
        self.keys.push(pack(to, self.letters.len() as u32));
        self.letters.push((from, message));
    }

    /// One letter serves all the receivers.
    #[inline(always)]
    pub(super) fn add_for_all(&mut self, from: Slot, receivers: &[Slot], message: M) {
        let letter = self.letters.len() as u32;
        self.keys.extend(receivers.iter().map(|&to| pack(to, letter)));
        self.letters.push((from, message));
    }

    #[inline(always)]
    pub(super) fn ring(&mut self, v: Slot) {
        self.keys.push(pack(v, ALARM));
    }

    /// Loses this round's message on that link, even one that is added later.
    #[inline(always)]
    pub(super) fn cut(&mut self, from: Slot, to: Slot) {
        self.keys.push(pack(to, CUT | from.number()));
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// Takes over all that is in `next`, ready to be handed out.
    #[inline(always)]
    pub(super) fn take_over(&mut self, next: &mut Self) {
        self.letters.clear();
        self.keys.clear();
        std::mem::swap(&mut self.letters, &mut next.letters);
        std::mem::swap(&mut self.keys, &mut next.keys);
        match self.keys.len() {
            ..RADIX_FROM => self.keys.sort_unstable(),
            _ => sort_many(&mut self.keys, &mut next.keys),
        }
    }

    /// The receiver at this position, whose letter starts to load.
    #[inline(always)]
    pub(super) fn expect(&self, at: usize) -> Option<Slot> {
        let (to, letter) = unpack(*self.keys.get(at)?);
        crate::graph::hint::prefetch(self.letters.as_ptr().wrapping_add(letter as usize));
        Some(to)
    }

    /// Fills the inbox of the receiver at this position, in the order of the senders, and moves on to the next
    /// receiver. Returns the receiver, and whether its alarm rings.
    #[inline(always)]
    pub(super) fn hand_out(
        &mut self,
        at: &mut usize,
        inbox: &mut Vec<(Slot, M)>,
    ) -> Option<(Slot, bool)> {
        let (to, _) = unpack(*self.keys.get(*at)?);
        let (mut rings, mut is_in_order, first) = (false, true, *at);
        while let Some((_, low)) =
            self.keys.get(*at).map(|&key| unpack(key)).filter(|key| key.0 == to)
        {
            match self.letters.get(low as usize) {
                Some(letter) => {
                    is_in_order &= inbox.last().is_none_or(|last| last.0 < letter.0);
                    inbox.push(letter.clone());
                }
                None if low == ALARM => rings = true,
                None => is_in_order &= inbox.is_empty(),
            }
            *at += 1;
        }
        if !is_in_order {
            self.refill(first..*at, inbox);
        }
        Some((to, rings))
    }

    /// For an inbox whose senders are not in order, or have been cut off.
    #[inline(never)]
    fn refill(&mut self, keys: std::ops::Range<usize>, inbox: &mut Vec<(Slot, M)>) {
        let keys: &[u64] = &self.keys[keys];
        for (to, letter) in keys[..inbox.len()].iter().map(|&key| unpack(key)) {
            let from: Slot = self.letters[letter as usize].0;
            let is_lost: bool =
                keys[inbox.len()..].binary_search(&pack(to, CUT | from.number())).is_ok();
            branch!("network: message lost", is_lost);
            self.senders.extend((!is_lost).then_some(pack(from, letter)));
        }
        self.senders.sort_unstable();
        inbox.clear();
        inbox
            .extend(self.senders.drain(..).map(|key| self.letters[unpack(key).1 as usize].clone()));
    }

    /// Takes out the messages for receivers that are not here. Alarms and cuts are all for those that are.
    #[cfg(feature = "timely")]
    pub(in crate::network) fn export(
        &mut self,
        is_here: impl Fn(Slot) -> bool,
        mut ship: impl FnMut(Slot, Slot, &M),
    ) {
        // Where a receiver is cannot be predicted, so they are sorted out without a branch.
        let mut kept: usize = 0;
        for at in 0..self.keys.len() {
            let stays: bool = is_here(unpack(self.keys[at]).0);
            self.keys.swap(kept, at);
            kept += usize::from(stays);
        }
        for (to, letter) in self.keys.drain(kept..).map(unpack) {
            let (from, message) = &self.letters[letter as usize];
            ship(*from, to, message);
        }
    }
}

/// Sorts by the digits of the receivers, and then each receiver's few keys. `spare` is left empty.
fn sort_many(keys: &mut Vec<u64>, spare: &mut Vec<u64>) {
    const DIGIT: u32 = 10;
    if keys.is_sorted() {
        return;
    }
    branch!("network: a large round");
    let width: u32 = u64::BITS - keys.iter().fold(0, |all, key| all | key).leading_zeros();
    spare.resize(keys.len(), 0);
    for shift in (32..width).step_by(DIGIT as usize) {
        let (digit, mut ends) =
            (|key: u64| (key >> shift) as usize % (1 << DIGIT), [0; 1 << DIGIT]);
        keys.iter().for_each(|&key| ends[digit(key)] += 1);
        ends.iter_mut().fold(0, |start: usize, count| start + std::mem::replace(count, start));
        for &key in keys.iter() {
            spare[ends[digit(key)]] = key;
            ends[digit(key)] += 1;
        }
        std::mem::swap(keys, spare);
    }
    spare.clear();
    keys.chunk_by_mut(|a, b| a >> 32 == b >> 32).for_each(<[u64]>::sort_unstable);
}
