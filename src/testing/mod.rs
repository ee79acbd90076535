//! What the tests of all engines share: scripts of updates, and a harness that checks everything
//! an engine promises after each of them.

mod harness;
pub(crate) mod pins;
#[cfg(feature = "serde")]
mod saving;
mod script;

use std::cell::RefCell;
use std::collections::BTreeSet;

pub(crate) use harness::{
    Audit, Owner, assert_history_independent, for_random_scripts, holds_and_saves,
    holds_at_every_effort, holds_on_random_scripts, replay, run, solution,
};
#[cfg(feature = "serde")]
pub(crate) use saving::check as check_saving;
pub(crate) use script::{for_each_order_of_k4, grid_in_two_orders, random_edges};

thread_local! {
    static REACHED: RefCell<BTreeSet<&'static str>> = const { RefCell::new(BTreeSet::new()) };
}

/// Called by `branch!`.
pub(crate) fn reach(branch: &'static str) {
    REACHED.with_borrow_mut(|reached| reached.insert(branch));
}

/// Fails unless this test has run every one of these branches.
pub(crate) fn assert_reached(branches: &[&str]) {
    let missed: Vec<&&str> =
        REACHED.with_borrow(|reached| branches.iter().filter(|b| !reached.contains(**b)).collect());
    assert!(missed.is_empty(), "never reached: {missed:?}");
}
