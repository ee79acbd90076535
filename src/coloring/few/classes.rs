//! The vertices of each colour, with every change reported.

use crate::coloring::palette::BLANK;
use crate::engine::{Context, Meter, PerVertex};
use crate::graph::Slot;

#[derive(Clone, Debug, Default)]
pub(super) struct Classes {
    members: Vec<Vec<Slot>>,
    /// Where each vertex stands among them.
    places: PerVertex<u32>,
    /// How many colours have a vertex. The last one does.
    used: u32,
}

impl Classes {
    pub(super) fn used(&self) -> u32 {
        self.used
    }

    /// One more than the highest colour.
    #[inline(always)]
    pub(super) fn count(&self) -> u32 {
        self.members.len() as u32
    }

    pub(super) fn of(&self, color: u32) -> &[Slot] {
        self.members.get(color as usize).map_or(&[], Vec::as_slice)
    }

    /// Either colour may be [`BLANK`].
    pub(super) fn transfer<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        v: Slot,
        before: u32,
        now: u32,
    ) {
        if let Some(members) = self.members.get_mut(before as usize) {
            let place: u32 = self.places[v];
            self.places[members[members.len() - 1]] = place;
            members.swap_remove(place as usize);
            self.used -= u32::from(members.is_empty());
        }
        if now != BLANK {
            if now >= self.count() {
                self.members.resize_with(now as usize + 1, Vec::new);
            }
            self.places.init(v, self.of(now).len() as u32);
            self.used += u32::from(self.of(now).is_empty());
            self.members[now as usize].push(v);
        }
        while self.members.pop_if(|last| last.is_empty()).is_some() {}
        let label = |color: u32| (color != BLANK).then_some(color);
        cx.report(v, label(before), label(now));
    }
}
