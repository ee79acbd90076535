//! Every protocol against its verifier. Those that take it get their changes in the middle of repairs.

#![no_main]

use libfuzzer_sys::fuzz_target;
use symbreak::Keyed;
use symbreak::network::churn::{self, Churn};
use symbreak::network::{Network, Program, protocols::*};
use symbreak_fuzz::Step;

fn one_at_a_time<P: Program>(_pace: usize, steps: &[Step]) {
    let mut graph = Keyed::new(Network::<P>::new(256));
    for step in steps {
        graph.apply(&step.updates()).unwrap();
        graph.verify().unwrap();
    }
}

fn paced<P: Program>(
    pace: usize,
    steps: &[Step],
    between: impl Fn(&mut Keyed<u8, Network<P>>, Step),
) {
    let mut graph = Keyed::new(Network::<P>::new(256).with_changes_per_round(pace).unwrap());
    for &step in steps {
        graph.apply(&step.updates()).unwrap();
        if let Step::Wait(rounds) = step {
            graph.step(u32::from(rounds % 12)).unwrap();
        }
        between(&mut graph, step);
    }
    graph.run_until_quiet().unwrap();
    graph.verify().unwrap();
}

fn churning<L: churn::Fixable>(pace: usize, steps: &[Step]) {
    paced::<Churn<L>>(pace, steps, |graph, _| graph.verify().unwrap());
}

const PROTOCOLS: [fn(usize, &[Step]); 21] = [
    one_at_a_time::<MisCounter>,
    one_at_a_time::<MisIncremental>,
    one_at_a_time::<MisImplicit>,
    one_at_a_time::<MisGuptaKhan>,
    one_at_a_time::<MisAssadi>,
    one_at_a_time::<MisAls>,
    one_at_a_time::<MisAlsMax>,
    one_at_a_time::<MisConstantBroadcast>,
    one_at_a_time::<MisLuby>,
    one_at_a_time::<Clustering>,
    one_at_a_time::<Orientation>,
    one_at_a_time::<Coloring>,
    one_at_a_time::<MatchingMaximal>,
    one_at_a_time::<MatchingNeimanSolomon>,
    |pace, steps| paced::<MisTemplate>(pace, steps, |_, _| {}),
    |pace, steps| paced::<TemplateClustering>(pace, steps, |_, _| {}),
    churning::<churn::Mis>,
    churning::<churn::Matching>,
    churning::<churn::Coloring>,
    churning::<churn::DeltaColoring>,
    |pace, steps| {
        paced::<Churn<churn::Cover>>(pace, steps, |graph, step| {
            if let Some((v, weight)) = step.weight() {
                graph.set_cover_weight(&v, weight).unwrap();
            }
            graph.verify().unwrap();
        });
    },
];

fuzz_target!(|input: (u8, u8, Vec<Step>)| {
    let (protocol, pace, steps) = input;
    PROTOCOLS[usize::from(protocol) % PROTOCOLS.len()](1 + usize::from(pace), &steps);
});
