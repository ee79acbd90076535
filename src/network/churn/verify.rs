//! What holds at any time, among the settled nodes. In a quiet network each problem's own verifier runs too.

use crate::coloring::{self, ColoringProblem};
use crate::cover::{self, CoverEngine};
use crate::engine::{SparseMap, Violation};
use crate::graph::{Graph, Slot, Vertex};
use crate::matching::{MatchingEngine, MatchingProblem, checked_pairs, verify_maximal};
use crate::mis::MisProblem;
use crate::network::{Network, Program};

fn each_node<P: Program>(
    network: &Network<P>,
    graph: &Graph,
    rule: &'static str,
    holds: impl Fn(Slot) -> bool,
) -> Result<(), Violation> {
    let mut settled = graph.vertices().filter(|v| network.is_settled(v.slot()));
    settled.find(|v| !holds(v.slot())).map_or(Ok(()), |v| Err(Violation::new(rule, [v])))
}

fn each_edge<P: Program>(
    network: &Network<P>,
    graph: &Graph,
    rule: &'static str,
    holds: impl Fn(Slot, Slot) -> bool,
) -> Result<(), Violation> {
    let is_settled = |v: Vertex| network.is_settled(v.slot());
    match graph.edges().find(|&(u, v)| is_settled(u) && is_settled(v) && !holds(u.slot(), v.slot()))
    {
        Some((u, v)) => Err(Violation::new(rule, [u, v])),
        None => Ok(()),
    }
}

pub(super) fn coloring<P: Program<Problem = ColoringProblem>>(
    network: &Network<P>,
    graph: &Graph,
    by_degree: bool,
) -> Result<(), Violation> {
    each_edge(network, graph, "settled neighbours have the same colour", |u, v| {
        network.label(u) != network.label(v)
    })?;
    if !by_degree {
        return Ok(());
    }
    each_node(network, graph, "a settled node's colour exceeds its degree", |v| {
        network.label(v).is_some_and(|color| color as usize <= graph.adjacent(v).len())
    })?;
    if network.is_quiet() { coloring::check(network, graph) } else { Ok(()) }
}

pub(super) fn matching<P: Program<Problem = MatchingProblem>>(
    network: &Network<P>,
    graph: &Graph,
) -> Result<(), Violation> {
    each_node(network, graph, "a settled node is not the mate of its mate", |v| {
        network.mate(v).is_none_or(|mate| graph.has_edge(v, mate) && network.mate(mate) == Some(v))
    })?;
    each_edge(network, graph, "two settled neighbours are free", |u, v| {
        network.mate(u).or(network.mate(v)).is_some()
    })?;
    if network.is_quiet() { verify_maximal(graph, checked_pairs(network, graph)?) } else { Ok(()) }
}

pub(super) fn mis<P: Program<Problem = MisProblem>>(
    network: &Network<P>,
    graph: &Graph,
) -> Result<(), Violation> {
    let is_member = |v: Slot| network.label(v).is_some();
    each_edge(network, graph, "two settled members are adjacent", |u, v| {
        !is_member(u) || !is_member(v)
    })?;
    each_node(network, graph, "a node among settled ones has no member neighbour", |v| {
        is_member(v) || graph.adjacent(v).iter().any(|&w| is_member(w) || !network.is_settled(w))
    })?;
    if network.is_quiet() { crate::mis::check(network, graph) } else { Ok(()) }
}

pub(super) fn cover<P: Program>(
    network: &Network<P>,
    graph: &Graph,
    prices_at: fn(&P) -> &SparseMap<u64>,
) -> Result<(), Violation>
where
    Network<P>: CoverEngine,
{
    let prices = |v: Slot| network.node(v).into_iter().flat_map(|node| prices_at(node).iter());
    let price = |v: Slot, w: Slot| prices_at(network.node(v)?).get(w).copied();
    each_node(network, graph, "a settled node's prices do not add up", |v| {
        let paid: u128 = prices(v).map(|(_, &price)| u128::from(price)).sum();
        let weight = u128::from(network.weight(v));
        prices(v).all(|(w, _)| graph.has_edge(v, w))
            && paid <= weight
            && network.contains(v) == (paid == weight)
    })?;
    each_edge(network, graph, "a settled edge is not covered, or has two prices", |u, v| {
        (network.contains(u) || network.contains(v)) && price(u, v) == price(v, u)
    })?;
    if !network.is_quiet() {
        return Ok(());
    }
    let members = graph.vertices().filter(|v| network.contains(v.slot()));
    let priced = graph.edges().filter_map(|(u, v)| Some((u, v, price(u.slot(), v.slot())?)));
    cover::verify(graph, members, |v| network.weight(v.slot()), priced)
}
