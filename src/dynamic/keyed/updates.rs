//! Updates by key, one at a time and in batches.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use super::Keyed;
use crate::dynamic::batch::RECORDS_AHEAD;
use crate::dynamic::{BatchError, Engines, Solves, Summary, Update};
use crate::engine::{Context, Meter};
use crate::graph::{Error, Slot, Vertex};
use crate::random::fingerprint;

impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> Keyed<K, E, W, S> {
    /// Inserts an edge, with its ends if they are new, and returns whether the edge is new.
    pub fn insert_edge(&mut self, a: K, b: K) -> Result<bool, Error> {
        self.update(Update::InsertEdge(a, b))
    }

    /// Removes an edge, and returns whether it was there. Its ends stay.
    pub fn remove_edge<Q: Hash + Eq + ?Sized>(&mut self, a: &Q, b: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.alone(|keyed| keyed.unlink(a, b))
    }

    /// Inserts an isolated vertex, and returns whether it is new.
    pub fn insert_vertex(&mut self, key: K) -> Result<bool, Error> {
        self.update(Update::InsertVertex(key))
    }

    /// As [`Dynamic::insert_vertex_with_edges`](crate::Dynamic::insert_vertex_with_edges). Returns `false`, and changes nothing, if the key is
    /// there already or one of the neighbours is not.
    pub fn insert_vertex_with_edges<'q, Q: Hash + Eq + ?Sized + 'q>(
        &mut self,
        key: K,
        neighbors: impl IntoIterator<Item = &'q Q>,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        let known: Option<Vec<Vertex>> = neighbors.into_iter().map(|w| self.vertex(w)).collect();
        self.alone(|keyed| {
            let Some(neighbors) = known.filter(|_| keyed.vertex::<K>(&key).is_none()) else {
                return Ok(false);
            };
            let v: Vertex = keyed.create(key, &neighbors)?;
            keyed.owner.discount(v);
            Ok(true)
        })
    }

    /// Removes a vertex and its edges, and returns whether it was there.
    pub fn remove_vertex<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        self.alone(|keyed| keyed.destroy(key))
    }

    /// Applies one update, and returns whether it changed the graph.
    pub fn update(&mut self, update: Update<K>) -> Result<bool, Error> {
        self.alone(|keyed| keyed.perform(update, |key| key, |_, _| {}))
    }

    /// Applies the updates in order, as [`Dynamic::apply`](crate::Dynamic::apply) does. Only new keys are cloned.
    pub fn apply(&mut self, updates: &[Update<K>]) -> Result<Summary, BatchError>
    where
        K: Clone,
    {
        self.apply_then(updates, |_, _| {})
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
        self.apply_then(updates, |keyed, v| {
            keyed.owner.lend(|engine, cx| set_up(engine, cx, keyed.keys.key(v), v));
        })
    }

    fn apply_then(
        &mut self,
        updates: &[Update<K>],
        mut created: impl FnMut(&mut Self, Slot),
    ) -> Result<Summary, BatchError>
    where
        K: Clone,
    {
        self.begin_batch();
        let mut summary = Summary::default();
        for chunk in updates.chunks(2 * RECORDS_AHEAD) {
            // Look the chunk's keys up first: these misses overlap, and give slots to prefetch.
            let mut known: [Option<Update>; 2 * RECORDS_AHEAD] = [None; 2 * RECORDS_AHEAD];
            for (update, known) in chunk.iter().zip(&mut known) {
                let Some([a, b]) = update.ends() else { break }; // A removal outdates handles.
                *known = self.ends(a, b).map(|(u, v)| {
                    self.owner.prefetch(u.slot());
                    self.owner.prefetch(v.slot());
                    let edge =
                        if update.is_insertion() { Update::InsertEdge } else { Update::RemoveEdge };
                    edge(u, v)
                });
            }
            for (update, known) in chunk.iter().zip(known) {
                let outcome: Result<bool, Error> = match known {
                    _ if self.owner.engines.all_healthy().is_err() => Ok(false),
                    Some(by_handle) => self.owner.perform(by_handle),
                    None => self.perform(update.as_ref(), K::clone, &mut created),
                };
                self.owner.end_update();
                summary.count(update, self.owner.engines.all_healthy().and(outcome))?;
            }
        }
        Ok(summary)
    }

    /// Makes the engines do the work that they have put off, as [`Dynamic::complete`](crate::Dynamic::complete) does.
    pub fn complete(&mut self) {
        self.departed.clear();
        self.owner.complete();
    }

    /// Lets one engine change its solution, as [`Dynamic::edit`](crate::Dynamic::edit) does.
    pub fn edit<P, I, R>(
        &mut self,
        edit: impl FnOnce(&mut E::Engine, &mut Context<'_, W>) -> R,
    ) -> R
    where
        E: Solves<P, I>,
    {
        self.departed.clear();
        self.owner.edit(edit)
    }

    fn begin_batch(&mut self) {
        self.departed.clear();
        self.owner.begin_batch();
    }

    fn alone<R>(&mut self, update: impl FnOnce(&mut Self) -> Result<R, Error>) -> Result<R, Error> {
        self.begin_batch();
        let outcome: Result<R, Error> =
            self.owner.engines.all_healthy().and_then(|()| update(self));
        self.owner.end_update();
        self.owner.engines.all_healthy().and(outcome)
    }

    /// `own` turns a key that proves to be new into one that the map can keep.
    fn perform<B: Borrow<K>>(
        &mut self,
        update: Update<B>,
        own: impl Fn(B) -> K,
        mut created: impl FnMut(&mut Self, Slot),
    ) -> Result<bool, Error> {
        let mut create = |keyed: &mut Self, key: B| {
            keyed.create(own(key), &[]).inspect(|v| created(keyed, v.slot()))
        };
        match update {
            Update::InsertEdge(a, b) => {
                if a.borrow() == b.borrow() {
                    return Err(Error::SelfLoop);
                }
                let found: [Option<Vertex>; 2] = [self.vertex(a.borrow()), self.vertex(b.borrow())];
                self.owner.ensure_room(found.iter().filter(|v| v.is_none()).count())?;
                let u: Vertex = found[0].map_or_else(|| create(self, a), Ok)?;
                let v: Vertex = found[1].map_or_else(|| create(self, b), Ok)?;
                let inserted: bool = self.owner.link(u, v)?;
                for (end, _) in [u, v].into_iter().zip(found).filter(|(_, old)| old.is_none()) {
                    self.owner.discount(end);
                }
                Ok(inserted)
            }
            Update::RemoveEdge(a, b) => self.unlink::<K>(a.borrow(), b.borrow()),
            Update::InsertVertex(key) if self.vertex(key.borrow()).is_some() => Ok(false),
            Update::InsertVertex(key) => {
                let v: Vertex = create(self, key)?;
                self.owner.discount(v);
                Ok(true)
            }
            Update::RemoveVertex(key) => self.destroy::<K>(key.borrow()),
        }
    }

    pub(crate) fn ensure_key(&mut self, key: K) -> Result<Vertex, Error> {
        self.vertex(&key).map_or_else(|| self.alone(|keyed| keyed.create(key, &[])), Ok)
    }

    fn create(&mut self, key: K, neighbors: &[Vertex]) -> Result<Vertex, Error> {
        let v: Vertex = self.owner.create(neighbors, Some(fingerprint(&key)))?;
        self.keys.insert(key, v);
        Ok(v)
    }

    fn unlink<Q: Hash + Eq + ?Sized>(&mut self, a: &Q, b: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        match self.ends(a, b) {
            Some((u, v)) => self.owner.unlink(u, v),
            None if a == b => Err(Error::SelfLoop),
            None => Ok(false),
        }
    }

    fn destroy<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        let Some(v) = self.vertex(key) else { return Ok(false) };
        self.owner.destroy(v)?;
        self.departed.note(v.slot(), self.keys.remove(v));
        Ok(true)
    }
}
