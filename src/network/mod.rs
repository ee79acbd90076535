//! A message-passing network in the CONGEST model, whose messages and rounds are counted.
//!
//! In the CONGEST model each vertex of the graph is a *node* that computes, and each edge is a
//! *link*. Time passes in rounds, and in each round a link carries at most one message of O(log n)
//! bits in each direction.
//!
//! Every node runs a [`Program`] that sees its own state, its id, its links and its inbox, but not
//! the rest of the graph. The node's output, such as its colour, is its *label*. A [`Network`] of
//! nodes is an engine like any other: give the network to a [`Keyed`](crate::Keyed) or a
//! [`Dynamic`](crate::Dynamic), update the graph, and ask the usual queries. The module
//! [`protocols`] has ready-made programs from the papers.
//!
//! # Example
//!
//! In this protocol, each node's label is the number of its neighbours that have a smaller id. When
//! an edge is inserted or deleted, the end with the smaller id tells the other end.
//!
//! ```
//! use symbreak::coloring::ColoringProblem;
//! use symbreak::engine::Slot;
//! use symbreak::network::{Event, Io, Network, Program};
//! use symbreak::{Graph, Keyed, Violation};
//!
//! symbreak::messages! {
//!     enum Note { Hello, Goodbye }
//! }
//!
//! #[derive(Clone, Debug)]
//! struct CountSmaller(u32);
//!
//! impl Program for CountSmaller {
//!     type Problem = ColoringProblem; // a number for each vertex
//!     type Message = Note;
//!
//!     fn new(_id: Slot, _random: u64) -> Self {
//!         Self(0)
//!     }
//!     fn act(&mut self, io: &mut Io<'_, Note>) {
//!         match io.event() {
//!             Some(Event::LinkUp(w)) if io.id() < w => io.send(w, Note::Hello),
//!             // Deletions are graceful by default, so the deleted link still carries a message.
//!             Some(Event::LinkDown(w)) if io.id() < w => io.send(w, Note::Goodbye),
//!             _ => {}
//!         }
//!         for (_, note) in io.inbox() {
//!             self.0 = if *note == Note::Hello { self.0 + 1 } else { self.0 - 1 };
//!         }
//!     }
//!     fn label(&self) -> Option<u32> {
//!         Some(self.0)
//!     }
//!     fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
//!         let smaller = |v: Slot| graph.adjacent(v).iter().filter(|&&w| w < v).count() as u32;
//!         match graph.vertices().find(|v| network.label(v.slot()) != Some(smaller(v.slot()))) {
//!             Some(v) => Err(Violation::new("a count is wrong", [v])),
//!             None => Ok(()),
//!         }
//!     }
//! }
//!
//! let mut graph = Keyed::new(Network::<CountSmaller>::new(100));
//! graph.insert_edge("a", "b")?;
//! graph.verify()?;
//! let total = graph.dynamic().engines().total();
//! assert_eq!((graph.color("b"), total.messages, total.rounds), (Some(1), 1, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod churn;
#[cfg(feature = "timely")]
pub mod cluster;
mod executor;
pub mod protocols;
pub mod static_mis;
#[cfg(test)]
mod tally;
#[cfg(test)]
mod tests;
pub mod tree;

#[cfg(feature = "catalog")]
pub(crate) use executor::counters::TrafficCounters;
pub use executor::{
    Always, Count, Deletion, Event, Field, Io, Message, Nested, Network, Outputs, Payload, Program,
    Record, Traffic, WORDS_PER_MESSAGE, Wire,
};
