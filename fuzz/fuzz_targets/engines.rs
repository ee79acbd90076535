//! Every engine against its verifier. Four bytes make one update, or a whole star of them.

#![no_main]

use libfuzzer_sys::fuzz_target;
use symbreak::{
    Clustering, Coloring, Cover, Engines, Flow, Keyed, Orientation, Update, coloring, matching, mis,
};

fn replay(engines: impl Engines, steps: &[[u8; 4]]) {
    drive(Keyed::new(engines), steps);
}

fn drive(mut graph: Keyed<u8, impl Engines>, steps: &[[u8; 4]]) {
    for &[kind, u, first, count] in steps {
        let count: u8 = if kind & 8 == 0 { 0 } else { count };
        let others = (0..=count).map(|i| first.wrapping_add(i)).filter(|&v| v != u);
        let updates: Vec<Update<u8>> = match kind & 7 {
            0 => vec![Update::RemoveVertex(u.max(2))], // not the source or the sink
            1..=3 => others.map(|v| Update::RemoveEdge(u, v)).collect(),
            _ => others.map(|v| Update::InsertEdge(u, v)).collect(),
        };
        graph.apply(&updates).unwrap();
        graph.verify().unwrap();
    }
}

fuzz_target!(|bytes: &[u8]| {
    let steps: &[[u8; 4]] = bytes.as_chunks().0;
    replay((mis::GuptaKhan::default(), mis::Counter::default(), mis::Assadi::default()), steps);
    replay((mis::Implicit::default(), mis::RandomGreedy::new(1), Clustering::new(1)), steps);
    replay((matching::NeimanSolomon::default(), matching::Maximal::default()), steps);
    replay(
        (matching::Exact::default(), matching::RandomGreedy::new(1), Orientation::default()),
        steps,
    );
    replay((Coloring::default(), coloring::RandomGreedy::new(1), Cover::default()), steps);
    let mut flow = Keyed::new(Flow::default());
    flow.set_terminals(0, 1).unwrap();
    drive(flow, steps);
});
