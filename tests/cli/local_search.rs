//! The flags of the local searches, and the repairs at the end of a run.

use crate::symbreak;

#[test]
fn a_small_missing_cost_links_records_that_were_never_compared() {
    let chain = "+ a b 0.4\n+ b c 0.5\n";
    let flags = "run - --json --algo clustering-local";
    assert_eq!(symbreak(flags, &[], chain).report()["size"], 2);
    let report = symbreak(&format!("{flags} --missing-cost 0.01"), &[], chain).report();
    assert_eq!(report["size"], 1);
    assert_eq!(report["disagreements"], 0.01);
}

#[test]
fn a_run_finishes_the_repairs_that_the_cap_has_held_up() {
    let stream = "+ a b 1000\n+ a c 1001\n- a c\n";
    let report = symbreak("run - --json --algo matching-heavy --max-work 0", &[], stream).report();
    assert_eq!(report["weight"], 1000);
}

#[test]
fn idle_time_by_the_clock_improves_a_poor_solution() {
    let flags = "run - --json --algo matching-heavy --effort 0";
    let path = "+ b c\n+ a b\n+ c d\n";
    assert_eq!(symbreak(flags, &[], path).report()["size"], 1);
    assert_eq!(symbreak(&format!("{flags} --improve-for 0.3"), &[], path).report()["size"], 2);
}
