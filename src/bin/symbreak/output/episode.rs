//! What a network has done in one update.

use symbreak::Update;
use symbreak::engine::Slot;
use symbreak::network::Record;
use symbreak::stream::Name;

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
}

impl Episode {
    /// Call before the update. This is also what starts the network's log.
    pub fn begin(owner: &mut Owner, number: u64, update: Option<&Update<Name>>) -> Self {
        owner.take_log();
        let edge = update
            .and_then(|update| Some((update.is_insertion(), update.ends()?.map(Name::clone))));
        let removed = match update {
            Some(Update::RemoveVertex(name)) => owner.slot_of(name).map(|v| (v, name.clone())),
            _ => None,
        };
        Self { update: number, records: Vec::new(), edge, removed }
    }

    pub fn name(&self, owner: &Owner, v: Slot) -> Option<Name> {
        let present: Option<Name> = owner.dynamic().graph().vertex(v).map(|v| owner.name(v));
        present.or_else(|| Some(self.removed.clone()?.1))
    }
}
