//! The engines whose update can take O(m), at 100,000 edges, beside petgraph solving the graph anew.
//!
//! All rates are in updates per second. One of petgraph's runs counts as one update, and the time
//! to change its graph is left out.

use std::time::{Duration, Instant};

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode, Throughput};
use petgraph::algo::{dinics, maximum_matching};
use petgraph::graph::{DiGraph, UnGraph};
use symbreak::engine::Engine;
use symbreak::stream::{Generated, Workload};
use symbreak::{Dynamic, Flow, Graph, Update, coloring, matching};

const EDGES: usize = 100_000;
const MEASURED: usize = 20_000;

type Group<'a> = BenchmarkGroup<'a, WallTime>;

/// Times `MEASURED` updates after the first `EDGES`, and returns the graph before them.
fn ours<E: Engine + Clone>(
    group: &mut Group<'_>,
    name: &str,
    empty: Graph,
    engine: E,
    prepare: impl Fn(&mut Dynamic<E>),
    updates: &[Update],
) -> Dynamic<E> {
    let mut graph: Graph = empty;
    for update in &updates[..EDGES] {
        let &Update::InsertEdge(u, v) = update else { unreachable!("the setup only inserts") };
        graph.insert_edge(u, v).unwrap();
    }
    let mut start: Dynamic<E> = Dynamic::from_graph(graph, engine).unwrap();
    prepare(&mut start);
    let run = |_: u64| -> Duration {
        let mut graph: Dynamic<E> = start.clone();
        let clock = Instant::now();
        graph.apply(&updates[EDGES..][..MEASURED]).unwrap();
        let time: Duration = clock.elapsed();
        graph.verify().unwrap();
        time
    };
    group.throughput(Throughput::Elements(MEASURED as u64));
    group.bench_function(name, |bencher| bencher.iter_custom(|runs| (0..runs).map(run).sum()));
    group.throughput(Throughput::Elements(1));
    start
}

fn edges(graph: &Graph) -> impl Iterator<Item = (u32, u32, u32)> {
    graph.edges().map(|(u, v)| (u.slot().number(), v.slot().number(), 1))
}

fn compare(group: &mut Group<'_>, stream: &Generated) {
    let exact = ours(
        group,
        "matching-exact",
        stream.empty_graph(),
        matching::Exact::default(),
        |_| {},
        stream.updates(),
    );
    let theirs: UnGraph<(), u32> = UnGraph::from_edges(edges(exact.graph()));
    group.bench_function("petgraph-maximum-matching", |bencher| {
        bencher.iter(|| assert_eq!(maximum_matching(&theirs).len(), exact.matching_size()));
    });

    // Between the two vertices of highest degree, so that much flows.
    let mut by_degree: Vec<_> = exact.graph().vertices().collect();
    by_degree.sort_by_key(|&v| std::cmp::Reverse(exact.graph().degree(v).unwrap()));
    let (source, sink) = (by_degree[0], by_degree[1]);
    let (empty, arcs) =
        (Graph::directed(stream.vertex_count()).unwrap(), stream.as_arcs().collect::<Vec<_>>());
    let flow = ours(
        group,
        "flow",
        empty,
        Flow::default(),
        |flow| flow.set_terminals(source, sink).unwrap(),
        &arcs,
    );
    let theirs: DiGraph<(), u32> = DiGraph::from_edges(edges(flow.graph()));
    let [source, sink] = [source, sink].map(|v| v.slot().number().into());
    group.bench_function("petgraph-dinics", |bencher| {
        bencher.iter(|| assert_eq!(dinics(&theirs, source, sink).0 as usize, flow.flow_value()));
    });

    ours(
        group,
        "coloring-random",
        stream.empty_graph(),
        coloring::RandomGreedy::new(1),
        |_| {},
        stream.updates(),
    );
}

fn main() {
    // petgraph's matching recurses as deep as its paths are long.
    let on_a_large_stack = || {
        let mut criterion = Criterion::default().sample_size(10).configure_from_args();
        for workload in [Workload::Uniform, Workload::PowerLaw] {
            let mut group: Group<'_> =
                criterion.benchmark_group(format!("exact-{}", workload.name()));
            group.sampling_mode(SamplingMode::Flat).warm_up_time(Duration::from_millis(500));
            compare(&mut group, &workload.generate(EDGES, 1));
            group.finish();
        }
        criterion.final_summary();
    };
    std::thread::Builder::new()
        .stack_size(1 << 30)
        .spawn(on_a_large_stack)
        .unwrap()
        .join()
        .unwrap();
}
