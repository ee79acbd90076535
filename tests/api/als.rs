//! The bounds of the protocol that needs no estimate of m, and of its static MIS alone.

use symbreak::engine::Slot;
use symbreak::mis::MisProblem;
use symbreak::network::protocols::{MisAls, MisAlsMax};
use symbreak::network::static_mis::{Ghaffari, LowestIdFirst, StaticMis};
use symbreak::network::tree::{Call, Tree, Wave};
use symbreak::network::{Event, Io, Nested, Network, Program};
use symbreak::stream::Workload;
use symbreak::{Dynamic, Graph, Update, Vertex, Violation};

use crate::network::{SIZES, on};

/// The tests' networks have n = 2^20.
const LOG_SQUARED: f64 = 400.0;

#[test]
fn both_variants_stay_within_their_bounds_for_the_largest_and_the_average_m() {
    for (&workload, edges) in Workload::ALL.iter().flat_map(|w| SIZES.map(|edges| (w, edges))) {
        let (max, average) = (on::<MisAlsMax>(workload, edges), on::<MisAls>(workload, edges));
        for (run, m) in [(&max, max.m), (&average, average.mean_m)] {
            assert!(
                run.messages <= m.powf(2.0 / 3.0) * LOG_SQUARED / 100.0,
                "{workload:?} {run:?}"
            );
            assert!(run.rounds <= LOG_SQUARED / 25.0, "{workload:?} {run:?}");
        }
    }
}

#[test]
fn the_hub_toggle_costs_the_same_at_any_size() {
    for edges in SIZES {
        assert!(on::<MisAlsMax>(Workload::HubToggle, edges).messages <= 8.0);
        assert!(on::<MisAls>(Workload::HubToggle, edges).messages <= 8.0);
    }
}

fn messages_per_toggle<P: Program>(edges: usize) -> f64 {
    let stream = Workload::Shrunk.generate(edges, 1);
    let (setup, toggles) = stream.split();
    let mut graph = crate::network::network::<P>(stream.vertex_count());
    graph.apply(setup).unwrap();
    let before = graph.engines().total().messages;
    graph.apply(toggles).unwrap();
    (graph.engines().total().messages - before) as f64 / toggles.len() as f64
}

#[test]
fn only_timestamps_let_a_graph_that_has_shrunk_forget_its_size() {
    let [small, large] = SIZES.map(messages_per_toggle::<MisAlsMax>);
    assert!(large >= 5.0 * small && large >= 100.0, "{small} {large}");
    assert!(SIZES.map(messages_per_toggle::<MisAls>).iter().all(|&messages| messages <= 5.0));
}

symbreak::messages! {
    enum Note<O, N> { Tree { wave: Nested<Wave<(), O>> }, Rule { note: N } }
}

impl<O, N> From<Wave<(), O>> for Note<O, N> {
    fn from(wave: Wave<(), O>) -> Self {
        Self::Tree { wave: Nested(wave) }
    }
}

const LEADER: Slot = Slot::new(0);
const TRIGGER: Slot = Slot::new(1);

/// Runs a rule once, among all neighbours of the leader, when that gets an edge to the trigger.
#[derive(Clone, Debug)]
struct Alone<S>(Tree, Option<S>);

impl<S: StaticMis> Program for Alone<S> {
    type Problem = MisProblem;
    type Message = Note<S::Order, S::Note>;

    fn new(_: Slot, _: u64) -> Self {
        Self(Tree::default(), None)
    }

    fn act(&mut self, io: &mut Io<'_, Self::Message>) {
        let Self(tree, rule) = self;
        let others = io.neighbors().iter().copied().filter(|&w| w > TRIGGER);
        if io.event() == Some(Event::LinkUp(TRIGGER)) {
            tree.grow(io, others.clone().map(|w| (w, ())));
            *rule = Some(S::new(LEADER, io.id_bits(), None));
        }
        let mut waves = Vec::new();
        let mut notes = Vec::new();
        let mut send = |to, note| notes.push((to, Note::Rule { note }));
        for &(from, note) in io.inbox() {
            match note {
                Note::Tree { wave } => waves.push((from, wave.0)),
                Note::Rule { note } => rule.as_mut().unwrap().hear(from, note, &mut send),
            }
        }
        match tree.receive(io, waves, |()| true) {
            Some(Call::Order(order)) => rule.as_mut().unwrap().obey(order, &mut send),
            Some(_) => *rule = Some(S::new(io.id(), io.id_bits(), Some(others.collect()))),
            None => {}
        }
        let Some(rule) = rule else { return };
        let is_growing = tree.is_growing();
        let own = if is_growing { Some(0) } else { rule.report() };
        if let Some(sum) = own.and_then(|own| tree.echo(io, own))
            && tree.is_root()
            && let Some(order) = rule.lead((!is_growing).then_some(sum))
        {
            tree.order(io, order);
            rule.obey(order, &mut send);
        }
        notes.into_iter().for_each(|(to, note)| _ = io.post(to, note));
    }

    fn label(&self) -> Option<u32> {
        self.1.as_ref()?.has_won().then_some(0)
    }

    fn verify(network: &Network<Self>, graph: &Graph) -> Result<(), Violation> {
        let has_won = |v: &Slot| network.label(*v).is_some();
        let is_wrong = |v: Slot| match v > TRIGGER {
            true => has_won(&v) == graph.adjacent(v).iter().any(has_won),
            false => has_won(&v),
        };
        match graph.vertices().find(|v| is_wrong(v.slot())) {
            Some(v) => Err(Violation::new("not a maximal independent set", [v])),
            None => Ok(()),
        }
    }
}

/// The rounds of one run, on these edges among the competitors `0..count`.
fn rounds<S: StaticMis>(count: u32, edges: impl Iterator<Item = (u32, u32)>) -> u64 {
    let n = count as usize + 2;
    let network = Network::<Alone<S>>::new(n);
    let mut graph = Dynamic::from_graph(Graph::with_vertices(n).unwrap(), network).unwrap();
    let spokes = (1..count + 2).rev().map(|v| (0, v));
    for (u, v) in edges.map(|(u, v)| (u + 2, v + 2)).chain(spokes) {
        graph.update(Update::InsertEdge(Vertex::nth(u), Vertex::nth(v))).unwrap();
    }
    graph.verify().unwrap();
    graph.engines().last().rounds
}

fn log_squared(count: u32) -> u64 {
    u64::from(count.max(256).ilog2().pow(2))
}

#[test]
fn on_a_rising_path_the_derandomized_rule_is_polylogarithmic_and_the_plain_one_linear() {
    for count in [250, 4000, 64_000] {
        let path = || (1..count).map(|v| (v - 1, v));
        assert!(rounds::<Ghaffari>(count, path()) <= log_squared(count));
        assert!(rounds::<LowestIdFirst>(count, path()) >= u64::from(count));
    }
}

#[test]
fn the_derandomized_rule_is_polylogarithmic_on_dense_and_skewed_graphs_too() {
    for workload in [Workload::Uniform, Workload::PowerLaw, Workload::Dense, Workload::Islands] {
        for edges in [1000, 16_000] {
            let stream = workload.generate(edges, 1);
            let ends = stream.split().0.iter().map(|update| match update {
                Update::InsertEdge(u, v) => (u.index() as u32, v.index() as u32),
                _ => unreachable!(),
            });
            let count = stream.vertex_count() as u32;
            let rounds = rounds::<Ghaffari>(count, ends);
            assert!(rounds <= 12 * log_squared(count), "{workload:?}: {rounds}");
        }
    }
    let clique = (0..120).flat_map(|u| (0..u).map(move |v| (u, v)));
    assert!(rounds::<Ghaffari>(120, clique) <= 12 * log_squared(120));
}
