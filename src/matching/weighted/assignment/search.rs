//! One search from a vertex that is in the wrong. It moves prices, and finds a path along which pairs change.
//!
//! Think of all that the search has reached as moving at one speed. The prices of the *seekers* fall, and those of
//! the other side rise, so the edges between them stay as they are. A seeker reaches on along an unmatched edge once
//! that weighs as much as its ends' prices. The other side reaches on along a pair once that weighs no more than
//! them. The search ends where a seeker can do with one pair less, or the other side can take one more.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::engine::{Context, Meter, PerVertex};
use crate::graph::Slot;
use crate::matching::weighted::pairs::Pairs;

/// A way to reach a vertex.
#[derive(Clone, Copy, Debug)]
struct Step {
    to: Slot,
    is_seeker: bool,
    /// The position of the step before it, and the weight of the edge between them.
    before: u32,
    weight: i64,
}

const UNREACHED: i64 = i64::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Search {
    /// The edges that change: each to be matched at this weight, or else to be unmatched.
    pub(super) path: Vec<(Slot, Slot, Option<i64>)>,
    /// When each vertex is reached, as far as is known.
    times: PerVertex<i64>,
    steps: Vec<Step>,
    /// Times, and the positions of their steps. So ties go in the order of a breadth-first search.
    queue: BinaryHeap<Reverse<(i64, u32)>>,
    /// The earliest time at which the search can end, and the last step for that.
    end: (i64, u32),
}

impl Search {
    /// `root` has a price and room, or is in too many pairs.
    #[inline(never)]
    pub(super) fn run<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        pairs: &Pairs,
        prices: &mut PerVertex<i64>,
        root: Slot,
    ) {
        self.times.grow_to(cx.graph().slot_bound(), UNREACHED);
        self.end = (UNREACHED, 0);
        self.reach(
            pairs,
            prices,
            0,
            Step { to: root, is_seeker: pairs.room(root) > 0, before: u32::MAX, weight: 0 },
        );
        while let Some(Reverse((now, before))) =
            self.queue.pop().filter(|next| next.0.0 < self.end.0)
        {
            let Step { to: v, is_seeker, .. } = self.steps[before as usize];
            if now > self.times[v] {
                continue;
            }
            let price: i64 = prices[v];
            if !is_seeker {
                cx.count(1 + pairs.of(v).len());
                for &(to, weight) in pairs.of(v) {
                    let step = Step { to, is_seeker: true, before, weight: weight.0 };
                    self.reach(pairs, prices, now + weight.0 - price - prices[to], step);
                }
                continue;
            }
            for (to, weight) in cx.graph().adjacent_with_weights(v) {
                cx.count(1);
                let wait: i64 = price + prices[to] - weight.0;
                if now + wait < self.end.0
                    && weight.0 > 0
                    && pairs.rule_on(v, to).is_none()
                    && (wait > 0 || wait == 0 && !pairs.contains(v, to))
                {
                    self.reach(
                        pairs,
                        prices,
                        now + wait,
                        Step { to, is_seeker: false, before, weight: weight.0 },
                    );
                    if self.end.0 == now {
                        break;
                    }
                }
            }
        }
        self.finish(prices);
    }

    #[inline(always)]
    fn reach(&mut self, pairs: &Pairs, prices: &PerVertex<i64>, time: i64, step: Step) {
        if time >= self.times[step.to].min(self.end.0) {
            return;
        }
        let (position, room) = (self.steps.len() as u32, pairs.room(step.to));
        self.times[step.to] = time;
        self.steps.push(step);
        let end: i64 = match step.is_seeker {
            true if room >= 0 => time + prices[step.to],
            false if room <= 0 => UNREACHED,
            _ => time,
        };
        if end < self.end.0 {
            self.end = (end, position);
        }
        if time < end {
            self.queue.push(Reverse((time, position)));
        }
    }

    fn finish(&mut self, prices: &mut PerVertex<i64>) {
        let mut step: Step = self.steps[self.end.1 as usize];
        while let Some(&before) = self.steps.get(step.before as usize) {
            self.path.push((before.to, step.to, (!step.is_seeker).then_some(step.weight)));
            step = before;
        }
        for Step { to, is_seeker, .. } in self.steps.drain(..) {
            let moved: i64 =
                (self.end.0 - std::mem::replace(&mut self.times[to], UNREACHED)).max(0);
            prices[to] += if is_seeker { -moved } else { moved };
        }
        self.queue.clear();
    }
}
