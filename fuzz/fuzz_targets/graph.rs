//! The graph against a map from pairs to weights. Each key stands for four vertices at an edge's far end, so that lists
//! get long enough for an index. That is a direct table if the vertices are close together, and else a hash table.

#![no_main]

use std::collections::BTreeMap;

use libfuzzer_sys::fuzz_target;
use symbreak::{Graph, Update, Vertex, Weight};
use symbreak_fuzz::Step;

fuzz_target!(|input: (bool, bool, Vec<Step>)| {
    let (is_directed, is_spread, steps) = input;
    let stride: usize = if is_spread { 9 } else { 1 };
    let empty = if is_directed { Graph::directed } else { Graph::with_vertices };
    let mut graph: Graph = empty(1024 * stride).unwrap();
    let mut live: Vec<Vertex> = graph.vertices().step_by(stride).collect();
    let mut model: BTreeMap<(Vertex, Vertex), Weight> = BTreeMap::new();
    let pair = |u: Vertex, v: Vertex| if is_directed { (u, v) } else { (u.min(v), u.max(v)) };
    for step in steps {
        if let Step::Wait(_) = step {
            graph.shrink_to_fit();
        }
        for update in step.updates().into_iter().map(|update| update.map(usize::from)) {
            match update {
                Update::InsertEdge(u, v)
                | Update::RemoveEdge(u, v)
                | Update::InsertWeighted(u, v, _) => {
                    for (u, v) in (v..1024).step_by(256).map(|v| (live[u], live[v])) {
                        let before: Option<Weight> = model.get(&pair(u, v)).copied();
                        assert_eq!(graph.edge_weight(u, v), Ok(before));
                        let (has_changed, now) = match update {
                            Update::InsertEdge(..) => {
                                (graph.insert_edge(u, v), before.or(Some(Weight::ONE)))
                            }
                            Update::InsertWeighted(.., weight) => {
                                (graph.insert_weighted_edge(u, v, weight), Some(weight))
                            }
                            _ => (graph.remove_edge(u, v), None),
                        };
                        assert_eq!(
                            (has_changed, graph.contains_edge(u, v)),
                            (Ok(now != before), Ok(now.is_some()))
                        );
                        model.remove(&pair(u, v));
                        model.extend(now.map(|weight| (pair(u, v), weight)));
                    }
                }
                Update::RemoveVertex(v) => {
                    let old: Vertex = live[v];
                    graph.remove_vertex(old).unwrap();
                    model.retain(|&(a, b), _| a != old && b != old);
                    live[v] = graph.insert_vertex().unwrap();
                    assert!(graph.degree(old).is_err());
                }
                _ => unreachable!(),
            }
        }
    }
    let edges: BTreeMap<_, _> =
        graph.weighted_edges().map(|(u, v, weight)| ((u, v), weight)).collect();
    assert_eq!((graph.edge_count(), edges), (model.len(), model));
});
