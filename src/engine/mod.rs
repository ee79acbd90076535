//! What an engine is, and the parts to write one from.
//!
//! An engine keeps one solution current. It reads the graph and never changes it: the owner,
//! [`Dynamic`](crate::Dynamic), applies an update to the graph and then tells each engine.
//!
//! # Example
//!
//! An engine for a problem of your own: the set of vertices that have no edge.
//!
//! ```
//! use std::collections::BTreeSet;
//! use symbreak::engine::{Context, Engine, Meter, Problem, Removed, Slot};
//! use symbreak::{Change, Graph, Item, Keyed, Violation};
//!
//! #[derive(Default)]
//! struct Isolated(BTreeSet<Slot>);
//!
//! impl Isolated {
//!     fn set<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot, now: bool) {
//!         let before = if now { !self.0.insert(v) } else { self.0.remove(&v) };
//!         cx.report(v, before.then_some(0), now.then_some(0));
//!     }
//!     fn refresh<W: Meter>(&mut self, cx: &mut Context<'_, W>, vertices: &[Slot]) {
//!         for &v in vertices {
//!             self.set(cx, v, cx.degree(v) == 0);
//!         }
//!     }
//! }
//!
//! impl Problem for Isolated {
//!     fn item(v: Slot, _label: u32) -> Option<Item<Slot>> {
//!         Some(Item::Member(v))
//!     }
//! }
//!
//! impl Engine for Isolated {
//!     type Problem = Self;
//!
//!     fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>) {
//!         let all = cx.graph().vertices().map(|v| v.slot());
//!         self.0 = all.filter(|&v| cx.degree(v) == 0).collect();
//!     }
//!     fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot) {
//!         let neighbors = cx.neighbors(v);
//!         self.refresh(cx, neighbors);
//!         self.refresh(cx, &[v]);
//!     }
//!     fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>) {
//!         self.set(cx, removed.slot(), false);
//!         self.refresh(cx, removed.neighbors());
//!     }
//!     fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
//!         self.refresh(cx, &[u, v]);
//!     }
//!     fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot) {
//!         self.refresh(cx, &[u, v]);
//!     }
//!     fn size(&self) -> usize {
//!         self.0.len()
//!     }
//!     fn items(&self, _: &Graph) -> impl Iterator<Item = Item<Slot>> {
//!         self.0.iter().map(|&v| Item::Member(v))
//!     }
//!     fn verify(&self, graph: &Graph) -> Result<(), Violation> {
//!         let mut all = graph.vertices();
//!         match all.find(|&v| self.0.contains(&v.slot()) != (graph.degree(v) == Ok(0))) {
//!             Some(v) => Err(Violation::new("a vertex is listed wrongly", [v])),
//!             None => Ok(()),
//!         }
//!     }
//! }
//!
//! let mut graph = Keyed::new(Isolated::default());
//! graph.insert_edge("a", "b")?;
//! graph.remove_vertex("a")?;
//! assert!(graph.changes().eq([Change::Added(Item::Member(&"b"))]));
//! graph.verify()?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answers;
mod context;
mod edge_journal;
mod effort;
mod hubs;
mod journal;
mod local_search;
mod log;
mod per_vertex;
mod phase;
mod region;
pub(crate) mod rules;
pub(crate) mod saved;
mod sparse_map;
mod violation;
mod work;

use crate::graph::{Error, Graph, Rule, Side, Weight};
pub use crate::graph::{Item, Slot};
pub(crate) use answers::{Answers, answers};
pub(crate) use context::UpcomingEdge;
pub use context::{Context, Removed};
pub(crate) use edge_journal::{EdgeLabel, Transient};
pub(crate) use effort::{DEFAULT_EFFORT, DEFAULT_MAX_WORK, Effort};
pub(crate) use hubs::Hubs;
pub(crate) use journal::Journal;
pub(crate) use local_search::{LocalSearch, begin_sweep_step, limit_visit_work, local_search};
pub(crate) use per_vertex::PerVertex;
pub(crate) use phase::Phase;
pub(crate) use region::{Lists, Region};
pub(crate) use rules::Rules;
pub(crate) use sparse_map::{SparseMap, SparseSet};
pub use violation::Violation;
#[cfg(feature = "catalog")]
pub(crate) use work::sealed::Sealed as Counts;
pub use work::{Meter, NoWork, Work};

/// A kind of solution, such as an independent set or a matching.
///
/// An engine's output is at most one 32-bit *label* per vertex: a mate, a colour, or just a mark
/// of membership. Where the solution is a set of arcs, the edges have the labels. The problem says
/// what a label means.
pub trait Problem {
    /// Whether the problem is about a [directed](Graph::directed) graph.
    const DIRECTED: bool = false;

    /// The item that vertex `v` puts into the solution while it has this label.
    ///
    /// Where two labels describe the same item, as at both ends of a matched edge, one of them
    /// gives `None`.
    fn item(_v: Slot, _label: u32) -> Option<Item<Slot>> {
        None
    }

    /// The item that the edge puts into the solution while it has this label.
    fn edge_item(_u: Slot, _v: Slot, _label: u32) -> Option<Item<Slot>> {
        None
    }
}

/// Keeps one solution current while the graph changes.
///
/// Every method that takes a [`Context`] is called after the graph has changed, and must
/// [`report`](Context::report) each label that it changes.
pub trait Engine {
    /// What this engine solves. The owner finds the engine for a query by this type.
    type Problem: Problem;

    /// Whether the engine can be given [`Weight::UNBOUNDED`]. If not, the owner refuses that weight.
    #[doc(hidden)]
    const TAKES_UNBOUNDED: bool = false;

    /// Whether the engine can start from this graph, which may have edges.
    fn accepts(&self, _graph: &Graph) -> Result<(), Error> {
        Ok(())
    }

    /// Whether the graph may grow to this many vertices. The owner asks before it changes anything.
    fn permits_slots(&self, _count: usize) -> Result<(), Error> {
        Ok(())
    }

    /// An error if the engine has failed for good. The owner asks before and after each update.
    #[inline(always)]
    fn health(&self) -> Result<(), Error> {
        Ok(())
    }

    /// Whether `v` may be removed. The owner asks before it changes anything.
    fn permits_removal(&self, _v: Slot) -> Result<(), Error> {
        Ok(())
    }

    /// Whether an edge may be inserted between these ends, or given this weight. An end that does not exist yet is
    /// `None`. The owner asks before it changes anything.
    #[inline(always)]
    fn permits_edge(
        &self,
        _graph: &Graph,
        _ends: [Option<Slot>; 2],
        _weight: Option<Weight>,
    ) -> Result<(), Error> {
        Ok(())
    }

    /// Whether `v` may be on this side of a bipartite graph. The owner asks before a side is
    /// [declared](crate::Dynamic::declare_side), and before a vertex with a declared side gets its edges.
    fn permits_side(&self, _graph: &Graph, _v: Slot, _side: Side) -> Result<(), Error> {
        Ok(())
    }

    /// Forgets any earlier graph and solves this one. It need not report anything.
    fn start<W: Meter>(&mut self, cx: &mut Context<'_, W>);

    /// The vertex `v` has been inserted. It may come with edges of any weight, and its slot may have been used before.
    fn vertex_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, v: Slot);

    /// A vertex has been removed, and all its edges with it.
    fn vertex_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, removed: &Removed<'_>);

    /// The edge between `u` and `v` has been inserted.
    fn edge_inserted<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot);

    /// The edge between `u` and `v` has been removed.
    fn edge_removed<W: Meter>(&mut self, cx: &mut Context<'_, W>, u: Slot, v: Slot);

    /// The edge between `u` and `v` has a new weight. `before` is its old weight.
    #[inline(always)]
    fn edge_reweighted<W: Meter>(
        &mut self,
        _cx: &mut Context<'_, W>,
        _u: Slot,
        _v: Slot,
        _before: Weight,
    ) {
    }

    /// A scope of [deferred repair](crate::Dynamic::with_deferred_repair) begins.
    ///
    /// Until [`end_deferring`](Self::end_deferring), nobody looks at the solution, so the engine may
    /// just note what each update has broken. It must still answer the owner's `permits_` questions,
    /// and take a removed vertex or edge out of its solution at once. An engine that ignores this call
    /// repairs after each update, as usual. Scopes are never nested.
    fn begin_deferring<W: Meter>(&mut self, _cx: &mut Context<'_, W>) {}

    /// The scope of deferred repair ends. The solution must be valid when this returns.
    fn end_deferring<W: Meter>(&mut self, _cx: &mut Context<'_, W>) {}

    /// Does the work that the engine has put off, so that its [`items`](Self::items) are a whole
    /// solution. Most engines put nothing off.
    fn complete<W: Meter>(&mut self, _cx: &mut Context<'_, W>) {}

    /// Spends at most this much [work](Work) on a better solution, and never makes it worse. Work that is too
    /// little for the engine's next step may be kept for the next call. Only a local search has a use for idle time.
    fn use_idle_time<W: Meter>(&mut self, _cx: &mut Context<'_, W>, _work: usize) {}

    /// The engine's pins and bans, if it takes any. `permits_rule` and `rule_changed` are called only
    /// for the kind of item that these rules are about.
    #[doc(hidden)]
    fn pins_and_bans(&self) -> Option<&Rules> {
        None
    }

    /// Whether the item may be pinned or banned. The item is in the graph, and has no rule yet.
    #[doc(hidden)]
    fn permits_rule(&self, _graph: &Graph, _rule: Rule, _item: Item<Slot>) -> Result<(), Error> {
        Ok(())
    }

    /// The item has been pinned or banned, or with `None`, its rule has been lifted.
    #[doc(hidden)]
    fn rule_changed<W: Meter>(
        &mut self,
        _cx: &mut Context<'_, W>,
        _item: Item<Slot>,
        _rule: Option<Rule>,
    ) {
    }

    /// A hint that an update at `v` is coming up in a batch. The slot may be vacant.
    #[inline(always)]
    fn prefetch(&self, _v: Slot) {}

    /// A further hint, on a graph that is too large for the cache: this edge update is coming up in a batch.
    /// It is given several times, after [`prefetch`](Self::prefetch). The update may prove to be refused.
    #[doc(hidden)]
    #[inline(always)]
    fn prefetch_edge(&self, _graph: &Graph, _coming: UpcomingEdge) {}

    /// The figure by which the problem measures a solution, such as the number of members.
    fn size(&self) -> usize;

    /// The whole solution.
    fn items(&self, graph: &Graph) -> impl Iterator<Item = Item<Slot>>;

    /// Checks everything that this engine guarantees, with a verifier that is independent of it.
    fn verify(&self, graph: &Graph) -> Result<(), Violation>;
}
