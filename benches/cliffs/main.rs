//! Runs every centralized engine on plain graphs of sizes 16-fold apart, and prints each case whose work per
//! update grows more than 4-fold. Arguments choose engines by a part of their name.

mod families;

use families::{PHASES, cases, is_cliff};

const SIZES: [u32; 2] = [4000, 64_000];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    println!(
        "| Engine | Family | Phase | Weights | m = {} | m = {} | Growth |",
        SIZES[0], SIZES[1]
    );
    println!("|---|---|---|---|--:|--:|--:|");
    for case in cases() {
        let (engine, family) = (case.engine.name(), case.family);
        if !wanted.is_empty() && !wanted.iter().any(|part| engine.contains(part)) {
            continue;
        }
        let by: &str = if case.by_vertices { "vertices" } else { "edges" };
        let weights: &str = if case.is_skewed { "skewed" } else { "equal" };
        let [small, large] = SIZES.map(|m| case.work(m));
        for (phase, (small, large)) in PHASES.iter().zip(small.into_iter().zip(large)) {
            if is_cliff(small, large) {
                let growth: f64 = large / small;
                println!(
                    "| `{engine}` | {family} | {phase} by {by} | {weights} | {small:.0} | {large:.0} | {growth:.1} |"
                );
            }
        }
    }
}
