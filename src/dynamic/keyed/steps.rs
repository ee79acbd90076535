//! The steps of an update by key: look the keys up, create those that are new, and go on by handle.
//!
//! A key arrives as a `B`, which is either the key type `K` itself or a reference. It is looked up as
//! a borrowed `Q`. Only if the key proves to be new does `to_owned` turn it into a `K` to be kept.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use hashbrown::HashSet;

use super::keys::Keys;
use super::table::Tag;
use crate::dynamic::star::StarEdge;
use crate::dynamic::{Dynamic, Engines, Update};
use crate::engine::Meter;
use crate::graph::{Error, Item, Rule, Side, Slot, Vertex, Weight};
use crate::random::fingerprint;

/// An owner and its keys, for the duration of one update.
pub(super) struct KeyedUpdate<'a, K, E: Engines, W, S> {
    pub(super) owner: &'a mut Dynamic<E, W>,
    pub(super) keys: &'a mut Keys<K, S>,
}

/// A callback for each new key. It runs within the update that creates the key's vertex, before that
/// vertex gets its edge.
pub(crate) type SetUp<'f, K, E, W> = &'f mut dyn FnMut(&mut Dynamic<E, W>, &K, Slot);

/// The `set_up` of an update whose new vertices need nothing beyond their keys.
pub(super) fn no_set_up<K, E: Engines, W>(_owner: &mut Dynamic<E, W>, _key: &K, _v: Slot) {}

impl<K: Hash + Eq, E: Engines, W: Meter, S: BuildHasher> KeyedUpdate<'_, K, E, W, S> {
    /// Carries out an update of any kind, and returns whether it changed the graph. `set_up` is
    /// called for each vertex that the update creates, before that vertex gets its edge.
    pub(super) fn perform<Q: Hash + Eq + ?Sized, B: Borrow<Q>>(
        &mut self,
        update: Update<B>,
        to_owned: fn(B) -> K,
        set_up: SetUp<'_, K, E, W>,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        match update {
            Update::InsertEdge(a, b) => self.add_edge(a, b, None, to_owned, set_up),
            Update::InsertWeighted(a, b, weight) => {
                self.add_edge(a, b, Some(weight), to_owned, set_up)
            }
            Update::RemoveEdge(a, b) => self.delete_edge::<Q>(a.borrow(), b.borrow()),
            Update::InsertVertex(key) => {
                if self.keys.find::<Q>(key.borrow()).is_some() {
                    return Ok(false);
                }
                let v: Vertex = self.add_and_set_up_vertex(to_owned(key), set_up)?;
                self.owner.exclude_from_adjustments(v);
                Ok(true)
            }
            Update::RemoveVertex(key) => self.delete_key::<Q>(key.borrow()),
            Update::Pin(item) => self.set_rule::<Q>(item.as_ref().map(B::borrow), Some(Rule::Pin)),
            Update::Ban(item) => self.set_rule::<Q>(item.as_ref().map(B::borrow), Some(Rule::Ban)),
            Update::Lift(item) => self.set_rule::<Q>(item.as_ref().map(B::borrow), None),
        }
    }

    /// Inserts an edge or changes its weight, and creates the ends that are new. Returns whether the
    /// graph has changed.
    #[inline]
    pub(super) fn add_edge<Q: Hash + Eq + ?Sized, B: Borrow<Q>>(
        &mut self,
        a: B,
        b: B,
        weight: Option<Weight>,
        to_owned: fn(B) -> K,
        set_up: SetUp<'_, K, E, W>,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        match self.find_ends::<Q>(a.borrow(), b.borrow()) {
            [Some(u), Some(v)] => self.owner.add_edge(u, v, weight),
            [None, None] if a.borrow() == b.borrow() => Err(Error::SelfLoop),
            found => self.add_edge_with_new_ends([a, b], found, weight, to_owned, set_up),
        }
    }

    /// Inserts an edge between two different keys, of which at least one is new. `found` has the
    /// vertex of a key that is not new.
    #[inline(never)]
    fn add_edge_with_new_ends<B>(
        &mut self,
        [a, b]: [B; 2],
        found: [Option<Vertex>; 2],
        weight: Option<Weight>,
        to_owned: fn(B) -> K,
        set_up: SetUp<'_, K, E, W>,
    ) -> Result<bool, Error> {
        let new_ends: usize = if found == [None, None] { 2 } else { 1 };
        // Every refusal must come before the first end is created, or that end would stay behind.
        self.owner.permit_new_vertices(new_ends)?;
        self.owner.permit_edge(found, weight)?;
        let u: Vertex = match found[0] {
            Some(u) => u,
            None => self.add_and_set_up_vertex(to_owned(a), set_up)?,
        };
        let v: Vertex = match found[1] {
            Some(v) => v,
            None => self.add_and_set_up_vertex(to_owned(b), set_up)?,
        };
        self.owner.add_edge(u, v, weight)?;
        for (end, before) in [u, v].into_iter().zip(found) {
            if before.is_none() {
                self.owner.exclude_from_adjustments(end);
            }
        }
        Ok(true)
    }

    /// Looks up both ends of an edge, and meanwhile starts loading their records in the graph.
    #[inline(always)]
    fn find_ends<Q: Hash + Eq + ?Sized>(&self, a: &Q, b: &Q) -> [Option<Vertex>; 2]
    where
        K: Borrow<Q>,
    {
        self.keys.find_both(a, b, |v| self.owner.graph.prefetch_record(v))
    }

    /// Inserts `edges` at the key `center`, creates the vertices that are new, and declares the side of
    /// the centre if one is given. Returns whether the graph has changed.
    pub(super) fn add_star(
        &mut self,
        center: K,
        side: Option<Side>,
        edges: Vec<StarEdge<K>>,
    ) -> Result<bool, Error> {
        let old_center: Option<Vertex> = self.keys.find(&center);
        let found: Vec<StarEdge<Option<Vertex>>> =
            edges.iter().map(|(key, weight)| (self.keys.find(key), *weight)).collect();
        // A set, because a new neighbour may be listed twice.
        let mut new_keys: HashSet<&K> = HashSet::new();
        for ((key, _), (end, _)) in edges.iter().zip(&found) {
            if *key == center {
                return Err(Error::SelfLoop);
            }
            if end.is_none() {
                new_keys.insert(key);
            }
        }
        self.owner.permit_new_vertices(new_keys.len() + usize::from(old_center.is_none()))?;
        drop(new_keys);
        let is_center_second: bool = self.owner.permit_star(old_center, side, &found)?;

        // Nothing is refused from here on.
        let mut created: Vec<Vertex> = Vec::new();
        let mut by_handle: Vec<StarEdge> = Vec::with_capacity(edges.len());
        for ((key, weight), (end, _)) in edges.into_iter().zip(found) {
            let end: Vertex = match end.or_else(|| self.keys.find(&key)) {
                Some(end) => end,
                None => *created.push_mut(self.add_vertex(key, None, &[])?),
            };
            by_handle.push((end, weight));
        }
        let mut has_changed: bool = false;
        match old_center {
            Some(v) => {
                has_changed = self.owner.extend_star(v, side, &by_handle, is_center_second)?
            }
            None => created.push(self.add_vertex(center, side, &by_handle)?),
        }
        for &v in &created {
            self.owner.exclude_from_adjustments(v);
        }
        Ok(has_changed || !created.is_empty())
    }

    /// Inserts an isolated vertex for a new key, and calls `set_up` for that vertex.
    fn add_and_set_up_vertex(
        &mut self,
        key: K,
        set_up: SetUp<'_, K, E, W>,
    ) -> Result<Vertex, Error> {
        let v: Vertex = self.add_vertex(key, None, &[])?;
        set_up(self.owner, self.keys.key(v.slot()), v.slot());
        Ok(v)
    }

    /// Inserts a vertex for a new key, with these edges and any declared side.
    pub(super) fn add_vertex(
        &mut self,
        key: K,
        side: Option<Side>,
        edges: &[StarEdge],
    ) -> Result<Vertex, Error> {
        // The key's `Hash` and the engines may panic. The key is hashed first and the engines are told
        // last, so that no panic can leave a vertex without its key.
        let tag: Tag = self.keys.tag(&key);
        let v: Vertex = self.owner.add_vertex_to_graph(side, edges, Some(fingerprint(&key)))?;
        self.keys.insert(tag, key, v);
        self.owner.announce_new_vertex(v);
        Ok(v)
    }

    /// Removes the edge between two keys, and returns whether it was there.
    #[inline]
    pub(super) fn delete_edge<Q: Hash + Eq + ?Sized>(&mut self, a: &Q, b: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        match self.find_ends(a, b) {
            [Some(u), Some(v)] => self.owner.delete_edge(u, v),
            _ if a == b => Err(Error::SelfLoop),
            _ => Ok(false),
        }
    }

    /// Removes the vertex of `key` with its edges, and returns whether the key was there.
    pub(super) fn delete_key<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        let Some(v) = self.keys.find(key) else { return Ok(false) };
        self.delete_vertex(v)?;
        Ok(true)
    }

    /// Removes the vertex `v`, which must be in the graph, with its edges and its key.
    pub(super) fn delete_vertex(&mut self, v: Vertex) -> Result<(), Error> {
        // The order is that of `add_vertex`, so that no panic can leave a key without its vertex.
        let tag: Tag = self.keys.tag(self.keys.key(v.slot()));
        let degree: usize = self.owner.delete_vertex_from_graph(v)?;
        self.keys.remove(tag, v);
        self.owner.announce_removed_vertex(v, degree);
        Ok(())
    }

    /// Pins or bans an item, or with `None` lifts its rule. Returns whether that changed anything.
    pub(super) fn set_rule<Q: Hash + Eq + ?Sized>(
        &mut self,
        item: Item<&Q>,
        rule: Option<Rule>,
    ) -> Result<bool, Error>
    where
        K: Borrow<Q>,
    {
        // An item that no engine takes is an error, whether or not its keys are known.
        self.owner.rules_for(&item)?;
        match self.keys.find_item(item) {
            Some(item) => self.owner.set_rule(item, rule),
            // An item with an unknown key has no rule to lift.
            None if rule.is_none() => Ok(false),
            None => Err(Error::NothingToPin),
        }
    }
}
