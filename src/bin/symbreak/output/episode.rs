//! What a network has done in one update.

use symbreak::engine::Slot;
use symbreak::network::Record;
use symbreak::stream::Name;
use symbreak::{Update, Vertex};

use super::json::Object;
use crate::session::Owner;

#[derive(Default)]
pub struct Episode {
    /// The number of the update, from 1.
    pub update: u64,
    pub records: Vec<Record>,
    /// The edge that it inserts (`true`) or removes.
    pub edge: Option<(bool, [Name; 2])>,
    /// The node that it removes, which may have spoken first.
    pub removed: Option<(Slot, Name)>,
    /// The edges that it removes.
    pub lost_edges: Vec<[Slot; 2]>,
}

impl Episode {
    /// Call before the update. This is also what starts the network's log.
    pub fn begin(owner: &mut Owner, number: u64, update: Option<&Update<Name>>) -> Self {
        owner.take_log();
        let edge = update
            .and_then(|update| Some((update.is_insertion(), update.ends()?.map(Name::clone))));
        let (graph, vertex) = (owner.dynamic().graph(), |name: &Name| owner.vertex(name));
        let mut episode = Self { update: number, edge, ..Self::default() };
        match update {
            Some(Update::RemoveVertex(name)) => {
                if let Some(v) = vertex(name).map(Vertex::slot) {
                    episode.removed = Some((v, name.clone()));
                    episode.lost_edges.extend(graph.adjacent(v).iter().map(|&w| [v, w]));
                }
            }
            Some(Update::RemoveEdge(a, b)) => {
                let ends = vertex(a)
                    .zip(vertex(b))
                    .filter(|&(u, v)| graph.contains_edge(u, v) == Ok(true));
                episode.lost_edges.extend(ends.map(|(u, v)| [u.slot(), v.slot()]));
            }
            _ => {}
        }
        episode
    }

    /// The lines of `--trace` for the messages among these records.
    pub fn trace(&self, owner: &Owner, records: &[Record]) -> impl Iterator<Item = Object> {
        let name = move |v: Option<Slot>| Some(self.name(owner, v?)?.to_string());
        records.iter().filter_map(move |record| {
            let Record::Message { round, from, to, kind, bits, .. } = *record else { return None };
            let line = Object::default().with("update", self.update).with("round", round);
            Some(
                line.with("from", name(from))
                    .with("to", name(to))
                    .with("kind", kind)
                    .with("bits", bits),
            )
        })
    }

    fn name(&self, owner: &Owner, v: Slot) -> Option<Name> {
        let present: Option<Name> = owner.dynamic().graph().vertex(v).map(|v| owner.name(v));
        present.or_else(|| Some(self.removed.clone()?.1))
    }
}
