//! Prints what each protocol sends, beside the work of its centralized engine, and how fast the
//! executor is on a million nodes. Every run is verified.

use std::time::Instant;

use symbreak::engine::Engine;
use symbreak::network::{Network, Program, Traffic, protocols as net};
use symbreak::stream::{Generated, Workload};
use symbreak::{Clustering, Coloring, Dynamic, Orientation, matching, mis};

const WORKLOADS: [Workload; 3] = [Workload::PowerLaw, Workload::HubToggle, Workload::HeavyToggle];

fn replay<E: Engine>(stream: &Generated, engine: E) -> Dynamic<E, symbreak::Work> {
    let mut graph = Dynamic::from_graph(stream.empty_graph(), engine).unwrap().counting_work();
    stream.updates().chunks(4096).for_each(|batch| _ = graph.apply(batch).unwrap());
    graph
}

fn row<P: Program>(name: &str, centralized: impl Engine + Clone) {
    let cell = |workload: Workload| -> String {
        let stream: Generated = workload.generate(20_000, 1);
        let network = replay(&stream, Network::<P>::new(stream.vertex_count()).with_seed(1));
        network.verify().unwrap();
        let (total, updates): (Traffic, f64) =
            (network.engines().total(), stream.updates().len() as f64);
        let efficiency: f64 =
            total.messages as f64 / replay(&stream, centralized.clone()).work().total() as f64;
        format!(
            "{:.1} | {:.1} | {efficiency:.1}",
            total.messages as f64 / updates,
            total.rounds as f64 / updates
        )
    };
    println!("| `{name}` | {} |", WORKLOADS.map(cell).join(" | "));
}

fn main() {
    let columns =
        WORKLOADS.map(|workload| format!("{}: messages | rounds | efficiency", workload.name()));
    println!("| Protocol | {} |\n|---|{}", columns.join(" | "), "--:|".repeat(9));
    row::<net::MisCounter>("net-mis-counter", mis::Counter::default());
    row::<net::MisIncremental>("net-mis-incremental", mis::Counter::incremental());
    row::<net::MisImplicit>("net-mis-implicit", mis::Implicit::default());
    row::<net::MisGuptaKhan>("net-mis-gk", mis::GuptaKhan::default());
    row::<net::MisAssadi>("net-mis-aoss", mis::Assadi::new(mis::Eviction::SmallerId));
    row::<net::MisTemplate>("net-mis-template", mis::RandomGreedy::new(1));
    row::<net::MisConstantBroadcast>("net-mis-chk", mis::RandomGreedy::new(1));
    row::<net::Clustering>("net-clustering", Clustering::new(1));
    row::<net::Orientation>("net-orientation", Orientation::default());
    row::<net::Coloring>("net-coloring", Coloring::default());
    row::<net::MatchingMaximal>("net-matching-maximal", matching::Maximal::default());
    row::<net::MatchingNeimanSolomon>("net-matching-ns", matching::NeimanSolomon::default());

    for workload in [Workload::Uniform, Workload::PowerLaw] {
        let stream: Generated = workload.generate(4_000_000, 1);
        let start = Instant::now();
        let network = replay(&stream, Network::<net::MisCounter>::new(stream.vertex_count()));
        let rate: f64 =
            network.engines().total().messages as f64 / start.elapsed().as_secs_f64() / 1e6;
        network.verify().unwrap();
        println!(
            "net-mis-counter on {}, {} nodes: {rate:.1} million messages a second",
            workload.name(),
            stream.vertex_count()
        );
    }
}
