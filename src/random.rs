//! Seeded pseudo-random numbers, and hashes that are the same in every process.

use std::hash::{Hash, Hasher};

/// SplitMix64's finalizer: a bijection in which every input bit affects every output bit.
#[inline]
pub(crate) fn mix(mut x: u64) -> u64 {
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// A number that nobody can know in advance, for seeding a hash table. No result may depend on it.
pub(crate) fn secret() -> u64 {
    std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), 0)
}

/// The SplitMix64 generator.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rng(u64);

impl Rng {
    pub(crate) fn new(seed: u64) -> Self {
        Self(mix(seed))
    }

    #[inline]
    pub(crate) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(GOLDEN_RATIO);
        mix(self.0)
    }

    /// A number in `0..bound`.
    #[inline]
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.next()) * bound as u128) >> 64) as usize
    }
}

/// A hash of a key that is the same in every process, and on every platform as far as the key's `Hash` is.
/// Integers of up to 64 bits hash alike, so the key `7u32` has the fingerprint of `Vertex::nth(7)`.
pub(crate) fn fingerprint(key: &(impl Hash + ?Sized)) -> u64 {
    let mut hasher = Fingerprinter(0);
    key.hash(&mut hasher);
    hasher.0
}

/// A vertex's place in the random order that a seed selects.
#[inline]
pub(crate) fn priority(seed: u64, fingerprint: u64) -> u64 {
    mix(fingerprint ^ mix(seed.wrapping_add(GOLDEN_RATIO)))
}

struct Fingerprinter(u64);

macro_rules! widen {
    ($($method:ident: $integer:ty),+) => {$(
        fn $method(&mut self, value: $integer) {
            self.write_u64(value as u64);
        }
    )+};
}

impl Hasher for Fingerprinter {
    widen!(write_u8: u8, write_u16: u16, write_u32: u32, write_usize: usize, write_isize: isize);
    widen!(write_i8: i8, write_i16: i16, write_i32: i32);

    fn write_u64(&mut self, word: u64) {
        self.0 = mix(self.0.wrapping_add(GOLDEN_RATIO) ^ word);
    }

    fn write_u128(&mut self, value: u128) {
        self.write_u64(value as u64);
        self.write_u64((value >> 64) as u64);
    }

    fn write(&mut self, bytes: &[u8]) {
        self.write_usize(bytes.len());
        for chunk in bytes.chunks(8) {
            self.write_u64(chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)));
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// Sorts items whose first key is a random [`priority`], in linear expected time: first into as many
/// buckets as there are items, then each bucket by itself.
pub(crate) fn sort_by_priority<T: Copy + Ord>(items: &mut [(u64, T)]) {
    let count: usize = items.len();
    let bucket = |priority: u64| ((u128::from(priority) * count as u128) >> 64) as usize;
    let mut ends: Vec<usize> = vec![0; count + 1];
    items.iter().for_each(|item| ends[bucket(item.0) + 1] += 1);
    (1..count).for_each(|i| ends[i] += ends[i - 1]);
    let unsorted: Vec<(u64, T)> = items.to_vec();
    for item in unsorted {
        let end: &mut usize = &mut ends[bucket(item.0)];
        items[*end] = item;
        *end += 1;
    }
    items.chunk_by_mut(|a, b| bucket(a.0) == bucket(b.0)).for_each(<[_]>::sort_unstable);
}
