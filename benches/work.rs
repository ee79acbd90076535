//! Prints how counted work grows with m: each engine's costliest hard instance, and the exponent.
//! With a file name, it also draws that for the independent sets and the matchings.

mod common;
#[path = "../src/bin/symbreak/output/plot.rs"]
mod plot;

use symbreak::Dynamic;
use symbreak::catalog::AnyEngine;
use symbreak::stream::{Generated, Workload};

const SIZES: [usize; 5] = [1000, 4000, 8000, 32_000, 100_000];
/// Two panels: each line is an engine's costliest instance at every size.
const DRAWN: [(&str, &[&str]); 2] = [
    ("Independent sets", &["mis-counter", "mis-aoss", "mis-gk"]),
    ("Matchings", &["matching-ns", "matching-maximal"]),
];

/// The mean work per update.
fn mean(engine: &AnyEngine, stream: &Generated) -> f64 {
    let (setup, measured) = stream.split();
    let mut graph = Dynamic::from_graph(stream.empty_graph(), engine.clone()).unwrap();
    graph.apply(setup).unwrap();
    let mut graph = graph.counting_work();
    graph.apply(measured).unwrap();
    graph.verify().unwrap();
    graph.work().total() as f64 / measured.len() as f64
}

fn main() {
    let mut costliest: Vec<(&str, [f64; 5], Workload)> = Vec::new();
    for &workload in Workload::ALL.iter().filter(|workload| !workload.is_random()) {
        let streams: [Generated; 5] = SIZES.map(|m| workload.generate(m, 1));
        for (i, engine) in common::engines(workload).enumerate() {
            let (name, work) =
                (engine.entry().name(), streams.each_ref().map(|s| mean(&engine, s)));
            match costliest.get_mut(i) {
                Some(row) if work[4] > row.1[4] => *row = (name, work, workload),
                Some(_) => {}
                None => costliest.push((name, work, workload)),
            }
        }
    }
    let [_, _, small, _, large] = SIZES;
    println!("| Engine | Costliest instance | m = {small} | m = {large} | Exponent |");
    println!("|---|---|--:|--:|--:|");
    for &(name, [_, _, low, _, high], workload) in &costliest {
        let exponent: f64 = (high / low).log(large as f64 / small as f64);
        println!("| `{name}` | {} | {low:.1} | {high:.1} | {exponent:.2} |", workload.name());
    }
    if let Some(path) = std::env::args().skip(1).find(|arg| arg != "--bench") {
        let names: Vec<&str> = DRAWN.iter().flat_map(|panel| panel.1).copied().collect();
        let panels = DRAWN.map(|(title, own)| {
            let line = |name: &&str| {
                let work = costliest
                    .iter()
                    .filter(|row| row.0 == *name && own.contains(name))
                    .flat_map(|row| row.1);
                SIZES.into_iter().zip(work).map(|(m, work)| [m as f64, work]).collect()
            };
            plot::Panel {
                title,
                x_label: "edges",
                is_log: [true; 2],
                lines: names.iter().map(line).collect(),
            }
        });
        let svg: String =
            plot::draw("Work per update on each engine's hardest instance", &names, &panels)
                .unwrap();
        std::fs::write(path, svg).unwrap();
    }
}
