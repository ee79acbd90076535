//! Batches by key.
//!
//! The keys of a block of updates are looked up first, and the block then runs as a batch by handle.
//! An update that this cannot serve, such as one with a new key, is carried out by key instead.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use super::Keyed;
use super::steps::{KeyedUpdate, SetUp, no_set_up};
use crate::dynamic::batch::{BLOCK_LEN, apply_in_blocks};
use crate::dynamic::boundaries::BatchScope;
use crate::dynamic::{BatchError, Engines, Solves, Summary, Update};
use crate::engine::{Context, Meter};
use crate::graph::Slot;

impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// Applies the updates in order, as [`Dynamic::apply`](crate::Dynamic::apply) does. Only new keys are cloned.
    pub fn apply(&mut self, updates: &[Update<K>]) -> Result<Summary, BatchError>
    where
        K: Clone,
    {
        self.apply_setting_up(updates, &mut no_set_up)
    }

    /// Applies the updates of any iterator, as [`Dynamic::apply_iter`](crate::Dynamic::apply_iter) does. No key is cloned.
    pub fn apply_iter(
        &mut self,
        updates: impl IntoIterator<Item = Update<K>>,
    ) -> Result<Summary, BatchError> {
        self.begin_batch();
        apply_in_blocks(updates, |summary, block| {
            self.keys.resolve(block, &mut self.resolved);
            self.apply_resolved_block(summary, block.drain(..), |key| key, &mut no_set_up)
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
        self.apply_setting_up(updates, &mut |owner, key, v| {
            owner.with_context(E::POSITION, |engines, cx| set_up(engines.pick_mut(), cx, key, v));
        })
    }

    /// Runs `calls`, after which the feed holds the net changes of all of them, as in
    /// [`Dynamic::as_batch`](crate::Dynamic::as_batch).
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
        BatchScope::run_open(self, |keyed| &mut keyed.owner.batch_scope, calls)
    }

    /// As [`apply`](Self::apply), and calls `set_up` for each new key.
    pub(crate) fn apply_setting_up(
        &mut self,
        updates: &[Update<K>],
        set_up: SetUp<'_, K, E, W>,
    ) -> Result<Summary, BatchError>
    where
        K: Clone,
    {
        self.begin_batch();
        let mut summary = Summary::default();
        for block in updates.chunks(BLOCK_LEN) {
            self.keys.resolve(block, &mut self.resolved);
            let block = block.iter().map(Update::as_ref);
            summary = self.apply_resolved_block(summary, block, K::clone, set_up)?;
        }
        Ok(summary)
    }

    /// Applies the updates by handle in `self.resolved`. `block` has the same updates by key, for
    /// those that cannot go by handle, and `to_owned` makes a key to keep from one that is new.
    fn apply_resolved_block<B: Borrow<K>>(
        &mut self,
        summary: Summary,
        mut block: impl Iterator<Item = Update<B>>,
        to_owned: fn(B) -> K,
        set_up: SetUp<'_, K, E, W>,
    ) -> Result<Summary, BatchError> {
        let Self { owner, keys, resolved } = self;
        let mut taken: usize = 0;
        owner.continue_batch(summary, resolved, &mut |owner, position| {
            // The updates between the last one taken and this one have gone by handle.
            let update: Update<B> = block.nth(position - taken).expect("the block has this update");
            taken = position + 1;
            KeyedUpdate { owner, keys }.perform::<K, B>(update, to_owned, &mut *set_up)
        })
    }
}
