//! Batches by key. The keys of a block become handles first, and the block then runs as a batch by handle.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use super::Keyed;
use super::updates::ByKey;
use crate::dynamic::batch::{BLOCK, in_blocks};
use crate::dynamic::scope::Scope;
use crate::dynamic::{BatchError, Dynamic, Engines, Solves, Summary, Update};
use crate::engine::{Context, Meter};
use crate::graph::Slot;

/// Is called within the update that creates a vertex, before the vertex gets its edge.
pub(crate) type SetUp<'f, K, E, W> = &'f mut dyn FnMut(&mut Dynamic<E, W>, &K, Slot);

impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// Applies the updates in order, as [`Dynamic::apply`] does. Only new keys are cloned.
    pub fn apply(&mut self, updates: &[Update<K>]) -> Result<Summary, BatchError>
    where
        K: Clone,
    {
        self.apply_then(updates, &mut |_, _, _| {})
    }

    /// Applies the updates of any iterator, as [`Dynamic::apply_iter`] does. No key is cloned.
    pub fn apply_iter(
        &mut self,
        updates: impl IntoIterator<Item = Update<K>>,
    ) -> Result<Summary, BatchError> {
        self.begin_batch();
        in_blocks(updates, |summary, block| {
            self.keys.resolve(block, &mut self.resolved);
            self.go_on(summary, block.drain(..), |key| key, &mut |_, _, _| {})
        })
    }

    /// As [`apply`](Self::apply), and lets the engine for problem `P` set up each new vertex.
    ///
    /// `set_up` runs within the update that creates the vertex, before the vertex gets its edge.
    ///
    /// # Example
    /// ```
    /// use symbreak::cover::CoverEngine;
    /// use symbreak::{Cover, Keyed, Update};
    ///
    /// let mut graph = Keyed::new(Cover::default());
    /// graph.apply_with(&[Update::InsertEdge("long name", "x")], |cover, cx, key, slot| {
    ///     cover.set_weight(cx, slot, (key.len() as u64).try_into().unwrap());
    /// })?;
    /// assert!(graph.cover().eq([&"x"]));
    /// # Ok::<(), symbreak::BatchError>(())
    /// ```
    pub fn apply_with<P, I>(
        &mut self,
        updates: &[Update<K>],
        mut set_up: impl FnMut(&mut E::Engine, &mut Context<'_, W>, &K, Slot),
    ) -> Result<Summary, BatchError>
    where
        K: Clone,
        E: Solves<P, I>,
    {
        self.apply_then(updates, &mut |owner, key, v| {
            owner.lend(E::POSITION, |engines, cx| set_up(engines.pick_mut(), cx, key, v));
        })
    }

    /// Runs `calls`, after which the feed holds the net changes of all of them, as in
    /// [`Dynamic::as_batch`].
    ///
    /// # Example
    /// ```
    /// use symbreak::{Change, Item, Keyed, mis::Large};
    ///
    /// let mut jobs = Keyed::new(Large::default());
    /// jobs.insert_vertex("backup")?;
    /// jobs.as_batch(|jobs| {
    ///     jobs.insert_with_neighbors("migration", ["backup"])?;
    ///     jobs.set_mis_weight("migration", 5)
    /// })?;
    /// let [stop, start] = [&"backup", &"migration"].map(Item::Member);
    /// assert!(jobs.changes().eq([Change::Removed(stop), Change::Added(start)]));
    /// # Ok::<(), symbreak::Error>(())
    /// ```
    pub fn as_batch<R>(&mut self, calls: impl FnOnce(&mut Self) -> R) -> R {
        self.begin_batch();
        Scope::around(self, |keyed| &mut keyed.owner.scope, calls)
    }

    pub(crate) fn apply_then(
        &mut self,
        updates: &[Update<K>],
        set_up: SetUp<'_, K, E, W>,
    ) -> Result<Summary, BatchError>
    where
        K: Clone,
    {
        self.begin_batch();
        updates.chunks(BLOCK).try_fold(Summary::default(), |summary, block| {
            self.keys.resolve(block, &mut self.resolved);
            self.go_on(summary, block.iter().map(Update::as_ref), K::clone, set_up)
        })
    }

    /// Applies the block that has just been resolved.
    fn go_on<B: Borrow<K>>(
        &mut self,
        summary: Summary,
        mut block: impl Iterator<Item = Update<B>>,
        own: fn(B) -> K,
        set_up: SetUp<'_, K, E, W>,
    ) -> Result<Summary, BatchError> {
        let (Self { owner, keys, resolved }, mut next) = (self, 0);
        owner.go_on(summary, resolved, &mut |owner, i| {
            let update: Update<B> = block.nth(i - next).expect("the block has this update");
            next = i + 1;
            ByKey { owner, keys }.perform::<K, B>(update, own, &mut *set_up)
        })
    }
}
