//! Where an update and a batch begin and end.
//!
//! A *batch* is a run of updates that share one change feed; a single call is a batch of one. An
//! *update* is the unit in which work and adjustments are counted, and in which a panic is noticed.

use super::group::{self, Event};
use super::{Dynamic, Engines};
use crate::engine::Meter;
use crate::graph::Error;

/// Whether an owner is inside [`Dynamic::as_batch`].
#[derive(Debug, Default)]
pub(super) struct BatchScope {
    is_open: bool,
}

/// A clone of an owner is outside the scope, because nothing would ever close the clone's scope.
impl Clone for BatchScope {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl BatchScope {
    /// Whether calls are being added to the current batch.
    #[inline(always)]
    pub(super) fn is_open(&self) -> bool {
        self.is_open
    }

    /// Runs `calls` with the scope open, which `scope_of` finds in `owner`. Afterwards the scope is
    /// as it was before, even if `calls` panics.
    pub(super) fn run_open<O, R>(
        owner: &mut O,
        scope_of: fn(&mut O) -> &mut Self,
        calls: impl FnOnce(&mut O) -> R,
    ) -> R {
        struct RestoreOnDrop<'o, O> {
            owner: &'o mut O,
            scope_of: fn(&mut O) -> &mut BatchScope,
            was_open: bool,
        }

        impl<O> Drop for RestoreOnDrop<'_, O> {
            fn drop(&mut self) {
                (self.scope_of)(self.owner).is_open = self.was_open;
            }
        }

        let was_open: bool = std::mem::replace(&mut scope_of(owner).is_open, true);
        let guard = RestoreOnDrop { owner, scope_of, was_open };
        calls(guard.owner)
    }
}

impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Runs `calls`, after which the [feed](Self::changes) holds the net changes of all of them.
    ///
    /// Each call still takes effect at once, and an error undoes none. Scopes can be nested.
    pub fn as_batch<R>(&mut self, calls: impl FnOnce(&mut Self) -> R) -> R {
        self.begin_batch();
        BatchScope::run_open(self, |owner| &mut owner.batch_scope, calls)
    }

    /// Whether a panic has interrupted an update, and the program has caught that panic. O(1).
    ///
    /// The panic may come from an engine of your own, or from the `Hash`, `Eq` or `Clone` of a key.
    /// As with a poisoned lock, the solutions may then be half changed. So every later update returns
    /// [`Error::Poisoned`], verifying and saving fail, and queries and the feed must not be trusted.
    ///
    /// The graph itself is sound, and holds all, a part or none of the interrupted update. To start
    /// again, take it out with [`into_graph`](Self::into_graph) and solve it with new engines.
    /// Pins, bans and whatever else the old engines held must then be set again.
    ///
    /// # Example
    /// ```
    /// use std::panic::{AssertUnwindSafe, catch_unwind};
    /// use symbreak::{Dynamic, Error, Mis};
    ///
    /// let mut graph = Dynamic::new(Mis::default());
    /// graph.insert_vertex()?;
    /// let outcome = catch_unwind(AssertUnwindSafe(|| graph.edit(|_, _| panic!("a bug"))));
    /// assert!(outcome.is_err() && graph.is_poisoned());
    /// assert_eq!(graph.insert_vertex(), Err(Error::Poisoned));
    ///
    /// let graph = Dynamic::from_graph(graph.into_graph(), Mis::default())?;
    /// assert_eq!(graph.mis_size(), 1);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn is_poisoned(&self) -> bool {
        self.is_in_update
    }

    /// Empties the change feed for a new batch. Inside [`as_batch`](Self::as_batch) the current
    /// batch goes on instead.
    #[inline(always)]
    pub(super) fn begin_batch(&mut self) {
        if self.batch_scope.is_open() {
            return;
        }
        self.is_before_first_update = false;
        self.removed.clear();
        for journal in self.journals.as_mut() {
            journal.begin_batch();
        }
    }

    /// Runs `update` as a batch of its own.
    #[inline(always)]
    pub(crate) fn run_single_update<R>(
        &mut self,
        update: impl FnOnce(&mut Self) -> Result<R, Error>,
    ) -> Result<R, Error> {
        self.begin_batch();
        self.run_update(update)
    }

    /// Runs `update` as one update of the current batch. It is an error if the owner is poisoned, or
    /// if an engine has failed before the update or fails during it.
    #[inline(always)]
    pub(super) fn run_update<R>(
        &mut self,
        update: impl FnOnce(&mut Self) -> Result<R, Error>,
    ) -> Result<R, Error> {
        if self.is_poisoned() {
            return Err(Error::Poisoned);
        }
        // A panic skips the line that clears this flag, and that is what poisons the owner.
        self.is_in_update = true;
        let outcome: Result<R, Error> = match self.engines.check_health() {
            Ok(()) => update(self),
            Err(failure) => Err(failure),
        };
        self.end_update();
        self.is_in_update = false;
        self.engines.check_health()?;
        outcome
    }

    /// Runs `update` as a batch of its own, without the checks of [`run_update`](Self::run_update).
    /// This is for calls that leave the graph as it is and have no way to return an error.
    pub(super) fn run_unchecked_update<R>(&mut self, update: impl FnOnce(&mut Self) -> R) -> R {
        self.begin_batch();
        let was_poisoned: bool = std::mem::replace(&mut self.is_in_update, true);
        let outcome: R = update(self);
        self.end_update();
        self.is_in_update = was_poisoned;
        outcome
    }

    /// Closes the counts of work and adjustments for the current update.
    #[inline(always)]
    pub(super) fn end_update(&mut self) {
        group::end_update(&mut self.engines, &mut self.journals, &mut self.meter);
    }

    /// Tells all engines of an event within the current update.
    #[inline(always)]
    pub(super) fn notify(&mut self, event: Event<'_>) {
        self.engines.notify(&self.graph, &mut self.journals, &mut self.meter, event);
    }
}
