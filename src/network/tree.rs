//! A part for protocols: a leader grows a tree, sends orders down it, and gets sums back.
//!
//! All three are *waves*. Every node of the tree answers a wave with one echo, once its children have,
//! so the leader also learns that the wave is over. A wave takes two rounds for each level and two
//! messages for each node; growing takes two messages for each probe. The tree is breadth-first if
//! no probe has to wait for its link. Only one tree may be growing or in use at a node at a time.
//!
//! # Example
//!
//! The smaller end of each new edge counts the nodes within two hops, and tells them the result.
//!
//! ```
//! use symbreak::coloring::ColoringProblem;
//! use symbreak::engine::Slot;
//! use symbreak::network::tree::{Call, Tree, Wave};
//! use symbreak::network::{Event, Io, Network, Program};
//! use symbreak::{Graph, Keyed, Violation};
//!
//! #[derive(Clone, Debug, Default)]
//! struct Census {
//!     tree: Tree,
//!     result: u32,
//! }
//!
//! impl Program for Census {
//!     type Problem = ColoringProblem; // a number for each vertex
//!     type Message = Wave<u32, u32>; // a probe has the hops left, and an order the result
//!
//!     fn new(_id: Slot, _random: u64) -> Self {
//!         Self::default()
//!     }
//!     fn act(&mut self, io: &mut Io<'_, Self::Message>) {
//!         let onward = |hops: u32| io.neighbors().iter().filter_map(move |&w| Some((w, hops.checked_sub(1)?)));
//!         let (first, second, last) = (onward(2), onward(1), onward(0));
//!         if matches!(io.event(), Some(Event::LinkUp(w)) if io.id() < w) {
//!             self.tree.grow(io, first);
//!         }
//!         match self.tree.receive(io, io.inbox().iter().copied(), |_| true) {
//!             Some(Call::Joined(hops)) => self.tree.extend(io, if hops > 0 { second } else { last }),
//!             Some(Call::Order(result)) => self.result = result,
//!             _ => {}
//!         }
//!         let was_growing = self.tree.is_growing();
//!         if let Some(count) = self.tree.echo(io, 1) && self.tree.is_root() && was_growing {
//!             self.result = count as u32;
//!             self.tree.order(io, self.result);
//!         }
//!     }
//!     fn label(&self) -> Option<u32> {
//!         Some(self.result)
//!     }
//!     fn verify(_: &Network<Self>, _: &Graph) -> Result<(), Violation> {
//!         Ok(())
//!     }
//! }
//!
//! let mut graph = Keyed::new(Network::<Census>::new(100));
//! for (u, v) in [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")] {
//!     graph.insert_edge(u, v)?;
//! }
//! assert_eq!(graph.color("e"), Some(4)); // b, c, d and e
//! # Ok::<(), symbreak::Error>(())
//! ```

use smallvec::SmallVec;

use super::{Io, Message, Payload};
use crate::graph::Slot;

crate::messages! {
    /// What the nodes of a tree send. The protocol's own message type must convert from it.
    #[non_exhaustive]
    pub enum Wave<Label, Order> {
        /// Asks a node to become a child.
        Probe { label: Label },
        /// It will not.
        Declined,
        /// From the leader to all.
        Order { order: Order },
        /// The sum over a subtree, in as many messages as it needs.
        Echo { sum: i128 },
    }
}

/// What a wave asks of a node. Either way the node owes an [`echo`](Tree::echo).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Call<Label, Order> {
    /// It has joined the tree, at a probe with this label, and may [`extend`](Tree::extend) it.
    Joined(Label),
    /// It must carry out this order, which is on its way to the children already.
    Order(Order),
}

/// One node's place in a tree. Each method costs O(1) for each message that it reads or sends.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    parent: Option<Slot>,
    /// Those that have answered the current wave, and whether with anything but 0.
    children: Vec<(Slot, bool)>,
    /// Who probed this node in the round in which it joined, in order.
    probers: SmallVec<[Slot; 4]>,
    awaited: u32,
    sum: i128,
    owes_echo: bool,
    is_growing: bool,
}

impl Tree {
    /// Makes this node the root of a new tree, and probes these neighbours.
    pub fn grow<L, O, M>(&mut self, io: &mut Io<'_, M>, probes: impl IntoIterator<Item = (Slot, L)>)
    where
        M: Message + From<Wave<L, O>>,
    {
        self.join(None);
        self.probers.clear();
        self.extend(io, probes);
    }

    /// Probes these neighbours in the round of joining, but for those that are known to be in the tree.
    pub fn extend<L, O, M>(
        &mut self,
        io: &mut Io<'_, M>,
        probes: impl IntoIterator<Item = (Slot, L)>,
    ) where
        M: Message + From<Wave<L, O>>,
    {
        for (to, label) in probes {
            if self.probers.binary_search(&to).is_err() {
                io.post(to, Wave::Probe { label }.into());
                self.awaited += 1;
            }
        }
    }

    /// Sends an order down from the root, once the last wave is over. The root owes an echo too.
    pub fn order<L, O: Payload, M>(&mut self, io: &mut Io<'_, M>, order: O)
    where
        M: Message + From<Wave<L, O>>,
    {
        (self.awaited, self.sum) = (self.children.len() as u32, 0);
        (self.owes_echo, self.is_growing) = (true, false);
        for (child, _) in self.children.drain(..) {
            io.post(child, Wave::Order { order }.into());
        }
    }

    /// Takes all the tree's messages of this round, in the order of their senders. Of several probes,
    /// the first with the greatest label is answered by joining, if `accepts` agrees.
    pub fn receive<L: Payload + Ord, O: Payload, M>(
        &mut self,
        io: &mut Io<'_, M>,
        waves: impl IntoIterator<Item = (Slot, Wave<L, O>)>,
        accepts: impl FnOnce(L) -> bool,
    ) -> Option<Call<L, O>>
    where
        M: Message + From<Wave<L, O>>,
    {
        let mut best: Option<(Slot, L)> = None;
        let mut call: Option<Call<L, O>> = None;
        self.probers.clear();
        for (from, wave) in waves {
            match wave {
                Wave::Probe { label } => {
                    self.probers.push(from);
                    best = best.filter(|&(_, most)| most >= label).or(Some((from, label)));
                }
                Wave::Declined => self.awaited = self.awaited.saturating_sub(1),
                Wave::Order { order } => {
                    self.order(io, order);
                    call = Some(Call::Order(order));
                }
                Wave::Echo { sum } => {
                    self.awaited = self.awaited.saturating_sub(1);
                    self.sum = self.sum.saturating_add(sum);
                    self.children.push((from, sum != 0));
                }
            }
        }
        let taken: Option<(Slot, L)> =
            best.filter(|&(_, label)| !self.is_growing && accepts(label));
        for &from in self.probers.iter().filter(|&&from| taken.is_none_or(|best| best.0 != from)) {
            io.post(from, Wave::Declined.into());
        }
        let Some((parent, label)) = taken else { return call };
        self.join(Some(parent));
        Some(Call::Joined(label))
    }

    fn join(&mut self, parent: Option<Slot>) {
        self.children.clear();
        (self.parent, self.awaited, self.sum) = (parent, 0, 0);
        (self.owes_echo, self.is_growing) = (true, true);
    }

    /// Whether the children have all answered the current wave, and this node has not.
    pub fn can_echo(&self) -> bool {
        self.owes_echo && self.awaited == 0
    }

    /// If it [can](Self::can_echo), adds `own` to the children's sums, sends that up and returns it.
    /// At the root, the wave is then over. A sum that leaves the range of `i128` saturates.
    pub fn echo<L, O, M>(&mut self, io: &mut Io<'_, M>, own: i128) -> Option<i128>
    where
        M: Message + From<Wave<L, O>>,
    {
        if !self.can_echo() {
            return None;
        }
        self.owes_echo = false;
        let sum: i128 = self.sum.saturating_add(own);
        if let Some(parent) = self.parent {
            io.post(parent, Wave::Echo { sum }.into());
        }
        Some(sum)
    }

    /// Drops the children whose last echo was 0, so that later waves spare their subtrees.
    pub fn prune(&mut self) {
        self.children.retain(|&(_, has_reported)| has_reported);
    }

    /// The children whose last echo was not 0.
    pub fn reporting_children(&self) -> impl Iterator<Item = Slot> + Clone + std::fmt::Debug {
        self.children.iter().filter_map(|&(child, has_reported)| has_reported.then_some(child))
    }

    /// The parent in the last tree that this node was in.
    pub fn parent(&self) -> Option<Slot> {
        self.parent
    }

    /// Whether this node has no parent.
    pub fn is_root(&self) -> bool {
        self.parent.is_none()
    }

    /// Whether the first order has yet to come. Until then, this node joins no other tree.
    pub fn is_growing(&self) -> bool {
        self.is_growing
    }
}
