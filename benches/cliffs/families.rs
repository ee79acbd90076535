//! Plain graphs, each built up, churned and torn down under one engine, with the work counted.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroU64;

use symbreak::catalog::{self, Attribute, Entry, Setting, Settings, Solver};
use symbreak::{Update, Weight};

pub const FAMILIES: [&str; 8] = [
    "star",
    "path",
    "grid",
    "shuffled grid",
    "clique",
    "complete bipartite",
    "random bipartite",
    "power law",
];
pub const PHASES: [&str; 3] = ["built up", "churned", "torn down"];
/// A phase is cut short once it has cost this much for each edge of the graph.
const ENOUGH: u64 = 1000;
/// The terminals of a flow. All other vertices have lower numbers.
const SOURCE: u32 = u32::MAX - 1;
const SINK: u32 = u32::MAX;

type Edge = (u32, u32);

#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub engine: &'static Entry,
    pub family: &'static str,
    pub by_vertices: bool,
    pub is_skewed: bool,
}

/// Every centralized engine on each family that it can take.
pub fn cases() -> impl Iterator<Item = Case> {
    let engines = catalog::all().iter().filter(|engine| !engine.is_network());
    let all = engines.flat_map(|engine| {
        (0..4 * FAMILIES.len()).map(move |i| Case {
            engine,
            family: FAMILIES[i / 4],
            by_vertices: i & 2 != 0,
            is_skewed: i & 1 != 0,
        })
    });
    all.filter(|case| {
        let takes_weights: bool =
            case.engine.takes(Setting::Weights) || case.engine.takes(Setting::EdgeWeights);
        let is_bipartite: bool = !matches!(case.family, "clique" | "power law");
        (takes_weights || !case.is_skewed) && (is_bipartite || !case.engine.needs_sides())
    })
}

/// SplitMix64's output function.
fn hash(x: u64) -> u64 {
    let x: u64 = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x: u64 = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x: u64 = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}

fn hash_of((u, v): Edge) -> u64 {
    hash(u64::from(u) << 32 | u64::from(v))
}

/// About `m` edges, in the order of their arrival. In a bipartite family each joins an even and an odd vertex.
fn edges(family: &str, m: u32) -> Vec<Edge> {
    let draws = (0..u64::from(m)).map(|i| [hash(2 * i), hash(2 * i + 1)]);
    let mut edges: Vec<Edge> = match family {
        "star" => (0..m).map(|i| (0, 2 * i + 1)).collect(),
        "path" => (0..m).map(|i| (i, i + 1)).collect(),
        "grid" | "shuffled grid" => {
            let side: u32 = (m / 2).isqrt() | 1;
            let right = |v: u32| (v % side + 1 < side).then_some((v, v + 1));
            let down = |v: u32| (v + side < side * side).then_some((v, v + side));
            (0..side * side).flat_map(|v| right(v).into_iter().chain(down(v))).collect()
        }
        "clique" => (0..(2 * m).isqrt()).flat_map(|v| (0..v).map(move |u| (u, v))).collect(),
        "complete bipartite" => {
            (0..m.isqrt()).flat_map(|u| (0..m.isqrt()).map(move |v| (2 * u, 2 * v + 1))).collect()
        }
        "random bipartite" => draws
            .map(|ends| ends.map(|x| 2 * (x as u32 % (m / 5))))
            .map(|[u, v]| (u, v + 1))
            .collect(),
        _ => {
            let end =
                |x: u64| ((x as u32 as f64 / 2f64.powi(32)).powi(3) * f64::from(m / 4)) as u32;
            draws.map(|ends| ends.map(end).into()).collect()
        }
    };
    let mut seen: BTreeSet<Edge> = BTreeSet::new();
    edges.retain(|&(u, v)| u != v && seen.insert((u.min(v), u.max(v))));
    if family == "shuffled grid" {
        edges.sort_by_key(|&edge| hash_of(edge));
    }
    edges
}

impl Case {
    /// A flow crosses a family that has two sides from one to the other, and any other from its first vertex to its last.
    fn edges(self, m: u32) -> Vec<Edge> {
        let edges: Vec<Edge> = edges(self.family, m);
        if !self.engine.is_directed() {
            return edges
                .into_iter()
                .map(|(u, v)| if u % 2 == 0 { (u, v) } else { (v, u) })
                .collect();
        }
        let vertices: BTreeSet<u32> = edges.iter().flat_map(|&(u, v)| [u, v]).collect();
        if self.family.ends_with("bipartite") || self.family == "star" {
            let outer = vertices.iter().map(|&v| if v % 2 == 0 { (SOURCE, v) } else { (v, SINK) });
            return outer.chain(edges).collect();
        }
        let name = |v: u32| {
            if v == 0 {
                SOURCE
            } else if Some(&v) == vertices.last() {
                SINK
            } else {
                v
            }
        };
        edges.into_iter().flat_map(|(u, v)| [(name(u), name(v)), (name(v), name(u))]).collect()
    }

    fn insertion(self, edge @ (u, v): Edge) -> Update<u32> {
        if self.is_skewed && self.engine.takes(Setting::EdgeWeights) {
            Update::InsertWeighted(u, v, Weight::new(1_u32 << (hash(hash_of(edge)) % 20)).unwrap())
        } else {
            Update::InsertEdge(u, v)
        }
    }

    fn attribute(self, v: u32) -> Option<Attribute> {
        match v {
            SOURCE => Some(Attribute::Source),
            SINK => Some(Attribute::Sink),
            _ if !self.is_skewed => None,
            _ => NonZeroU64::new(if v == 0 { 1 << 30 } else { 1 << (hash(v.into()) % 10) })
                .map(Attribute::Weight),
        }
    }

    /// The updates of each phase, each with the number of edges that it is about.
    fn phases(self, edges: &[Edge]) -> [Vec<(Update<u32>, usize)>; 3] {
        let insert = |&edge: &Edge| (self.insertion(edge), 1);
        let remove = |&(u, v): &Edge| (Update::RemoveEdge(u, v), 1);
        if !self.by_vertices {
            let drawn =
                (0..edges.len() as u64 / 4).map(|i| &edges[hash(!i) as usize % edges.len()]);
            let churn = drawn.flat_map(|edge| [remove(edge), insert(edge)]);
            return [
                edges.iter().map(insert).collect(),
                churn.collect(),
                edges.iter().map(remove).collect(),
            ];
        }
        // Vertices come, each with its edges to the earlier ones, and go in the order in which the edges name them.
        let (mut order, mut at) = (Vec::<u32>::new(), BTreeMap::<u32, (usize, Vec<Edge>)>::new());
        for &edge in edges {
            for v in <[u32; 2]>::from(edge).into_iter().filter(|&v| v < SOURCE) {
                let (_, own) = at.entry(v).or_insert_with(|| {
                    order.push(v);
                    (order.len(), Vec::new())
                });
                own.push(edge);
            }
        }
        let mut arriving: Vec<Edge> = edges.to_vec();
        arriving.sort_by_key(|(u, v)| at.get(u).map(|own| own.0).max(at.get(v).map(|own| own.0)));
        let drawn = (0..order.len() as u64 / 4).map(|i| order[hash(!i) as usize % order.len()]);
        let churn = drawn.flat_map(|v| {
            [(Update::RemoveVertex(v), at[&v].1.len())]
                .into_iter()
                .chain(at[&v].1.iter().map(insert))
        });
        let leaving = order.iter().map(|v| (Update::RemoveVertex(*v), at[v].1.len().div_ceil(2)));
        [arriving.iter().map(insert).collect(), churn.collect(), leaving.collect()]
    }

    /// For each phase, the mean work for an edge that comes or goes. Each is verified at its end.
    pub fn work(self, m: u32) -> [f64; 3] {
        let edges: Vec<Edge> = self.edges(m);
        let mut graph: Solver<u32> = Solver::new(self.engine.build(&Settings::default()).unwrap());
        self.phases(&edges).map(|updates| {
            graph.count_work();
            let (mut count, mut rest) = (0, updates.chunks(64));
            let work = |graph: &Solver<u32>| graph.dynamic().engines().work().unwrap().total();
            while let Some(block) =
                rest.next().filter(|_| work(&graph) < ENOUGH * edges.len() as u64)
            {
                let batch: Vec<Update<u32>> = block.iter().map(|update| update.0).collect();
                graph.apply_assigning(&batch, |&v| self.attribute(v)).unwrap();
                count += block.iter().map(|update| update.1).sum::<usize>();
            }
            let mean: f64 = work(&graph) as f64 / count as f64;
            graph.verify().unwrap();
            mean
        })
    }
}

/// Whether work that went from `small` to `large` has grown more than 4-fold. A few units are noise.
pub fn is_cliff(small: f64, large: f64) -> bool {
    large > 4.0 * small + 8.0
}
