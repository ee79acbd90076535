//! The default hasher for keys, and a stand-in hasher that only prefetches a key's bytes.

use std::hash::{BuildHasher, Hasher};
use std::sync::LazyLock;

use foldhash::SharedSeed;
use foldhash::fast::{FoldHasher, SeedableRandomState};

use crate::graph::hint::prefetch;
use crate::random::secret;

/// The default hasher for keys: fast, and seeded anew in each process.
///
/// No result depends on it. Its seed defeats keys prepared in advance, but not an attacker who can
/// time look-ups; against one, give [`Keyed::with_hasher`](crate::Keyed::with_hasher) the standard
/// library's [`RandomState`](std::hash::RandomState).
#[derive(Clone, Debug)]
pub struct KeyHasher(SeedableRandomState);

/// Seeded by the operating system. The hasher's own seed would come from addresses, which may be the same in each run.
impl Default for KeyHasher {
    fn default() -> Self {
        static SHARED: LazyLock<SharedSeed> = LazyLock::new(|| SharedSeed::from_u64(secret()));
        Self(SeedableRandomState::with_seed(secret(), &SHARED))
    }
}

/// The state of a [`KeyHasher`] while it hashes one key.
#[derive(Clone)]
#[expect(missing_debug_implementations, reason = "the wrapped hasher has none")]
pub struct KeyHasherState(FoldHasher<'static>);

impl BuildHasher for KeyHasher {
    type Hasher = KeyHasherState;

    #[inline]
    fn build_hasher(&self) -> KeyHasherState {
        KeyHasherState(self.0.build_hasher())
    }
}

/// Writes methods of `Hasher` that pass their value on to the wrapped hasher.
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

/// Starts loading the bytes that a key keeps elsewhere, as a `String` does, without reading them. A key's `Hash` is
/// the only generic way to learn where those bytes are. For a key of plain numbers this compiles to nothing.
pub(super) struct Prefetcher;

/// Writes methods of `Hasher` that do nothing.
macro_rules! ignore {
    ($($method:ident: $value:ty),+) => {$(
        #[inline(always)]
        fn $method(&mut self, _: $value) {}
    )+};
}

impl Hasher for Prefetcher {
    ignore!(write_u8: u8, write_u16: u16, write_u32: u32, write_u64: u64, write_u128: u128, write_usize: usize);

    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        prefetch(bytes.as_ptr());
    }

    fn finish(&self) -> u64 {
        0
    }
}
