//! Dinic's algorithm, whose O(n² m) does not depend on the capacities.

use super::arcs::{Arcs, Half};
use crate::engine::PerVertex;
use crate::graph::Slot;

/// Makes the flow maximum, and returns how much it has grown and the work.
#[cold]
pub(super) fn maximize(
    arcs: &mut Arcs,
    slot_bound: usize,
    [source, sink]: [Slot; 2],
) -> (i128, usize) {
    let (mut gain, mut work) = (0, 0);
    loop {
        let mut levels: PerVertex<u32> = PerVertex::filled(slot_bound, u32::MAX);
        let (mut queue, mut done) = (vec![source], 0);
        levels[source] = 0;
        while let Some(&v) = queue.get(done).filter(|&&v| v != sink) {
            (done, work) = (done + 1, work + 2 * arcs.leaving(v).len());
            for &half in arcs.leaving(v) {
                if arcs.room(half) > 0 && levels[arcs.to(half)] == u32::MAX {
                    levels[arcs.to(half)] = levels[v] + 1;
                    queue.push(arcs.to(half));
                }
            }
        }
        if levels[sink] == u32::MAX {
            return (gain, work);
        }
        // A blocking flow. `tried` counts the halves at each vertex that are of no more use.
        let (mut tried, mut path) = (PerVertex::filled(slot_bound, 0), Vec::<Half>::new());
        loop {
            let v: Slot = path.last().map_or(source, |&half| arcs.to(half));
            if v == sink {
                let amount: i64 = path.iter().map(|&half| arcs.room(half)).fold(i64::MAX, i64::min);
                path.iter().for_each(|&half| arcs.send(half, amount));
                (gain, work) = (gain + i128::from(amount), work + path.len());
                path.truncate(path.iter().take_while(|&&half| arcs.room(half) > 0).count());
                continue;
            }
            match arcs.leaving(v).get(tried[v]) {
                Some(&half) if arcs.room(half) > 0 && levels[arcs.to(half)] == levels[v] + 1 => {
                    path.push(half)
                }
                Some(_) => tried[v] += 1,
                None => match path.pop() {
                    Some(half) => tried[arcs.from(half)] += 1,
                    None => break,
                },
            }
        }
    }
}
