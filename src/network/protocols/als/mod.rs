//! The distributed MIS of Antaki, Liu and Solomon, §6. No node learns m.
//!
//! **Idea.** A node is *low* while its degree is within a bound of its own, and otherwise *high*. Low
//! nodes ignore high ones, tell all neighbours when they move, and enter one at a time (this file,
//! Algorithm 12). High nodes tell only each other. Whoever disturbs high nodes then *leads*
//! (`restart.rs`): it sums the degrees around it, which is a lower bound on 2m, turns those low that are
//! small against that sum, and lets the rest enter through a static MIS. One token says whose turn it is.
//!
//! **Invariant.** In a quiet network a low node is a member just if no low neighbour is, and a high node
//! just if no neighbour is. Each node knows its low member neighbours by count and its high neighbours
//! by name; a high node also knows which of those are members.
//!
//! **Bound.** O(1) low members leave in an update, so O(1) enter and O(1) lead, amortized. A low node
//! has degree O(m^(2/3)), and a restart leaves O(m^(1/3)) high nodes in its tree. That makes
//! O(m^(2/3) log² n) messages and O(log² n) rounds, amortized, for the largest m so far. With timestamps
//! (§6.6), a low node whose bound may date from a larger graph is *stale*, and turns high instead of
//! moving. Then m is the average.
//!
//! **Departures.**
//! - High neighbours keep their counters too, and a new high node asks which of them are members.
//! - A high member leaves as soon as it hears of a low one. The restart that follows pays for that.
//! - The two ends of an edge take turns, over that edge, so its deletion must be graceful.
//! - Stale neighbours of a leaving member turn high together. One at a time, their rounds would not be
//!   paid for, since none of them need enter.

mod note;
mod restart;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use note::{Note, Post, Stance};
use restart::Restart;

use crate::engine::{SparseSet, Violation};
use crate::graph::{Graph, Slot};
use crate::mis::{MisProblem, check};
use crate::network::static_mis::{Ghaffari, StaticMis};
use crate::network::{Always, Count, Event, Io, Network, Program};

/// The algorithm of Antaki, Liu and Solomon with timestamps (`net-mis-als`).
///
/// With the default [`StaticMis`], O(m^(2/3) log² n) messages and O(log² n) rounds per update,
/// amortized, where m is the average number of edges.
///
/// # Example
/// ```
/// use symbreak::Keyed;
/// use symbreak::network::{Network, protocols::MisAls, static_mis::LowestIdFirst};
///
/// let mut graph = Keyed::new((Network::<MisAls>::new(100), Network::<MisAls<LowestIdFirst>>::new(100)));
/// graph.insert_edge("a", "b")?;
/// graph.verify()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub type MisAls<S = Ghaffari> = Als<S, true>;

/// [`MisAls`] without timestamps (`net-mis-als-max`), where m is the largest number of edges so far.
pub type MisAlsMax<S = Ghaffari> = Als<S, false>;

const FIRST_DEGREE_BOUND: u32 = 2;

/// What a node does when it has the token.
#[derive(Clone, Copy, Debug)]
enum Task {
    /// Invites its applicants, one at a time.
    Ballot,
    Lead,
    /// Hands the token on. Any later task waits for its return.
    Pass(Slot),
}

#[derive(Clone, Debug)]
pub struct Als<S, const TIMESTAMPS: bool> {
    stance: Stance,
    low_member_count: u32,
    high_neighbors: SparseSet,
    /// Kept only while this node is high.
    high_members: SparseSet,
    /// The paper's deg′.
    degree_bound: u32,
    /// At the update `estimated_at`, some degrees summed to `estimate`: the paper's t and S.
    estimate: u64,
    estimated_at: u64,
    /// The latest timestamp that this node has heard.
    now: u64,

    /// The next task is the last.
    tasks: Vec<Task>,
    has_token: bool,
    /// The round by which this node's messages, and the answers to them, have arrived.
    settled_at: u64,
    applied_at: Option<Slot>,
    applicants: BTreeSet<Slot>,
    restart: Restart<S>,
}

impl<S: StaticMis, const TIMESTAMPS: bool> Als<S, TIMESTAMPS> {
    /// Whether the invariant asks this node to enter.
    fn is_free(&self) -> bool {
        !self.stance.is_member && self.low_member_count == 0 && self.high_members.slots().is_empty()
    }

    /// Until then at least half the edges behind the estimate remain.
    fn is_stale(&self) -> bool {
        let is_stale: bool = TIMESTAMPS && self.now - self.estimated_at > self.estimate / 4;
        branch!("als: stale", is_stale);
        is_stale
    }

    fn timestamp(&self) -> Option<Count> {
        TIMESTAMPS.then_some(Count(self.now))
    }

    /// Takes a new stance and tells those that keep track, apart from a new neighbour.
    fn move_to(&mut self, io: &mut Post<'_, S>, now: Stance, stranger: Option<Slot>) {
        let before: Stance = std::mem::replace(&mut self.stance, now);
        branch!("als: member promoted", before == Stance::LOW_MEMBER && now.is_high);
        let (note, answers): (Note<S::Order, S::Note>, u64) = match before {
            // Applicants answer in one round. A stale one turns high, and is answered in the next.
            Stance::LOW_MEMBER => (Note::Vacated { now, timestamp: self.timestamp() }, 2),
            _ => (Note::Moved { was_high: before.is_high, now }, 1),
        };
        let among_high: bool = before.is_high && now.is_high;
        let receivers: &[Slot] =
            if among_high { self.high_neighbors.slots() } else { io.neighbors() };
        for &to in receivers.iter().filter(|&&to| Some(to) != stranger) {
            let rounds: u64 = io.post(to, note).into();
            self.settled_at = self.settled_at.max(io.round() + rounds + answers);
        }
        if before.is_high && !now.is_high {
            self.high_members = SparseSet::default();
        }
    }

    /// A low node that enters evicts its high neighbours, so it must lead or be led afterwards.
    fn enter(&mut self, io: &mut Post<'_, S>) {
        self.restart.has_disturbed |=
            !self.stance.is_high && !self.high_neighbors.slots().is_empty();
        self.move_to(io, Stance { is_member: true, ..self.stance }, None);
    }

    fn note_stance(&mut self, neighbor: Slot, stance: Stance) {
        self.low_member_count += u32::from(stance == Stance::LOW_MEMBER);
        self.high_neighbors.set(neighbor, stance.is_high);
        if self.stance.is_high {
            self.high_members.set(neighbor, stance == Stance::HIGH_MEMBER);
        }
    }

    /// The first round of an update, at either end.
    fn greet(&mut self, io: &mut Post<'_, S>, other: Slot, is_new: bool) {
        self.now = io.timestamp().unwrap_or(0);
        let changes_class: bool = if is_new {
            !self.stance.is_high && io.degree() > self.degree_bound
        } else {
            !TIMESTAMPS && self.stance.is_high && io.degree() <= self.degree_bound
        };
        self.restart.must_lead = changes_class;
        if !is_new {
            self.note_stance(other, Stance::LOW_OUTSIDE);
        } else if changes_class {
            self.move_to(io, Stance { is_high: true, ..self.stance }, Some(other));
        }
        if is_new && u64::from(io.degree()) > self.estimate {
            (self.estimate, self.estimated_at) = (io.degree().into(), self.now);
        }
        io.send(other, Note::Greeting { is_new, stance: self.stance, changes_class });
    }

    /// The second round, for a new edge. Returns whether this end and the other have to leave.
    fn meet(&mut self, io: &mut Post<'_, S>, other: Slot, theirs: Stance) -> [bool; 2] {
        self.note_stance(other, theirs);
        let own: Stance = self.stance;
        let conflict: bool = own.is_member && theirs.is_member;
        let loses: bool = if own.is_high == theirs.is_high { io.id() < other } else { own.is_high };
        if conflict && loses {
            branch!("als: two high members meet", own.is_high && theirs.is_high);
            self.move_to(
                io,
                Stance { is_high: own.is_high || self.is_stale(), is_member: false },
                None,
            );
            self.restart.must_lead = true;
        }
        [conflict && loses, conflict && !loses]
    }

    /// The same for a deleted edge. Returns whether this end and the other have lost a member neighbour.
    fn part(&mut self, io: &mut Post<'_, S>, theirs: Stance) -> [bool; 2] {
        self.low_member_count -= u32::from(theirs == Stance::LOW_MEMBER);
        let own: Stance = self.stance;
        if self.restart.must_lead {
            branch!("als: demoted by a deletion");
            let is_member: bool = self.low_member_count == 0;
            self.restart.has_disturbed = is_member;
            self.move_to(io, Stance { is_high: false, is_member }, None);
        } else if self.is_free() {
            self.restart.must_lead = true;
            match own.is_high {
                true => {}
                false if self.is_stale() => self.move_to(io, Stance::HIGH_OUTSIDE, None),
                false => self.enter(io),
            }
        }
        [theirs.is_member, own.is_member]
    }

    /// Both ballots come before either end leads. The larger end has the token first, so that the
    /// smaller one starts only when both have settled.
    fn plan_turns(&mut self, id: Slot, other: Slot, [is_busy, other_is_busy]: [bool; 2]) {
        let pass = Task::Pass(other);
        let tasks: &[Task] = match (is_busy, other_is_busy) {
            (false, _) => &[],
            (true, false) => &[Task::Ballot, Task::Lead],
            (true, true) if id < other => &[Task::Ballot, pass, Task::Lead, pass],
            (true, true) => &[pass, Task::Ballot, pass, Task::Lead],
        };
        self.tasks.extend(tasks.iter().rev());
        self.has_token = is_busy && (!other_is_busy || id > other);
    }

    /// Takes the neighbours' moves, all before reacting to any.
    fn follow_neighbors(&mut self, io: &mut Post<'_, S>) {
        let mut vacated: Option<Slot> = None;
        let mut promoted: Vec<Slot> = Vec::new();
        for &(from, note) in io.inbox() {
            let (was_high, now): (bool, Stance) = match note {
                Note::Moved { was_high, now } => (was_high, now),
                Note::Vacated { now, timestamp } => {
                    self.low_member_count -= 1;
                    self.now = timestamp.unwrap_or_default().0;
                    vacated = vacated.or(Some(from));
                    (false, now)
                }
                _ => continue,
            };
            self.note_stance(from, now);
            match (was_high, now.is_high) {
                (false, true) if self.stance == Stance::HIGH_MEMBER => promoted.push(from),
                (true, false) if self.restart.has_disturbed => self.restart.lapsed.push(from),
                _ => {}
            }
        }
        if self.stance == Stance::HIGH_MEMBER && self.low_member_count > 0 {
            self.restart.was_evicted = true;
            self.move_to(io, Stance::HIGH_OUTSIDE, None);
        } else {
            let answer = Note::Moved { was_high: true, now: Stance::HIGH_MEMBER };
            promoted.into_iter().for_each(|to| _ = io.post(to, answer));
        }
        if let Some(host) = self.applied_at.take_if(|_| self.low_member_count > 0) {
            io.post(host, Note::Applies { applies: false });
        }
        if let Some(host) = vacated.filter(|_| !self.stance.is_high && self.is_free()) {
            if self.is_stale() {
                self.move_to(io, Stance::HIGH_OUTSIDE, None);
            } else {
                self.applied_at = Some(host);
                io.post(host, Note::Applies { applies: true });
            }
        }
    }

    /// Whether this node's messages have all been answered. If not, it wakes when they have.
    fn is_settled(&self, io: &mut Post<'_, S>) -> bool {
        if io.round() < self.settled_at {
            io.wake_in((self.settled_at - io.round()) as u32);
        }
        io.round() >= self.settled_at
    }

    /// Returns whether it has started to lead.
    fn run_tasks(&mut self, io: &mut Post<'_, S>) -> bool {
        while self.has_token && !self.tasks.is_empty() && self.is_settled(io) {
            match self.tasks.pop() {
                Some(Task::Ballot) => {
                    let Some(next) = self.applicants.pop_first() else { continue };
                    self.tasks.push(Task::Ballot);
                    self.restart.entrants.push(next);
                    // The invitation, the entrant's move and the withdrawals take a round each.
                    self.settled_at = io.round() + u64::from(io.post(next, Note::Invitation)) + 2;
                }
                Some(Task::Lead) if self.restart.must_lead => {
                    self.has_token = false;
                    self.start_leading(io);
                    return true;
                }
                Some(Task::Pass(to)) => {
                    self.has_token = false;
                    io.post(to, Note::Token);
                }
                _ => {}
            }
        }
        self.has_token &= !self.tasks.is_empty();
        false
    }
}

impl<S: StaticMis, const TIMESTAMPS: bool> Program for Als<S, TIMESTAMPS> {
    type Problem = MisProblem;
    type Message = Note<S::Order, S::Note>;

    const NEEDS_TIMESTAMPS: bool = TIMESTAMPS;

    fn new(_id: Slot, _random: u64) -> Self {
        Self {
            stance: Stance::LOW_MEMBER,
            low_member_count: 0,
            high_neighbors: SparseSet::default(),
            high_members: SparseSet::default(),
            degree_bound: FIRST_DEGREE_BOUND,
            estimate: 0,
            estimated_at: 0,
            now: 0,
            tasks: Vec::new(),
            has_token: false,
            settled_at: 0,
            applied_at: None,
            applicants: BTreeSet::new(),
            restart: Restart::default(),
        }
    }

    fn act(&mut self, io: &mut Io<'_, Self::Message>) {
        match io.event() {
            Some(Event::LinkUp(other)) => return self.greet(io, other, true),
            Some(Event::LinkDown(other)) => return self.greet(io, other, false),
            _ => {}
        }
        for &(from, note) in io.inbox() {
            match note {
                Note::Greeting { is_new, stance, changes_class } => {
                    let own_class_changes: bool = self.restart.must_lead;
                    let [own, theirs] =
                        if is_new { self.meet(io, from, stance) } else { self.part(io, stance) };
                    self.plan_turns(
                        io.id(),
                        from,
                        [own || own_class_changes, theirs || changes_class],
                    );
                }
                Note::Applies { applies: true } => _ = self.applicants.insert(from),
                Note::Applies { applies: false } => _ = self.applicants.remove(&from),
                Note::Invitation => {
                    self.applied_at = None;
                    self.enter(io);
                }
                Note::Token => self.has_token = true,
                _ => {}
            }
        }
        self.follow_neighbors(io);
        self.follow_leader(io);
        self.answer_waves(io);
        while self.run_tasks(io) {
            self.answer_waves(io);
        }
    }

    #[inline]
    fn label(&self) -> Option<u32> {
        self.stance.is_member.then_some(0)
    }

    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        check(network, graph)
    }
}

impl<S: StaticMis, const TIMESTAMPS: bool> Always for Als<S, TIMESTAMPS> {}
