//! Takes flow off an arc: around it if there is a short way, and else back to the source and the sink.
//!
//! No flow ever enters the source or leaves the sink, so a walk along the flow ends at one of them or at itself.

use super::arcs::Half;
use super::trees::{Tree, Trees};
use crate::engine::PerVertex;
use crate::graph::Slot;

/// The searches for a way around one arc may always take this much work.
const DETOUR_WORK: u64 = 256;
const UNSEEN: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Relief {
    /// The position of each vertex among the `seen`.
    positions: PerVertex<u32>,
    /// Each with the half that led there.
    seen: Vec<(Slot, Half)>,
    /// What it has lately cost to take flow back and send it anew. One update's searches for a way around may take as much.
    cost_of_return: u64,
    /// The work at which this update began to relieve arcs.
    relieving_since: Option<u64>,
    /// The work at which this update began to take flow back.
    returning_since: Option<u64>,
}

impl Relief {
    pub(super) fn admit(&mut self, slot_bound: usize) {
        self.positions.grow_to(slot_bound, UNSEEN);
    }

    /// Lowers the arc's flow to `capacity`, and returns what the flow's value has lost.
    pub(super) fn relieve(
        &mut self,
        trees: &mut Trees,
        ends: [Slot; 2],
        arc: Half,
        capacity: i64,
    ) -> i128 {
        let (from, to) = (trees.tree(trees.arcs.from(arc)), trees.tree(trees.arcs.to(arc)));
        // There is no way around an arc of the cut.
        let is_in_cut: bool = from != to && (from == Tree::Source || to == Tree::Sink);
        let shared: u64 = *self.relieving_since.get_or_insert(trees.work) + self.cost_of_return;
        let (limit, mut lost) = (trees.work.max(shared) + DETOUR_WORK, 0);
        while !is_in_cut && trees.arcs.flow(arc) > capacity {
            let Some(circle) = self.detour(trees, ends, arc, limit) else { break };
            branch!("capacity: detour");
            send_along(trees, &circle, trees.arcs.flow(arc) - capacity);
        }
        while trees.arcs.flow(arc) > capacity {
            self.returning_since.get_or_insert(trees.work);
            let (path, is_circle) = self.way_back(trees, ends, arc);
            branch!("capacity: circle", is_circle);
            let most: i64 =
                if path.contains(&(arc + 1)) { trees.arcs.flow(arc) - capacity } else { i64::MAX };
            let amount: i64 = send_along(trees, &path, most);
            lost += if is_circle { 0 } else { i128::from(amount) };
        }
        lost
    }

    pub(super) fn end_update(&mut self, trees: &Trees) {
        self.relieving_since = None;
        if let Some(since) = self.returning_since.take() {
            self.cost_of_return = (7 * self.cost_of_return + trees.work - since) / 8;
        }
    }

    fn see(&mut self, v: Slot, by: Half) {
        self.positions[v] = self.seen.len() as u32;
        self.seen.push((v, by));
    }

    /// The halves of the seen vertices from this position on. It forgets them all.
    fn forget(&mut self, first: usize) -> Vec<Half> {
        self.seen.iter().for_each(|&(v, _)| self.positions[v] = UNSEEN);
        self.seen.drain(..).skip(first).map(|(_, half)| half).collect()
    }

    /// A shortest residual circle that goes back along the arc.
    fn detour(
        &mut self,
        trees: &mut Trees,
        ends: [Slot; 2],
        arc: Half,
        limit: u64,
    ) -> Option<Vec<Half>> {
        let (start, goal, mut done) = (trees.arcs.from(arc), trees.arcs.to(arc), 0);
        self.see(start, arc + 1);
        while let Some(&(v, _)) =
            self.seen.get(done).filter(|_| self.positions[goal] == UNSEEN && trees.work < limit)
        {
            let halves: &[Half] = trees.arcs.leaving(v);
            let halves: &[Half] = &halves[..halves.len().min((limit - trees.work) as usize)];
            for &half in halves {
                let w: Slot = trees.arcs.to(half);
                if trees.arcs.room(half) > 0
                    && half != arc
                    && self.positions[w] == UNSEEN
                    && (w == goal || !ends.contains(&w))
                {
                    self.see(w, half);
                }
            }
            (done, trees.work) = (done + 1, trees.work + 1 + halves.len() as u64);
        }
        let leading_to = |v: Slot| Some(self.seen.get(self.positions[v] as usize)?.1);
        let before = |&half: &Half| (half != arc + 1).then(|| leading_to(trees.arcs.from(half)))?;
        let circle: Vec<Half> = std::iter::successors(leading_to(goal), before).collect();
        self.forget(usize::MAX);
        (!circle.is_empty()).then_some(circle)
    }

    /// The ways back of arcs with flow: of a path from the source through `arc` to the sink, or of a circle that the
    /// walk ran into. With that, whether it is a circle.
    fn way_back(
        &mut self,
        trees: &mut Trees,
        [source, sink]: [Slot; 2],
        arc: Half,
    ) -> (Vec<Half>, bool) {
        // The walk goes upstream first. Then what it has seen is turned round, and it goes on downstream.
        let mut v: Slot = trees.arcs.to(arc);
        for (goal, is_upstream) in [(source, true), (sink, false)] {
            while v != goal {
                let halves: &[Half] =
                    if self.seen.is_empty() { &[arc + 1] } else { trees.arcs.leaving(v) };
                let onward = halves.iter().copied().filter(|half| (half % 2 == 1) == is_upstream);
                let half: Half =
                    onward.max_by_key(|&half| trees.arcs.flow(half)).expect("flow is conserved");
                trees.work += halves.len() as u64;
                self.see(v, half | 1);
                v = trees.arcs.to(half);
                if self.positions[v] != UNSEEN {
                    return (self.forget(self.positions[v] as usize), true);
                }
            }
            if is_upstream {
                v = trees.arcs.to(arc);
                self.forget(0)
                    .into_iter()
                    .rev()
                    .for_each(|back| self.see(trees.arcs.to(back), back));
            }
        }
        (self.forget(0), false)
    }
}

/// Sends as much as fits, up to `most`, and returns that.
fn send_along(trees: &mut Trees, halves: &[Half], most: i64) -> i64 {
    let amount: i64 = halves.iter().map(|&half| trees.arcs.room(half)).fold(most, i64::min);
    halves.iter().for_each(|&half| trees.send(half, amount));
    amount
}
