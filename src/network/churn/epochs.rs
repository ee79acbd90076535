//! Who may repair, and when: Censor-Hillel, Dafni, Kolobov, Paz and Schwartzman, Theorems 1 and 4.
//!
//! **Idea.** Time is cut into epochs of four steps. A node with an invalid label is *dirty*, and has the
//! timestamp of the epoch in which it found that out.
//!
//! 1. *Claim*: each dirty node sends its timestamp to its neighbours.
//! 2. *Defer*: each node turns down all claims that it knows of but the oldest.
//! 3. *Write*: a node that nobody turned down is the oldest within two hops, and fixes its label.
//! 4. *Show*: excerpts go over every new link, and over all links of a node whose excerpt has changed.
//!
//! **Invariant.** At the start of an epoch every node knows the excerpts that its neighbours have shown,
//! and is dirty just if they make its label invalid.
//!
//! **Bound.** The oldest dirty node of all is never turned down. So an epoch with a message has a fix, or
//! follows a change or a fix. For the same reason no timestamp lives for n epochs, and one of
//! log n + 2 bits is enough.
//!
//! **Departures.**
//! - A node is dirty if its label is invalid, not if it saw a change. The printed rules read labels that
//!   are about to change, and lose all of a node's changes but the last.
//! - So excerpts are shown when they change and remembered, not collected for each fix.
//! - Step 2 answers the claimants only, instead of broadcasting the least timestamp.
//! - The printed order of hashed timestamps is not antisymmetric. Ours is, but is cyclic.
//! - Ties go by a scrambled id, so that a path with rising ids is not mended one node an epoch.

use super::{Fixable, View};
use crate::engine::{SparseSet, Violation};
use crate::graph::{Breach, Graph, Slot};
use crate::network::{Event, Io, Network, Program, WORDS_PER_MESSAGE};
use crate::random::mix;

crate::messages! {
    pub enum Note<E, W> {
        Claim { timestamp: u32 },
        Defer,
        Write { write: W },
        Show { excerpt: Option<E> },
    }
}

type Post<'a, L> = Io<'a, Note<<L as Fixable>::Excerpt, <L as Fixable>::Write>>;

/// The rounds of an epoch at which the steps begin. Claiming is at 0.
#[derive(Clone, Copy)]
struct Schedule {
    /// The rounds that a write or an excerpt takes.
    wide: u64,
}

impl Schedule {
    const DEFER: u64 = 1;
    const WRITE: u64 = 2;

    fn of<L: Fixable>(id_bits: u32) -> Self {
        // The tag and the flag of an `Option` take three bits.
        Self { wide: (L::widest(id_bits) + 3).div_ceil(WORDS_PER_MESSAGE * id_bits).into() }
    }

    fn show(self) -> u64 {
        Self::WRITE + self.wide
    }

    fn length(self) -> u64 {
        self.show() + self.wide
    }
}

/// Timestamps are epochs modulo three times this, which is at least the number of nodes.
fn lifetime(id_bits: u32) -> u64 {
    1 << id_bits.min(Graph::MAX_VERTICES.ilog2())
}

/// Orders timestamps that are less than a lifetime apart, and no others.
fn is_older((a, u): (u32, Slot), (b, v): (u32, Slot), lifetime: u64) -> bool {
    let gap: u64 = (u64::from(b) + 3 * lifetime - u64::from(a)) % (3 * lifetime);
    debug_assert!(gap <= lifetime || gap >= 2 * lifetime);
    branch!("churn: older across the wrap", a > b && gap <= lifetime);
    if gap == 0 { mix(u.number().into()) < mix(v.number().into()) } else { gap <= lifetime }
}

/// A node that keeps a [`Fixable`] label valid, however many changes land in a round.
///
/// O(1) rounds with communication per change, amortized. A dirty node sends one message over each link in
/// every epoch until it is valid, so the messages have no such bound.
#[derive(Clone, Debug)]
pub struct Churn<L: Fixable> {
    pub(super) label: L,
    view: View<L::Excerpt>,
    /// What the neighbours on old links have been shown.
    shown: Option<L::Excerpt>,
    new_links: SparseSet,
    /// It came with edges, and has not had its first fix.
    is_hidden: bool,
    /// The label or the view has changed since the last epoch began.
    must_check: bool,
    timestamp: Option<u32>,
    /// It has claimed in this epoch, and nobody has turned it down.
    is_claiming: bool,
    alarm: u64,
}

impl<L: Fixable> Churn<L> {
    pub(super) fn holding(label: L) -> Self {
        Self {
            shown: Some(label.excerpt()),
            label,
            view: View::new(),
            new_links: SparseSet::default(),
            is_hidden: false,
            must_check: false,
            timestamp: None,
            is_claiming: false,
            alarm: 0,
        }
    }

    /// The node's whole label.
    pub fn state(&self) -> &L {
        &self.label
    }

    /// Whether it has claimed a repair in this epoch, and nobody has turned it down so far.
    pub fn is_repairing(&self) -> bool {
        self.is_claiming
    }

    #[cfg(test)]
    pub(super) fn timestamp(&self) -> Option<u32> {
        self.timestamp
    }

    fn excerpt(&self) -> Option<L::Excerpt> {
        (!self.is_hidden).then(|| self.label.excerpt())
    }

    fn must_show(&self) -> bool {
        self.excerpt() != self.shown || !self.new_links.slots().is_empty()
    }

    fn claim(&mut self, io: &mut Post<'_, L>, epoch: u64) {
        // A new node waits until it has met its neighbours.
        let is_new: bool = self.is_hidden && self.shown.is_none();
        if std::mem::take(&mut self.must_check) {
            let is_dirty: bool = is_new || !self.is_hidden && !self.label.is_valid(&self.view);
            branch!("churn: mended by a neighbour", self.timestamp.is_some() && !is_dirty);
            let now = (epoch % (3 * lifetime(io.id_bits()))) as u32;
            self.timestamp = is_dirty.then_some(self.timestamp.unwrap_or(now));
        }
        if let Some(timestamp) = self.timestamp {
            self.is_claiming = true;
            self.view.links().iter().for_each(|&to| io.send(to, Note::Claim { timestamp }));
        }
    }

    fn defer(&mut self, io: &mut Post<'_, L>) {
        let claims = io.inbox().iter().filter_map(|&(from, note)| match note {
            Note::Claim { timestamp } => Some((timestamp, from)),
            _ => None,
        });
        let own: Option<(u32, Slot)> = self.timestamp.map(|timestamp| (timestamp, io.id()));
        let lifetime: u64 = lifetime(io.id_bits());
        let oldest: Option<(u32, Slot)> =
            claims.clone().chain(own).reduce(|a, b| if is_older(a, b, lifetime) { a } else { b });
        self.is_claiming &= own == oldest;
        for (_, from) in claims.filter(|&claim| Some(claim) != oldest) {
            branch!("churn: turned down from two hops away", own != oldest);
            io.send(from, Note::Defer);
        }
    }

    fn write(&mut self, io: &mut Post<'_, L>, schedule: Schedule) {
        (self.timestamp, self.is_hidden, self.must_check) = (None, false, true);
        if !self.label.is_valid(&self.view) {
            self.label.fix(&self.view, |to, write| post(io, to, Note::Write { write }, schedule));
        }
    }

    fn show(&mut self, io: &mut Post<'_, L>, schedule: Schedule) {
        let excerpt: Option<L::Excerpt> = self.excerpt();
        let new_links: SparseSet = std::mem::take(&mut self.new_links);
        let is_news: bool = std::mem::replace(&mut self.shown, excerpt) != excerpt;
        let receivers: &[Slot] = if is_news { io.neighbors() } else { new_links.slots() };
        receivers.iter().for_each(|&to| post(io, to, Note::Show { excerpt }, schedule));
        self.must_check = true;
    }

    /// Sleeps until the next step at which it has something to do.
    fn set_alarm(&mut self, io: &mut Post<'_, L>, schedule: Schedule) {
        let (length, offset) = (schedule.length(), io.round() % schedule.length());
        let steps: [(bool, u64); 3] = [
            (self.is_claiming, Schedule::WRITE),
            (self.must_show(), schedule.show()),
            (self.must_check || self.timestamp.is_some(), 0),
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

/// Posts what must arrive before the next step.
fn post<M: crate::network::Message>(io: &mut Io<'_, M>, to: Slot, note: M, schedule: Schedule) {
    let bits: u32 = note.bits(io.id_bits());
    if u64::from(io.post(to, note)) > schedule.wide {
        let is_too_wide: bool = u64::from(bits.div_ceil(io.mail.bit_limit())) > schedule.wide;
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
            Event::Joined => self.is_hidden = true,
            Event::LinkUp(w) | Event::NeighborJoined(w) => self.new_links.insert(w, ()),
            Event::LinkDown(w) | Event::NeighborGone(w) => {
                self.new_links.remove(w);
                self.view.forget(w);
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
        for &(from, note) in io.inbox() {
            match note {
                Note::Claim { .. } => continue,
                Note::Defer => self.is_claiming = false,
                Note::Write { write } => self.label.accept(from, write),
                Note::Show { excerpt } => self.view.record(from, excerpt),
            }
            self.must_check |= note != Note::Defer;
        }
        let schedule = Schedule::of::<L>(io.id_bits());
        match io.round() % schedule.length() {
            0 => self.claim(io, io.round() / schedule.length()),
            Schedule::DEFER => self.defer(io),
            Schedule::WRITE if std::mem::take(&mut self.is_claiming) => self.write(io, schedule),
            offset if offset == schedule.show() && self.must_show() => self.show(io, schedule),
            _ => {}
        }
        self.set_alarm(io, schedule);
    }

    #[inline]
    fn label(&self) -> Option<u32> {
        self.label.label()
    }

    fn is_settled(&self) -> bool {
        !self.must_check && self.timestamp.is_none() && !self.must_show()
    }

    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        L::verify(network, graph)
    }
}

impl<L: Fixable> Network<Churn<L>> {
    /// The rounds in an epoch: 4, or more if an excerpt takes several messages.
    pub fn epoch_length(&self) -> u64 {
        Schedule::of::<L>(self.nodes.mail.word).length()
    }
}
