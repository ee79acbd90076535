//! Plain graphs on which the work per update must not grow with the graph.

#![cfg(feature = "catalog")]

#[path = "../../benches/cliffs/families.rs"]
mod families;

use families::{Case, PHASES, cases, is_cliff};

fn is_dense(case: Case) -> bool {
    matches!(case.family, "clique" | "complete bipartite")
}

/// The cliffs that the guide to engines lists.
fn is_known(case: Case) -> bool {
    match case.engine.name() {
        "matching-exact" | "assignment" | "flow" | "flow-capacity" => {
            !matches!(case.family, "star" | "power law")
        }
        "mis-aoss" | "mis-large" | "cover-small" | "coloring-random" | "orientation-exact" => {
            is_dense(case)
        }
        _ => false,
    }
}

#[test]
fn no_engine_has_a_cliff_that_is_not_listed() {
    let mut cliffs = Vec::new();
    for case in cases().filter(|&case| !is_known(case)) {
        let [small, large] = [300, 4800].map(|m| case.work(m));
        // In a dense graph the degree alone grows 4-fold, and at these sizes that is no fine measure.
        let slack = if is_dense(case) { 2.0 } else { 1.0 };
        for i in (0..3).filter(|&i| is_cliff(slack * small[i], large[i]) && large[i] > 150.0) {
            cliffs.push((
                case.engine.name(),
                case.family,
                case.by_vertices,
                PHASES[i],
                small[i],
                large[i],
            ));
        }
    }
    assert!(cliffs.is_empty(), "{cliffs:?}");
}
