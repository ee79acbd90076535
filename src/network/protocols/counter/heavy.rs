//! The heavy nodes of the heavy/light protocol, which talk among themselves and need no leader.
//!
//! A heavy node leaves when it has a light member neighbour, or a heavy one with a larger id. One with
//! no member neighbour tells its heavy neighbours that it wants to enter, and waits for all of them to
//! acknowledge. It enters once none with a smaller id wants to as well.
//!
//! There are O(m^(1/3)) heavy nodes. So settling them takes that many rounds and O(m^(2/3)) messages,
//! and only a light node's move, a change of class or an edge of their own unsettles them.

use super::note::{Note, Stance};
use crate::engine::SparseMap;
use crate::graph::Slot;
use crate::network::Io;

#[derive(Clone, Debug, Default)]
struct Inner {
    /// `None` while this node is light.
    own: Option<Stance>,
    /// Light nodes list their heavy neighbours too, for the day that they turn heavy.
    neighbors: SparseMap<Stance>,
    /// The heavy neighbours that are owed this node's stance.
    owed: Vec<Slot>,
    /// The heavy neighbours that have yet to acknowledge that it wants to enter.
    awaited: u32,
}

/// Allocated only at a heavy node and its neighbours.
#[derive(Clone, Debug, Default)]
pub(super) struct HeavyPart(Option<Box<Inner>>);

impl HeavyPart {
    #[inline]
    pub(super) fn own(&self) -> Option<Stance> {
        self.0.as_ref()?.own
    }

    pub(super) fn promote(&mut self, is_member: bool) {
        self.0.get_or_insert_default().own =
            Some(if is_member { Stance::HeavyMember } else { Stance::HeavyOutside });
    }

    pub(super) fn demote(&mut self) {
        self.0.get_or_insert_default().own = None;
    }

    /// Records a neighbour's stance. What a light node knows of it goes stale, so a heavy node answers
    /// one that has just turned heavy.
    pub(super) fn note(&mut self, neighbor: Slot, stance: Stance) {
        if matches!(stance, Stance::LightOutside | Stance::LightMember) {
            self.0.as_mut().map(|inner| inner.neighbors.remove(neighbor));
            return;
        }
        let inner: &mut Inner = self.0.get_or_insert_default();
        if !inner.neighbors.contains(neighbor) {
            inner.neighbors.insert(neighbor, stance);
            inner.owed.extend(inner.own.map(|_| neighbor));
        }
        inner.neighbors[neighbor] = stance;
    }

    pub(super) fn acknowledged(&mut self) {
        self.0.get_or_insert_default().awaited -= 1;
    }

    #[inline]
    pub(super) fn act(&mut self, io: &mut Io<'_, Note>, has_light_member_neighbor: bool) {
        let Some(inner) = &mut self.0 else { return };
        let Some(own) = inner.own else { return };
        let id: Slot = io.id();
        let any = |stance: Stance, side: fn(&Slot, &Slot) -> bool| {
            inner.neighbors.slots().iter().any(|w| inner.neighbors[*w] == stance && side(w, &id))
        };
        let next: Stance = match own {
            _ if has_light_member_neighbor => Stance::HeavyOutside,
            Stance::HeavyMember if !any(Stance::HeavyMember, Slot::gt) => own,
            _ if any(Stance::HeavyMember, Slot::ne) => Stance::HeavyOutside,
            Stance::HeavyWanting if inner.awaited == 0 && !any(Stance::HeavyWanting, Slot::lt) => {
                Stance::HeavyMember
            }
            _ if inner.neighbors.slots().is_empty() => Stance::HeavyMember,
            _ => Stance::HeavyWanting,
        };
        inner.own = Some(next);
        let receivers: &[Slot] = if next == own { &inner.owed } else { inner.neighbors.slots() };
        receivers.iter().for_each(|&w| _ = io.post(w, Note::Stands { stance: next }));
        inner.awaited += if next == Stance::HeavyWanting { receivers.len() as u32 } else { 0 };
        inner.owed.clear();
        branch!(
            "net gk: heavy waits for another",
            next == own && own == Stance::HeavyWanting && inner.awaited == 0
        );
    }
}
