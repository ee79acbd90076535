//! Rounds per change when changes do not wait for repairs.

use symbreak::engine::Slot;
use symbreak::mis::MisProblem;
use symbreak::network::Network;
use symbreak::network::churn::*;
use symbreak::stream::Workload;
use symbreak::{Breach, Dynamic, Error, Graph, Keyed, Vertex, Violation};

fn rounds_per_change<L: Fixable>(workload: Workload, edges: usize, per_round: usize) -> f64 {
    let stream = workload.generate(edges, 1);
    let network = Network::<Churn<L>>::new(1 << 20).with_changes_per_round(per_round).unwrap();
    let mut graph = Dynamic::from_graph(stream.empty_graph(), network).unwrap();
    graph.apply(stream.updates()).unwrap();
    graph.verify().unwrap();
    graph.run_until_quiet().unwrap();
    graph.verify().unwrap();
    graph.engines().total().rounds as f64 / stream.updates().len() as f64
}

#[test]
fn rounds_per_change_stay_below_two_on_generated_streams_at_any_size_and_pace() {
    let labels = [
        rounds_per_change::<Mis>,
        rounds_per_change::<Matching>,
        rounds_per_change::<Coloring>,
        rounds_per_change::<Cover>,
    ];
    for (workload, sizes) in [
        (Workload::Uniform, [1000, 16_000]),
        (Workload::PowerLaw, [500, 8000]),
        (Workload::HubToggle, [60, 960]),
    ] {
        for (label, measure) in labels.iter().enumerate() {
            for (edges, per_round) in
                sizes.into_iter().flat_map(|m| [1, 100, 10_000].map(|n| (m, n)))
            {
                let rounds = measure(workload, edges, per_round);
                assert!(rounds <= 2.0, "{label} on {workload:?}, {edges} by {per_round}: {rounds}");
            }
        }
    }
}

/// Each leaf has a lower id than the hub, and waits for an epoch of its own.
#[test]
fn rounds_per_change_stay_below_two_epochs_on_a_star() {
    fn holds<L: Fixable>() {
        for (leaves, per_round) in
            [300, 4800].into_iter().flat_map(|n| [1, 3, 7, 10_000].map(|pace| (n, pace)))
        {
            let network =
                Network::<Churn<L>>::new(1 << 20).with_changes_per_round(per_round).unwrap();
            let mut star =
                Dynamic::from_graph(Graph::with_vertices(leaves + 1).unwrap(), network).unwrap();
            let hub = Vertex::nth(leaves as u32);
            (0..leaves as u32)
                .for_each(|leaf| _ = star.insert_edge(Vertex::nth(leaf), hub).unwrap());
            star.run_until_quiet().unwrap();
            assert!(star.engines().total().rounds <= 8 * leaves as u64);
        }
    }
    holds::<Mis>();
    holds::<Matching>();
    holds::<Coloring>();
    holds::<Cover>();
}

#[test]
fn a_heavy_hub_pays_for_each_leaf_without_telling_the_others() {
    for (leaves, per_round) in
        [250, 4000].into_iter().flat_map(|n| [1, 9, 10_000].map(|pace| (n, pace)))
    {
        let mut star = Keyed::new(
            Network::<Churn<Cover>>::new(1 << 20).with_changes_per_round(per_round).unwrap(),
        );
        star.insert_vertex(0).unwrap();
        star.set_cover_weight(&0, 1_000_000_000).unwrap();
        (1..=leaves).for_each(|leaf| _ = star.insert_edge(0, leaf).unwrap());
        star.run_until_quiet().unwrap();
        star.verify().unwrap();
        assert!(!star.in_cover(&0));
        (1..=leaves).for_each(|leaf| _ = star.remove_edge(&0, &leaf).unwrap());
        star.run_until_quiet().unwrap();
        assert!(star.dynamic().engines().total().messages <= 8 * leaves);
    }
}

/// Its excerpt has 64 bits, and it does not say so.
#[derive(Clone, Debug)]
struct Wide;

impl Fixable for Wide {
    type Problem = MisProblem;
    type Excerpt = u64;
    type Write = ();

    fn new() -> Self {
        Self
    }
    fn label(&self) -> Option<u32> {
        None
    }
    fn excerpt(&self) -> u64 {
        0
    }
    fn is_valid(&self, _: &View<u64>) -> bool {
        true
    }
    fn fix(&mut self, _: &View<u64>, _: impl FnMut(Slot, ())) {}
    fn verify(_: &Network<Churn<Self>>, _: &Graph) -> Result<(), Violation> {
        unreachable!()
    }
}

#[test]
fn an_excerpt_wider_than_declared_is_a_breach() {
    let mut graph = Keyed::new(Network::<Churn<Wide>>::new(100));
    assert!(matches!(graph.insert_edge(0, 1), Err(Error::Breach(Breach::TooWide(_, 67)))));
}

#[test]
fn nodes_that_wait_around_a_hub_send_nothing_meanwhile() {
    for leaves in [250, 4000] {
        let mut fan =
            Keyed::new(Network::<Churn<Mis>>::new(1 << 20).with_changes_per_round(100).unwrap());
        (1..=leaves).for_each(|leaf| _ = fan.insert_edge(0, leaf).unwrap());
        (1..leaves).for_each(|leaf| _ = fan.insert_edge(leaf, leaf + 1).unwrap());
        fan.run_until_quiet().unwrap();
        fan.verify().unwrap();
        assert!(fan.dynamic().engines().total().messages <= 40 * leaves);
    }
}
