//! A message-passing network in the CONGEST model, whose messages and rounds are counted.
//!
//! Every vertex runs a [`Program`] that sees its own state, its id, its links and its inbox, and
//! nothing else. A [`Network`] of them is an engine like any other: give it to an owner, update the
//! graph, and ask the usual queries. [`protocols`] has those of the papers.
//!
//! # Example
//!
//! A protocol of your own: each node's label is the number of its neighbours that have a smaller id.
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
pub(crate) use executor::ledger::Ledger;
pub use executor::{
    Always, Count, Deletion, Event, Field, Io, Message, Nested, Network, Outputs, Payload, Program,
    Record, Traffic, WORDS_PER_MESSAGE, Wire,
};
