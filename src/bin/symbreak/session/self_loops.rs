//! Keeps self-loops away from the library, which refuses them. Real data sets have self-loops, so
//! a run counts them and goes on.

use symbreak::{Summary, Update};

use super::owner::RefusedUpdate;

/// The counts of the updates that changed nothing.
#[derive(Clone, Copy, Default)]
pub struct Skipped {
    /// Insertions and removals of an edge from a vertex to itself.
    pub self_loops: usize,
    /// Insertions of something that was there.
    pub duplicates: usize,
    /// Removals of something that was not there.
    pub absent: usize,
}

/// Returns whether `update` inserts or removes an edge from a vertex to itself.
pub fn is_self_loop<V: PartialEq>(update: &Update<V>) -> bool {
    update.ends().is_some_and(|[u, v]| u == v)
}

/// Calls `apply` on each run of `updates` that has no self-loop, and counts what was skipped. The
/// index of a refused update counts from the start of `updates`.
pub fn apply_around_self_loops<V: Clone + PartialEq>(
    updates: &[Update<V>],
    mut apply: impl FnMut(&[Update<V>]) -> Result<Summary, RefusedUpdate>,
) -> Result<Skipped, RefusedUpdate> {
    let mut skipped = Skipped::default();
    let mut done: usize = 0;
    for piece in updates.split_inclusive(is_self_loop) {
        let (ordinary, self_loop) = match piece.split_last() {
            Some((last, before)) if is_self_loop(last) => (before, Some(last)),
            _ => (piece, None),
        };
        let summary: Summary = apply(ordinary).map_err(|refused| refused.after(done))?;
        skipped.duplicates += summary.duplicates;
        skipped.absent += summary.absent;
        done += ordinary.len();

        let Some(self_loop) = self_loop else { continue };
        // The vertex of an inserted self-loop belongs to the graph, even without other edges.
        if let Update::InsertEdge(v, _) | Update::InsertWeighted(v, ..) = self_loop {
            apply(&[Update::InsertVertex(v.clone())]).map_err(|refused| refused.after(done))?;
        }
        skipped.self_loops += 1;
        done += 1;
    }
    Ok(skipped)
}
