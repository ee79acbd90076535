//! Records what a network, a simulated message-passing protocol, does in one update. `--trace` and
//! `--picture` are made from this record.
//!
//! The network's log identifies a node by its *slot*, the node's index in the graph's arrays.

use symbreak::Update;
use symbreak::engine::Slot;
use symbreak::network::Record;
use symbreak::stream::Name;

use super::json::Object;
use crate::session::Owner;

/// One update of a network, with the messages and the label changes that followed.
#[derive(Default)]
pub struct UpdateTrace {
    /// The number of the update, from 1. The number is 0 if no update has been traced.
    pub number: u64,
    /// The network's log of the update so far, oldest record first.
    pub records: Vec<Record>,
    /// The edge that the update inserts or removes, if it is an edge update.
    pub edge_update: Option<EdgeUpdate>,
    /// The node that the update removes. The node may send messages before it leaves, and the graph
    /// no longer knows its name afterwards.
    pub removed_node: Option<(Slot, Name)>,
    /// The edges that the update removes.
    pub removed_edges: Vec<[Slot; 2]>,
}

/// The insertion or the removal of one edge.
pub struct EdgeUpdate {
    /// Whether the edge is inserted rather than removed.
    pub is_insertion: bool,
    /// The names of the two ends.
    pub ends: [Name; 2],
}

impl UpdateTrace {
    /// Starts the trace of `update`, which is `None` for a line that is no plain update. Call this
    /// before the update is applied, while the graph still has what the update removes.
    pub fn begin(owner: &mut Owner, number: u64, update: Option<&Update<Name>>) -> Self {
        // The first call turns the network's log on. Any records so far belong to no update.
        owner.take_log();
        let mut trace = Self { number, ..Self::default() };
        let Some(update) = update else { return trace };

        if let Some([a, b]) = update.ends() {
            let ends: [Name; 2] = [a.clone(), b.clone()];
            trace.edge_update = Some(EdgeUpdate { is_insertion: update.is_insertion(), ends });
        }
        let graph = owner.dynamic().graph();
        match update {
            Update::RemoveVertex(name) => {
                if let Some(v) = owner.vertex(name) {
                    trace.removed_node = Some((v.slot(), name.clone()));
                    for &neighbor in graph.adjacent(v.slot()) {
                        trace.removed_edges.push([v.slot(), neighbor]);
                    }
                }
            }
            Update::RemoveEdge(a, b) => {
                if let (Some(u), Some(v)) = (owner.vertex(a), owner.vertex(b))
                    && graph.contains_edge(u, v) == Ok(true)
                {
                    trace.removed_edges.push([u.slot(), v.slot()]);
                }
            }
            _ => {}
        }
        trace
    }

    /// Returns a line of `--trace` for each message among `records`.
    pub fn message_lines(&self, owner: &Owner, records: &[Record]) -> impl Iterator<Item = Object> {
        records.iter().filter_map(move |record| {
            let Record::Message { round, from, to, kind, bits, .. } = *record else { return None };
            let line = Object::default()
                .with("update", self.number)
                .with("round", round)
                .with("from", self.node_name(owner, from))
                .with("to", self.node_name(owner, to))
                .with("kind", kind)
                .with("bits", bits);
            Some(line)
        })
    }

    /// Returns the name of the sender or the receiver of a message. The `slot` is `None` where the
    /// token that estimates the number of edges comes from or goes to no particular node.
    fn node_name(&self, owner: &Owner, slot: Option<Slot>) -> Option<String> {
        if let Some(v) = owner.dynamic().graph().vertex(slot?) {
            return Some(owner.name(v).to_string());
        }
        // A slot without a vertex is taken to be that of the node that this update has removed.
        let (_, name) = self.removed_node.as_ref()?;
        Some(name.to_string())
    }
}
