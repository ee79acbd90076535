//! Every centralized engine of the catalog against its verifier, and a tuple that shares a graph.

#![no_main]

use libfuzzer_sys::fuzz_target;
use symbreak::{Cover, Keyed, Matching, mis};
use symbreak_fuzz::{Arrival, Step, play, solver};

fn together(steps: &[Step]) {
    let mut graph = Keyed::new((mis::Large::new(1), Cover::default(), Matching::default()));
    for &step in steps {
        step.updates().into_iter().for_each(|update| _ = graph.update(update).unwrap());
        if let Some((v, weight)) = step.weight() {
            assert_eq!(graph.set_mis_weight(&v, weight), graph.set_cover_weight(&v, weight));
        } else if let Some(Arrival { key, edges, .. }) = step.arrival() {
            graph.insert_with_weighted_neighbors(key, None, edges).unwrap();
        } else if let Step::Wait(time) = step {
            let before: u128 = graph.mis_weight();
            graph.improve_mis(20 * usize::from(time));
            assert!(graph.mis_weight() >= before);
        }
        graph.verify().unwrap();
    }
}

fuzz_target!(|input: (u8, u8, Vec<Step>)| {
    match solver(input.0, input.1) {
        Some(mut graph) => play(&mut graph, &input.2, false),
        None => together(&input.2),
    }
});
