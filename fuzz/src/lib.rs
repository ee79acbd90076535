//! What the harnesses share: a few bytes that stand for many updates.

use libfuzzer_sys::arbitrary::{self, Arbitrary};
use symbreak::catalog::{self, Attribute, Entry, Setting, Settings, Solver};
use symbreak::{Error, Item, Pinnable, Update, Weight};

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
                let weight = if weight == i8::MAX {
                    Ok(Weight::MAX)
                } else {
                    Weight::new(f64::from(weight) / 4.0)
                };
                return vec![Update::InsertWeighted(u, v, weight.unwrap())];
            }
            Self::WeightedEdge(..) | Self::Rule(..) | Self::Weigh(..) | Self::Wait(_) => {
                return Vec::new();
            }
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
    let settings: Settings = Settings::default()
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

/// Takes the steps, and verifies after each. A forged flow may have other ends than 0 and 1.
pub fn play(graph: &mut Solver<u8>, steps: &[Step], is_forged: bool) {
    let entry: &Entry = graph.dynamic().engines().entry();
    let pinnable: Option<Pinnable> = entry.pinnable();
    for &step in steps {
        match graph.apply(&step.updates()).map_err(Error::from) {
            Err(Error::WrongSide(_)) => assert_eq!(entry.name(), "assignment"),
            Err(Error::NegativeCapacity) => assert_eq!(entry.name(), "flow-capacity"),
            Err(Error::Contradiction(_)) => assert!(graph.rules().count() > 0),
            Err(Error::TerminalRemoved) => assert!(is_forged && entry.takes(Setting::Terminals)),
            outcome => _ = outcome.unwrap(),
        }
        if let Some((v, weight)) = step.weight().filter(|_| entry.takes(Setting::Weights)) {
            graph.assign(&v, Attribute::Weight(weight.try_into().unwrap())).unwrap();
        } else if let Some((v, weight)) = step.weight().filter(|_| entry.takes(Setting::Capacities))
        {
            let outcome = graph.assign(&v, Attribute::Capacity((weight % 5) as u32));
            assert!(matches!(outcome, Ok(_) | Err(Error::Contradiction(_))));
        } else if let Some(update) = pinnable.and_then(|kind| step.rule(kind)) {
            assert!(graph.update(update).is_ok() || graph.changes().count() == 0);
        } else if let Step::Wait(time) = step {
            graph.improve(20 * usize::from(time));
        }
        graph.verify().unwrap();
    }
}
