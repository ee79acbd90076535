//! Gives out the nodes' ids as a graph gives out its slots, and turns rows into changes. It knows no key and no edge.

use super::job::Kind;
use super::outcome::Figures;
use super::parcel::Change;
use crate::graph::{Error, Graph, Slot};
use crate::random::priority;

/// What a new node takes from its key.
#[derive(Clone, Copy)]
pub(super) struct Birth {
    pub(super) fingerprint: u64,
    pub(super) weight: u64,
}

/// The id of a key that has one, and whether this row has made it.
pub(super) type End = Option<(Slot, bool)>;

pub(super) struct Ids {
    seed: u64,
    max_nodes: usize,
    /// The last freed is used first.
    vacant: Vec<Slot>,
    pub(super) changes: Vec<Change>,
    /// The vertices and the updates, with those that no worker has to see.
    pub(super) figures: Figures,
}

impl Ids {
    pub(super) fn new(seed: u64, max_nodes: usize) -> Self {
        Self {
            seed,
            max_nodes,
            vacant: Vec::new(),
            changes: Vec::new(),
            figures: Figures::default(),
        }
    }

    pub(super) fn create(&mut self, Birth { fingerprint, weight }: Birth) -> Result<Slot, Error> {
        match self.figures.vertices {
            count if count >= self.max_nodes => return Err(Error::NetworkFull(self.max_nodes)),
            Graph::MAX_VERTICES.. => return Err(Error::TooManyVertices),
            _ if weight == 0 => return Err(Error::ZeroWeight),
            _ => {}
        }
        let v: Slot = self.vacant.pop().unwrap_or(Slot::new(self.figures.vertices as u32));
        self.figures.vertices += 1;
        self.changes.push(Change::Create { v, random: priority(self.seed, fingerprint), weight });
        Ok(v)
    }

    #[inline]
    pub(super) fn apply(&mut self, kind: Kind, ends: [End; 2]) {
        match (kind, ends) {
            (Kind::InsertEdge | Kind::RemoveEdge, [Some(u), Some(v)]) => {
                let is_insertion: bool = kind == Kind::InsertEdge;
                self.changes.push(Change::Edge {
                    is_insertion,
                    ends: [u.0, v.0],
                    fresh: [u.1, v.1],
                });
            }
            (Kind::RemoveVertex, [Some((v, _)), _]) => {
                self.figures.vertices -= 1;
                self.vacant.push(v);
                self.changes.push(Change::Destroy(v));
            }
            (Kind::RemoveEdge | Kind::RemoveVertex, _) => self.figures.absent += 1,
            (Kind::InsertLoop | Kind::RemoveLoop, _) => self.figures.self_loops += 1,
            (Kind::InsertVertex, [Some((_, false)), _]) => self.figures.duplicates += 1,
            _ => {}
        }
    }
}
