//! Scripts of updates on small numeric keys: written by hand, or drawn by proptest.

use proptest::prelude::*;

use crate::Update;
use crate::random::{Rng, mix};

/// `+u v` inserts and `-u v` removes an edge, `+v` and `-v` a vertex; commas separate them.
pub(crate) fn parse(script: &str) -> Vec<Update<u32>> {
    let parse_one = |text: &str| {
        let (sign, ids) = text.trim().split_at(1);
        let ids: Vec<u32> = ids.split_whitespace().map(|id| id.parse().unwrap()).collect();
        match (sign, &ids[..]) {
            ("+", &[u, v]) => Update::InsertEdge(u, v),
            ("-", &[u, v]) => Update::RemoveEdge(u, v),
            ("+", &[v]) => Update::InsertVertex(v),
            ("-", &[v]) => Update::RemoveVertex(v),
            _ => panic!("bad update {text:?}"),
        }
    };
    script.split(',').filter(|text| !text.is_empty()).map(parse_one).collect()
}

/// Single updates, and runs of them that build and tear down hubs and dense parts. Random edges
/// alone would never make a vertex heavy or end a phase downwards.
#[derive(Clone, Debug)]
pub(super) enum Step {
    One(Update<u32>),
    Star { hub: u32, first: u32, count: u32, insert: bool },
    Clique { first: u32, count: u32, insert: bool },
}

impl Step {
    pub(super) fn updates(&self, keys: u32) -> Vec<Update<u32>> {
        let edges = |insert: bool, pairs: &mut dyn Iterator<Item = (u32, u32)>| {
            let edge = if insert { Update::InsertEdge } else { Update::RemoveEdge };
            pairs.map(|(u, v)| edge(u % keys, v % keys)).collect()
        };
        let mut updates: Vec<Update<u32>> = match *self {
            Self::One(update) => vec![update],
            Self::Star { hub, first, count, insert } => {
                edges(insert, &mut (first..first + count).map(|v| (hub, v)))
            }
            Self::Clique { first, count, insert } => {
                let pairs =
                    &mut (first..first + count).flat_map(|u| (first..u).map(move |v| (u, v)));
                edges(insert, pairs)
            }
        };
        updates.retain(
            |u| !matches!(u, Update::InsertEdge(a, b) | Update::RemoveEdge(a, b) if a == b),
        );
        updates
    }
}

/// A number of keys and the steps on them.
pub(super) fn scripts() -> impl Strategy<Value = (u32, Vec<Step>)> {
    prop_oneof![3..9u32, 9..24u32, 24..64u32].prop_flat_map(|keys| {
        // A few keys come up far more often than the rest.
        let key = || prop_oneof![0..3u32, 0..keys, 0..keys];
        let step = prop_oneof![
            10 => (key(), key()).prop_map(|(u, v)| Step::One(Update::InsertEdge(u, v))),
            6 => (key(), key()).prop_map(|(u, v)| Step::One(Update::RemoveEdge(u, v))),
            1 => key().prop_map(|v| Step::One(Update::InsertVertex(v))),
            2 => key().prop_map(|v| Step::One(Update::RemoveVertex(v))),
            3 => (key(), 0..keys, 1..=keys, any::<bool>())
                .prop_map(|(hub, first, count, insert)| Step::Star { hub, first, count, insert }),
            1 => (0..keys, 3..9u32, any::<bool>())
                .prop_map(|(first, count, insert)| Step::Clique { first, count, insert }),
        ];
        (Just(keys), prop::collection::vec(step, 1..90))
    })
}

/// The six edges of K4, in each of their 720 orders.
pub(crate) fn for_each_order_of_k4(check: impl Fn(&str)) {
    for mut code in 0..720 {
        let mut edges: Vec<&str> = vec!["+0 1", "+0 2", "+0 3", "+1 2", "+1 3", "+2 3"];
        for i in 1..6 {
            edges.swap(i, code % (i + 1));
            code /= i + 1;
        }
        check(&edges.join(","));
    }
}

/// The edges of a square grid: row by row, and at random.
pub(crate) fn grid_in_two_orders(side: u32) -> [Vec<(u32, u32)>; 2] {
    let leaving = |v: u32| {
        [
            (v % side + 1 < side).then_some((v, v + 1)),
            (v / side + 1 < side).then_some((v, v + side)),
        ]
    };
    let by_rows: Vec<(u32, u32)> = (0..side * side).flat_map(leaving).flatten().collect();
    let mut shuffled = by_rows.clone();
    shuffled.sort_by_key(|&(u, v)| mix(u64::from(u) << 32 | u64::from(v)));
    [by_rows, shuffled]
}

/// Some may repeat; none is a loop.
pub(crate) fn random_edges(vertices: u32, count: usize, seed: u64) -> Vec<(u32, u32)> {
    let mut rng = Rng::new(seed);
    let pairs =
        std::iter::repeat_with(|| [(); 2].map(|()| rng.below(vertices as usize) as u32).into());
    pairs.filter(|(u, v)| u != v).take(count).collect()
}
