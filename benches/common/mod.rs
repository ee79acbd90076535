//! The engines that the benchmarks run on every stream.

use symbreak::catalog::{self, AnyEngine, Settings};
use symbreak::stream::Workload;

/// These can take O(m) for an ordinary update, and are in `exact.rs`, `weighted.rs` or `peers`.
const SLOW: [&str; 6] = [
    "matching-exact",
    "assignment",
    "coloring-random",
    "orientation-exact",
    "flow",
    "flow-capacity",
];

/// Each under the eviction rule that the workload needs.
pub fn engines(workload: Workload) -> impl Iterator<Item = AnyEngine> {
    let settings: Settings = Settings::default().with_seed(1).with_eviction(workload.eviction());
    let entries = catalog::all().iter().filter(|e| !e.is_network() && !SLOW.contains(&e.name()));
    entries.map(move |entry| entry.build(&settings).unwrap())
}
