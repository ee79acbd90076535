//! Random streams that resemble ordinary use.

use hashbrown::HashSet;

use super::Generated;
use crate::random::Rng;

pub(super) fn uniform(stream: &mut Generated, edges: usize) {
    churn(stream, edges / 4, false, edges, edges / 2);
}

pub(super) fn power_law(stream: &mut Generated, edges: usize) {
    churn(stream, edges / 4, true, edges, edges / 2);
}

pub(super) fn dense(stream: &mut Generated, edges: usize) {
    churn(stream, 0, false, edges, edges);
}

pub(super) fn window(stream: &mut Generated, edges: usize) {
    let mut live = LiveEdges::new(stream, edges / 5, true, edges);
    for arrival in 0..3 * edges {
        live.replace(stream, arrival % edges);
    }
}

/// Components of 4 to about 4√m edges, alternately dense and skewed, which take turns.
pub(super) fn islands(stream: &mut Generated, edges: usize) {
    let mut islands: Vec<LiveEdges> = Vec::new();
    let (mut left, mut size): (usize, usize) = (edges, 4);
    while left > 0 {
        let (count, skewed) = (size.min(left), islands.len() % 2 == 1);
        stream.seed = stream.seed.wrapping_add(1);
        islands.push(LiveEdges::new(stream, if skewed { count / 2 } else { 0 }, skewed, count));
        left -= count;
        size = if size > 4 * edges.isqrt() { 4 } else { size * 3 / 2 };
    }
    for turn in 0..edges / 2 {
        let count: usize = islands.len();
        let island: &mut LiveEdges = &mut islands[turn % count];
        let victim: usize = island.rng.below(island.edges.len());
        island.replace(stream, victim);
    }
}

fn churn(stream: &mut Generated, vertices: usize, skewed: bool, edges: usize, pairs: usize) {
    let mut live = LiveEdges::new(stream, vertices, skewed, edges);
    for _ in 0..pairs {
        let victim: usize = live.rng.below(edges);
        live.replace(stream, victim);
    }
}

struct LiveEdges {
    rng: Rng,
    /// The vertices, from the most popular down if `skewed`.
    by_rank: Vec<u32>,
    skewed: bool,
    edges: Vec<(u32, u32)>,
    present: HashSet<(u32, u32)>,
}

impl LiveEdges {
    /// Inserts the first edges, among at least enough vertices to leave 7/8 of all pairs free.
    fn new(stream: &mut Generated, vertices: usize, skewed: bool, edges: usize) -> Self {
        let mut rng = Rng::new(stream.seed);
        let mut by_rank: Vec<u32> = stream.vertices(vertices.max(4 * edges.isqrt()));
        for i in 1..by_rank.len() {
            by_rank.swap(i, rng.below(i + 1));
        }
        let mut live = Self { rng, by_rank, skewed, edges: Vec::new(), present: HashSet::new() };
        live.edges = (0..edges).map(|_| live.insert_fresh(stream)).collect();
        stream.end_setup();
        live
    }

    fn replace(&mut self, stream: &mut Generated, index: usize) {
        let (u, v) = self.edges[index];
        self.present.remove(&(u, v));
        stream.remove(u, v);
        self.edges[index] = self.insert_fresh(stream);
    }

    fn insert_fresh(&mut self, stream: &mut Generated) -> (u32, u32) {
        loop {
            let (a, b) = (self.end(), self.end());
            let (u, v) = (a.min(b), a.max(b));
            if u != v && self.present.insert((u, v)) {
                stream.insert(u, v);
                return (u, v);
            }
        }
    }

    /// For a uniform r, the rank n·r^(10/3) has weight rank^-0.7. We take the power as r³·∛r with
    /// an integer cube root, because `powf` may differ between platforms.
    fn end(&mut self) -> u32 {
        if !self.skewed {
            return self.by_rank[self.rng.below(self.by_rank.len())];
        }
        let r: u64 = self.rng.next() >> 16;
        let cube_root: u64 = (0..16).rev().fold(0, |root, bit| {
            let larger: u64 = root | 1 << bit;
            if larger.pow(3) <= r { larger } else { root }
        });
        let times = |x: u128, y: u64| (x * u128::from(y)) >> 48;
        let fraction: u128 = times(times(times(u128::from(r), r), r), cube_root << 32);
        self.by_rank[times(fraction, self.by_rank.len() as u64) as usize]
    }
}
