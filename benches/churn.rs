//! Prints what the protocols for highly dynamic networks cost per change, on the file that
//! `SYMBREAK_STREAM` names or else on a generated stream. Every run is verified.

use std::time::Instant;

use symbreak::network::churn::{self, Churn, Fixable};
use symbreak::network::{Network, Traffic};
use symbreak::stream::{Name, ReadOptions, Reader, Workload};
use symbreak::{Keyed, Update};

const PACES: [usize; 3] = [1, 100, 10_000];

fn row<L: Fixable>(name: &str, updates: &[Update<Name>]) {
    let cell = |per_round: usize| -> String {
        let network = Network::<Churn<L>>::new(1 << 24).with_changes_per_round(per_round).unwrap();
        let (mut graph, start) = (Keyed::new(network), Instant::now());
        let changes = graph.apply(updates).unwrap().changed as f64;
        graph.run_until_quiet().unwrap();
        let micros: f64 = start.elapsed().as_secs_f64() * 1e6 / changes;
        graph.verify().unwrap();
        let Traffic { rounds, messages, .. } = graph.dynamic().engines().total();
        format!("{:.3} | {:.1} | {micros:.1}", rounds as f64 / changes, messages as f64 / changes)
    };
    println!("| `{name}` | {} |", PACES.map(cell).join(" | "));
}

fn main() {
    let mut updates: Vec<Update<Name>> = match std::env::var_os("SYMBREAK_STREAM") {
        Some(path) => {
            Reader::open(path, &ReadOptions::default()).unwrap().map(Result::unwrap).collect()
        }
        None => {
            let stream = Workload::PowerLaw.generate(50_000, 1);
            stream
                .updates()
                .iter()
                .map(|update| update.map(|v| (v.index() as u64).into()))
                .collect()
        }
    };
    updates.retain(
        |update| !matches!(update, Update::InsertEdge(u, v) | Update::RemoveEdge(u, v) if u == v),
    );
    let columns = PACES.map(|pace| format!("{pace} a round: rounds | messages | µs"));
    println!("| Protocol | {} |\n|---|{}", columns.join(" | "), "--:|".repeat(9));
    row::<churn::Mis>("churn-mis", &updates);
    row::<churn::Matching>("churn-matching", &updates);
    row::<churn::Coloring>("churn-coloring", &updates);
    row::<churn::Cover>("churn-cover", &updates);
}
