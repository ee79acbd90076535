//! Every centralized engine against its verifier.

#![no_main]

use libfuzzer_sys::fuzz_target;
use symbreak::{
    Clustering, Coloring, Cover, Engines, Flow, Keyed, Orientation, coloring, matching, mis,
};
use symbreak_fuzz::Step;

fn drive<E: Engines>(
    mut graph: Keyed<u8, E>,
    steps: &[Step],
    extra: impl Fn(&mut Keyed<u8, E>, Step),
) {
    for &step in steps {
        graph.apply(&step.updates()).unwrap();
        extra(&mut graph, step);
        graph.verify().unwrap();
    }
}

fuzz_target!(|input: (u8, Vec<Step>)| {
    let (group, steps) = (input.0 % 6, &input.1[..]);
    match group {
        0 => drive(
            Keyed::new((
                mis::GuptaKhan::default(),
                mis::Counter::default(),
                mis::Assadi::default(),
            )),
            steps,
            |_, _| {},
        ),
        1 => drive(
            Keyed::new((mis::Implicit::default(), mis::RandomGreedy::new(1), Clustering::new(1))),
            steps,
            |_, _| {},
        ),
        2 => drive(
            Keyed::new((
                matching::NeimanSolomon::default(),
                matching::Maximal::default(),
                Coloring::default(),
            )),
            steps,
            |_, _| {},
        ),
        3 => {
            let engines = (
                matching::Exact::default(),
                matching::RandomGreedy::new(1),
                coloring::RandomGreedy::new(1),
            );
            drive(Keyed::new(engines), steps, |_, _| {});
        }
        4 => drive(
            Keyed::new((mis::Large::new(1), Cover::default(), Orientation::default())),
            steps,
            |graph, step| {
                if let Some((v, weight)) = step.weight() {
                    assert_eq!(
                        graph.set_mis_weight(&v, weight),
                        graph.set_cover_weight(&v, weight)
                    );
                } else if let Step::Wait(time) = step {
                    let before: u128 = graph.mis_weight();
                    graph.improve_mis(20 * usize::from(time));
                    assert!(graph.mis_weight() >= before);
                }
            },
        ),
        _ => {
            let mut flow = Keyed::new(Flow::default());
            flow.set_terminals(0, 1).unwrap();
            drive(flow, steps, |_, _| {});
        }
    }
});
