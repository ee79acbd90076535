//! The owners' queries that only [`Large`] answers.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::num::NonZeroU64;

use super::Large;
use crate::dynamic::{Dynamic, Engines, Keyed, Solves};
use crate::engine::Meter;
use crate::graph::{Error, Vertex};
use crate::mis::MisProblem;

/// Weights and idle time, for [`Large`].
impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// The total weight of the independent set. O(1).
    pub fn mis_weight<I>(&self) -> u128
    where
        E: Solves<MisProblem, I, Engine = Large>,
    {
        self.engines().pick().total_weight()
    }

    /// Gives `v` a positive weight for as long as it exists, as one update. O(degree + effort) amortized.
    pub fn set_mis_weight<I>(&mut self, v: Vertex, weight: u64) -> Result<(), Error>
    where
        E: Solves<MisProblem, I, Engine = Large>,
    {
        self.try_edit(|engine, cx| {
            let (v, weight) =
                (cx.graph().slot(v)?, weight.try_into().map_err(|_| Error::ZeroWeight)?);
            engine.set_weight(cx, v, weight);
            Ok(())
        })
    }

    /// As [`improve`](Self::improve), for this engine alone.
    pub fn improve_mis<I>(&mut self, work: usize)
    where
        E: Solves<MisProblem, I, Engine = Large>,
    {
        // On a poisoned graph there is nothing to improve.
        _ = self.try_edit(|engine, cx| {
            engine.improve(cx, work);
            Ok(())
        });
    }
}

/// Weights and idle time, for [`Large`].
impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// The total weight of the independent set. O(1).
    pub fn mis_weight<I>(&self) -> u128
    where
        E: Solves<MisProblem, I, Engine = Large>,
    {
        self.dynamic().mis_weight()
    }

    /// As [`Dynamic::set_mis_weight`]. Returns whether the key is in the graph.
    pub fn set_mis_weight<I, Q: Hash + Eq + ?Sized>(
        &mut self,
        key: &Q,
        weight: u64,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
        E: Solves<MisProblem, I, Engine = Large>,
    {
        let Some(weight) = NonZeroU64::new(weight) else {
            return self.try_edit(|_, _| Err(Error::ZeroWeight));
        };
        self.edit_at(key, |engine, cx, v| {
            engine.set_weight(cx, v, weight);
            Ok(())
        })
    }

    /// As [`Dynamic::improve_mis`].
    pub fn improve_mis<I>(&mut self, work: usize)
    where
        E: Solves<MisProblem, I, Engine = Large>,
    {
        // On a poisoned graph there is nothing to improve.
        _ = self.try_edit(|engine, cx| {
            engine.improve(cx, work);
            Ok(())
        });
    }
}
