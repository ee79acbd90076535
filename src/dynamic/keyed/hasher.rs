//! The default hasher for keys, and one that only fetches them.

use std::hash::{BuildHasher, Hasher};

use hashbrown::DefaultHashBuilder;

use crate::graph::hint::prefetch;

/// The default hasher for keys: fast, and seeded anew in each process.
///
/// No result depends on it. Its seed defeats keys prepared in advance, but not an attacker who can
/// time look-ups; against one, give [`Keyed::with_hasher`](crate::Keyed::with_hasher) the standard
/// library's [`RandomState`](std::hash::RandomState).
#[derive(Clone, Debug, Default)]
pub struct KeyHasher(DefaultHashBuilder);

#[derive(Clone)]
#[expect(missing_debug_implementations, reason = "the wrapped hasher has none")]
pub struct KeyHasherState(<DefaultHashBuilder as BuildHasher>::Hasher);

impl BuildHasher for KeyHasher {
    type Hasher = KeyHasherState;

    #[inline]
    fn build_hasher(&self) -> KeyHasherState {
        KeyHasherState(self.0.build_hasher())
    }
}

macro_rules! forward {
    ($($method:ident: $value:ty),+) => {$(
        #[inline]
        fn $method(&mut self, value: $value) {
            self.0.$method(value);
        }
    )+};
}

impl Hasher for KeyHasherState {
    forward!(write: &[u8], write_u8: u8, write_u32: u32, write_u64: u64, write_usize: usize);

    #[inline]
    fn finish(&self) -> u64 {
        self.0.finish()
    }
}

/// Starts loading the bytes that a key keeps elsewhere, as a `String` does, without reading them. For a key of
/// plain numbers it compiles to nothing.
pub(super) struct Fetcher;

macro_rules! ignore {
    ($($method:ident: $value:ty),+) => {$(
        #[inline(always)]
        fn $method(&mut self, _: $value) {}
    )+};
}

impl Hasher for Fetcher {
    ignore!(write_u8: u8, write_u16: u16, write_u32: u32, write_u64: u64, write_u128: u128, write_usize: usize);

    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        prefetch(bytes.as_ptr());
    }

    fn finish(&self) -> u64 {
        0
    }
}
