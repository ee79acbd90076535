//! Plain graphs on which the work per update must not grow with the graph.

#![cfg(feature = "catalog")]

#[path = "../../benches/cliffs/families.rs"]
mod families;

use families::{Case, FAMILIES, PHASES, cases, is_cliff};

fn is_dense(case: Case) -> bool {
    matches!(case.family, "clique" | "complete bipartite")
}

/// The engines and families in the table of cliffs of the guide to engines.
fn listed_cliffs() -> Vec<(&'static str, &'static str)> {
    let guide = include_str!("../../docs/engines.md");
    let section = guide.split("\n## ").find(|section| section.starts_with("Cliffs")).unwrap();
    let mut listed = Vec::new();
    for row in section.lines().filter(|line| line.starts_with("| `")) {
        let cells: Vec<&str> = row.split('|').map(str::trim).collect();
        for engine in cells[1].split(", ").map(|name| name.trim_matches('`')) {
            assert!(symbreak::catalog::find(engine).is_some(), "{engine}");
            for family in cells[2].split(", ") {
                assert!(FAMILIES.contains(&family), "{family}");
                listed.push((engine, family));
            }
        }
    }
    listed
}

#[test]
fn no_engine_has_a_cliff_that_is_not_listed() {
    let mut cliffs = Vec::new();
    let listed = listed_cliffs();
    for case in cases().filter(|case| !listed.contains(&(case.engine.name(), case.family))) {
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
