//! A scope in which any calls add up to one net feed.

use super::{Dynamic, Engines};
use crate::engine::Meter;

/// Whether an owner is inside such a scope. A clone of it is not.
#[derive(Debug, Default)]
pub(super) struct Scope(bool);

impl Clone for Scope {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Scope {
    #[inline(always)]
    pub(super) fn is_open(&self) -> bool {
        self.0
    }

    /// Runs `calls` with the scope of `owner` open. Afterwards it is as before, even if they panic.
    pub(super) fn around<O, R>(
        owner: &mut O,
        scope: fn(&mut O) -> &mut Self,
        calls: impl FnOnce(&mut O) -> R,
    ) -> R {
        struct Guard<'o, O>(&'o mut O, fn(&mut O) -> &mut Scope, bool);
        impl<O> Drop for Guard<'_, O> {
            fn drop(&mut self) {
                self.1(self.0).0 = self.2;
            }
        }
        let was_open: bool = std::mem::replace(&mut scope(owner).0, true);
        let guard = Guard(owner, scope, was_open);
        calls(guard.0)
    }
}

impl<E: Engines, W: Meter> Dynamic<E, W> {
    /// Runs `calls`, after which the [feed](Self::changes) holds the net changes of all of them.
    ///
    /// Each call still takes effect at once, and an error undoes none. Scopes can be nested.
    pub fn as_batch<R>(&mut self, calls: impl FnOnce(&mut Self) -> R) -> R {
        self.begin_batch();
        Scope::around(self, |owner| &mut owner.scope, calls)
    }
}
