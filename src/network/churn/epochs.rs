//! Who may repair, and when: Censor-Hillel, Dafni, Kolobov, Paz and Schwartzman, Theorems 1 and 4.
//!
//! **Idea.** Time is cut into epochs of four steps. A node with an invalid label is *dirty*, and has the
//! timestamp of the epoch in which it found that out.
//!
//! 1. *Claim*: a newly dirty node sends its timestamp to its neighbours, and a clean one withdraws it.
//! 2. *Grant*: each node gives its grant to the oldest claim that it knows of (`turns.rs`), with any offer.
//! 3. *Write*: a node with all its neighbours' grants and its own fixes its label.
//! 4. *Show*: excerpts go over every new link, and over all links of a node whose excerpt has changed.
//!
//! **Invariant.** At the start of an epoch every node knows the excerpts that its neighbours have shown,
//! and is dirty just if they make its label invalid.
//!
//! **Bound.** The oldest dirty node of all gets every grant. So an epoch with a message has a fix, or
//! follows a change or a fix. For the same reason no timestamp lives for n epochs, and one of
//! log n + 2 bits is enough.
//!
//! **Departures.**
//! - A node is dirty if its label is invalid, not if it saw a change. The printed rules read labels that
//!   are about to change, and lose all of a node's changes but the last.
//! - Excerpts, claims and grants are sent when they change, and remembered. The paper sends them anew in
//!   each epoch, which picks the same nodes, but costs d² messages while d of them wait around one hub.
//! - The printed order of hashed timestamps is not antisymmetric. We recover the epoch from its hash.

use super::turns::{Clock, Turns};
use super::{Fixable, View};
use crate::engine::{SparseSet, Violation};
use crate::graph::{Breach, Graph, Slot};
use crate::network::{Event, Io, Network, Program, WORDS_PER_MESSAGE};

crate::messages! {
    pub enum Note<E, W> {
        Claim { timestamp: Option<u32> },
        Grant { is_given: bool, offer: Option<E> },
        Write { write: W },
        Show { excerpt: Option<E> },
    }
}

type Post<'a, L> = Io<'a, Note<<L as Fixable>::Excerpt, <L as Fixable>::Write>>;

/// The rounds of an epoch at which the steps begin, and its length. Claiming is at 0.
#[derive(Clone, Copy)]
struct Schedule {
    write: u64,
    show: u64,
    length: u64,
}

impl Schedule {
    const GRANT: u64 = 1;

    fn of<L: Fixable>(id_bits: u32) -> Self {
        // The tag and the flags take three bits, or four in a grant.
        let bits: u32 = L::widest(id_bits) + 3 + u32::from(L::OFFERS);
        let wide: u64 = bits.div_ceil(WORDS_PER_MESSAGE * id_bits).into();
        let write: u64 = Self::GRANT + if L::OFFERS { wide } else { 1 };
        Self { write, show: write + wide, length: 2 + 2 * wide }
    }
}

/// A node that keeps a [`Fixable`] label valid, however many changes land in a round.
///
/// O(1) rounds with communication per change, amortized. Each time that a node becomes dirty or changes
/// its excerpt, that costs O(1) messages for each of its links.
#[derive(Clone, Debug)]
pub struct Churn<L: Fixable> {
    pub(super) label: L,
    view: View<L::Excerpt>,
    /// What the neighbours on old links have been shown.
    shown: Option<L::Excerpt>,
    new_links: SparseSet,
    /// The label or the view has changed since the last epoch began.
    must_check: bool,

    pub(super) dirty_since: Option<u64>,
    /// What the neighbours have been told of that, apart from those that came into view in this epoch.
    claimed: Option<u64>,
    newly_in_view: SparseSet,
    turns: Turns,
    /// It has given its grant to itself.
    is_first: bool,
    alarm: u64,
}

impl<L: Fixable> Churn<L> {
    pub(in crate::network) fn holding(label: L) -> Self {
        Self {
            shown: Some(label.excerpt()),
            label,
            view: View::new(),
            new_links: SparseSet::default(),
            must_check: false,
            dirty_since: None,
            claimed: None,
            newly_in_view: SparseSet::default(),
            turns: Turns::default(),
            is_first: false,
            alarm: 0,
        }
    }

    pub(crate) fn rounds_per_epoch(id_bits: u32) -> u64 {
        Schedule::of::<L>(id_bits).length
    }

    /// The node's whole label.
    pub fn state(&self) -> &L {
        &self.label
    }

    /// Whether it is the oldest dirty node among its neighbours in this epoch, as each that repairs is.
    pub fn is_repairing(&self) -> bool {
        self.is_first
    }

    fn may_write(&self) -> bool {
        self.is_first
            && self.dirty_since.is_some()
            && self.view.grants.len() == self.view.links().len()
    }

    fn excerpt(&self) -> Option<L::Excerpt> {
        (!self.view.is_hidden).then(|| self.label.excerpt())
    }

    fn must_show(&self) -> bool {
        self.excerpt() != self.shown || !self.new_links.slots().is_empty()
    }

    fn claim(&mut self, io: &mut Post<'_, L>, clock: Clock) {
        // A new node waits until it has met its neighbours.
        let is_dirty: bool = if self.view.is_hidden {
            self.shown.is_none()
        } else {
            !self.label.is_valid(&self.view)
        };
        branch!("churn: mended by a neighbour", self.dirty_since.is_some() && !is_dirty);
        self.dirty_since = is_dirty.then_some(self.dirty_since.unwrap_or(clock.epoch));
        let newly_in_view: SparseSet = std::mem::take(&mut self.newly_in_view);
        let mut receivers: &[Slot] = if is_dirty { newly_in_view.slots() } else { &[] };
        if std::mem::replace(&mut self.claimed, self.dirty_since) != self.dirty_since {
            self.turns.record(io.id(), self.dirty_since);
            (self.view.grants, self.is_first) = (Default::default(), false);
            receivers = self.view.links();
        }
        let timestamp: Option<u32> = self.dirty_since.map(|since| clock.hash(since));
        receivers.iter().for_each(|&to| io.send(to, Note::Claim { timestamp }));
    }

    fn grant(&mut self, io: &mut Post<'_, L>, schedule: Schedule) {
        let (oldest, id) = (self.turns.oldest(), io.id());
        let before: Option<Slot> = std::mem::replace(&mut self.turns.granted, oldest);
        self.is_first = oldest == Some(id);
        branch!("churn: grant taken back", before.is_some() && before != oldest);
        for (holder, is_given) in [(before, false), (oldest, true)] {
            if let Some(to) = holder.filter(|&to| to != id && before != oldest) {
                let offer: Option<L::Excerpt> = (L::OFFERS && is_given).then(|| self.label.offer());
                post(io, to, Note::Grant { is_given, offer }, schedule.write - Schedule::GRANT);
            }
        }
    }

    fn write(&mut self, io: &mut Post<'_, L>, schedule: Schedule) {
        if !self.label.is_valid(&self.view) {
            let rounds: u64 = schedule.show - schedule.write;
            self.label.fix(&self.view, |to, write| post(io, to, Note::Write { write }, rounds));
        }
        (self.dirty_since, self.view.is_hidden, self.must_check) = (None, false, true);
    }

    fn show(&mut self, io: &mut Post<'_, L>, schedule: Schedule) {
        let excerpt: Option<L::Excerpt> = self.excerpt();
        let new_links: SparseSet = std::mem::take(&mut self.new_links);
        let is_news: bool = std::mem::replace(&mut self.shown, excerpt) != excerpt;
        let receivers: &[Slot] = if is_news { io.neighbors() } else { new_links.slots() };
        let rounds: u64 = schedule.length - schedule.show;
        receivers.iter().for_each(|&to| post(io, to, Note::Show { excerpt }, rounds));
        self.must_check = true;
    }

    /// Sleeps until the next step at which it has something to do.
    fn set_alarm(&mut self, io: &mut Post<'_, L>, schedule: Schedule) {
        let (length, offset) = (schedule.length, io.round() % schedule.length);
        let steps: [(bool, u64); 4] = [
            (self.must_check, 0),
            (self.turns.granted != self.turns.oldest(), Schedule::GRANT),
            (self.may_write(), schedule.write),
            (self.must_show(), schedule.show),
        ];
        let waits = steps
            .iter()
            .filter(|step| step.0)
            .map(|&(_, at)| (at + length - offset - 1) % length + 1);
        if let Some(wait) = waits.min().filter(|wait| io.round() + wait != self.alarm) {
            self.alarm = io.round() + wait;
            io.wake_in(wait as u32);
        }
    }
}

/// Posts what must arrive before the next step, which is in this many rounds.
fn post<M: crate::network::Message>(io: &mut Io<'_, M>, to: Slot, note: M, rounds: u64) {
    let bits: u32 = note.bits(io.id_bits());
    if u64::from(io.post(to, note)) > rounds {
        let is_too_wide: bool = u64::from(bits.div_ceil(io.mail.bit_limit())) > rounds;
        let breach: Breach = if is_too_wide {
            Breach::TooWide(io.id(), bits)
        } else {
            Breach::LinkBusy(io.id(), to)
        };
        io.mail.breach.get_or_insert(breach);
    }
}

impl<L: Fixable> Program for Churn<L> {
    type Problem = L::Problem;
    type Message = Note<L::Excerpt, L::Write>;

    const ABRUPT_EDGE_DELETION: bool = true;
    const NODE_INSERTION: bool = L::NODE_INSERTION;
    const ABRUPT_NODE_DELETION: bool = L::NODE_DELETION;
    const CONCURRENT_CHANGES: bool = true;

    fn new(_id: Slot, _random: u64) -> Self {
        Self::holding(L::new())
    }

    fn notice(&mut self, change: Event) {
        self.must_check = true;
        match change {
            Event::Joined => self.view.is_hidden = true,
            Event::LinkUp(w) | Event::NeighborJoined(w) => self.new_links.insert(w, ()),
            Event::LinkDown(w) | Event::NeighborGone(w) => {
                self.new_links.remove(w);
                self.newly_in_view.remove(w);
                self.view.forget(w);
                self.turns.record(w, None);
                self.label.unlink(w);
            }
            _ => {}
        }
    }

    fn act(&mut self, io: &mut Io<'_, Self::Message>) {
        // With one update at a time, the change comes as an event.
        if let Some(change) = io.event().filter(|&event| event != Event::Alarm) {
            self.notice(change);
            let links = io.neighbors().iter().take_while(|_| change == Event::Joined);
            links.for_each(|&w| self.notice(Event::LinkUp(w)));
        }
        let schedule = Schedule::of::<L>(io.id_bits());
        let clock = Clock::new(io.round() / schedule.length, io.id_bits());
        for &(from, note) in io.inbox() {
            match note {
                Note::Claim { timestamp } => {
                    self.turns.record(from, timestamp.map(|hash| clock.unhash(hash)))
                }
                Note::Grant { is_given: true, offer } => _ = self.view.grants.insert(from, offer),
                Note::Grant { is_given: false, .. } => _ = self.view.grants.remove(&from),
                Note::Write { write } => self.label.accept(from, write),
                Note::Show { excerpt } => {
                    if self.view.record(from, excerpt) && self.claimed.is_some() {
                        self.newly_in_view.insert(from, ());
                    }
                }
            }
            self.must_check |= matches!(note, Note::Write { .. } | Note::Show { .. });
        }
        match io.round() % schedule.length {
            0 if std::mem::take(&mut self.must_check) => self.claim(io, clock),
            Schedule::GRANT => self.grant(io, schedule),
            offset if offset == schedule.write && self.may_write() => self.write(io, schedule),
            offset if offset == schedule.show && self.must_show() => self.show(io, schedule),
            _ => {}
        }
        self.set_alarm(io, schedule);
    }

    #[inline]
    fn label(&self) -> Option<u32> {
        self.label.label()
    }

    fn is_settled(&self) -> bool {
        !self.must_check && self.dirty_since.is_none() && !self.must_show()
    }

    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        L::verify(network, graph)
    }
}

impl<L: Fixable> Network<Churn<L>> {
    /// The rounds in an epoch: 4, or more if an excerpt takes several messages.
    pub fn epoch_length(&self) -> u64 {
        Churn::<L>::rounds_per_epoch(self.nodes.mail.word)
    }
}
