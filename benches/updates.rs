//! Amortized update time on generated streams. Every measured run is verified afterwards.

mod common;

use std::time::{Duration, Instant};

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, BenchmarkId, Criterion, SamplingMode, Throughput};
use symbreak::catalog::AnyEngine;
use symbreak::stream::{Generated, Workload};
use symbreak::{Dynamic, Update};

/// The graph after the stream's setup, and the updates that are measured from there.
struct Case<'a> {
    group: BenchmarkGroup<'a, WallTime>,
    stream: Generated,
    count: usize,
}

impl Case<'_> {
    fn measure(&mut self, engine: AnyEngine) {
        let name: &str = engine.entry().name();
        let (setup, measured) = (self.stream.split().0, &self.stream.split().1[..self.count]);
        let mut prepared: Option<Dynamic<AnyEngine>> = None;
        for (mode, feed) in
            [("single", single as fn(&mut Dynamic<AnyEngine>, &[Update])), ("batched", batched)]
        {
            self.group.bench_function(BenchmarkId::new(name, mode), |bencher| {
                let start: &Dynamic<AnyEngine> = prepared.get_or_insert_with(|| {
                    let mut graph =
                        Dynamic::from_graph(self.stream.empty_graph(), engine.clone()).unwrap();
                    batched(&mut graph, setup);
                    graph
                });
                bencher.iter_custom(|runs| {
                    (0..runs).map(|_| run(start.clone(), measured, feed)).sum()
                });
            });
        }
    }
}

fn run(
    mut graph: Dynamic<AnyEngine>,
    updates: &[Update],
    feed: fn(&mut Dynamic<AnyEngine>, &[Update]),
) -> Duration {
    let start = Instant::now();
    feed(&mut graph, updates);
    let time: Duration = start.elapsed();
    graph.verify().unwrap();
    time
}

fn single(graph: &mut Dynamic<AnyEngine>, updates: &[Update]) {
    updates.iter().for_each(|&update| assert!(graph.update(update).unwrap()));
}

fn batched(graph: &mut Dynamic<AnyEngine>, updates: &[Update]) {
    updates
        .chunks(4096)
        .for_each(|batch| assert_eq!(graph.apply(batch).unwrap().changed, batch.len()));
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for &workload in Workload::ALL {
        let edges: usize = match workload {
            Workload::HubToggle => 300_000, // 100,000 neighbours
            _ if workload.is_random() => 400_000,
            _ => 30_000,
        };
        let stream: Generated = workload.generate(edges, 1);
        let limit: usize = if workload == Workload::HubToggle { 4000 } else { usize::MAX };
        let count: usize = stream.split().1.len().min(limit);
        let mut group = criterion.benchmark_group(workload.name());
        group.sampling_mode(SamplingMode::Flat).warm_up_time(Duration::from_millis(500));
        group.throughput(Throughput::Elements(count as u64));
        let mut case = Case { group, stream, count };
        common::engines(workload).for_each(|engine| case.measure(engine));
        case.group.finish();
    }
    criterion.final_summary();
}
