//! Solutions that mend themselves while any number of changes land in every round: the framework of
//! Censor-Hillel, Dafni, Kolobov, Paz and Schwartzman.
//!
//! A [`Fixable`] label says when it is wrong and how to mend it within its neighbourhood. [`Churn`] makes
//! a node program of it, which sees to it that no two repairs overlap. `examples/weak_coloring.rs` plugs in
//! a label of its own.
//!
//! # Example
//! ```
//! use symbreak::Keyed;
//! use symbreak::network::Network;
//! use symbreak::network::churn::{Churn, Matching};
//!
//! let mut graph = Keyed::new(Network::<Churn<Matching>>::new(100).with_changes_per_round(2)?);
//! graph.insert_edge("a", "b")?;
//! graph.insert_edge("b", "c")?; // the second change, so a round runs
//! graph.step(1)?;
//! graph.remove_edge("a", "b")?; // in the middle of the repair
//! assert!(!graph.is_settled("b"));
//! graph.verify()?; // what holds meanwhile
//! graph.run_until_quiet()?;
//! assert_eq!(graph.mate("b"), Some(&"c"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod coloring;
mod cover;
mod epochs;
mod matching;
mod mis;
#[cfg(test)]
mod tests;
mod turns;
mod verify;
mod view;

use std::fmt::Debug;
use std::hash::Hash;

pub use coloring::{Coloring, DeltaColoring};
pub use cover::Cover;
pub use epochs::Churn;
pub use matching::Matching;
pub use mis::Mis;
pub use view::View;

use super::{Network, Outputs, Payload};
use crate::engine::Violation;
use crate::graph::{Graph, Slot};

/// One node's label in a locally fixable labelling.
///
/// Neighbours see only its *excerpt*, which for a small label is the label itself. While a node
/// [fixes](Self::fix) its label, no other does within two hops over links in [view](View), and its
/// view is current apart from what [`unlink`](Self::unlink) has done in that epoch.
///
/// Rounds are O(1) per change if the fixes are. That is so if a fix makes its node valid and no other
/// invalid, or if some other argument pays for those that it does.
pub trait Fixable: Clone + Debug + Send + Sync + 'static {
    /// What the labels solve.
    type Problem: Outputs;
    /// What the neighbours see.
    type Excerpt: Payload + Hash;
    /// What a fix tells a neighbour to change; `()` if it never does.
    type Write: Payload;

    /// A node may come with all its edges, as one change. Its neighbours see it only after its first fix.
    const NODE_INSERTION: bool = false;
    /// A node may go with all its edges, as one change.
    const NODE_DELETION: bool = false;
    /// A fix needs the neighbours' [offers](Self::offer). The excerpt must then fit into one message.
    const OFFERS: bool = false;

    /// The valid label of an isolated node.
    fn new() -> Self;

    /// The node's output, with the meaning that its problem gives it.
    fn label(&self) -> Option<u32>;

    /// What the neighbours are to see now.
    fn excerpt(&self) -> Self::Excerpt;

    /// What only a neighbour's fix needs to know, under [`OFFERS`](Self::OFFERS). It goes to the one neighbour
    /// whose turn it is, and so may change often without a message over every link.
    fn offer(&self) -> Self::Excerpt {
        self.excerpt()
    }

    /// Whether the label is right, given the neighbours'. It runs at most twice an epoch.
    fn is_valid(&self, view: &View<Self::Excerpt>) -> bool;

    /// Mends an invalid label. It may write once to each neighbour in the view.
    fn fix(&mut self, view: &View<Self::Excerpt>, write: impl FnMut(Slot, Self::Write));

    /// Takes a neighbour's write.
    fn accept(&mut self, _from: Slot, _write: Self::Write) {}

    /// The link is gone: undo what rested on it. A write that was on the link is lost, so each end undoes
    /// only its own half.
    fn unlink(&mut self, _neighbor: Slot) {}

    /// The most bits in an excerpt, an offer or a write. More than one message holds makes the epochs longer, and
    /// a value that then still does not fit is a [`Breach`](crate::Breach).
    fn widest(id_bits: u32) -> u32 {
        3 * id_bits
    }

    /// Checks the rules that involve only [settled](Network::is_settled) nodes, which in a quiet network
    /// are all.
    fn verify(network: &Network<Churn<Self>>, graph: &Graph) -> Result<(), Violation>;
}
