//! What a network has done in one update.

use symbreak::engine::Slot;
use symbreak::network::Record;
use symbreak::stream::Name;
use symbreak::{Graph, Update};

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
        let removed = match update {
            Some(Update::RemoveVertex(name)) => {
                owner.vertex(name).map(|v| (v.slot(), name.clone()))
            }
            _ => None,
        };
        let ends = edge
            .as_ref()
            .filter(|edge| !edge.0)
            .map(|edge| edge.1.each_ref().map(|name| owner.vertex(name)));
        let graph: &Graph = owner.dynamic().graph();
        let lost_edges: Vec<[Slot; 2]> = match (ends, &removed) {
            (Some([Some(u), Some(v)]), _) if graph.contains_edge(u, v) == Ok(true) => {
                vec![[u.slot(), v.slot()]]
            }
            (_, &Some((v, _))) => graph.adjacent(v).iter().map(|&w| [v, w]).collect(),
            _ => Vec::new(),
        };
        Self { update: number, records: Vec::new(), edge, removed, lost_edges }
    }

    pub fn name(&self, owner: &Owner, v: Slot) -> Option<Name> {
        let present: Option<Name> = owner.dynamic().graph().vertex(v).map(|v| owner.name(v));
        present.or_else(|| Some(self.removed.clone()?.1))
    }
}
