//! Prints what each protocol sends, beside the work of its centralized engine, and how fast the
//! executor is on a million nodes. Every run is verified. The argument `speed` leaves out the counts.

use std::time::Instant;

use symbreak::engine::Engine;
use symbreak::network::{Network, Program, Traffic, protocols as net};
use symbreak::stream::{Generated, Workload};
use symbreak::{Clustering, Coloring, Dynamic, Orientation, matching, mis};

const WORKLOADS: [Workload; 3] = [Workload::PowerLaw, Workload::HubToggle, Workload::HeavyToggle];

const RIVALRY: [Workload; 6] = [
    Workload::PowerLaw,
    Workload::HubToggle,
    Workload::MediumToggle,
    Workload::HeavyToggle,
    Workload::Shrunk,
    Workload::RivalHubs,
];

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
    if !std::env::args().any(|arg| arg == "speed") {
        print_counts();
    }
    // About a million nodes each. On the first an update sends a few messages, on the second 500,000.
    throughput(Workload::Uniform, 4_000_000, usize::MAX);
    throughput(Workload::HubToggle, 1_500_000, 200);
}

fn print_counts() {
    let columns =
        WORKLOADS.map(|workload| format!("{}: messages | rounds | efficiency", workload.name()));
    println!("| Protocol | {} |\n|---|{}", columns.join(" | "), "--:|".repeat(9));
    row::<net::MisLuby>("net-mis-luby", mis::Counter::default());
    row::<net::MisCounter>("net-mis-counter", mis::Counter::default());
    row::<net::MisIncremental>("net-mis-incremental", mis::Counter::incremental());
    row::<net::MisImplicit>("net-mis-implicit", mis::Implicit::default());
    row::<net::MisGuptaKhan>("net-mis-gk", mis::GuptaKhan::default());
    row::<net::MisAssadi>("net-mis-aoss", mis::Assadi::new(mis::Eviction::SmallerId));
    row::<net::MisAls>("net-mis-als", mis::GuptaKhan::default());
    row::<net::MisTemplate>("net-mis-template", mis::RandomGreedy::new(1));
    row::<net::MisConstantBroadcast>("net-mis-chk", mis::RandomGreedy::new(1));
    row::<net::Clustering>("net-clustering", Clustering::new(1));
    row::<net::Orientation>("net-orientation", Orientation::default());
    row::<net::Coloring>("net-coloring", Coloring::default());
    row::<net::MatchingMaximal>("net-matching-maximal", matching::Maximal::default());
    row::<net::MatchingNeimanSolomon>("net-matching-ns", matching::NeimanSolomon::default());

    println!(
        "\n| Stream | Edges | counter | gk | aoss | als-max | als | luby |\n|---|{}",
        "--:|".repeat(7)
    );
    for workload in RIVALRY {
        [300, 10_000, 300_000].into_iter().for_each(|edges| rivalry(workload, edges));
    }
}

/// The deterministic independent sets beside the baseline: messages / rounds per update after the setup.
fn rivalry(workload: Workload, edges: usize) {
    fn cell<P: Program>(stream: &Generated) -> String {
        let (total, updates, _) = after_setup::<P>(stream, if P::SOLVES_ANEW { 20 } else { 4000 });
        format!("{:.0} / {:.0}", total[0] as f64 / updates, total[1] as f64 / updates)
    }
    let cells: [fn(&Generated) -> String; 6] = [
        cell::<net::MisCounter>,
        cell::<net::MisGuptaKhan>,
        cell::<net::MisAssadi>,
        cell::<net::MisAlsMax>,
        cell::<net::MisAls>,
        cell::<net::MisLuby>,
    ];
    let stream: Generated = workload.generate(edges, 1);
    println!("| {} | {edges} | {} |", workload.name(), cells.map(|cell| cell(&stream)).join(" | "));
}

fn throughput(workload: Workload, edges: usize, count: usize) {
    let ([messages, _], _, seconds) =
        after_setup::<net::MisCounter>(&workload.generate(edges, 1), count);
    let millions: f64 = messages as f64 / seconds / 1e6;
    println!("net-mis-counter on {}: {millions:.1} million messages a second", workload.name());
}

/// Runs at most `count` updates after the stream's setup. Returns their messages and rounds, their
/// number, and their seconds, the graph's own share included.
fn after_setup<P: Program>(stream: &Generated, count: usize) -> ([u64; 2], f64, f64) {
    let (setup, measured) = stream.split();
    let measured = &measured[..count.min(measured.len())];
    let network: Network<P> = Network::new(stream.vertex_count());
    let mut graph = if P::SOLVES_ANEW {
        // It has no history, so it need not solve each graph on the way.
        let mut built = Dynamic::from_graph(stream.empty_graph(), Coloring::default()).unwrap();
        built.apply(setup).unwrap();
        Dynamic::from_graph(built.into_graph(), network).unwrap()
    } else {
        let mut graph = Dynamic::from_graph(stream.empty_graph(), network).unwrap();
        graph.apply(setup).unwrap();
        graph
    };
    let (before, start) = (graph.engines().total(), Instant::now());
    measured.chunks(4096).for_each(|batch| _ = graph.apply(batch).unwrap());
    let (seconds, after) = (start.elapsed().as_secs_f64(), graph.engines().total());
    graph.verify().unwrap();
    (
        [after.messages - before.messages, after.rounds - before.rounds],
        measured.len() as f64,
        seconds,
    )
}
