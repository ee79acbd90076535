//! What a leader and its tree do: Algorithms 14 to 17.
//!
//! 1. The tree grows over the leader's entrants, the high neighbours of them all, and two more hops
//!    among high nodes. Its echo is the sum S of their degrees (Algorithms 15 and 16).
//! 2. Each high node in it of degree below S^(2/3) turns low (Algorithm 17).
//! 3. Those of them that may enter do so, lowest id first.
//! 4. The high nodes that may enter do so through the static MIS (Algorithm 14). All their high
//!    neighbours are in the tree, and have been through step 2.
//! 5. The token visits the entrants of step 3, and each leads in its turn.
//!
//! **Departures.** Who may enter is decided after the restart, which changes that. The leader itself is
//! tested, and only high nodes are. A demoted member stays, and is counted from then on. Step 3 takes
//! rounds for those that enter only, and keeps neighbours from entering together.

use super::note::{Note, Order, Post, Stance};
use super::{Als, FIRST_DEGREE_BOUND, Task};
use crate::graph::Slot;
use crate::network::static_mis::{LowestIdFirst, StaticMis};
use crate::network::tree::{Call, Tree};
use crate::network::{Count, Io, Message, Nested};

/// A node's *reach* is the number of hops that the tree goes on for. This is the leader's and its
/// entrants'.
const FULL_REACH: u32 = 3;

/// The wave that a node last took part in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Growing,
    Restarting,
    FindingRivals {
        are_high: bool,
    },
    Contesting {
        are_high: bool,
    },
    Entering {
        are_high: bool,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Restart<S> {
    pub(super) must_lead: bool,
    /// The neighbours that have entered at this node's ballot: the paper's J.
    pub(super) entrants: Vec<Slot>,
    /// This node has entered beside high nodes, and no tree has grown from it since.
    pub(super) has_disturbed: bool,
    /// Those of them that another leader has turned low meanwhile. A tree must still pass through
    /// one that `was_evicted`, to reach the high nodes that it has freed.
    pub(super) lapsed: Vec<Slot>,
    pub(super) was_evicted: bool,

    tree: Tree,
    reach: u32,
    stage: Stage,
    /// It was free at the restart, and no contest has decided it yet.
    competes: bool,
    rivals: Vec<Slot>,
    low_contest: Option<Box<LowestIdFirst>>,
    high_contest: Option<Box<S>>,
}

impl<S> Default for Restart<S> {
    fn default() -> Self {
        Self {
            must_lead: false,
            entrants: Vec::new(),
            has_disturbed: false,
            lapsed: Vec::new(),
            was_evicted: false,
            tree: Tree::default(),
            reach: 0,
            stage: Stage::default(),
            competes: false,
            rivals: Vec::new(),
            low_contest: None,
            high_contest: None,
        }
    }
}

#[cfg(test)]
impl<S> Restart<S> {
    pub(super) fn is_idle(&self) -> bool {
        !(self.must_lead || self.has_disturbed || self.was_evicted || self.competes)
            && [&self.entrants, &self.lapsed, &self.rivals].iter().all(|list| list.is_empty())
            && !self.tree.is_growing()
            && (self.low_contest.is_none() && self.high_contest.is_none())
    }
}

impl<S: StaticMis, const TIMESTAMPS: bool> Als<S, TIMESTAMPS> {
    pub(super) fn start_leading(&mut self, io: &mut Post<'_, S>) {
        self.restart.must_lead = false;
        let entrants: Vec<Slot> = std::mem::take(&mut self.restart.entrants);
        self.restart.tree.grow(io, entrants.into_iter().map(|entrant| (entrant, FULL_REACH)));
        self.extend_tree(io, FULL_REACH);
    }

    fn extend_tree(&mut self, io: &mut Post<'_, S>, reach: u32) {
        let restart: &mut Restart<S> = &mut self.restart;
        (restart.stage, restart.reach) = (Stage::Growing, reach);
        restart.was_evicted &= reach < FULL_REACH - 1;
        let mut lapsed: Vec<Slot> = Vec::new();
        if reach == FULL_REACH {
            restart.has_disturbed = false;
            lapsed = std::mem::take(&mut restart.lapsed);
        }
        if reach > 0 {
            let onward = self.high_neighbors.slots().iter().chain(&lapsed);
            restart.tree.extend(io, onward.map(|&to| (to, reach - 1)));
        }
    }

    /// Takes the rivals' notes of this round, and then the tree's.
    pub(super) fn follow_leader(&mut self, io: &mut Post<'_, S>) {
        for &(from, note) in io.inbox() {
            match note {
                Note::Rival { is_high } if self.competes_among(is_high) => {
                    self.restart.rivals.push(from);
                }
                Note::LowContest { has_won } => {
                    self.low_contest(io, |rule, mut send| rule.hear(from, has_won, &mut send));
                }
                Note::HighContest { note } => {
                    self.high_contest(io, |rule, mut send| rule.hear(from, note, &mut send));
                }
                _ => {}
            }
        }
        let waves = io.inbox().iter().filter_map(|&(from, note)| match note {
            Note::Tree { wave } => Some((from, wave.0)),
            _ => None,
        });
        let belongs: bool = self.stance.is_high || self.restart.was_evicted;
        match self.restart.tree.receive(io, waves, |reach| belongs || reach == FULL_REACH) {
            Some(Call::Joined(reach)) => {
                branch!(
                    "als: relayed by a lapsed node",
                    !self.stance.is_high && reach < FULL_REACH
                );
                self.extend_tree(io, reach);
            }
            Some(Call::Order(order)) => self.obey(io, order.0),
            None => {}
        }
    }

    fn competes_among(&self, are_high: bool) -> bool {
        self.restart.competes && self.stance.is_high == are_high && self.is_free()
    }

    fn obey(&mut self, io: &mut Post<'_, S>, order: Order<S::Order>) {
        self.restart.stage = match order {
            Order::Restart { degree_sum, timestamp } => {
                self.now = timestamp.unwrap_or_default().0;
                self.restart_class(io, degree_sum.0);
                Stage::Restarting
            }
            Order::FindRivals { are_high } => {
                self.restart.competes &= self.is_free();
                if self.competes_among(are_high) {
                    let near = if are_high { self.high_neighbors.slots() } else { io.neighbors() };
                    let mut send = sender(io, &mut self.settled_at);
                    near.iter().for_each(|&to| send(to, Note::Rival { is_high: are_high }));
                }
                Stage::FindingRivals { are_high }
            }
            Order::LowContest => {
                self.low_contest(io, |rule, mut send| rule.obey((), &mut send));
                Stage::Contesting { are_high: false }
            }
            Order::HighContest { order } => {
                self.high_contest(io, |rule, mut send| rule.obey(order, &mut send));
                Stage::Contesting { are_high: true }
            }
            Order::Enter { are_high } => {
                let low = self.restart.low_contest.take().map(|rule| rule.has_won());
                let high = self.restart.high_contest.take().map(|rule| rule.has_won());
                // A lone competitor needs no contest.
                if low.or(high).unwrap_or(self.competes_among(are_high)) {
                    self.enter(io);
                    self.restart.must_lead |= self.restart.has_disturbed;
                }
                self.restart.competes &= self.stance.is_high != are_high;
                Stage::Entering { are_high }
            }
        };
    }

    fn restart_class(&mut self, io: &mut Post<'_, S>, degree_sum: u64) {
        let degree: u32 = io.degree();
        let is_small: bool = u128::from(degree).pow(3) < u128::from(degree_sum).pow(2);
        let is_demoted: bool = self.stance.is_high && is_small;
        if is_demoted {
            branch!("als: member demoted", self.stance.is_member);
            self.degree_bound = FIRST_DEGREE_BOUND.max(2 * degree);
            (self.estimate, self.estimated_at) = (degree_sum, self.now);
            self.move_to(io, Stance { is_high: false, ..self.stance }, None);
        }
        let may_tell_neighbors: bool = is_demoted || self.stance.is_high && self.restart.reach > 0;
        self.restart.competes = may_tell_neighbors && self.is_free();
    }

    /// The rule starts at the first order or note, whichever comes first.
    fn new_rule<R: StaticMis>(&mut self, io: &Post<'_, S>, are_high: bool) -> Box<R> {
        let rivals: Vec<Slot> = std::mem::take(&mut self.restart.rivals);
        Box::new(R::new(io.id(), io.id_bits(), self.competes_among(are_high).then_some(rivals)))
    }

    fn low_contest<R>(
        &mut self,
        io: &mut Post<'_, S>,
        step: impl FnOnce(&mut LowestIdFirst, &mut dyn FnMut(Slot, bool)) -> R,
    ) -> R {
        let rule = self.restart.low_contest.take().unwrap_or_else(|| self.new_rule(io, false));
        let mut send = sender(io, &mut self.settled_at);
        step(self.restart.low_contest.insert(rule), &mut |to, has_won| {
            send(to, Note::LowContest { has_won });
        })
    }

    fn high_contest<R>(
        &mut self,
        io: &mut Post<'_, S>,
        step: impl FnOnce(&mut S, &mut dyn FnMut(Slot, S::Note)) -> R,
    ) -> R {
        let rule = self.restart.high_contest.take().unwrap_or_else(|| self.new_rule(io, true));
        let mut send = sender(io, &mut self.settled_at);
        step(self.restart.high_contest.insert(rule), &mut |to, note| {
            send(to, Note::HighContest { note });
        })
    }

    /// Echoes the current wave if it can. The leader then starts the next, or takes the token back.
    pub(super) fn answer_waves(&mut self, io: &mut Post<'_, S>) {
        while self.restart.tree.can_echo() && self.is_settled(io) {
            let own: Option<i128> = self.report(io.degree());
            let Some(sum) = own.and_then(|own| self.restart.tree.echo(io, own)) else { return };
            match self.restart.stage {
                Stage::Restarting | Stage::FindingRivals { are_high: true } => {
                    self.restart.tree.prune();
                }
                Stage::Entering { are_high: false } if sum > 0 => self.plan_visits(own > Some(0)),
                _ => {}
            }
            if self.restart.tree.is_root() {
                let Some(order) = self.next_order(io, sum) else { return self.has_token = true };
                self.restart.tree.order(io, Nested(order));
                self.obey(io, order);
            }
        }
    }

    fn report(&self, degree: u32) -> Option<i128> {
        let restart: &Restart<S> = &self.restart;
        match restart.stage {
            Stage::Growing => Some(degree.into()),
            Stage::Restarting => Some(restart.competes.into()),
            Stage::FindingRivals { are_high } => Some(self.competes_among(are_high).into()),
            Stage::Contesting { are_high: false } => restart.low_contest.as_ref()?.report(),
            Stage::Contesting { are_high: true } => restart.high_contest.as_ref()?.report(),
            // An entrant of the leader's ballot has had its tree, so this one entered just now.
            Stage::Entering { are_high } => Some((!are_high && restart.has_disturbed).into()),
        }
    }

    /// Lays out this node's part of the token's walk to the demoted entrants, and back.
    fn plan_visits(&mut self, leads: bool) {
        branch!("als: a restart causes another", leads);
        self.tasks.extend(self.restart.tree.parent().map(Task::Pass));
        self.tasks.extend(self.restart.tree.reporting_children().map(Task::Pass));
        self.tasks.extend(leads.then_some(Task::Lead));
    }

    fn next_order(&mut self, io: &mut Post<'_, S>, sum: i128) -> Option<Order<S::Order>> {
        let mut lead_contest = |node: &mut Self, sum: Option<i128>| {
            let order: Option<S::Order> = node.high_contest(io, |rule, _| rule.lead(sum));
            order.map_or(Order::Enter { are_high: true }, |order| Order::HighContest { order })
        };
        Some(match (self.restart.stage, sum) {
            (Stage::Growing, _) => {
                Order::Restart { degree_sum: Count(sum as u64), timestamp: self.timestamp() }
            }
            (Stage::Restarting | Stage::FindingRivals { are_high: true }, 0)
            | (Stage::Entering { are_high: true }, _) => return None,
            (Stage::Restarting, _) => Order::FindRivals { are_high: false },
            (Stage::FindingRivals { are_high: false }, 0)
            | (Stage::Entering { are_high: false }, _) => Order::FindRivals { are_high: true },
            (Stage::FindingRivals { are_high }, 1) => Order::Enter { are_high },
            (Stage::FindingRivals { are_high: false }, _) => Order::LowContest,
            (Stage::Contesting { are_high: false }, _) => Order::Enter { are_high: false },
            (Stage::FindingRivals { are_high: true }, _) => lead_contest(self, None),
            (Stage::Contesting { are_high: true }, _) => lead_contest(self, Some(sum)),
        })
    }
}

/// Posts notes that need no answer. They must arrive no later than an order that follows the echo.
fn sender<M: Message>(io: &mut Io<'_, M>, settled_at: &mut u64) -> impl FnMut(Slot, M) {
    |to, note| {
        let rounds: u64 = io.post(to, note).into();
        *settled_at = (*settled_at).max(io.round() + rounds.saturating_sub(1));
    }
}
