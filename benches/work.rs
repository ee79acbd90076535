//! Prints how counted work grows with m: each engine's costliest hard instance, and the exponent.

mod common;

use common::{Visitor, each_engine};
use symbreak::Dynamic;
use symbreak::engine::Engine;
use symbreak::stream::{Generated, Workload};

const SIZES: [usize; 2] = [8000, 128_000];

/// The engines' names, and their mean work per update at each size.
struct Means {
    streams: [Generated; 2],
    rows: Vec<(&'static str, [f64; 2])>,
}

impl Visitor for Means {
    fn visit<E: Engine + Clone>(&mut self, name: &'static str, engine: E) {
        let mean = |stream: &Generated| -> f64 {
            let (setup, measured) = stream.split();
            let mut graph = Dynamic::from_graph(stream.empty_graph(), engine.clone()).unwrap();
            graph.apply(setup).unwrap();
            let mut graph = graph.counting_work();
            graph.apply(measured).unwrap();
            graph.verify().unwrap();
            graph.work().total() as f64 / measured.len() as f64
        };
        self.rows.push((name, self.streams.each_ref().map(mean)));
    }
}

fn main() {
    let mut costliest: Vec<(&str, [f64; 2], Workload)> = Vec::new();
    for &workload in Workload::ALL.iter().filter(|workload| !workload.is_random()) {
        let mut means = Means { streams: SIZES.map(|m| workload.generate(m, 1)), rows: Vec::new() };
        each_engine(workload.eviction(), &mut means);
        for (i, (name, work)) in means.rows.into_iter().enumerate() {
            match costliest.get_mut(i) {
                Some(row) if work[1] > row.1[1] => *row = (name, work, workload),
                Some(_) => {}
                None => costliest.push((name, work, workload)),
            }
        }
    }
    let [small, large] = SIZES;
    println!("| Engine | Costliest instance | m = {small} | m = {large} | Exponent |");
    println!("|---|---|--:|--:|--:|");
    for (name, [low, high], workload) in costliest {
        let exponent: f64 = (high / low).log((large / small) as f64);
        println!("| `{name}` | {} | {low:.1} | {high:.1} | {exponent:.2} |", workload.name());
    }
}
