//! Many augmentations at once, in phases, as in Dinic's algorithm.
//!
//! A phase numbers the vertices by their distance from the source in the residual graph. It then
//! augments along paths on which that distance rises by one at each arc, until none is left. The last
//! arc of a path is exempt, so a phase is not limited to the paths of the shortest length. A phase
//! takes O(m) and raises the distance of the sink, so with unit capacities O(√m) phases are enough.

use super::cut::Cut;
use super::residual::Residual;
use crate::engine::{Context, Meter, PerVertex};
use crate::graph::Slot;

/// The `distance` of a vertex that the phase has not reached, or from which no path leads on.
const UNREACHED: u32 = u32::MAX;

/// The scratch space of the phases.
struct Phases {
    /// The source.
    source: Slot,
    /// The sink.
    sink: Slot,
    /// The distance of each vertex from the source. The sink has none.
    distance: PerVertex<u32>,
    /// For each vertex, the position of its first residual arc that may still be of use in this phase.
    cursor: PerVertex<u32>,
    /// The vertices that this phase has reached, by distance.
    reached: Vec<Slot>,
}

/// Augments the flow until it is maximum, and replaces the cut by a minimum cut. Returns the number
/// of augmentations, and the work of the breadth-first searches.
pub(super) fn maximize_flow<W: Meter>(
    cx: &mut Context<'_, W>,
    residual: &mut Residual,
    source: Slot,
    sink: Slot,
) -> (usize, usize) {
    let slot_bound: usize = cx.graph().slot_bound();
    residual.cut = Cut::new(slot_bound);
    let mut phases = Phases {
        source,
        sink,
        distance: PerVertex::filled(slot_bound, UNREACHED),
        cursor: PerVertex::filled(slot_bound, 0),
        reached: Vec::new(),
    };
    let mut augmentations: usize = 0;
    let mut work: usize = 0;
    while phases.measure_distances(cx, residual, &mut work) {
        augmentations += phases.augment_until_blocked(cx, residual);
        for v in phases.reached.drain(..) {
            phases.distance[v] = UNREACHED;
            phases.cursor[v] = 0;
        }
    }
    for &v in &phases.reached {
        residual.cut.move_across(v);
    }
    (augmentations, work)
}

impl Phases {
    /// Searches breadth-first from the source, and adds the cost to `work`. Returns whether the
    /// source reaches the sink.
    fn measure_distances<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        residual: &Residual,
        work: &mut usize,
    ) -> bool {
        self.distance[self.source] = 0;
        self.reached.push(self.source);
        let mut reaches_sink: bool = false;
        let mut position: usize = 0;
        while let Some(&v) = self.reached.get(position) {
            *work = work.saturating_add(residual.cost_of_scan(cx.graph(), v));
            let mut cursor: u32 = 0;
            while let Some(w) =
                residual.next_successor(cx, v, &mut cursor, |w| self.distance[w] == UNREACHED)
            {
                cursor += 1;
                if w == self.sink {
                    reaches_sink = true;
                } else {
                    self.distance[w] = self.distance[v] + 1;
                    self.reached.push(w);
                }
            }
            position += 1;
        }
        reaches_sink
    }

    /// Searches depth-first for paths to the sink, and augments along each. Returns their number.
    ///
    /// A cursor stays right when flow is cancelled, because the last sender of its vertex takes the
    /// place of the cancelled one.
    fn augment_until_blocked<W: Meter>(
        &mut self,
        cx: &mut Context<'_, W>,
        residual: &mut Residual,
    ) -> usize {
        let mut augmentations: usize = 0;
        let mut path: Vec<Slot> = vec![self.source];
        while let Some(&v) = path.last() {
            if v == self.sink {
                for arc in path.windows(2) {
                    residual.send_unit(cx, arc[0], arc[1]);
                }
                augmentations += 1;
                path.truncate(1);
                continue;
            }
            let leads_on = |w: Slot| w == self.sink || self.distance[w] == self.distance[v] + 1;
            if let Some(w) = residual.next_successor(cx, v, &mut self.cursor[v], leads_on) {
                path.push(w);
            } else {
                self.distance[v] = UNREACHED;
                path.pop();
            }
        }
        augmentations
    }
}
