//! The data structure of §5.1: what one node knows of its neighbours, and whom it keeps informed.
//!
//! A node publishes its whole [`Standing`], and a receiver overwrites what it had. So any number of
//! nodes may change class in one round, and three rounds later all tables are right again.

use hashbrown::HashMap;

use super::super::estimate_to_the;
use super::Note;
use crate::engine::SparseSet;
use crate::graph::Slot;
use crate::mis::DegreeClass as Class;
use crate::network::{Field, Io};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Standing {
    pub(super) class: Class,
    pub(super) is_member: bool,
    /// Low, outside the set, and with a two-hop counter of 0.
    is_candidate: bool,
}

impl Field for Standing {
    fn bits(&self, _word: u32) -> u32 {
        4
    }
}

crate::network::executor::wire::wire_as!(
    Standing => (Class, (bool, bool)),
    |Standing { class, is_member, is_candidate }| (class, (is_member, is_candidate)),
    |(class, (is_member, is_candidate))| Some(Self { class, is_member, is_candidate })
);

#[derive(Clone, Debug, Default)]
pub(super) struct View {
    pub(super) own: Standing,
    published: Standing,
    estimate: u32,
    /// The member neighbours with their classes. At a low node, the high ones may be out of date.
    members: HashMap<Slot, Class>,
    member_counts: [u32; 4],
    pub(super) high: SparseSet,
    /// Kept at a high node only.
    pub(super) not_low: SparseSet,
    pub(super) candidates: SparseSet,
    /// The neighbours that must hear this node's standing even if it has not changed.
    pub(super) owed: Vec<Slot>,
}

impl View {
    pub(super) fn isolated() -> Self {
        let own = Standing { is_member: true, ..Standing::default() };
        Self { own, published: own, ..Self::default() }
    }

    /// Whether no member neighbour has this class or a lower one. With `MediumLow` that is the two-hop
    /// counter, and with `MediumHigh` a low node's one-hop counter.
    pub(super) fn is_free_up_to(&self, class: Class) -> bool {
        !self.own.is_member && self.member_counts[..=class as usize].iter().all(|&count| count == 0)
    }

    pub(super) fn knows_member(&self, neighbor: Slot) -> bool {
        self.members.contains_key(&neighbor)
    }

    pub(super) fn note(&mut self, neighbor: Slot, standing: Standing) {
        let is_high: bool = standing.class == Class::High;
        let is_not_low: bool = self.own.class == Class::High && standing.class != Class::Low;
        if is_high && !self.high.contains(neighbor)
            || is_not_low && !self.not_low.contains(neighbor)
        {
            self.owed.push(neighbor);
        }
        self.high.set(neighbor, is_high);
        self.not_low.set(neighbor, is_not_low);
        self.candidates.set(neighbor, self.own.class == Class::High && standing.is_candidate);
        if let Some(class) = self.members.remove(&neighbor) {
            self.member_counts[class as usize] -= 1;
        }
        if standing.is_member {
            self.members.insert(neighbor, standing.class);
            self.member_counts[standing.class as usize] += 1;
        }
    }

    #[inline]
    pub(super) fn classify(&mut self, io: &Io<'_, Note>, is_new_phase: bool) {
        if is_new_phase || io.degree() > 2 * self.estimate || 2 * io.degree() < self.estimate {
            self.estimate = io.degree();
            self.own.class = Class::of(
                self.estimate as usize,
                [1, 2, 3].map(|i| estimate_to_the(io, i, 4) as usize),
            );
            if self.own.class != Class::High {
                (self.not_low, self.candidates) = Default::default();
            }
        }
    }

    /// Tells what has changed to those who must know: the paper's two update procedures.
    #[inline]
    pub(super) fn publish(&mut self, io: &mut Io<'_, Note>) {
        self.own.is_candidate =
            self.own.class == Class::Low && self.is_free_up_to(Class::MediumLow);
        let (old, new) = (std::mem::replace(&mut self.published, self.own), self.own);
        let audience: &[Slot] = match new.class {
            _ if old.class != new.class => io.neighbors(),
            Class::High if old.is_member != new.is_member => self.not_low.slots(),
            _ if old.is_member != new.is_member => io.neighbors(),
            _ if old.is_candidate != new.is_candidate => self.high.slots(),
            _ => &[],
        };
        self.owed.extend(audience);
        self.owed.sort_unstable();
        self.owed.dedup();
        for w in std::mem::take(&mut self.owed) {
            io.post(w, Note::Stands { standing: new });
        }
    }
}
