//! The graph against a set of pairs. Each key stands for four vertices at an edge's far end, so that lists
//! get long enough for an index. That is a direct table if the vertices are close together, and else a hash table.

#![no_main]

use std::collections::BTreeSet;

use libfuzzer_sys::fuzz_target;
use symbreak::{Graph, Update, Vertex};
use symbreak_fuzz::Step;

fuzz_target!(|input: (bool, bool, Vec<Step>)| {
    let (is_directed, is_spread, steps) = input;
    let stride: usize = if is_spread { 9 } else { 1 };
    let empty = if is_directed { Graph::directed } else { Graph::with_vertices };
    let mut graph: Graph = empty(1024 * stride).unwrap();
    let mut live: Vec<Vertex> = graph.vertices().step_by(stride).collect();
    let mut model: BTreeSet<(Vertex, Vertex)> = BTreeSet::new();
    let pair = |u: Vertex, v: Vertex| if is_directed { (u, v) } else { (u.min(v), u.max(v)) };
    for step in steps {
        if let Step::Wait(_) = step {
            graph.shrink_to_fit();
        }
        for update in step.updates().into_iter().map(|update| update.map(usize::from)) {
            match update {
                Update::InsertEdge(u, v) | Update::RemoveEdge(u, v) => {
                    for (u, v) in (v..1024).step_by(256).map(|v| (live[u], live[v])) {
                        assert_eq!(graph.contains_edge(u, v), Ok(model.contains(&pair(u, v))));
                        match update.is_insertion() {
                            true => {
                                assert_eq!(graph.insert_edge(u, v), Ok(model.insert(pair(u, v))))
                            }
                            false => {
                                assert_eq!(graph.remove_edge(u, v), Ok(model.remove(&pair(u, v))))
                            }
                        }
                    }
                }
                Update::RemoveVertex(v) => {
                    let old: Vertex = live[v];
                    graph.remove_vertex(old).unwrap();
                    model.retain(|&(a, b)| a != old && b != old);
                    live[v] = graph.insert_vertex().unwrap();
                    assert!(graph.degree(old).is_err());
                }
                _ => unreachable!(),
            }
        }
    }
    assert_eq!(
        (graph.edges().collect::<BTreeSet<_>>(), graph.edge_count()),
        (model.clone(), model.len())
    );
});
