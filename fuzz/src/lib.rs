//! What the harnesses share: a few bytes that stand for many updates.

use libfuzzer_sys::arbitrary::{self, Arbitrary};
use symbreak::catalog::{self, Attribute, Entry, Setting, Settings, Solver};
use symbreak::matching::Objective;
use symbreak::{Error, Item, Pinnable, Side, Update, Weight};

/// Keys are bytes. Stars and cliques build hubs, and cross the thresholds of the degree classes.
#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Step {
    Edge {
        insert: bool,
        u: u8,
        v: u8,
    },
    Star {
        insert: bool,
        hub: u8,
        first: u8,
        more: u8,
    },
    Clique {
        insert: bool,
        first: u8,
        more: u8,
    },
    RemoveVertex(u8),
    /// A weight for a vertex, or a capacity.
    Weigh(u8, u8),
    WeightedEdge(u8, u8, i8),
    /// A pin, a ban or a lift, of an item with these two fields.
    Rule(Option<bool>, u8, u8),
    /// Time passes: rounds on a network, idle work for a search.
    Wait(u8),
    /// Declares the side of a vertex: the left for `true`.
    Declare(u8, bool),
    /// A vertex comes with weighted edges to a run of keys, and perhaps with its side.
    Arrival {
        v: u8,
        is_left: Option<bool>,
        first: u8,
        weights: [Option<i8>; 6],
    },
    /// Up to this many of the next steps share one scope of deferred repair.
    Defer(u8),
}

/// The weight that a byte stands for. The last weight is the largest there is.
fn edge_weight(byte: i8) -> Weight {
    if byte == i8::MAX { Weight::MAX } else { Weight::new(f64::from(byte) / 4.0).unwrap() }
}

/// The side that a flag stands for.
fn side(is_left: bool) -> Side {
    if is_left { Side::Left } else { Side::Right }
}

/// A vertex that comes with its weighted edges.
pub struct Arrival {
    pub key: u8,
    pub side: Option<Side>,
    pub edges: Vec<(u8, Weight)>,
}

impl Step {
    /// No update is a self-loop or removes 0 or 1, the ends of a flow.
    pub fn updates(self) -> Vec<Update<u8>> {
        let run = |first: u8, more: u8| (0..=more).map(move |i| first.wrapping_add(i));
        let (insert, pairs): (bool, Vec<(u8, u8)>) = match self {
            Self::Edge { insert, u, v } => (insert, vec![(u, v)]),
            Self::Star { insert, hub, first, more } => {
                (insert, run(first, more).map(|v| (hub, v)).collect())
            }
            Self::Clique { insert, first, more } => (
                insert,
                run(first, more % 12)
                    .flat_map(|u| run(first, more % 12).map(move |v| (u, v)))
                    .collect(),
            ),
            Self::RemoveVertex(v) => return vec![Update::RemoveVertex(v.max(2))],
            Self::WeightedEdge(u, v, weight) if u != v => {
                return vec![Update::InsertWeighted(u, v, edge_weight(weight))];
            }
            _ => return Vec::new(),
        };
        let edge = if insert { Update::InsertEdge } else { Update::RemoveEdge };
        pairs.into_iter().filter(|(u, v)| u != v).map(|(u, v)| edge(u, v)).collect()
    }

    /// What a [`Step::Rule`] stands for, with this kind of item.
    pub fn rule(self, kind: Pinnable) -> Option<Update<u8>> {
        let Self::Rule(is_pin, v, other) = self else { return None };
        let item: Item<u8> = match kind {
            Pinnable::Member => Item::Member(v),
            Pinnable::Covering => Item::Covering(v),
            Pinnable::Pair => Item::Pair(v, other),
            Pinnable::Color => Item::Color(v, u32::from(other % 12)),
            _ => Item::Cluster(v, other),
        };
        Some(is_pin.map_or(Update::Lift(item), |is_pin| {
            if is_pin { Update::Pin(item) } else { Update::Ban(item) }
        }))
    }

    /// The key, the side and the edges of a [`Step::Arrival`].
    pub fn arrival(self) -> Option<Arrival> {
        let Self::Arrival { v, is_left, first, weights } = self else { return None };
        let mut edges: Vec<(u8, Weight)> = Vec::new();
        for (offset, weight) in (0..).zip(weights) {
            let neighbor: u8 = first.wrapping_add(offset);
            if let Some(weight) = weight
                && neighbor != v
            {
                edges.push((neighbor, edge_weight(weight)));
            }
        }
        Some(Arrival { key: v, side: is_left.map(side), edges })
    }

    /// The key and the weight of a [`Step::Weigh`]. The last weight is the largest there is.
    pub fn weight(self) -> Option<(u8, u64)> {
        let Self::Weigh(v, weight) = self else { return None };
        Some((v, if weight == u8::MAX { u64::MAX } else { 1 + u64::from(weight) }))
    }
}

/// An empty graph under one of the centralized engines, with the settings that `choice` stands for. One `index` in so
/// many stands for none.
pub fn solver(index: u8, choice: u8) -> Option<Solver<u8>> {
    let entries: Vec<&Entry> = catalog::all().iter().filter(|entry| !entry.is_network()).collect();
    let entry: &Entry = entries.get(usize::from(index) % (entries.len() + 1))?;
    // No engine has both a limit on colours and an objective or bans on pairs, so they share bits.
    let objective: Objective = Objective::ALL[usize::from(choice / 16 % 4) % Objective::ALL.len()];
    let settings: Settings = Settings::default()
        .with_objective(objective)
        .with_lasting_bans(choice / 64 % 2 == 1)
        .with_seed(1)
        .with_effort([8, 0, 1, 8][usize::from(choice % 4)])
        .with_inertia([None, None, Some(0.0), Some(0.3)][usize::from(choice / 4 % 4)])
        .with_max_colors((choice >= 128).then_some(u32::from(choice / 16 % 8)));
    let mut graph = Solver::new(entry.build(&settings).unwrap());
    if entry.takes(Setting::Terminals) {
        graph.extend([(0, 0), (1, 1)]);
        assert_eq!(
            graph.assign(&0, Attribute::Source).and(graph.assign(&1, Attribute::Sink)),
            Ok(true)
        );
    }
    Some(graph)
}

/// Carries out a step under the engine of `entry`. `target` is a graph or a scope of deferred repair,
/// which have the same methods but share no trait.
macro_rules! take_step {
    ($target:expr, $step:expr, $entry:expr) => {
        if let Some(Arrival { key, side, edges }) = $step.arrival() {
            $target.insert_with_weighted_neighbors(key, side, edges).map(drop)
        } else if let Step::Declare(v, is_left) = $step {
            $target.declare_side(v, side(is_left)).map(drop)
        } else if let Some((v, attribute)) = attribute($step, $entry) {
            $target.assign(&v, attribute).map(drop)
        } else if let Some(update) = $entry.pinnable().and_then(|kind| $step.rule(kind)) {
            $target.update(update).map(drop)
        } else {
            $target.apply(&$step.updates()).map(drop).map_err(Error::from)
        }
    };
}

/// The key and the attribute of a [`Step::Weigh`], if the engine takes weights or capacities.
fn attribute(step: Step, entry: &Entry) -> Option<(u8, Attribute)> {
    let (v, weight) = step.weight()?;
    if entry.takes(Setting::Weights) {
        Some((v, Attribute::Weight(weight.try_into().unwrap())))
    } else if entry.takes(Setting::Capacities) {
        Some((v, Attribute::Capacity((weight % 5) as u32)))
    } else {
        None
    }
}

/// Panics unless this engine may refuse this step with this error.
fn check_refusal(error: Error, step: Step, entry: &Entry, is_forged: bool) {
    let declares_side: bool =
        matches!(step, Step::Declare(..) | Step::Arrival { is_left: Some(_), .. });
    let is_expected: bool = match error {
        _ if matches!(step, Step::Rule(..)) => true,
        Error::WrongSide(_) => entry.needs_sides() || declares_side,
        Error::NegativeCapacity => entry.name() == "flow-capacity",
        Error::Contradiction(_) => entry.pinnable().is_some(),
        Error::TerminalRemoved => is_forged && entry.takes(Setting::Terminals),
        _ => false,
    };
    assert!(is_expected, "{step:?}: {error}");
}

/// Takes the steps, and verifies after each step or scope of deferred repair. A forged flow may have other ends than
/// 0 and 1.
pub fn play(graph: &mut Solver<u8>, steps: &[Step], is_forged: bool) {
    let entry: &Entry = graph.dynamic().engines().entry();
    let mut steps = steps.iter().copied();
    while let Some(step) = steps.next() {
        if let Step::Defer(count) = step {
            let outcome = graph.with_deferred_repair(|scope| {
                for step in steps.by_ref().take(usize::from(count % 32)) {
                    if let Err(error) = take_step!(scope, step, entry) {
                        check_refusal(error, step, entry, is_forged);
                    }
                }
                Ok(())
            });
            outcome.unwrap();
        } else if let Step::Wait(time) = step {
            graph.improve(20 * usize::from(time));
        } else if let Err(error) = take_step!(graph, step, entry) {
            check_refusal(error, step, entry, is_forged);
            if matches!(error, Error::Contradiction(_)) && !matches!(step, Step::Rule(..)) {
                assert!(graph.rules().count() > 0);
            }
            // A refused update changes nothing, but the earlier updates of its batch stay.
            if step.updates().len() <= 1 {
                assert_eq!(graph.changes().count(), 0);
            }
        }
        graph.verify().unwrap();
    }
}
