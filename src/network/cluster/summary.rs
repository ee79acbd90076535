//! Lists and measures the final solution without bringing it together in one place.
//!
//! Each worker turns the *labels* of its own nodes, which are their outputs, into the *items* that
//! the solution consists of. The workers then add up their counts. A *class* is a set of nodes with
//! the same colour or in the same cluster.

use hashbrown::HashMap;

use super::near::Labels;
use super::outcome::{Figures, WorkerResult};
use super::partition::Partition;
use super::verify::{LocalNode, LocalSolution};
use crate::engine::Item;
use crate::graph::Slot;
use crate::network::Wire;

/// Gives the item that a node with a label contributes to the solution, if any. Of two matched
/// nodes, for example, only one contributes the pair.
type ItemOf = fn(v: Slot, label: u32) -> Option<Item<Slot>>;

/// What one worker finds at its own nodes.
#[derive(Default)]
struct LocalTotals {
    /// The items at these nodes.
    items: Vec<Item<Slot>>,
    /// For each class, by its label, the number of these nodes that are in the class.
    class_sizes: HashMap<u32, u64>,
    /// The number of items that come from a label and belong to no class, such as members or pairs.
    unclassed_items: u64,
    /// The total weight of the nodes that have a label. The type is signed because `i128`
    /// implements [`Wire`].
    weight: i128,
    /// The number of edges whose ends have the same label. The end with the lower id counts them.
    edges_within_classes: u64,
    /// The largest out-degree in an orientation, and 0 for any other problem.
    max_out_degree: u64,
}

/// Returns this worker's items with the figures of the whole solution, or `None` if the workers are
/// stopped. With `should_verify` the solution is checked first. All workers must call this function
/// together.
pub(super) fn summarize(
    mut solution: LocalSolution<'_, '_, '_>,
    should_verify: bool,
    item_of: ItemOf,
) -> Option<WorkerResult> {
    // Even without a check, counting the edges within classes needs the neighbours' labels.
    let labels: Labels =
        if should_verify { solution.verify(true) } else { solution.exchange_labels().0 };
    let own: LocalTotals = count_local_nodes(&solution, &labels, item_of);
    // Freeing the labels before the next exchange lowers the peak memory.
    drop(labels);

    let mut figures: Figures = solution.figures;
    let (class_count, pairs_within_classes) = count_classes(solution.partition, own.class_sizes);
    let exchange = &mut *solution.partition.exchange;
    let [size, pairs_within_classes, edges_within_classes] = exchange.all_sum([
        own.unclassed_items + class_count,
        pairs_within_classes,
        own.edges_within_classes,
    ]);
    let [max_out_degree, widest_message] =
        exchange.all_reduce([own.max_out_degree, figures.total.widest.into()], u64::max);
    let weights: Vec<i128> = exchange.all_gather(Some(own.weight));
    if exchange.has_stopped() {
        return None;
    }

    figures.total.widest = widest_message as u32;
    figures.max.widest = widest_message as u32;
    // An orientation's size is its largest out-degree. For any problem, one of the terms is 0.
    figures.size = (size + max_out_degree) as usize;
    figures.weight = weights.iter().sum::<i128>() as u128;
    // The disagreements are (edges − edges within) + (pairs within − edges within). The figure has
    // no meaning for other problems than clustering, where the difference may be negative.
    figures.disagreements =
        (figures.edges as u64 + pairs_within_classes).saturating_sub(2 * edges_within_classes);
    Some(WorkerResult { figures, items: own.items })
}

/// Lists the items at this worker's nodes, and counts what the figures need of those nodes.
fn count_local_nodes(
    solution: &LocalSolution<'_, '_, '_>,
    labels: &Labels,
    item_of: ItemOf,
) -> LocalTotals {
    let mut totals = LocalTotals::default();
    for LocalNode { local_index, id: v, state } in solution.nodes_in(solution.local_indices()) {
        if let Some(label) = state.label {
            totals.weight += i128::from(solution.weights.get(&v).copied().unwrap_or(1));
            if let Some(item) = item_of(v, label) {
                if matches!(item, Item::Color(..) | Item::Cluster(..)) {
                    *totals.class_sizes.entry(label).or_default() += 1;
                } else {
                    totals.unclassed_items += 1;
                }
                totals.items.push(item);
            }
        }
        let heads: &[Slot] = solution.out_neighbors.of(local_index);
        totals.items.extend(heads.iter().map(|&w| Item::Arc(v, w)));
        totals.max_out_degree = totals.max_out_degree.max(heads.len() as u64);
        for &w in solution.links.of(local_index) {
            totals.edges_within_classes += u64::from(v < w && labels.of(w) == state.label);
        }
    }
    totals
}

/// Adds up the workers' partial `sizes` of each class at one worker, which the class's label
/// chooses. Returns the number of classes that were added up at this worker, and the number of
/// pairs of nodes within those classes.
fn count_classes(partition: &mut Partition<'_, '_>, mut sizes: HashMap<u32, u64>) -> (u64, u64) {
    let mut packets: Vec<Vec<u8>> = vec![Vec::new(); partition.exchange.worker_count];
    for (label, size) in sizes.drain() {
        let worker: usize = partition.placement.worker_of(Slot::new(label));
        (label, size).write(&mut packets[worker]);
    }
    // The emptied map now collects the full sizes of the classes that this worker adds up.
    for packet in partition.exchange.all_to_all(packets) {
        partition.exchange.decode(&packet, |(label, size): (u32, u64)| {
            *sizes.entry(label).or_default() += size;
        });
    }
    let pairs: u64 = sizes.values().map(|size| size * (size - 1) / 2).sum();
    (sizes.len() as u64, pairs)
}
